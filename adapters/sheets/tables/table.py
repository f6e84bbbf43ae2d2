"""A sheet whose columns are known by field, and whose errors name the line, title and cell."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import TypeVar

from fair_assign_plugin.adapters.sheets.saved.sheet import TOTAL, Row, Sheet, Unreadable
from fair_assign_plugin.adapters.sheets.tables.column_fields import ANSWERS, LABELS, NOTHING, Placed
from fair_assign_plugin.adapters.sheets.tables.column_names import NOTE, option
from fair_assign_plugin.adapters.sheets.tables.vocabulary import COLLECTION, LOAD, Vocabulary
from fair_assign_plugin.adapters.sheets.tables.written_numbers import (
    CellError,
    Numbers,
    readings,
    without_unit,
)
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import plain

T = TypeVar("T")

NO_LIMIT = {*NOTHING, "any", "anytime", "any time", "all day", "unlimited", "no limit", "inf"}
NUMERIC = re.compile(
    rf"(\w+_)?(x|y|lat|lon|service)|({LOAD}|{COLLECTION}).*|value|share|contract|speed_factor|"
    r".*(_cost|distance|duration)"
)
_PLACE = re.compile(r"x|y|lat|lon|lat_lon|lon_lat")


class Table:
    """The fields of a sheet. `columns`, `notes`, `ignored` and `unknown` are as in `Placed`."""

    def __init__(
        self,
        sheet: Sheet,
        vocabulary: Vocabulary,
        decimal: str | None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary
        placed = Placed(sheet, vocabulary, names or {})
        self.columns, self.notes = placed.columns, placed.notes
        self.ignored, self.unknown = placed.ignored, placed.unknown
        self.numbers = Numbers(self._numeric_cells(angles=not decimal), sheet.delimiter, decimal)
        self._filled: dict[int, bool] = {}

    @property
    def rows(self) -> list[Row]:
        return self.sheet.rows

    def keep(self, rows: Iterable[Row]) -> None:
        """Leave out every other row."""
        self.sheet.rows, self._filled = list(rows), {}

    def __contains__(self, field: str) -> bool:
        """Whether the field has a column with anything in it."""
        if field not in self.columns:
            return False
        position = self.columns[field].position
        if position not in self._filled:
            self._filled[position] = any(self.sheet.filled(position))
        return self._filled[position]

    def fields(self, pattern: str) -> list[str]:
        """The filled fields that match a pattern, from left to right."""
        found = (field for field in self.columns if re.fullmatch(pattern, field) and field in self)
        return sorted(found, key=self.columns.__getitem__)

    def cells(self, field: str) -> list[str]:
        """The cells of a column that say something."""
        if field not in self.columns:
            return []
        return [self.text(row, field) for row in self.rows if self.says(row, field)]

    def text(self, row: Row, field: str) -> str:
        """A cell as written; empty where there is no such column."""
        return row.cells[self.columns[field].position] if field in self.columns else ""

    def says(self, row: Row, field: str) -> bool:
        """Whether a cell holds more than nothing, "-" or "n/a"."""
        return field in self.columns and self.text(row, field).casefold() not in NOTHING

    def required(self, row: Row, field: str, parse: Callable[[str], T]) -> T:
        """A cell that must make sense to `parse`."""
        try:
            return parse(self.text(row, field))
        except CellError as error:
            raise self.error(row, field, str(error)) from None

    def optional(self, row: Row, field: str, parse: Callable[[str], T], default: T) -> T:
        """A cell that may be empty, or say "n/a" or "unlimited"."""
        if field not in self.columns or self.text(row, field).casefold() in NO_LIMIT:
            return default
        return self.required(row, field, parse)

    def number(self, row: Row, field: str, default: float) -> float:
        """An optional number that is not negative."""
        return self.optional(row, field, lambda text: plain(self.numbers.amount(text)), default)

    def count(self, row: Row, field: str, default: float) -> float:
        """An optional whole number."""
        number = self.number(row, field, default)
        if number != math.inf and number != int(number):
            raise self.error(row, field, f"expected a whole number; {self.way_out(field)}")
        return number

    def answer(self, row: Row, field: str, *, default: bool) -> bool:
        """An optional yes or no."""
        if not self.says(row, field):
            return default
        if (answer := ANSWERS.get(self.text(row, field).casefold())) is None:
            raise self.error(row, field, f"expected yes or no; {self.way_out(field)}")
        return answer

    def error(self, row: Row, field: str, reason: str) -> InputError:
        """An error to raise about one cell."""
        return cell_error(self.sheet, row, self.columns[field].position, reason)

    def warn(self, row: Row, field: str, message: str) -> None:
        """Keep a warning about one cell."""
        self.sheet.warn(row, message, self.columns[field].position)

    def title(self, field: str) -> str:
        """A column's title, for a message."""
        return quoted(self.columns[field].title)

    def way_out(self, field: str) -> str:
        """How to have a column passed over, for a message."""
        return f"if the column means something else, add {option(self.columns[field].title, NOTE)}"

    def warn_of_empty(self, rows: Iterable[Row], field: str, taken_as: str) -> None:
        """Say once how the empty cells of a column were read."""
        empty = [row for row in rows if not self.says(row, field)]
        if empty and field in self.columns:
            others = f" (and {len(empty) - 1:,} more)" if empty[1:] else ""
            self.warn(empty[0], field, f"{self.title(field)} is empty{others}; taken as {taken_as}")

    @property
    def id_field(self) -> str | None:
        """The ids' column; failing that the names'."""
        return next((field for field in LABELS if field in self), None)

    def name(self, row: Row) -> str:
        """A row's name, unless the names serve as ids."""
        return self.text(row, "name") if "id" in self else ""

    def ids(self) -> list[str]:
        """Each row's id; failing that its name; failing that its number, from 1."""
        if (field := self.id_field) is None:
            return [str(number) for number in range(1, len(self.rows) + 1)]
        row_of: dict[str, Row] = {}
        for row in self.rows:
            text = " ".join(self.text(row, field).split())
            if not text:
                raise self.error(row, field, "every row needs one")
            if (first := row_of.setdefault(text, row)) is not row:
                reason = f"so is that of {self.sheet.line(first)}; give each row its own id"
                raise self.error(row, field, reason)
        return list(row_of)

    def details(self, row: Row) -> tuple[tuple[str, str], ...]:
        """The title and text of each filled cell that only describes."""
        if not self.notes:
            return ()
        titles, cells = self.sheet.header.cells, row.cells
        return tuple((str(titles[at]), str(cells[at])) for at in sorted(self.notes) if cells[at])

    def drop_totals(self) -> None:
        """Leave out rows called "Subtotal" that have no place, and a last row of sums."""
        places = self.fields(_PLACE.pattern)
        placeless = self.rows
        for field in places:
            placeless = [row for row in placeless if not self.says(row, field)]
        totals = [row for row in placeless if TOTAL.fullmatch(next(filter(None, row.cells)))]
        self._drop(totals)
        placeless = [row for row in placeless if row not in totals]
        if placeless and (last := placeless[-1]) is self.rows[-1]:
            nameless = self.id_field and not any(self.says(last, field) for field in LABELS)
            placed = places and len(placeless) == 1 and len(self.rows) > 3
            if (nameless or (placed and "id" in self and " " in self.text(last, "id"))) and any(
                map(self._sums_up, self.fields(NUMERIC.pattern))
            ):
                self._drop([last])

    def _drop(self, totals: list[Row]) -> None:
        for row in totals:
            self.sheet.warn(row, "left out this row of totals")
        if lines := {row.line for row in totals}:
            self.keep(row for row in self.rows if row.line not in lines)

    def _sums_up(self, field: str) -> bool:
        """Whether the last cell is the sum of those above it, as closely as it is written."""
        if isinstance(self.text(self.rows[-1], field), Unreadable):
            return True
        try:
            *parts, total = (
                self.numbers.signed(without_unit(self.text(row, field))[0] or "0")
                for row in self.rows
            )
        except CellError:
            return False
        return bool(total) and abs(sum(parts) - total) <= max(abs(total) / 200, Decimal("0.5"))

    def require_readable(self) -> None:
        """Refuse a formula that failed or has no value, where its column is used."""
        if self.sheet.tab is None:
            return
        for at in (*(column.position for column in self.columns.values()), *self.unknown):
            for row in (self.sheet.header, *self.rows):
                if isinstance(row.cells[at], Unreadable):
                    raise cell_error(self.sheet, row, at, "")

    def _numeric_cells(self, *, angles: bool) -> Iterable[str]:
        """Coordinates are often pasted in from elsewhere, so they never overrule --decimal."""
        for field, column in self.columns.items():
            cells = self.sheet.filled(column.position)
            if field.endswith(("lat", "lon")):
                # No angle has thousands, so 52.520 shows the decimal mark as 52.5200 does.
                yield from (cell + "0" for cell in cells if angles and type(cell) is str)
            elif NUMERIC.fullmatch(field):
                yield from (without_unit(cell)[0] for cell in cells)


def cell_error(sheet: Sheet, row: Row, position: int, reason: str) -> InputError:
    """An error to raise about one cell."""
    text, title = row.cells[position], quoted(sheet.header.cells[position])
    reason = text.reason if isinstance(text, Unreadable) else reason
    return sheet.error(row, f"{title} is {quoted(text) if text else 'empty'}; {reason}", position)


def has_amount(cell: str) -> bool:
    """Whether a cell holds a number other than 0."""
    return any(readings(without_unit(cell)[0]).values())
