"""A table of values on its way in: validated, and scaled to integers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.numbers import Number, frozen, is_rounded, to_fraction, to_integers


class ValueTable(NamedTuple):
    """Integers, `scale` to the unit. `given` is the original table, kept only if it was rounded.

    `shape` is the original's: by request, or by driver and request.
    """

    rows: Rows
    scale: int
    given: np.ndarray | None
    shape: tuple[int, ...]

    def with_only(self, drivers: Sequence[int]) -> "ValueTable":
        """The values of the drivers at these positions."""
        given = None if self.given is None else given_rows(self.given, drivers)
        shape = (len(drivers), self.shape[-1])[-len(self.shape) :]
        rows = self.rows.with_only(drivers) if len(shape) == 2 else self.rows
        return ValueTable(rows, self.scale, given, shape)


def as_table(values: ArrayLike | Sequence[Number]) -> np.ndarray:
    """Values by request, or by driver and request, as an array."""
    try:
        table = np.asarray(values)
    except ValueError as error:
        raise InputError("the rows of profits differ in length") from error
    if table.ndim not in (1, 2) or table.dtype.kind not in "biufO":
        raise InputError(
            "profits must be numbers by request, numbers by driver and request, or a function"
        )
    return table


def given_rows(given: np.ndarray, drivers: Sequence[int]) -> np.ndarray:
    """The part of an original table that concerns these drivers."""
    return given[list(drivers)] if given.ndim == 2 else given


def scaled_table(
    table: np.ndarray | ValueTable, driver_ids: Sequence[Id], request_ids: Sequence[Id]
) -> ValueTable:
    """Validate a table for this fleet, and scale it unless that has been done."""
    shape = (len(driver_ids), len(request_ids))
    if table.shape != shape[-len(table.shape) :]:
        raise InputError(
            f"profits have shape {table.shape}; expected a value for each of {shape[1]} requests, "
            f"or a row of them for each of {shape[0]} drivers"
        )
    if isinstance(table, ValueTable):
        if len(table.shape) == 2:
            return table
        return table._replace(rows=_for_all(table.rows.distinct[0], shape[0]))
    _require_amounts(table, driver_ids, request_ids)
    scaled, scale = to_integers(table, "profits")
    rows = Rows.of(scaled, owned=True) if table.ndim == 2 else _for_all(scaled, shape[0])
    given = frozen(table.copy()) if is_rounded(table, scale) else None
    return ValueTable(rows, scale, given, table.shape)


def vanished_values(table: ValueTable) -> str | None:
    """A warning, if rounding turned any value into 0."""
    if table.given is None:
        return None
    count = int(((table.given > 0) & (table.given <= 0.5 / table.scale)).sum())
    if not count:
        return None
    return (
        f"{count:,} of the values {'is' if count == 1 else 'are'} rounded to 0: a driver's total "
        f"keeps 15 significant digits, so values count in steps of {1 / table.scale:g}"
    )


def _for_all(row: np.ndarray, drivers: int) -> Rows:
    """One row for every driver. It is kept even for none, as a later fleet may have some."""
    return Rows(frozen(row[None, :]), frozen(np.zeros(drivers, dtype=np.int64)))


def _require_amounts(
    table: np.ndarray, driver_ids: Sequence[Id], request_ids: Sequence[Id]
) -> None:
    for driver, row in enumerate(np.atleast_2d(table)):
        numeric = table.dtype.kind != "O"
        suspects = np.flatnonzero(~np.isfinite(row) | (row < 0)) if numeric else range(len(row))
        for request in map(int, suspects):
            whose = f" to driver {driver_ids[driver]}" if table.ndim == 2 else ""
            to_fraction(row[request], f"the profit of request {request_ids[request]}{whose}")
