"""Checks a workbook's size before it is parsed, and finds its hidden rows and merged cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from fair_assign_plugin.adapters.sheets.saved.sheet import WORKBOOK_ROWS
from fair_assign_plugin.errors import InputError

MAX_UNPACKED_BYTES = 2**28
MAX_CELLS = 5_000_000
_MAX_PARTS = 10_000
_MAX_STYLE_BYTES = 2**24  # of any part but the sheets and their texts; these are parsed whole
_MAX_RATIO = 100  # sheets shrink to a twentieth at best, and zip bombs to a thousandth
_RATIO_FROM_BYTES = 2**22
_CHUNK_BYTES = 2**22

_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\bhidden=["'](?:1|true)[^<>]*>""")
_ROW_NUMBER = re.compile(rb"""\sr=["'](\d{1,7})["']""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


@dataclass
class Survey:
    """What one worksheet holds. `merged` has each block's first column, and first and last row."""

    rows: int = 0
    formulas: bool = False
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[str, int, int]] = field(default_factory=list)


class Archive:
    """A workbook's parts, checked against the limits.

    Attributes
    ----------
    surveys
        By the name of a worksheet's part.
    calculated
        False where a program wrote the formulas and left it to Excel to work them out.
    """

    def __init__(self, content: bytes, name: str) -> None:
        self._name, self._cells = name, 0
        self.surveys: dict[str, Survey] = {}
        self.calculated = True
        with zipfile.ZipFile(io.BytesIO(content)) as self._zip:
            parts = self._zip.infolist()
            self._check_sizes(parts)
            for part in parts:
                if part.filename.lower().endswith((".xml", ".rels")):
                    self._look_into(part)

    def _check_sizes(self, parts: list[zipfile.ZipInfo]) -> None:
        """The stated sizes are enough, as `zipfile` never unpacks more than is stated."""
        unpacked = sum(part.file_size for part in parts)
        if unpacked > MAX_UNPACKED_BYTES:
            raise self._too_large(f"{unpacked:,} bytes unpacked", MAX_UNPACKED_BYTES)
        if len(parts) > _MAX_PARTS:
            raise self._too_large(f"{len(parts):,} parts", _MAX_PARTS)
        packed = sum(part.compress_size for part in parts)
        if unpacked > max(_RATIO_FROM_BYTES, _MAX_RATIO * packed):
            raise InputError(
                f"{self._name}: it is too large: it unpacks to {unpacked:,} bytes, more than "
                f"{_MAX_RATIO} times its size, which no ordinary workbook does"
            )

    def _look_into(self, part: zipfile.ZipInfo) -> None:
        name = part.filename.lower()
        survey = Survey() if "worksheets/" in name and name.endswith(".xml") else None
        parsed_whole = name.endswith(("styles.xml", "workbook.xml", "types].xml", ".rels"))
        if parsed_whole and part.file_size > _MAX_STYLE_BYTES:
            raise self._too_large(f"{part.file_size:,} bytes of formatting", _MAX_STYLE_BYTES)
        for chunk in self._chunks(part):
            if b"<!DOCTYPE" in chunk:
                raise InputError(f"{self._name}: it declares XML entities, which no workbook does")
            if survey:
                self._add(survey, chunk)
            elif name.endswith("workbook.xml") and _NOT_CALCULATED.search(chunk):
                self.calculated = False
        if survey:
            self.surveys[part.filename] = survey

    def _chunks(self, part: zipfile.ZipInfo) -> Iterator[bytes]:
        """The part in pieces that end between tags."""
        rest = b""
        with self._zip.open(part) as file:
            while chunk := file.read(_CHUNK_BYTES):
                chunk = rest + chunk
                cut = chunk.rfind(b">") + 1 or len(chunk)
                yield chunk[:cut]
                rest = chunk[cut:]

    def _add(self, survey: Survey, chunk: bytes) -> None:
        self._cells += chunk.count(b"v>") // 2 + chunk.count(b"is>") // 2
        if self._cells > MAX_CELLS:
            raise self._too_large("its number of cells", MAX_CELLS)
        survey.rows += sum(1 for row in _ROW_END.split(chunk)[:-1] if _VALUE.search(row))
        if survey.rows > WORKBOOK_ROWS:
            raise self._too_large("a sheet's number of rows", WORKBOOK_ROWS)
        survey.formulas = survey.formulas or _FORMULA.search(chunk) is not None
        if b"hidden=" in chunk:
            numbers = map(_ROW_NUMBER.search, _HIDDEN_ROW.findall(chunk))
            survey.hidden.update(int(number[1]) for number in numbers if number)
        survey.merged += [
            (column.decode(), int(top), int(bottom))
            for column, top, bottom in _MERGED.findall(chunk)
        ]

    def _too_large(self, what: str, limit: int) -> InputError:
        return InputError(
            f"{self._name}: it is too large: {what} is past the limit of {limit:,}; "
            "save each sheet that is needed as CSV"
        )
