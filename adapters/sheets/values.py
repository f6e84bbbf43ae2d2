"""The value tables of `--profit`: by request, or by driver and request."""

import re
from collections.abc import Sequence

import numpy as np

from fair_assign_plugin.adapters.sheets.saved.sheet import Row, Sheet, Wanted
from fair_assign_plugin.adapters.sheets.saved.sheet_files import Source
from fair_assign_plugin.adapters.sheets.tables.amounts import Amounts
from fair_assign_plugin.adapters.sheets.tables.labels import (
    Labels,
    columns_by_label,
    lost_zeros,
    rows_by_labels,
)
from fair_assign_plugin.adapters.sheets.tables.titles import VALUES
from fair_assign_plugin.adapters.sheets.tables.vocabulary import words
from fair_assign_plugin.adapters.text import FilePath, quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Id

_LETTER = re.compile("[A-Za-z]")
_LAYOUTS = (
    'the columns "request, value" or "driver, request, value", '
    'or "request" and a column for each driver\'s id'
)


def read_values(
    path: FilePath,
    *,
    driver_ids: Sequence[Id],
    request_ids: Sequence[Id],
    decimal: str | None = None,
    encoding: str | None = None,
) -> np.ndarray:
    """Read values by request, or by driver and request, in the order of these ids.

    Each float's shortest decimal is the number as written, to 15 digits.

    Every request needs a value, and an unknown request is refused: it shows that the table is
    for other data. Drivers who are not in today's fleet are passed over.
    """
    drivers, requests = Labels(driver_ids), Labels(request_ids)

    def score(cells: Sequence[str]) -> float:
        fields = map(_field, filter(_LETTER.search, cells))
        titled = sum(map(bool, cells)) > 1 and {"request", "driver", "id"} & set(fields)
        return 1 if titled else max(drivers.coverage(cells), requests.coverage(cells))

    wanted = Wanted("values", score, _LAYOUTS, "value|pay|price|profit|rate")
    values = _Reader(Source(path, encoding).read(wanted), drivers, requests, decimal).read()
    whole = all(np.array_equal(row, np.rint(row)) for row in np.atleast_2d(values))
    return values.astype(np.int64) if whole else values


def _field(title: str) -> str:
    meaning = VALUES.meaning(title)
    return meaning.field if meaning else ""


class _Reader:
    def __init__(
        self, sheet: Sheet, drivers: Labels, requests: Labels, decimal: str | None
    ) -> None:
        self.sheet, self.drivers, self.requests, self.decimal = sheet, drivers, requests, decimal
        self.titles = sheet.header.cells
        self.fields = [_field(title) for title in self.titles]

    def read(self) -> np.ndarray:
        """Tell the layout from the header, and read it."""
        request, driver = self._column("request", "id"), self._column("driver")
        value = self._value_column()
        if request is None or value is None:
            values = self._wide()
        elif driver is None:
            values = self._long(value, (request, self.requests))
        else:
            values = self._long(value, (driver, self.drivers), (request, self.requests))
        self._require_complete(values)
        return values

    def _column(self, *fields: str) -> int | None:
        return next((self.fields.index(field) for field in fields if field in self.fields), None)

    def _value_column(self) -> int | None:
        """The column that is titled as values, or else the only one that could hold them."""
        titled = [column for column, field in enumerate(self.fields) if field == "value"]
        if len(titled) > 1:
            first, second = (quoted(self.titles[column]) for column in titled[:2])
            raise self.sheet.error(
                self.sheet.header, f"both {first} and {second} could be the values; keep one"
            )
        spare = [column for column, field in enumerate(self.fields) if not field]
        if titled or len(spare) != 1:
            return next(iter(titled), None)
        title = self.titles[spare[0]]
        names_an_id = self.drivers.find(title) is not None or self.requests.find(title) is not None
        return None if names_an_id else spare[0]

    def _long(self, value: int, *axes: tuple[int, Labels]) -> np.ndarray:
        for row in self.sheet.rows:
            self._require_request(row, row.cells[axes[-1][0]])
        values = _unfilled(*(len(labels) for _, labels in axes))
        amounts = Amounts(self.sheet, [value], self.decimal)
        for positions, row in rows_by_labels(self.sheet, *axes):
            values[positions] = amounts.at(row, value)
        return values

    def _wide(self) -> np.ndarray:
        corner = self._column("request", "driver", "id") or 0
        by_driver = self._rows_are_drivers(corner)
        down, across = self.drivers, self.requests
        if by_driver:
            for column, title in enumerate(self.titles):
                unused = self.fields[column] == "name" or not (
                    title or self.sheet.rows[0].cells[column]
                )
                if column != corner and not unused:
                    self._require_request(self.sheet.header, title)
        else:
            down, across = across, down
            for row in self.sheet.rows:
                self._require_request(row, row.cells[corner])
        columns = columns_by_label(self.sheet, across, corner)
        amounts = Amounts(self.sheet, list(columns.values()), self.decimal)
        values = _unfilled(len(self.drivers), len(self.requests))
        as_written, given = values if by_driver else values.T, np.array(list(columns), dtype=int)
        for (position,), row in rows_by_labels(self.sheet, (corner, down)):
            as_written[position, given] = amounts.of(row)
        return values

    def _rows_are_drivers(self, corner: int) -> bool:
        """The corner's first word says so, as in "driver / request"; failing that, the ids do."""
        across = [title for column, title in enumerate(self.titles) if column != corner]
        down = list(self.sheet.filled(corner))
        drivers_down = self.drivers.coverage(down) * self.requests.coverage(across)
        requests_down = self.requests.coverage(down) * self.drivers.coverage(across)
        if not drivers_down and not requests_down:
            raise self.sheet.error(
                self.sheet.header, f"this header fits no table of values; expected {_LAYOUTS}"
            )
        named = _field("".join(words(self.titles[corner])[:1]))
        if drivers_down and requests_down and named in ("driver", "request"):
            return named == "driver"
        if drivers_down == requests_down:
            raise self.sheet.error(
                self.sheet.header,
                "the ids do not tell whether the rows are drivers or requests; "
                'write "driver" or "request" above them. If this row is no header, add one: '
                f"{_LAYOUTS}",
            )
        return drivers_down > requests_down

    def _require_request(self, row: Row, name: str) -> None:
        if self.requests.find(name) is None and name.casefold() != "depot":
            hint = lost_zeros(name, self.requests.ids)
            raise self.sheet.error(row, f"there is no request {quoted(name)}{hint}")

    def _require_complete(self, values: np.ndarray) -> None:
        for *driver, request in np.argwhere(np.isnan(values))[:1].tolist():
            whose = f" and driver {quoted(self.drivers.ids[driver[0]])}" if driver else ""
            raise InputError(
                f"{self.sheet.name}: no value for request {quoted(self.requests.ids[request])}"
                f"{whose}; add one, even if it is 0"
            )


def _unfilled(*shape: int) -> np.ndarray:
    size_limits.require_within(int(np.prod(shape)), size_limits.MAX_TABLE_CELLS, "values")
    return np.full(shape, np.nan)
