"""Arguments as columns: a list has an entry by node or by driver, anything else is one for all."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats, plain

OPEN = "open"


def spread(given: Any, count: int, what: str, kind: str) -> list[Any]:
    if not isinstance(given, list):
        return [given] * count
    if len(given) != count:
        raise InputError(f"{what} has length {len(given)}; expected {count}, an entry by {kind}")
    return given


def listed(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def is_array(given: Any) -> bool:
    return isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim > 0)


def numbers(given: ArrayLike, what: str) -> Floats:
    try:
        return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers, in rows of one length") from error


def amounts(given: ArrayLike, what: str) -> Any:
    table = numbers(given, what)
    if table.ndim > 1:
        raise InputError(f"{what} has shape {table.shape}; expected a number or a list of them")
    return list(map(plain, table.tolist())) if table.ndim else plain(table.item())


def rows(table: Floats) -> Any:
    """Tuples of plain numbers. Equal rows are one object."""
    if table.ndim == 1:
        return tuple(map(plain, table.tolist()))
    given = list(map(tuple, table.tolist()))
    distinct = {row: tuple(map(plain, row)) for row in set(given)}
    return [distinct[row] for row in given]


def pairs(given: ArrayLike, what: str) -> Any:
    table = numbers(given, what)
    if table.ndim not in (1, 2) or table.shape[-1] != 2:
        raise InputError(f"{what} has shape {table.shape}; expected (earliest, latest) pairs")
    return rows(table)


def nodes(given: Any, what: str, size: int, *, may_be_open: bool = False) -> Any:
    def node(value: Any) -> int | None:
        if may_be_open and isinstance(value, str) and value == OPEN:
            return None
        if not isinstance(value, int | np.integer) or not 0 <= value < size:
            other = f', or "{OPEN}"' if may_be_open else ""
            raise InputError(f"{what} holds {value}; expected a node from 0 to {size - 1}{other}")
        return int(value)

    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(node, given))
    return node(given)


def by_node(table: np.ndarray, size: int, what: str) -> np.ndarray:
    if table.ndim not in (1, 2) or table.shape[-1] != size:
        raise InputError(
            f"{what} has shape {table.shape}; expected an entry for each of {size} nodes, "
            "depots included, or a row of them by driver"
        )
    return table
