"""Finds an input, and recognises its format: by content, or else by ending."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.json_text import parse_json
from fair_assign_plugin.adapters.text import FilePath, NamedPath, peek, read_text, source_name
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files import formats
from fair_assign_plugin.files.formats import Format

Document: TypeAlias = Mapping[str, Any]

# Blanks, and the bytes of byte-order marks and of wide encodings.
_BEFORE_TEXT = b" \t\r\n\x00\xef\xbb\xbf\xfe\xff"


@dataclass(frozen=True)
class Input:
    """A file or a dict. `format` is None where neither content nor ending tells it."""

    name: str
    format: Format | None
    path: FilePath | None = None
    document: Document | None = None

    def read_with(self, reader: str, **options: Any) -> Any:
        """What a reader of the table makes of it."""
        given = (self.path,) if self.document is None else (self.document, self.name)
        return formats.call(reader, *given, **options)


def recognise(source: FilePath | Document) -> Input:
    """Look at an input. A pipe is read here, and JSON is parsed."""
    if isinstance(source, Mapping):
        return Input("the dict", _by_keys(source), document=source)
    file = file_of(source)
    name, named = source_name(source), formats.by_ending(os.fspath(file))
    if file is not source:
        return Input(name, named, source)
    path, head = peek(source)
    head = head.lstrip(_BEFORE_TEXT)
    if not head.startswith(b"{") and not (named and named.keys):
        signed = (f for f in formats.FORMATS if f.signature and head.startswith(f.signature))
        return Input(name, named or next(signed, None), path)
    document = parse_json(read_text(path), name)
    if not isinstance(document, dict):
        raise InputError(f"{name}: the top level is not an object, as in {{...}}")
    return Input(name, _by_keys(document), path, document)


def problem_input(source: object) -> Input:
    """The file, sample or dict that is given for a problem."""
    if isinstance(source, Input):
        return source
    if isinstance(source, Mapping):
        return recognise(source)
    return recognise(locate(require_path(source, "the path to read")))


def locate(path: FilePath) -> FilePath:
    """The path itself, or the bundled sample of that name where there is no such file."""
    if Path(path).suffix or os.path.isfile(path):  # noqa: PTH113
        return path
    from fair_assign_plugin.datasets.samples import sample_path

    name, mark, sheet = os.fspath(path).partition("#")
    if not (sample := sample_path(name)):
        return path
    # Messages about a workbook suggest a name to type. A CSV file's name is its instance's.
    label = name if sample.suffix == ".xlsx" else f"samples/{sample.name}"
    return NamedPath(f"{sample}{mark}{sheet}", label=label + mark + sheet)


def file_of(path: FilePath) -> FilePath:
    """The file that a path lies in: "week.xlsx#Tue" is a sheet of week.xlsx."""
    if "#" not in os.fspath(path):
        return path
    from fair_assign_plugin.adapters.sheets.saved import sheet_files

    file = sheet_files.file_of(path)
    return path if os.fspath(file) == os.fspath(path) else file


def require_path(path: object, what: str) -> FilePath:
    """The path. Anything but the name of a file is refused."""
    if not isinstance(path, str | os.PathLike) or not isinstance(text := os.fspath(path), str):
        raise InputError(f"{what} is of type {type(path).__name__}; expected text or a Path")
    if not text or "\x00" in text:
        raise InputError(f"{what} is {text!r}, which names no file")
    return path


def _by_keys(document: Document) -> Format | None:
    return next(
        (each for each in formats.FORMATS if any(map(document.__contains__, each.keys))), None
    )
