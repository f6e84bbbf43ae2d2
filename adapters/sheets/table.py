"""A sheet whose columns are known by field, and whose errors name the line, title and cell."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple, TypeVar

from fair_assign_plugin.adapters.sheets.sheet import Row, Sheet
from fair_assign_plugin.adapters.sheets.titles import LOAD, Meaning, Vocabulary
from fair_assign_plugin.adapters.sheets.written_numbers import CellError, Numbers
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import plain

T = TypeVar("T")

_NOTHING = {"", "-", "–", "—", "n/a", "na", "null", "none", "nan", r"\n"}
_NO_LIMIT = {*_NOTHING, "any", "anytime", "unlimited", "no limit", "inf"}
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "non", "faux"), False),
}
_LABELS = ("id", "name")
_NUMERIC = re.compile(
    rf"(end_)?(x|y|lat|lon)|{LOAD}.*|value|share|service|.*(_cost|distance|duration)"
)
_CLOCK_LIKE = re.compile(r"\d:\d\d|\d ?[ap]m$|^\d\d?h", re.IGNORECASE)
_TIME_INSTEAD = {"place": "earliest", "end_place": "latest"}
TO_IGNORE = "put # before its title to leave it out"


class Column(NamedTuple):
    """Where a field is, and what its title said."""

    position: int
    title: str
    unit: str


class Table:
    """The fields of a sheet. Every column that it cannot place gets an error or a warning."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, decimal: str | None) -> None:
        self.sheet, self.rows = sheet, sheet.rows
        self.columns: dict[str, Column] = {}
        self.left_out: list[str] = []  # the titles that begin with #
        self._report_unused(self._place_columns(vocabulary), vocabulary)
        self.numbers = Numbers(self._numeric_cells(angles=not decimal), sheet.delimiter, decimal)

    def __contains__(self, field: str) -> bool:
        """Whether the field has a column with anything in it."""
        return field in self.columns and any(self.sheet.filled(self.columns[field].position))

    @cached_property
    def loads(self) -> list[str]:
        """The fields that are demands or capacities, from left to right."""
        fields = (field for field in self.columns if field.startswith(LOAD) and field in self)
        return sorted(fields, key=self.columns.__getitem__)

    def text(self, row: Row, field: str) -> str:
        """A cell as written; empty where there is no such column."""
        return row.cells[self.columns[field].position] if field in self.columns else ""

    def says(self, row: Row, field: str) -> bool:
        """Whether a cell holds more than nothing, "-" or "n/a"."""
        return self.text(row, field).casefold() not in _NOTHING

    def required(self, row: Row, field: str, parse: Callable[[str], T]) -> T:
        """A cell that must make sense to `parse`."""
        try:
            return parse(self.text(row, field))
        except CellError as error:
            raise self.error(row, field, str(error)) from None

    def optional(self, row: Row, field: str, parse: Callable[[str], T], default: T) -> T:
        """A cell that may be empty, or say "n/a" or "unlimited"."""
        if self.text(row, field).casefold() in _NO_LIMIT:
            return default
        return self.required(row, field, parse)

    def number(self, row: Row, field: str, default: float) -> float:
        """An optional number that is not negative."""
        return self.optional(row, field, lambda text: plain(self.numbers.amount(text)), default)

    def error(self, row: Row, field: str, reason: str) -> InputError:
        """An error to raise about one cell."""
        return cell_error(self.sheet, row, self.columns[field].position, reason)

    def title(self, field: str) -> str:
        """A column's title, for a message."""
        return quoted(self.columns[field].title)

    def warn_of_empty(self, rows: Iterable[Row], field: str, taken_as: str) -> None:
        """Say once how the empty cells of a column were read."""
        empty = [row for row in rows if not self.says(row, field)]
        if empty and field in self.columns:
            others = f" (and {len(empty) - 1:,} more)" if empty[1:] else ""
            self.sheet.warn(empty[0], f"{self.title(field)} is empty{others}; taken as {taken_as}")

    def name(self, row: Row) -> str:
        """A row's name, unless the names serve as ids."""
        return self.text(row, "name") if "id" in self else ""

    def ids(self) -> list[str]:
        """Each row's id; failing that its name; failing that its number, from 1."""
        field = next((field for field in _LABELS if field in self), None)
        if field is None:
            return [str(number) for number in range(1, len(self.rows) + 1)]
        line_of: dict[str, int] = {}
        for row in self.rows:
            text = " ".join(self.text(row, field).split())
            if not text:
                raise self.error(row, field, "every row needs one")
            if line_of.setdefault(text, row.line) != row.line:
                reason = f"so is that of line {line_of[text]}; give each row its own id"
                raise self.error(row, field, reason)
        return list(line_of)

    def _place_columns(self, vocabulary: Vocabulary) -> list[int]:
        """Fill `columns`, and return the positions left over."""
        titles = self.sheet.header.cells
        meanings = {at: found for at, t in enumerate(titles) if (found := vocabulary.meaning(t))}
        for position in sorted(meanings, key=lambda at: meanings[at].rank):
            field = self._field(position, meanings[position])
            rival = self.columns.get(field)
            if rival is None:
                self.columns[field] = Column(position, titles[position], meanings[position].unit)
            elif field not in _LABELS or meanings[rival.position] == meanings[position]:
                raise self.sheet.error(
                    self.sheet.header,
                    f"the columns {quoted(rival.title)} and {quoted(titles[position])} mean the "
                    "same; put # before one title to leave it out",
                )
        placed = {column.position for column in self.columns.values()}
        return [position for position in range(len(titles)) if position not in placed]

    def _field(self, position: int, meaning: Meaning) -> str:
        """A column called "start" or "end" may hold places or times."""
        if meaning.field in _TIME_INSTEAD:
            cells = [
                cell for cell in self.sheet.filled(position) if cell.casefold() not in _NOTHING
            ]
            if cells and all(map(_CLOCK_LIKE.search, cells)):
                return _TIME_INSTEAD[meaning.field]
        return meaning.field

    def _report_unused(self, positions: list[int], vocabulary: Vocabulary) -> None:
        sheet, unused = self.sheet, []
        for position in positions:
            title = sheet.header.cells[position]
            if not any(sheet.filled(position)):
                continue
            if title.startswith("#"):
                self.left_out.append(title)
                continue
            if vocabulary.refuses(title):
                problem = f"the column {quoted(title)} is a constraint that is not supported"
                raise sheet.error(sheet.header, f"{problem}; {TO_IGNORE}")
            field, likely = vocabulary.near_miss(title) or ("", "")
            if field and field not in self.columns and field not in _LABELS:
                problem = f'the column {quoted(title)} looks like "{likely}"'
                raise sheet.error(sheet.header, f"{problem}; rename it, or {TO_IGNORE}")
            unused.append(quoted(title) if title else f"column {position + 1}, which has no title")
        if unused:
            sheet.warn(sheet.header, f"not understood, and so not used: {', '.join(unused)}")

    def _numeric_cells(self, *, angles: bool) -> Iterable[str]:
        """Coordinates are often pasted in from elsewhere, so they never overrule --decimal."""
        for field, column in self.columns.items():
            if field.endswith(("lat", "lon")):
                # No angle has thousands, so 52.520 shows the decimal mark as 52.5200 does.
                yield from (cell + "0" for cell in self.sheet.filled(column.position) if angles)
            elif _NUMERIC.fullmatch(field):
                yield from self.sheet.filled(column.position)


def cell_error(sheet: Sheet, row: Row, position: int, reason: str) -> InputError:
    """An error to raise about one cell."""
    text, title = row.cells[position], quoted(sheet.header.cells[position])
    return sheet.error(row, f"{title} is {quoted(text) if text else 'empty'}; {reason}")


def yes_or_no(text: str) -> bool:
    """A cell that answers a question."""
    if text.casefold() not in _ANSWERS:
        raise CellError(f"expected yes or no; if the column means something else, {TO_IGNORE}")
    return _ANSWERS[text.casefold()]
