"""Splits a CSV file into a header and rows, whatever its delimiter and title."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fair_assign_plugin.adapters.sheets.saved.decoding import sheet_text
from fair_assign_plugin.adapters.sheets.saved.sheet import HEADER_WITHIN, Row, Sheet, Wanted, tidy
from fair_assign_plugin.adapters.text import FilePath, source_name
from fair_assign_plugin.errors import InputError

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_PACKED_FROM = 50  # columns


class PackedCells(Sequence[str]):
    """A label and many plain numbers, kept as one text to save time and memory."""

    def __init__(self, label: str, numbers: str, delimiter: str, width: int) -> None:
        self.label, self.numbers, self.delimiter, self._width = label, numbers, delimiter, width

    def __len__(self) -> int:
        return self._width

    def __iter__(self) -> Iterator[str]:
        yield self.label
        yield from self.numbers.split(self.delimiter)

    def __getitem__(self, column: Any) -> Any:
        if isinstance(column, slice) or column < 0:
            return list(self)[column]
        return self.numbers.split(self.delimiter, column)[column - 1] if column else self.label


def read_csv(path: FilePath, wanted: Wanted, encoding: str | None) -> Sheet:
    """Read the table in a text file."""
    name = source_name(path)
    text, warnings = sheet_text(path, encoding)
    # The added empty line lets a quote that is left open on the last line show.
    lines = [*text.split("\n"), ""]
    del text
    delimiters = _DELIMITERS
    if declared := _DECLARED_DELIMITER.fullmatch(lines[0]):
        delimiters, lines[0] = declared[1], ""
    found = _find_header(lines, delimiters, wanted)
    if found is None:
        raise InputError(f"{name}: found no header row; expected {wanted.expected}")
    sheet = Sheet(name, found[1], delimiter=found[0], warnings=warnings)
    packed = _take_packed_rows(sheet, lines)
    rows = sheet.data_among(sorted([*packed, *_rows(sheet, lines)], key=lambda row: row.line))
    sheet.rows = [_fitted(sheet, row) for row in rows]
    _warn_of_uneven_rows(sheet, rows)
    if not packed:
        sheet.drop_empty_columns()
    return sheet


def _find_header(lines: list[str], delimiters: str, wanted: Wanted) -> tuple[str, Row] | None:
    best, found = (0.0, 0, 0), None
    for delimiter in delimiters:
        try:
            for row, _ in _split(lines[:HEADER_WITHIN], delimiter):
                rank = (wanted.score(row.cells), -row.line, len(row.cells))
                if rank > best:
                    best, found = rank, (delimiter, row)
        except csv.Error:
            continue  # under the wrong delimiter, a whole line is one overlong cell
    return found


def _records(lines: Iterable[str], delimiter: str, *, strict: bool = False) -> Any:
    ended = (line + "\n" for line in lines)
    return csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _split(lines: list[str], delimiter: str) -> Iterator[tuple[Row, int]]:
    """Each row, with the line on which it ends."""
    reader = _records(lines, delimiter)
    end = 0
    for cells in reader:
        yield Row(end + 1, list(map(tidy, cells))), reader.line_num
        end = reader.line_num


def _take_packed_rows(sheet: Sheet, lines: list[str]) -> list[Row]:
    """Move a wide table's plain rows out of `lines`, unless a cell may run over several lines."""
    width, delimiter = len(sheet.header.cells), sheet.delimiter
    if width < _PACKED_FROM or any(line.count('"') % 2 for line in lines):
        return []
    plain, rows = f"0123456789.,{delimiter}".encode(), []
    for at in range(sheet.header.line, len(lines)):
        label, _, numbers = lines[at].partition(delimiter)
        fits = numbers.count(delimiter) == width - 2 and lines[at] != lines[sheet.header.line - 1]
        if fits and not numbers.encode().translate(None, plain):
            (label,) = next(_records([label], delimiter)) or [""]
            rows.append(Row(at + 1, PackedCells(tidy(label), numbers, delimiter, width)))
            lines[at] = ""
    return rows


def _rows(sheet: Sheet, lines: list[str]) -> Iterator[Row]:
    end = 0
    try:
        for row, last in _split(lines, sheet.delimiter):
            if last > row.line:
                # A stray quote would swallow the rows up to the next one; strict mode sees it.
                next(_records(lines[end:last], sheet.delimiter, strict=True))
            end = last
            yield row
    except csv.Error as error:
        raise sheet.error(
            Row(end + 1, []), 'a quote (") is not closed, or a cell is far too long'
        ) from error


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


def _fitted(sheet: Sheet, row: Row) -> Row:
    width = len(sheet.header.cells)
    if len(row.cells) == width:
        return row
    if any(row.cells[width:]):
        raise sheet.error(
            row,
            f"{len(row.cells)} cells under a header of {width}; "
            f"put quotes around any cell that holds {sheet.delimiter!r}",
        )
    return Row(row.line, [*row.cells[:width], *[""] * (width - len(row.cells))])
