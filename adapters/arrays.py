"""A problem from the arrays that routing scripts already hold."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.fleet import Driver, Id, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import (
    CarrySpec,
    PaySpec,
    Problem,
    ProfitSpec,
    SharesSpec,
)
from fair_assign_plugin.model.given.profits import as_table
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats, plain, show, to_fraction

OPEN = "open"


def from_arrays(
    distances: ArrayLike | None = None,
    *,
    coordinates: ArrayLike | None = None,
    metric: str = "euclidean",
    rounding: str = "none",
    durations: ArrayLike | None = None,
    speed: float | None = None,
    demands: ArrayLike | None = None,
    time_windows: ArrayLike | None = None,
    service_times: ArrayLike = 0,
    requests: Sequence[int] | None = None,
    drivers: int | Iterable[Id] | None = None,
    depot: int | None = None,
    starts: int | Sequence[int] | None = None,
    ends: int | str | Sequence[int | str] | None = None,
    capacities: ArrayLike | None = None,
    shifts: ArrayLike | None = None,
    max_duration: ArrayLike = math.inf,
    max_distance: ArrayLike = math.inf,
    fixed_costs: ArrayLike = 0,
    unit_costs: ArrayLike = 1,
    allowed: ArrayLike | None = None,
    reloads: bool | None = None,
    profit: ProfitSpec = None,
    pay: PaySpec = None,
    shares: SharesSpec = None,
    carry: CarrySpec = None,
    name: str = "problem",
) -> Problem:
    """Build a problem from arrays by node, depots included, and arrays by driver.

    One value stands for every request, or for every driver. A request's id is its node.

    Parameters
    ----------
    distances, durations
        Square matrices, from row to column. With no `durations`, time is distance ÷ `speed`.
    coordinates, metric, rounding
        A point by node, in place of `distances`, or beside them for pictures. The metric
        "great_circle" takes longitude, latitude and gives kilometres.
    demands, capacities
        By node and by driver; for several load dimensions, a row of them each.
    time_windows, service_times
        By node: (earliest, latest) start of service, and how long it lasts.
    requests
        The nodes to serve. By default, all at which no driver starts or ends.
    drivers
        Their number or their ids, where no array by driver tells. Ids count from 1 by default.
    depot, starts, ends
        Nodes. By default all start at node 0 and end where they start. An end of "open"
        finishes the day at the last stop.
    shifts
        (earliest departure, latest finish) by driver, in place of the depots' time windows.
    max_duration, max_distance, fixed_costs, unit_costs
        By driver. `math.inf` is no limit.
    allowed
        True or false by driver and node.
    reloads
        Whether a driver may make several trips. By default yes, unless time or distance is limited.
    profit
        Values by node, or by driver and node. Else a measure or a function, as for `Problem`.
    pay, shares, carry
        As for `Problem`.

    Examples
    --------
    >>> from_arrays([[0, 2, 3], [2, 0, 4], [3, 4, 0]], demands=[0, 5, 7], capacities=[9, 9])
    <Problem problem: 2 drivers, 2 requests>
    """
    travel = _travel(distances, coordinates, metric, rounding, durations, speed)
    size = travel.size
    loads, rooms = _loads(demands, capacities, size)
    permitted = None if allowed is None else _allowed(allowed, size)
    values = None if isinstance(profit, str | None) or callable(profit) else _values(profit, size)

    if depot is not None and starts is not None:
        raise InputError("give depot or starts, not both")
    homes = _nodes(starts, "starts", size) if depot is None else _nodes(depot, "depot", size)
    fleet = {
        "starts": homes,
        "ends": homes if ends is None else _nodes(ends, "ends", size),
        "capacities": rooms,
        "shifts": None if shifts is None else _windows(shifts, "shifts"),
        "max_duration": _amounts(max_duration, "max_duration"),
        "max_distance": _amounts(max_distance, "max_distance"),
        "fixed_costs": _amounts(fixed_costs, "fixed_costs"),
        "unit_costs": _amounts(unit_costs, "unit_costs"),
    }
    terms = map(_in_fleet_order, (pay, shares, carry))
    ids = _driver_ids(drivers, [*fleet.values(), *terms], [permitted, values])
    by_driver = {key: _spread(given, len(ids), key, "driver") for key, given in fleet.items()}

    depots = {*_listed(fleet["starts"]), *_listed(fleet["ends"])}
    stops = _stops(requests, depots, size)
    services = _amounts(service_times, "service_times")
    for key, given in (("demands", loads), ("service_times", services)):
        _require_none_at_depots(given, depots - {*stops}, size, key)
    hours = (0, math.inf) if time_windows is None else _windows(time_windows, "time_windows")
    windows = _spread(hours, size, "time_windows", "node")
    if shifts is None:
        by_driver["shifts"] = _depot_hours(windows, stops, by_driver["starts"], by_driver["ends"])

    instance = Instance(
        name=name,
        travel=travel,
        drivers=tuple(map(_driver, ids, zip(*by_driver.values(), strict=True))),
        requests=_requests(stops, loads, services, windows),
        allowed=None if permitted is None else _compatibility(permitted[..., stops], len(ids)),
        reloads=reloads,
    )
    profit = profit if values is None else values[..., stops]
    return Problem(profit, pay=pay, shares=shares, carry=carry, instance=instance)


def _travel(
    distances: Any,
    coordinates: Any,
    metric: str,
    rounding: str,
    durations: Any,
    speed: float | None,
) -> Travel:
    if rounding not in ROUNDINGS:
        raise InputError(f"unknown rounding {rounding!r}; choose from {', '.join(ROUNDINGS)}")
    if speed is not None and durations is not None:
        raise InputError("give durations or speed, not both")
    if speed is not None and not to_fraction(speed, "speed"):
        raise InputError("speed is 0; expected a positive number")
    return Travel(
        distances=distances,
        coordinates=coordinates,
        metric=metric,
        rounding=ROUNDINGS[rounding],
        durations=durations,
        pace=1 / float(speed or 1),
    )


# Below, a list has an entry by node or by driver, and anything else is one value for all.


def _spread(given: Any, count: int, what: str, kind: str) -> list[Any]:
    if not isinstance(given, list):
        return [given] * count
    if len(given) != count:
        raise InputError(f"{what} has length {len(given)}; expected {count}, an entry by {kind}")
    return given


def _listed(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given]


def _numbers(given: ArrayLike, what: str) -> Floats:
    try:
        return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers, in rows of one length") from error


def _amounts(given: ArrayLike, what: str) -> Any:
    table = _numbers(given, what)
    if table.ndim > 1:
        raise InputError(f"{what} has shape {table.shape}; expected a number or a list of them")
    return list(map(plain, table)) if table.ndim else plain(table.item())


def _rows(table: Floats) -> Any:
    return [_rows(row) for row in table] if table.ndim == 2 else tuple(map(plain, table))


def _windows(given: ArrayLike, what: str) -> Any:
    table = _numbers(given, what)
    if table.ndim not in (1, 2) or table.shape[-1] != 2:
        raise InputError(f"{what} has shape {table.shape}; expected (earliest, latest) pairs")
    return _rows(table)


def _loads(demands: ArrayLike | None, capacities: ArrayLike | None, size: int) -> tuple[Any, Any]:
    if demands is None:
        if capacities is not None:
            raise InputError("capacities need demands; demands=1 limits the stops of a trip")
        return (), ()
    loads = _numbers(demands, "demands")
    rooms = _numbers(math.inf if capacities is None else capacities, "capacities")
    if loads.ndim < 2:
        loads, rooms = loads[..., None], rooms[..., None] if rooms.ndim < 2 else rooms
    elif loads.ndim > 2 or len(loads) != size:
        raise InputError(
            f"demands has shape {loads.shape}; expected a row for each of {size} nodes"
        )
    dimensions = loads.shape[-1]
    rooms = rooms if rooms.ndim else np.full(dimensions, rooms)
    if rooms.ndim > 2 or rooms.shape[-1] != dimensions:
        raise InputError(
            f"capacities has shape {rooms.shape}; expected rows of {dimensions}, as in demands"
        )
    return _rows(loads), _rows(rooms)


def _nodes(given: Any, what: str, size: int) -> Any:
    def node(value: Any) -> int | None:
        if what == "ends" and isinstance(value, str) and value == OPEN:
            return None
        if not isinstance(value, int | np.integer) or not 0 <= value < size:
            other = f', or "{OPEN}"' if what == "ends" else ""
            raise InputError(f"{what} holds {value}; expected a node from 0 to {size - 1}{other}")
        return int(value)

    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(node, given))
    return node(0 if given is None else given)


def _by_node(table: np.ndarray, size: int, what: str) -> np.ndarray:
    if table.ndim not in (1, 2) or table.shape[-1] != size:
        raise InputError(
            f"{what} has shape {table.shape}; expected an entry for each of {size} nodes, "
            "depots included, or a row of them by driver"
        )
    return table


def _values(profit: Any, size: int) -> np.ndarray:
    return _by_node(as_table(profit), size, "profit")


def _allowed(given: ArrayLike, size: int) -> np.ndarray:
    table = _by_node(_numbers(given, "allowed"), size, "allowed")
    if not np.isin(table, (0, 1)).all():
        raise InputError("allowed must hold true or false for each driver and node")
    return table.astype(bool)


def _compatibility(table: np.ndarray, drivers: int) -> Rows:
    return Rows.of(table) if table.ndim == 2 else Rows.repeat(table, drivers)


def _in_fleet_order(given: Any) -> list[Any] | None:
    is_array = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
    return list(given) if is_array else None


def _driver_ids(
    drivers: int | Iterable[Id] | None, columns: list[Any], tables: list[np.ndarray | None]
) -> list[Id]:
    if isinstance(drivers, Iterable) and not isinstance(drivers, str | Mapping):
        return [name.item() if isinstance(name, np.generic) else name for name in drivers]
    lengths = [len(column) for column in columns if isinstance(column, list)]
    lengths += [len(table) for table in tables if table is not None and table.ndim == 2]
    if drivers is None and not lengths:
        raise InputError("no array tells how many drivers there are; pass drivers=")
    count = lengths[0] if drivers is None else drivers
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"drivers is {count!r}; expected a whole number, 0 or more, or their ids")
    size_limits.require_within(count, size_limits.MAX_DRIVERS, "drivers")
    return list(range(1, count + 1))


def _stops(requests: Sequence[int] | None, depots: set[int | None], size: int) -> list[int]:
    if requests is None:
        return [node for node in range(size) if node not in depots]
    if not isinstance(requests, Iterable):
        raise InputError(f"requests is {requests}; expected a list of the nodes to serve")
    return _listed(_nodes(requests, "requests", size))


def _require_none_at_depots(given: Any, depots: set[int | None], size: int, what: str) -> None:
    if isinstance(given, list):
        for node, amount in enumerate(_spread(given, size, what, "node")):
            if node in depots and np.any(amount):
                raise InputError(f"{what}[{node}] must be 0, since node {node} is a depot")


def _depot_hours(
    windows: list[Any], stops: list[int], starts: list[int], ends: list[int | None]
) -> list[tuple[float, float]]:
    """A shift by driver: from when the start opens until the end closes."""
    shifts = [
        (windows[start][0], math.inf if end is None else windows[end][1])
        for start, end in zip(starts, ends, strict=True)
    ]
    # Some scripts give the depot a window for departures only, which would leave little to serve.
    closing = max((end for _, end in shifts), default=math.inf)
    if 2 * sum(windows[stop][0] > closing for stop in stops) > len(stops):
        raise InputError(
            f"time_windows closes the depot at {show(closing)}, before most requests open; "
            "a depot's window spans the whole day, so widen it or pass shifts="
        )
    return shifts


def _driver(name: Id, entries: tuple[Any, ...]) -> Driver:
    start, end, capacity, shift, max_duration, max_distance, fixed_cost, unit_cost = entries
    return Driver(
        id=name,
        start=start,
        end=end,
        capacity=capacity,
        earliest=shift[0],
        latest=shift[1],
        max_duration=max_duration,
        max_distance=max_distance,
        fixed_cost=fixed_cost,
        unit_cost=unit_cost,
    )


def _requests(
    stops: list[int], loads: Any, services: Any, windows: list[Any]
) -> tuple[Request, ...]:
    loads = _spread(loads, len(windows), "demands", "node")
    services = _spread(services, len(windows), "service_times", "node")
    return tuple(
        Request(
            id=node,
            location=node,
            demand=loads[node],
            service=services[node],
            earliest=windows[node][0],
            latest=windows[node][1],
        )
        for node in stops
    )
