"""A table by driver and request in which equal rows are stored once."""

import hashlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.model.numbers import Ints, frozen


def group(keys: Iterable[Hashable]) -> tuple[Ints, Ints]:
    """Number the distinct keys. Returns each key's number, and each number's first position."""
    numbers: dict[Hashable, int] = {}
    group_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
    return group_of, np.unique(group_of, return_index=True)[1]


@dataclass(frozen=True, eq=False)
class Rows:
    """`rows[driver]` is that driver's row; `distinct[row_of[driver]]` is where it is kept."""

    distinct: NDArray[Any]
    row_of: Ints

    @classmethod
    def of(cls, table: NDArray[Any], row_of: Ints | None = None, *, owned: bool = False) -> "Rows":
        """Compress a table with a row per driver, or with the rows that `row_of` points to.

        An `owned` table is one that nobody else will change, so it need not be copied.
        """
        if row_of is None:
            row_of = np.arange(len(table))
        used, row_of = np.unique(row_of, return_inverse=True)
        group_of, firsts = group(hashlib.sha256(table[row].tobytes()).digest() for row in used)
        distinct = table if owned and len(firsts) == len(table) else table[used[firsts]]
        return cls(frozen(distinct), frozen(group_of[row_of]))

    @classmethod
    def repeat(cls, row: NDArray[Any], drivers: int) -> "Rows":
        """The same row for every driver."""
        return cls.of(row[None, :], np.zeros(drivers, dtype=np.int64))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_of), self.distinct.shape[1]

    def __getitem__(self, driver: int) -> NDArray[Any]:
        row: NDArray[Any] = self.distinct[self.row_of[driver]]
        return row

    def with_only(self, drivers: Sequence[int]) -> "Rows":
        """The rows of the drivers at these positions."""
        return Rows.of(self.distinct, self.row_of[np.array(drivers, dtype=np.int64)])

    def column(self, request: int) -> NDArray[Any]:
        """Every driver's entry for one request."""
        return self.distinct[:, request][self.row_of]

    def totals(self) -> NDArray[Any]:
        """The sum of each driver's row."""
        totals: NDArray[Any] = self.distinct.sum(axis=1)[self.row_of]
        return totals

    def dense(self) -> NDArray[Any]:
        """The whole table, a row per driver."""
        return self.distinct.take(self.row_of, axis=0)
