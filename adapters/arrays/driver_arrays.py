"""The fleet, from arrays by driver."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from os import PathLike
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.arrays import columns
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Break, Driver, Id
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Bools, to_fraction

NEEDED = "needed"
# The arguments that fill one field of a driver each.
_FIELDS = {
    "starts": "start",
    "ends": "end",
    "depot": "depot",
    "capacities": "capacity",
    "breaks": "breaks",
    "max_duration": "max_duration",
    "max_distance": "max_distance",
    "max_driving": "max_driving",
    "max_stops": "max_stops",
    "fixed_costs": "fixed_cost",
    "unit_costs": "unit_cost",
    "profiles": "profile",
    "speed_factors": "speed_factor",
}


def places(depot: Any, starts: Any, ends: Any, size: int) -> dict[str, Any]:
    """Where drivers start, load and end. A depot alone is also the start."""
    loading = None if depot is None else columns.nodes(depot, "depot", size)
    if starts is None:
        homes, loading = 0 if loading is None else loading, None
    else:
        homes = columns.nodes(starts, "starts", size, may_be_open=True)
    last = homes if ends is None else columns.nodes(ends, "ends", size, may_be_open=True)
    return {"starts": homes, "ends": last, "depot": loading}


def breaks_from(given: Any) -> Any:
    """One tuple of breaks for all, or a list with one by driver."""

    def is_break(entry: Any) -> bool:
        return columns.is_array(entry) and len(entry) > 0 and not columns.is_array(entry[0])

    def day(entries: Any) -> tuple[Break, ...]:
        if not columns.is_array(entries) or not all(is_break(e) and len(e) % 2 for e in entries):
            raise InputError(
                "breaks must be a list of (length, earliest, latest), or such a list by driver"
            )
        rows = (columns.amounts(entry, "breaks") for entry in entries)
        return tuple(Break(row[0], tuple(zip(row[1::2], row[2::2], strict=True))) for row in rows)

    if given is None:
        return ()
    by_driver = columns.is_array(given) and len(given) and all(map(columns.is_array, given))
    return list(map(day, given)) if by_driver and not any(map(is_break, given)) else day(given)


def profiles_from(given: Any, travel: Travel) -> Any:
    if given is None and len(travel.profiles) > 1:
        known = ", ".join(travel.profiles)
        raise InputError(f"there are matrices for {known}; pass profiles= to say who drives which")
    names = list(given) if columns.is_array(given) else "" if given is None else given
    if not all(isinstance(name, str) for name in columns.listed(names)):
        raise InputError("profiles must be a name, or a name by driver")
    return list(map(str, names)) if isinstance(names, list) else names


def in_fleet_order(given: Any) -> list[Any] | None:
    """Pay, shares or carry, if it has an entry by driver. Earlier plans are no such list."""
    if not columns.is_array(given) or all(hasattr(item, "ledger") for item in given):
        return None
    return None if isinstance(given[0], Ledger | str | PathLike) else list(given)


def driver_ids(drivers: Any, lists: list[Any], tables: list[np.ndarray | None]) -> list[Id]:
    """As given, or numbers from 1 for as many as the first array by driver has."""
    if isinstance(drivers, Iterable) and not isinstance(drivers, str | Mapping):
        return [name.item() if isinstance(name, np.generic) else name for name in drivers]
    lengths = [len(column) for column in lists if isinstance(column, list)]
    lengths += [len(table) for table in tables if table is not None and table.ndim == 2]
    is_needed = isinstance(drivers, str) and drivers == NEEDED
    if is_needed and not lengths:
        raise InputError(
            f'drivers="{NEEDED}" chooses among a fleet, and no array by driver tells its size; '
            "pass one, such as starts=[0] * 10"
        )
    if drivers is None and not lengths:
        raise InputError("no array tells how many drivers there are; pass drivers=")
    count = lengths[0] if drivers is None or is_needed else drivers
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(
            f'drivers is {count!r}; expected a whole number, 0 or more, their ids, or "{NEEDED}"'
        )
    size_limits.require_within(int(count), size_limits.MAX_DRIVERS, "drivers")
    return list(range(1, count + 1))


def drivers_from(
    ids: list[Id], by_driver: Mapping[str, list[Any]], hour: float | None
) -> tuple[Driver, ...]:
    def time_cost(position: int) -> Fraction | int:
        hourly = by_driver["cost_per_hour"][position]
        what = f"the cost per hour of driver {ids[position]}"
        return to_fraction(hourly, what) / to_fraction(hour or 1, "hour") or 0

    return tuple(
        Driver(
            id=name,
            earliest=by_driver["shifts"][position][0],
            latest=by_driver["shifts"][position][1],
            time_cost=time_cost(position),
            **{field: by_driver[argument][position] for argument, field in _FIELDS.items()},
        )
        for position, name in enumerate(ids)
    )


def allowed_table(given: Any, size: int) -> Bools:
    table = columns.by_node(columns.numbers(given, "allowed"), size, "allowed")
    if not np.isin(table, (0, 1)).all():
        raise InputError("allowed must hold true or false for each driver and node")
    return table.astype(bool)


def compatibility(
    table: Bools | None, fixed: Mapping[int, Id], ids: list[Id], count: int
) -> Rows | None:
    """From a table by request, or by driver and request, and the drivers of fixed requests."""
    if fixed and (table is None or table.ndim == 1 or len(table) == len(ids)):
        position_of = {str(name): position for position, name in enumerate(ids)}
        table = np.broadcast_to(True if table is None else table, (len(ids), count)).copy()
        for request, name in fixed.items():
            if str(name) not in position_of:
                raise InputError(f"fixed_drivers names driver {name}, who is not in the fleet")
            table[:, request] &= np.arange(len(ids)) == position_of[str(name)]
    if table is None:
        return None
    return Rows.of(table) if table.ndim == 2 else Rows.repeat(table, len(ids))
