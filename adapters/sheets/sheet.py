"""Splits a saved spreadsheet into a header and rows, whatever its delimiter and title."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fair_assign_plugin.adapters.sheets.decoding import FilePath, sheet_text
from fair_assign_plugin.adapters.text import source_name
from fair_assign_plugin.errors import InputError

HeaderScore: TypeAlias = Callable[[Sequence[str]], float]

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50  # lines
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_FORCED_TEXT = re.compile(r"""="([^"]*)"|'([-=+@].*|\d+)""", re.DOTALL)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " ", 0x202F: " "}
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.IGNORECASE)


class Row(NamedTuple):
    """Trimmed cells, and the line of the file on which they begin."""

    line: int
    cells: list[str]


@dataclass
class Sheet:
    """Every row is as wide as the header. Empty rows and columns are gone."""

    name: str
    delimiter: str
    header: Row
    rows: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def error(self, row: Row, message: str) -> InputError:
        """An error to raise, that names the file and line."""
        return InputError(f"{self.name}, line {row.line}: {message}")

    def warn(self, row: Row, message: str) -> None:
        """Keep a warning that names the file and line."""
        self.warnings.append(f"{self.name}, line {row.line}: {message}")

    def filled(self, column: int) -> Iterator[str]:
        """The cells of a column that are not empty."""
        return (row.cells[column] for row in self.rows if row.cells[column])


def read_sheet(path: FilePath, score: HeaderScore, expected: str, encoding: str | None) -> Sheet:
    """Read a file whose header is the first row with the highest `score`.

    `expected` describes a header, for the message where no row scores at all.
    """
    name = source_name(path)
    text, warnings = sheet_text(path, encoding)
    # The added empty lines let a quote that is left open on the last line show.
    lines = [*io.StringIO(text, newline=None), "\n", "\n"]
    delimiters = _DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        delimiters, lines[0] = declared[1], "\n"
    found = _find_header(lines, delimiters, score)
    if found is None:
        raise InputError(f"{name}: found no header row; expected {expected}")
    sheet = Sheet(name, *found, warnings=warnings)
    _read_rows(sheet, lines)
    _drop_empty_columns(sheet)
    return sheet


def _find_header(lines: list[str], delimiters: str, score: HeaderScore) -> tuple[str, Row] | None:
    best, found = (0.0, 0, 0), None
    for delimiter in delimiters:
        try:
            for row, _ in _split(lines[:_HEADER_WITHIN], delimiter):
                rank = (score(row.cells), -row.line, len(row.cells))
                if rank > best:
                    best, found = rank, (delimiter, row)
        except csv.Error:
            continue  # under the wrong delimiter, a whole line is one overlong cell
    return found


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[Row, int]]:
    """Each row, with the line on which it ends."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    end = 0
    for cells in reader:
        yield Row(end + 1, [_tidy(cell) for cell in cells]), reader.line_num
        end = reader.line_num


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (forced := _FORCED_TEXT.fullmatch(cell)):
        return forced[1] or forced[2] or ""
    return cell


def _read_rows(sheet: Sheet, lines: list[str]) -> None:
    end = 0
    rows = []
    try:
        for row, last in _split(lines, sheet.delimiter):
            if last > row.line:
                # A stray quote would swallow the rows up to the next one; strict mode sees it.
                span, mark = lines[end:last], sheet.delimiter
                next(csv.reader(span, delimiter=mark, skipinitialspace=True, strict=True))
            end = last
            if row.line > sheet.header.line and _holds_data(sheet, row):
                rows.append(row)
    except csv.Error as error:
        raise sheet.error(
            Row(end + 1, []), 'a quote (") is not closed, or a cell is far too long'
        ) from error
    if rows and _TOTAL.fullmatch(next(filter(None, rows[-1].cells))):
        sheet.warn(rows.pop(), "left out this row of totals")
    sheet.rows = [_fitted(sheet, row) for row in rows]
    _warn_of_uneven_rows(sheet, rows)


def _warn_of_uneven_rows(sheet: Sheet, rows: list[Row]) -> None:
    """A lost or added delimiter moves the rest of its row under the wrong titles."""
    widths = Counter(len(row.cells) for row in rows)
    if len(widths) > 1:
        header = len(sheet.header.cells)
        usual = header if header in widths else widths.most_common(1)[0][0]
        row = next(row for row in rows if len(row.cells) != usual)
        sheet.warn(
            row,
            f"{len(row.cells)} cells where other rows have {usual}; "
            "check that each is under its title",
        )


def _holds_data(sheet: Sheet, row: Row) -> bool:
    if not any(row.cells) or row.cells == sheet.header.cells:
        return False
    unlike_a_row = len(row.cells) != len(sheet.header.cells) or not any(row.cells[1:])
    return not (row.cells[0].startswith("# ") and unlike_a_row)


def _fitted(sheet: Sheet, row: Row) -> Row:
    width = len(sheet.header.cells)
    if any(row.cells[width:]):
        raise sheet.error(
            row,
            f"{len(row.cells)} cells under a header of {width}; "
            f"put quotes around any cell that holds {sheet.delimiter!r}",
        )
    return Row(row.line, row.cells[:width] + [""] * (width - len(row.cells)))


def _drop_empty_columns(sheet: Sheet) -> None:
    titles = sheet.header.cells
    kept = [column for column, title in enumerate(titles) if title or any(sheet.filled(column))]
    if len(kept) < len(titles):
        for row in (sheet.header, *sheet.rows):
            row.cells[:] = [row.cells[column] for column in kept]
