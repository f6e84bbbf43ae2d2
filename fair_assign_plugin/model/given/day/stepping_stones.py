"""Finds a valid trip by way of other stops, to a request that cannot be served on its own.

Only a matrix can make that possible: it may lack a leg, or break the triangle inequality.
The search is bounded, so it may miss a trip, but each trip that it finds is checked exactly.
"""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Floats, Ints

_TIME, _DISTANCE = range(2)
_BUDGET = 10**9  # matrix cells looked at, for all drivers and requests
_CELLS_PER_STEP = 10**5  # what trying one more stop is charged, besides its row
_MOST_STEPS = 200  # for one request and kind of driver
_BRANCHES = 8
_BLOCK_CELLS = 10**6


class _Partial(NamedTuple):
    """The first stops of a trip. `bound` is the least that the whole trip could take."""

    bound: float
    stops: tuple[int, ...]
    free: float
    driving: float
    distance: float


class SteppingStones:
    """The searches for one instance, which share shortest paths and a budget."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.ticks = instance, instance.ticks
        self._budget = _BUDGET
        self._paths: dict[tuple[int, int, int, bool], Floats] = {}

    def reachable(self, driver: int, requests: Ints, usable: Bools) -> Iterator[int]:
        """Those of `requests` for which a trip is found that serves only `usable` others."""
        travel = self.ticks.map_of(driver)
        if (travel.distances is None and travel.durations is None) or self._budget <= 0:
            return
        for request in self._hopeful(driver, requests).tolist():
            if self._budget > 0 and self._search(driver, request, usable):
                yield request

    def _hopeful(self, driver: int, requests: Ints) -> Ints:
        """The requests that the shortest ways there and back could bring within the limits."""
        ticks = self.ticks
        direct = LoneTrips.of(ticks, driver, requests)
        durations, distances = direct.durations.copy(), direct.distances.copy()
        durations[1:] = distances[1:] = 0
        busy = np.minimum(direct.busy, ticks.service[direct.stops])

        def passing() -> Bools:
            trips = replace(direct, busy=busy, durations=durations, distances=distances)
            blocked = np.zeros(len(requests), dtype=bool)
            for obstacle, breaking in trips.obstacles(self.instance, driver):
                # Its test for shipments takes the direct legs.
                too_long = trips.work > ticks.max_duration[driver]
                blocked |= too_long if obstacle == "max_duration" else breaking
            return ~blocked

        if not (left := passing()).any():
            return requests[left]
        first, last = ticks.location[direct.stops[[0, -1]]]
        for measure, legs, known in (
            (_TIME, durations, direct.durations),
            (_DISTANCE, distances, direct.distances),
        ):
            legs[1] = self._shortest(driver, measure, ticks.depot[driver], outward=True)[first]
            legs[-1] = self._shortest(driver, measure, ticks.end[driver])[last]
            for trip in np.flatnonzero(left & (first != last)):
                legs[2, trip] = self._over_one_stop(driver, measure, first[trip], last[trip])
            np.minimum(legs, known, out=legs)
        return requests[passing()]

    def _search(self, driver: int, request: int, usable: Bools) -> bool:
        """Extends the most promising beginning of a trip, until one can be closed validly."""
        ticks, wanted = self.ticks, self.instance.stops_of(request)
        start, depot = ticks.start[driver], ticks.depot[driver]
        driving, distance = (
            ticks.duration(start, depot, driver),
            ticks.distance(start, depot, driver),
        )
        free = max(ticks.shift_start[driver] + driving, ticks.release[request])
        bounds = self._bounds(driver, wanted)
        queue = [_Partial(0, (), float(free), float(driving), float(distance))]
        for _ in range(_MOST_STEPS):
            if not queue or self._budget <= 0:
                break
            self._budget -= _CELLS_PER_STEP + 50 * len(ticks.location)
            begun = heapq.heappop(queue)
            if request in begun.stops and DrivenDay(self.instance, driver, [begun.stops]).valid:
                return True
            for longer in self._extensions(driver, begun, wanted, usable, bounds):
                heapq.heappush(queue, longer)
        return False

    def _bounds(self, driver: int, wanted: tuple[int, ...]) -> Floats:
        """By measure, by how many wanted stops are done, and by stop: the least still to drive."""
        ticks = self.ticks
        bounds = np.zeros((2, len(wanted) + 1, len(ticks.location)))
        for measure, rows in enumerate(bounds):
            rows[-1] = self._shortest(driver, measure, ticks.end[driver])[ticks.location]
            for done, stop in reversed(list(enumerate(wanted))):
                there = self._shortest(driver, measure, ticks.location[stop])[ticks.location]
                rows[done] = there + rows[done + 1, stop]
        return bounds

    def _extensions(
        self, driver: int, begun: _Partial, wanted: tuple[int, ...], usable: Bools, bounds: Floats
    ) -> Iterator[_Partial]:
        ticks, visited = self.ticks, list(begun.stops)
        is_next = usable[ticks.request_of]
        is_next[: len(usable)] &= (ticks.pickup_of < 0) | np.isin(ticks.pickup_of, visited)
        is_next[visited] = False
        stops = np.flatnonzero(is_next)
        here = ticks.location[visited[-1]] if visited else ticks.depot[driver]
        leg = ticks.duration(here, ticks.location[stops], driver)
        start = np.maximum(begun.free + leg, ticks.earliest[stops])
        free, driving = start + ticks.service[stops], begun.driving + leg
        distance = begun.distance + ticks.distance(here, ticks.location[stops], driver)
        done = sum(stop in visited for stop in wanted) + np.isin(stops, wanted)
        time_left, distance_left = bounds[:, done, stops]
        fits = (start <= ticks.latest[stops]) & (leg < (ticks.no_route or UNLIMITED))
        fits &= free + time_left <= ticks.shift_end[driver]
        fits &= driving + time_left <= min(ticks.max_driving[driver], ticks.max_duration[driver])
        fits &= distance + distance_left <= ticks.max_distance[driver]
        fits &= len(visited) + 1 + len(wanted) - done <= ticks.max_stops[driver]
        if wanted[-1] not in visited:
            fits &= start <= ticks.latest[wanted[-1]]
        # Work counts too, so that of two trips that drive alike, the one with fewer stops is first.
        bound = driving + time_left + distance + distance_left + ticks.service[stops] + len(visited)
        for at in np.flatnonzero(fits)[np.argsort(bound[fits], kind="stable")[:_BRANCHES]]:
            longer = (*visited, int(stops[at]))
            yield _Partial(bound[at], longer, free[at], driving[at], distance[at])

    def _matrix(self, driver: int, measure: int) -> tuple[Floats | None, float]:
        """The matrix behind a measure, if there is one, and the ticks to each of its units."""
        ticks, travel = self.ticks, self.ticks.map_of(driver)
        if measure == _DISTANCE:
            return travel.distances, ticks.scale
        per_unit = ticks.scale / ticks.speed_factor[driver]
        if travel.durations is None and travel.pace:
            return travel.distances, per_unit * travel.pace
        return travel.durations, per_unit

    def _over_one_stop(self, driver: int, measure: int, origin: int, target: int) -> float:
        """An estimate from below for a shipment's own leg, which spares it a search of the map."""
        matrix, per_unit = self._matrix(driver, measure)
        impossible, places = self.ticks.map_of(driver).impossible, self.ticks.location
        if matrix is None or (impossible is not None and impossible[origin, target]):
            return 0
        return float(np.floor((matrix[origin, places] + matrix[places, target]).min() * per_unit))

    def _shortest(self, driver: int, measure: int, place: int, outward: bool = False) -> Floats:
        """By location, the least driving to `place`, or from it, passing only through stops."""
        ticks, travel = self.ticks, self.ticks.map_of(driver)
        matrix, per_unit = self._matrix(driver, measure)
        if place == NOWHERE or matrix is None:
            between = ticks.duration if measure == _TIME else ticks.distance
            others = np.arange(travel.size)
            legs = between(place, others, driver) if outward else between(others, place, driver)
            return np.where(legs == ticks.no_route, 0.0, legs)
        key = (int(ticks.profile_of[driver]), id(matrix), int(place), outward)
        if key not in self._paths:
            gaps = travel.impossible
            gaps = gaps if gaps is None or outward else gaps.T
            self._paths[key] = self._relaxed(matrix if outward else matrix.T, gaps, place)
        return np.floor(self._paths[key] * per_unit)

    def _relaxed(self, matrix: Floats, gaps: Bools | None, source: int) -> Floats:
        """Bellman and Ford's method, from `source` along rows."""
        best = np.where(np.arange(len(matrix)) == source, 0, np.inf)
        is_stop = np.isin(np.arange(len(matrix)), self.ticks.location)
        changed = np.array([source])
        while len(changed) and self._budget > 0:
            self._budget -= len(changed) * len(matrix) + _CELLS_PER_STEP // 10
            before = best.copy()
            for rows in np.array_split(changed, len(changed) * len(matrix) // _BLOCK_CELLS + 1):
                legs = matrix[rows] if gaps is None else np.where(gaps[rows], np.inf, matrix[rows])
                best = np.minimum(best, (best[rows, None] + legs).min(axis=0, initial=np.inf))
            changed = np.flatnonzero((best < before) & is_stop)
        return best
