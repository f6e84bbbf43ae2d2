"""Reading a text file, however it was saved. Every reader gets its text here."""

import codecs
import json
import os
import re
import sys
from pathlib import Path
from typing import BinaryIO

from fair_assign_plugin.errors import InputError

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


def source_name(path: str | os.PathLike[str]) -> str:
    """What messages call this file."""
    return "standard input" if os.fspath(path) == STANDARD_INPUT else os.fspath(path)


def quoted(text: str) -> str:
    """A piece of a file as a message shows it: short, in quotes, with no control characters."""
    return json.dumps(text if len(text) <= 40 else f"{text[:40]}...", ensure_ascii=False)


def read_text(path: str | os.PathLike[str], *, encoding: str | None = None) -> str:
    """The text of a file, or of standard input for "-", with plain line feeds.

    Parameters
    ----------
    encoding
        For a file with no byte-order mark. By default: UTF-16 or UTF-8 where the bytes are that,
        and otherwise Western European (Windows-1252, which covers Latin-1).
    """
    name = source_name(path)
    try:
        content = _read_bytes(path, name)
    except FileNotFoundError as error:
        raise InputError(f"{name}: there is no such file") from error
    except IsADirectoryError as error:
        raise InputError(f"{name}: it is a folder; expected a file") from error
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from error
    text = _decode(content, encoding, name)
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE_BYTES])) > 3:
        raise InputError(f"{name}: it holds binary data; expected a text file")
    # DOS editors end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\r\n", "\n")
    if not text or text.isspace():
        raise InputError(f"{name}: it is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: str | os.PathLike[str], name: str) -> bytearray:
    if os.fspath(path) == STANDARD_INPUT:
        if sys.stdin is None:
            raise InputError(f"{name}: it is closed")
        return _read_within_limit(sys.stdin.buffer, name)
    with Path(path).open("rb") as file:
        _require_size(os.fstat(file.fileno()).st_size, name)
        return _read_within_limit(file, name)


def _read_within_limit(file: BinaryIO, name: str) -> bytearray:
    """Read in chunks, since a pipe does not tell its size."""
    content = bytearray()
    while chunk := file.read(_CHUNK_BYTES):
        content += chunk
        _require_size(len(content), name)
    return content


def _require_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: it is larger than the limit of {MAX_FILE_BYTES:,} bytes")


def _decode(content: bytearray, encoding: str | None, name: str) -> str:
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


def _unmarked_utf16(sample: bytearray) -> str | None:
    """In UTF-16, digits and separators leave every other byte zero."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_by_trial(content: bytearray) -> str:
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
