"""The seam between the stages: what a router is given, and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import NOWHERE
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips


@dataclass(frozen=True, kw_only=True, eq=False)
class RoutingTask:
    """One driver's bundle as a small routing problem, all in integers.

    Node 0 is the start and the place to reload, nodes 1 to n are the stops, and node n + 1 is the
    end. An open route ends at a node that is no distance from anywhere. A limit of 2**52 or more
    is no limit.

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
) -> RoutingTask:
    """Node k is the k-th request of `trips`. `ends` are locations in place of the driver's own."""
    ticks = instance.ticks
    requests = np.array([request for trip in trips for request in trip], dtype=np.int64)
    start, end = ends or (ticks.start[driver], ticks.end[driver])
    places = np.concatenate([[start], ticks.location[requests], [end]])
    origins = np.where(places == NOWHERE, start, places)[:, None]
    firsts = np.cumsum([1, *map(len, trips)]).tolist()
    return RoutingTask(
        distances=ticks.distance(origins, places),
        durations=ticks.duration(origins, places),
        demands=np.pad(ticks.demand[requests], ((1, 1), (0, 0))),
        capacity=ticks.capacity[driver],
        service=np.pad(ticks.service[requests], 1),
        earliest=np.pad(ticks.earliest[requests], 1, constant_values=ticks.shift_start[driver]),
        latest=np.pad(ticks.latest[requests], 1, constant_values=ticks.shift_end[driver]),
        max_duration=int(ticks.max_duration[driver]),
        max_distance=int(ticks.max_distance[driver]),
        reloads=instance.may_reload,
        trips=tuple(tuple(range(a, b)) for a, b in pairwise(firsts)),
        time_limit=time_limit,
        seed=seed,
    )
