"""Reads a file, however it was saved. Every reader gets its text or bytes here."""

import codecs
import io
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from fair_assign_plugin.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

STANDARD_INPUT = "-"
MAX_FILE_BYTES = 2**30

_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 4096
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook; save it as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document, not text",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")


class NamedPath(str):
    """A path with what messages call it, and with its bytes if it is a pipe that was read."""

    label: str
    content: bytes | None

    def __new__(
        cls, path: FilePath, label: str | None = None, content: bytes | None = None
    ) -> "NamedPath":
        named = super().__new__(cls, os.fspath(path))
        named.label, named.content = label or source_name(path), content
        return named


def source_name(path: FilePath) -> str:
    """What messages call this file."""
    if isinstance(path, NamedPath):
        return path.label
    return "standard input" if os.fspath(path) == STANDARD_INPUT else os.fspath(path)


def quoted(text: str) -> str:
    """A piece of a file as a message shows it: short, in quotes, with no control characters."""
    return json.dumps(text if len(text) <= 40 else f"{text[:40]}...", ensure_ascii=False)


def read_text(path: FilePath, *, encoding: str | None = None) -> str:
    """The text of a file, or of standard input for "-", with plain line feeds.

    Parameters
    ----------
    encoding
        For a file with no byte-order mark. By default: UTF-16 or UTF-8 where the bytes are that,
        and otherwise Western European (Windows-1252, which covers Latin-1).
    """
    name = source_name(path)
    text = _decode(read_bytes(path), encoding, name)
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE_BYTES])) > 3:
        raise InputError(f"{name}: it holds binary data; expected a text file")
    # DOS editors end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\r\n", "\n")
    if not text or text.isspace():
        raise InputError(f"{name}: it is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_bytes(path: FilePath) -> bytes:
    """The bytes of a file, or of standard input for "-"."""
    if isinstance(path, NamedPath) and path.content is not None:
        return path.content
    name = source_name(path)
    with _opened(path) as file:
        # In chunks, since a pipe does not tell its size.
        content = io.BytesIO()
        while chunk := file.read(_CHUNK_BYTES):
            content.write(chunk)
            _require_size(content.tell(), name)
        return content.getvalue()


def peek(path: FilePath) -> tuple[FilePath, bytes]:
    """A path that can still be read whole, even if it is a pipe, and the file's first bytes."""
    if os.fspath(path) == STANDARD_INPUT or not os.path.isfile(path):  # noqa: PTH113
        content = read_bytes(path)
        return NamedPath(path, content=content), content[:_SAMPLE_BYTES]
    with _opened(path) as file:
        return path, file.read(_SAMPLE_BYTES)


@contextmanager
def _opened(path: FilePath) -> Iterator[BinaryIO]:
    name = source_name(path)
    if "\x00" in os.fspath(path):
        raise InputError(f"{quoted(name)} is not the name of a file")
    try:
        if os.fspath(path) != STANDARD_INPUT:
            with Path(path).open("rb") as file:
                _require_size(os.fstat(file.fileno()).st_size, name)
                yield file
        elif sys.stdin is None:
            raise InputError(f"{name}: it is closed")
        else:
            yield sys.stdin.buffer
    except FileNotFoundError as error:
        raise InputError(f"{name}: there is no such file") from error
    except IsADirectoryError as error:
        raise InputError(f"{name}: it is a folder; expected a file") from error
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from error


def _require_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: it is larger than the limit of {MAX_FILE_BYTES:,} bytes")


def _decode(content: bytes, encoding: str | None, name: str) -> str:
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"{name}: it is {kind}")
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(content[:_SAMPLE_BYTES])
    if codec is None:
        return _decode_by_trial(content)
    try:
        return content.decode(codec)
    except LookupError as error:
        raise InputError(
            f"{name}: unknown encoding {quoted(codec)}; expected a name such as utf-8 or cp1250"
        ) from error
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: it is not {codec} text; save it as UTF-8"
        ) from error


def _unmarked_utf16(sample: bytes) -> str | None:
    """In UTF-16, digits and separators leave every other byte zero."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_by_trial(content: bytes) -> str:
    """UTF-8 that somebody added to in a legacy editor stays UTF-8, but for the stray bytes."""
    text = content.decode("utf-8", "surrogateescape")
    if text.isascii():
        return text
    mended, strays = _STRAY_BYTE.subn(lambda stray: _western(ord(stray[0]) - 0xDC00), text)
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if 2 * strays <= beyond_ascii:
        return mended
    return content.decode("latin-1").translate({byte: _western(byte) for byte in range(128, 160)})


def _western(byte: int) -> str:
    """Windows-1252, and Latin-1 for the five bytes that it leaves out."""
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte)
