"""Steps that every OR-Tools routing model here shares."""

import time
from collections.abc import Iterable, Iterator
from typing import Any

from fair_assign_plugin.model.results.schedule import Trips

LONGEST_TIME_LIMIT = 1e9  # seconds; the parameters cannot hold infinity


def set_deadline(parameters: Any, deadline: float | None) -> bool:
    """End the search at a moment of `time.perf_counter`. False if that has passed."""
    if deadline is None:
        return True
    left = min(deadline - time.perf_counter(), LONGEST_TIME_LIMIT)
    parameters.time_limit.FromMicroseconds(max(int(left * 1e6), 1))
    return left > 0


def visited(routing: Any, manager: Any, solution: Any, vehicle: int) -> Iterator[int]:
    """The nodes of a route, between its start and its end."""
    index = routing.Start(vehicle)
    while not routing.IsEnd(index := routing.Next(solution, index)):
        yield manager.IndexToNode(index)


def trips_between(visits: Iterable[int], first_reload: int) -> Trips:
    """Cut a route into trips, at the visits numbered `first_reload` or higher."""
    trips: list[list[int]] = [[]]
    for visit in visits:
        if visit >= first_reload:
            trips.append([])
        else:
            trips[-1].append(visit)
    return tuple(tuple(trip) for trip in trips if trip)
