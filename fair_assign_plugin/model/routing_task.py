"""The seam between the stages: what a router is given, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Protocol

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.model.results.schedule import Trips, schedule

_LEGS_FOR_SPEED = 500
_TIE_BREAK = 1e-3  # the weight of distance for a driver who pays only for time


@dataclass(frozen=True, kw_only=True, eq=False)
class RoutingTask:
    """One driver's bundle as a small routing problem, with distances, times and loads in integers.

    Node 0 is where every trip loads, nodes 1 to n are the stops, and node n + 1 is the end. An open
    start or end is no distance from anywhere. A driver's way from home to node 0 has been taken off
    the shift and the limits. A limit of 2**52 or more is no limit.

    A router may ignore the attributes that have defaults: its answer is checked against them all.

    Attributes
    ----------
    distances, durations
        From row to column.
    demands, capacity
        A column per load dimension.
    service, earliest, latest
        By node. The windows of the start and the end are the shift.
    trips
        An order to start from, as nodes. It fits the vehicle, but may be late.
    time_limit
        Seconds. None asks for a result that does not depend on the clock.
    shipments
        The pickup node and the delivery node of each. The load is the delivery's demand.
    collections
        Like `demands`, but loaded at the node and carried to the end of the trip.
    deliveries_first
        Within a trip, nothing from node 0 is delivered after a collection.
    release
        By node, the earliest that its trip may leave node 0.
    windows
        Rows of [open, close] for the nodes that have several. `earliest` and `latest` span them.
    starts
        For a whole day with such nodes, when each node's service starts in `trips`.
    setup
        By node, the part of `service` that is skipped after a stop at the same place.
    breaks
        In order, the length of each, its rows of [open, close], and its start in `trips`.
        Breaks do not count towards `max_duration`.
    max_driving
        Limits the sum of the durations driven.
    no_route
        If not 0, the distance of the legs that cannot be driven.
    costs, time_cost
        What to minimise: the costs of the legs, which are the distances if this is None, plus
        `time_cost` for each tick from departure to finish, less breaks.
    """

    distances: Ints
    durations: Ints
    demands: Ints
    capacity: Ints
    service: Ints
    earliest: Ints
    latest: Ints
    max_duration: int
    max_distance: int
    reloads: bool
    trips: Trips
    time_limit: float | None
    seed: int
    shipments: tuple[tuple[int, int], ...] = ()
    collections: Ints | None = None
    deliveries_first: bool = False
    release: Ints | None = None
    windows: Mapping[int, Ints] = field(default_factory=dict)
    starts: Ints | None = None
    setup: Ints | None = None
    breaks: tuple[tuple[int, Ints, int], ...] = ()
    max_driving: int = UNLIMITED
    no_route: int = 0
    costs: Floats | None = None
    time_cost: float = 0


class Router(Protocol):
    """Orders one driver's stops. An answer that is worse than `task.trips` is not used."""

    def route(self, task: RoutingTask) -> Sequence[Sequence[int]]:
        """Return trips that visit each of the nodes 1 to n once."""
        ...


def routing_task(
    instance: Instance,
    driver: int,
    trips: Trips,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    ends: tuple[int, int] | None = None,
    hours: bool = False,
) -> RoutingTask:
    """Node k is the k-th stop of `trips`.

    Parameters
    ----------
    ends
        For a piece of a day, the locations in place of the driver's depot and end. A piece has no
        breaks, and a shipment with only one stop in it is an ordinary stop.
    hours
        Whether time costs the `time_charge` as well.
    """
    ticks = instance.ticks
    stops = np.array([stop for trip in trips for stop in trip], dtype=np.int64)
    nodes = {stop: node for node, stop in enumerate(stops.tolist(), 1)}
    start, end = ends or (ticks.depot[driver], ticks.end[driver])
    places = np.concatenate([[start], ticks.location[stops], [end]])
    firsts = np.cumsum([1, *map(len, trips)]).tolist()
    requests = ticks.request_of[stops]
    is_own = (stops == requests)[:, None]
    task = RoutingTask(
        distances=ticks.distance(places[:, None], places, driver),
        durations=ticks.duration(places[:, None], places, driver),
        demands=_by_node(ticks.demand[requests] * is_own),
        capacity=ticks.capacity[driver],
        service=_by_node(ticks.service[stops] + ticks.setup[stops]),
        earliest=_by_node(ticks.earliest[stops], ticks.shift_start[driver]),
        latest=_by_node(ticks.latest[stops], ticks.shift_end[driver]),
        max_duration=int(ticks.max_duration[driver]),
        max_distance=int(ticks.max_distance[driver]),
        reloads=instance.may_reload,
        trips=tuple(tuple(range(a, b)) for a, b in pairwise(firsts)),
        time_limit=time_limit,
        seed=seed,
        shipments=_shipments(ticks, nodes),
        collections=_if_any(ticks.collection[requests]),
        deliveries_first=instance.deliveries_first,
        release=_if_any(ticks.release[requests]),
        windows={nodes[stop]: ticks.windows[stop] for stop in nodes if stop in ticks.windows},
        setup=_if_any(ticks.setup[stops]),
        max_driving=int(ticks.max_driving[driver]),
        no_route=ticks.no_route,
    )
    if not ends and (task.windows or ticks.breaks[driver]):
        task = _with_given_times(task, instance, driver, trips)
    if start == ticks.depot[driver] and ticks.start[driver] not in (start, NOWHERE):
        task = _after_leaving_home(task, ticks, driver)
    charge = time_charge(instance, driver) if hours else 0
    return _with_costs(task, instance, driver, places, charge)


