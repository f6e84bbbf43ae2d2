"""Reads the numbers of a value table or a matrix, quickly even where there are millions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np

from fair_assign_plugin.adapters.sheets.saved.csv_sheet import PackedCells
from fair_assign_plugin.adapters.sheets.saved.sheet import Row, Sheet
from fair_assign_plugin.adapters.sheets.tables.table import cell_error
from fair_assign_plugin.adapters.sheets.tables.written_numbers import LARGEST, CellError, Numbers
from fair_assign_plugin.model.numbers import Floats

# A decimal mark shows itself where it is not followed by exactly three digits, or follows a 0.
_TELLING = {mark: re.compile(rf"\{mark}(?:(?!\d{{3}}(?!\d))|(?<=\D0.))") for mark in ".,"}


class Amounts:
    """Reads the cells of these columns as numbers that are not negative.

    `markers` gives the number for each text, in lower case, that stands in for one.
    """

    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[int],
        decimal: str | None,
        markers: Mapping[str, float] | None = None,
    ) -> None:
        self._sheet, self._columns, self._markers = sheet, columns, markers or {}
        self._after_label = np.array(columns, dtype=np.int64) - 1
        self._numbers = Numbers(self._telling_cells(), sheet.delimiter, decimal)
        self._parse = lru_cache(maxsize=2**17, typed=True)(self._amount)

    def at(self, row: Row, column: int) -> float:
        """The number in one cell."""
        try:
            return self._parse(row.cells[column])
        except CellError as error:
            raise cell_error(self._sheet, row, column, str(error)) from None

    def of(self, row: Row, but: int | None = None) -> Floats:
        """The numbers of a row, in the order of the columns. The column `but` counts as 0."""
        if isinstance(row.cells, PackedCells) and (numbers := self._packed(row.cells)) is not None:
            return numbers
        row = Row(row.line, list(row.cells))
        return np.array([0 if at == but else self.at(row, at) for at in self._columns], dtype=float)

    def _amount(self, text: str) -> float:
        marked = self._markers.get(text.casefold())
        return float(self._numbers.amount(text)) if marked is None else marked

    def _packed(self, cells: PackedCells) -> Floats | None:
        """None where the row needs a closer look, cell by cell."""
        marks = [mark for mark in ".," if mark != cells.delimiter and mark in cells.numbers]
        if not self._columns or not set(marks) <= self._decimal_marks:
            return None
        text = cells.numbers.replace(",", ".") if "," in marks else cells.numbers
        try:
            numbers = np.loadtxt([text], delimiter=cells.delimiter, ndmin=1)[self._after_label]
        except ValueError:
            return None
        return numbers if numbers.max() <= LARGEST and self._after_label.min() >= 0 else None

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The mark with which 1.234 is read as a little more than 1, if that is settled."""
        return {mark for mark in ".," if self._is_decimal(mark)}

    def _is_decimal(self, mark: str) -> bool:
        try:
            return self._numbers.amount(f"1{mark}234") < 2
        except CellError:
            return False

    def _telling_cells(self) -> Iterator[str]:
        for row in self._sheet.rows:
            cells = row.cells
            if not isinstance(cells, PackedCells):
                yield from (cells[column] for column in self._columns)
                continue
            for mark, telling in _TELLING.items():
                if mark != cells.delimiter and telling.search(cells.numbers):
                    yield f"0{mark}5"
