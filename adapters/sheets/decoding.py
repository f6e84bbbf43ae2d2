"""A sheet's text. A code page cannot be told from its bytes, so a guess is never silent."""

import codecs
import os
import re
from pathlib import Path
from typing import Literal, TypeAlias

from fair_assign_plugin.adapters.text import quoted, read_text, source_name
from fair_assign_plugin.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers")
_CHUNK_BYTES = 2**20
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def sheet_text(path: FilePath, encoding: str | None) -> tuple[str, list[str]]:
    """The text and any warning. One `encoding` serves all sheets, so UTF-8 files overrule it."""
    name = source_name(path)
    if Path(path).suffix.lower() in _WORKBOOK_ENDINGS:
        raise InputError(f'{name}: it is a workbook, not a CSV file; save the sheet as "CSV UTF-8"')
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