def time_charge(instance: Instance, driver: int) -> float:
    """What a unit of time costs when hours are balanced, beyond the driver's own `time_cost`.

    A driver with none is charged what driving for that long would cost, so that waiting is not a
    free way to look busy.
    """
    ticks, vehicle = instance.ticks, instance.drivers[driver]
    if vehicle.time_cost:
        return 0
    places = ticks.location[:: 1 + len(ticks.location) // _LEGS_FOR_SPEED]
    origins = np.roll(np.append(places, ticks.depot[driver]), 1)[:-1]
    durations = ticks.duration(origins, places, driver)
    real = durations < (ticks.no_route or UNLIMITED)
    cost = leg_costs(instance, driver, origins, places)[real].sum()
    return float(cost / durations[real].sum()) if cost and durations[real].any() else 1


def leg_costs(instance: Instance, driver: int, origins: Ints, targets: Ints) -> Floats:
    """What these legs cost this driver, `ticks.scale` to the unit, leaving `time_cost` aside."""
    ticks, vehicle = instance.ticks, instance.drivers[driver]
    if ticks.has_costs[driver]:
        costs = ticks.leg_cost(origins, targets, driver).astype(np.float64)
    else:
        costs = ticks.distance(origins, targets, driver).astype(np.float64)
        costs *= float(vehicle.unit_cost)
    if vehicle.driving_cost:
        costs += float(vehicle.driving_cost) * ticks.duration(origins, targets, driver)
    return np.asarray(costs, dtype=np.float64)


def _by_node(by_stop: Ints, ends: int = 0) -> Ints:
    padded = np.full((len(by_stop) + 2, *by_stop.shape[1:]), ends, dtype=np.int64)
    padded[1:-1] = by_stop
    return padded


def _if_any(by_stop: Ints) -> Ints | None:
    return _by_node(by_stop) if by_stop.any() else None


def _shipments(ticks: Ticks, nodes: Mapping[int, int]) -> tuple[tuple[int, int], ...]:
    pickups = {stop: int(ticks.request_of[stop]) for stop in nodes if stop >= len(ticks.demand)}
    return tuple((nodes[stop], nodes[own]) for stop, own in pickups.items() if own in nodes)


def _with_given_times(
    task: RoutingTask, instance: Instance, driver: int, trips: Trips
) -> RoutingTask:
    day, scale = schedule(instance, driver, trips), instance.ticks.scale
    taken = {rest.index: round(rest.start * scale) for rest in day.breaks}
    breaks = enumerate(instance.ticks.breaks[driver])
    starts = _by_node(np.array([round(visit.start * scale) for visit in day.visits]))
    return replace(
        task,
        breaks=tuple((length, windows, taken[index]) for index, (length, windows) in breaks),
        starts=starts if task.windows else None,
    )


def _after_leaving_home(task: RoutingTask, ticks: Ticks, driver: int) -> RoutingTask:
    leg = ticks.start[driver], ticks.depot[driver], driver
    distance, duration = int(ticks.distance(*leg)), int(ticks.duration(*leg))

    def less(limit: int, spent: int) -> int:
        return limit if limit >= UNLIMITED else max(limit - spent, 0)

    earliest = task.earliest.copy()
    earliest[[0, -1]] = min(earliest[0] + duration, task.latest[0])
    return replace(
        task,
        earliest=earliest,
        max_duration=less(task.max_duration, duration),
        max_distance=less(task.max_distance, distance),
        max_driving=less(task.max_driving, duration),
    )


def _with_costs(
    task: RoutingTask, instance: Instance, driver: int, places: Ints, charge: float
) -> RoutingTask:
    vehicle = instance.drivers[driver]
    time_cost = float(vehicle.time_cost) + charge
    if instance.ticks.has_costs[driver] or vehicle.driving_cost:
        costs = leg_costs(instance, driver, places[:, None], places)
        return replace(task, costs=costs, time_cost=time_cost)
    if not time_cost:
        return task
    return replace(task, time_cost=time_cost / (vehicle.unit_cost or _TIE_BREAK * time_cost))
