"""A problem from the arrays that routing scripts already hold."""

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.adapters.arrays import columns, driver_arrays, node_arrays
from fair_assign_plugin.adapters.arrays.map_arrays import travel_from
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.problem_arguments import (
    CarrySpec,
    PaySpec,
    ProfitSpec,
    SharesSpec,
)
from fair_assign_plugin.model.given.value_table import as_table
from fair_assign_plugin.model.numbers import to_fraction

_Breaks = Sequence[Sequence[float]]


def from_arrays(
    distances: ArrayLike | Mapping[str, ArrayLike] | None = None,
    *,
    coordinates: ArrayLike | None = None,
    metric: str = "euclidean",
    rounding: str = "none",
    durations: ArrayLike | Mapping[str, ArrayLike] | None = None,
    speed: float | None = None,
    hour: float | None = None,
    demands: ArrayLike | None = None,
    collections: ArrayLike | None = None,
    deliveries_first: bool = False,
    shipments: Iterable[Sequence[int]] | None = None,
    time_windows: ArrayLike | Sequence[ArrayLike] | None = None,
    service_times: ArrayLike = 0,
    setup_times: ArrayLike = 0,
    release_times: ArrayLike = 0,
    priorities: ArrayLike = 0,
    requests: Sequence[int] | None = None,
    drivers: int | str | Iterable[Id] | None = None,
    depot: int | Sequence[int] | None = None,
    starts: int | str | Sequence[int | str] | None = None,
    ends: int | str | Sequence[int | str] | None = None,
    capacities: ArrayLike | None = None,
    shifts: ArrayLike | None = None,
    breaks: _Breaks | Sequence[_Breaks] | None = None,
    max_duration: ArrayLike = math.inf,
    max_distance: ArrayLike = math.inf,
    max_driving: ArrayLike = math.inf,
    max_stops: ArrayLike = math.inf,
    fixed_costs: ArrayLike = 0,
    unit_costs: ArrayLike = 1,
    cost_per_hour: ArrayLike = 0,
    profiles: str | Sequence[str] | None = None,
    speed_factors: ArrayLike = 1,
    allowed: ArrayLike | None = None,
    fixed_drivers: Mapping[int, Id] | None = None,
    reloads: bool | None = None,
    profit: ProfitSpec = None,
    pay: PaySpec = None,
    shares: SharesSpec = None,
    carry: CarrySpec = None,
    absence: str | None = None,
    name: str = "problem",
) -> Problem:
    """Build a problem from arrays by node, depots included, and arrays by driver.

    One value stands for every request, or for every driver. A request's id is its node.

    Parameters
    ----------
    distances, durations
        Square matrices, from row to column. With no `durations`, time is distance ÷ `speed`.
        `math.inf` means no route; so do None, NaN and markers like 99999999, with a warning.
        Either may be a mapping from the names of `profiles` to matrices.
    coordinates, metric, rounding
        A point by node, in place of `distances`, or beside them for pictures. The metric
        "great_circle" takes longitude, latitude and gives kilometres.
    hour
        The units of time in an hour, such as 60. Output then speaks of hours and minutes.
    demands, collections, capacities
        By node and by driver; for several load dimensions, a row of them each. A collection is
        brought back to the depot; with `deliveries_first`, only after the trip's deliveries.
    shipments
        (pickup, delivery) pairs of nodes. Each is one request, whose id is the delivery's node.
        Its load is the pickup's demand, and it earns the values of both nodes.
    time_windows
        By node: the (earliest, latest) start of service, or a list of such windows.
    service_times, setup_times
        By node. A setup adds to the service, unless the vehicle comes from the same node.
    release_times, priorities
        By node: when its goods can leave the depot, and its rank where not all can be served.
    requests
        The nodes to serve. By default, all at which no driver starts, loads or ends.
    drivers
        Their number or their ids, where no array by driver tells. Ids count from 1 by default.
        With "needed", only as many of the fleet work as the day needs.
    depot, starts, ends
        Nodes. Drivers start at the depot, by default node 0, and end where they start. With both
        `starts` and `depot`, they drive to the depot to load. A start or end of "open" is the
        day's first or last stop.
    shifts
        (earliest departure, latest finish) by driver, in place of the depots' time windows.
    breaks
        A list of (length, earliest start, latest start), or such a list by driver. Further pairs
        of numbers are further windows.
    max_duration, max_distance, max_driving, max_stops
        By driver. `math.inf` is no limit.
    fixed_costs, unit_costs, cost_per_hour
        By driver: for working at all, per unit of distance, and per `hour` or else unit of time.
    profiles, speed_factors
        By driver: whose matrices they drive on, and how many times as fast.
    allowed, fixed_drivers
        True or false by driver and node; and a mapping from nodes to the ids of their drivers.
    reloads
        Whether a driver may make several trips. By default yes, unless time or distance is
        limited; and always with release times, or a depot apart from the start.
    profit
        Values by node, or by driver and node. Else a measure or a function, as for `Problem`.
    pay, shares, carry, absence
        As for `Problem`.

    Examples
    --------
    >>> from_arrays([[0, 2, 3], [2, 0, 4], [3, 4, 0]], demands=[0, 5, 7], capacities=[9, 9])
    <Problem problem: 2 drivers, 2 requests>
    """
    travel, markers = travel_from(distances, coordinates, metric, rounding, durations, speed)
    size = travel.size
    if hour is not None and not to_fraction(hour, "hour"):
        raise InputError("hour is 0; expected the units of time in an hour, such as 60")
    delivered, collected, rooms = node_arrays.loads(demands, collections, capacities, size)
    permitted = None if allowed is None else driver_arrays.allowed_table(allowed, size)
    values = None
    if not (isinstance(profit, str | None) or callable(profit)):
        values = columns.by_node(as_table(profit), size, "profit")

    places = driver_arrays.places(depot, starts, ends, size)
    fleet = {
        **places,
        "capacities": rooms,
        "shifts": None if shifts is None else columns.pairs(shifts, "shifts"),
        **_amounts(max_duration=max_duration, max_distance=max_distance, max_driving=max_driving),
        **_amounts(fixed_costs=fixed_costs, unit_costs=unit_costs, cost_per_hour=cost_per_hour),
        **_amounts(max_stops=max_stops, speed_factors=speed_factors),
        "breaks": driver_arrays.breaks_from(breaks),
        "profiles": driver_arrays.profiles_from(profiles, travel),
    }
    terms = map(driver_arrays.in_fleet_order, (pay, shares, carry))
    ids = driver_arrays.driver_ids(drivers, [*fleet.values(), *terms], [permitted, values])
    by_driver = {key: columns.spread(fleet[key], len(ids), key, "driver") for key in fleet}

    depots = {node for given in places.values() for node in columns.listed(given)}
    served = node_arrays.Served(requests, shipments, depots, size)
    windows = node_arrays.windows_from(time_windows, size)
    if shifts is None:
        by_driver["shifts"] = node_arrays.depot_hours(windows, served, by_driver)
    by_node = {
        "demands": delivered,
        "collections": collected,
        **_amounts(service_times=service_times, setup_times=setup_times),
        **_amounts(release_times=release_times, priorities=priorities),
    }
    fixed = served.fixed(fixed_drivers)
    permitted = None if permitted is None else served.merged(permitted, np.logical_and)

    instance = Instance(
        name=name,
        travel=travel,
        drivers=driver_arrays.drivers_from(ids, by_driver, hour),
        requests=served.requests(by_node, windows),
        allowed=driver_arrays.compatibility(permitted, fixed, ids, len(served.own)),
        needs={served.own[request]: f"driver {driver}" for request, driver in fixed.items()},
        reloads=reloads,
        deliveries_first=bool(deliveries_first),
        hour=None if hour is None else float(hour),
        drivers_needed=isinstance(drivers, str),
        warnings=tuple(markers),
    )
    profit = profit if values is None else served.merged(values, np.add)
    problem = Problem(
        profit, pay=pay, shares=shares, carry=carry, absence=absence, instance=instance
    )
    for warning in markers:
        warnings.warn(warning, stacklevel=2)
    return problem


def _amounts(**arguments: ArrayLike) -> dict[str, object]:
    return {what: columns.amounts(given, what) for what, given in arguments.items()}
