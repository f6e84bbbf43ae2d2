"""Decodes a CSV file, and warns where its code page had to be guessed."""

import codecs
import os
import re
from pathlib import Path
from typing import Literal

from fair_assign_plugin.adapters.text import FilePath, quoted, read_text, source_name

_CHUNK_BYTES = 2**20
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def sheet_text(path: FilePath, encoding: str | None) -> tuple[str, list[str]]:
    """The text and any warning. One `encoding` serves all sheets, so UTF-8 files overrule it."""
    name = source_name(path)
    kind = _kind_of_bytes(path)
    text = read_text(path, encoding=None if kind == "utf-8" else encoding)
    word = _ACCENTED_WORD.search(text) if kind == "code page" and encoding is None else None
    if word is None:
        return text, []
    line = text.count("\n", 0, word.start()) + 1
    return text, [
        f"{name}, line {line}: not UTF-8, so read as Western European, which gives "
        f"{quoted(word[0])}; if that is wrong, name the code page, as in --encoding cp1250"
    ]


def _kind_of_bytes(path: FilePath) -> Literal["utf-8", "code page"] | None:
    """None for UTF-16, for a file that cannot be read, and for a pipe, which a look would empty."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        if os.fspath(path) == "-" or not Path(path).is_file():
            return None
        with Path(path).open("rb") as file:
            while chunk := file.read(_CHUNK_BYTES):
                if b"\x00" in chunk:
                    return None
                decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except OSError:
        return None
    except UnicodeDecodeError:
        return "code page"
    return "utf-8"
