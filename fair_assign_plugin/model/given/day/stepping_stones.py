"""Finds a valid trip by way of other stops, to a request that cannot be served on its own.

Only a matrix can make that possible: it may lack a leg, or break the triangle inequality.
The search is bounded, so it may miss a trip, but each trip that it finds is checked exactly.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips
from fair_assign_plugin.model.given.day.shortest_ways import DISTANCE, TIME, ShortestWays
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Floats, Ints

_EFFORT_PER_TRIP = 10**5  # what trying one trip costs, in matrix cells
_MOST_STEPS = 200  # for one request and kind of driver
_BRANCHES = 8


class _Partial(NamedTuple):
    """The first stops of a trip. `bound` is the least that the whole trip could take."""

    bound: float
    stops: tuple[int, ...]
    free: float
    driving: float
    distance: float


class SteppingStones:
    """The searches for one instance, which share their shortest ways and a budget of effort."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.ticks = instance, instance.ticks
        self._ways = ShortestWays(instance.ticks)
        self._most_effort = 0

    def allow(self, effort: int) -> None:
        """The searches from now on may look at about so many cells of a matrix."""
        self._most_effort = self._ways.effort + effort

    def reachable(self, driver: int, requests: Ints, usable: Bools) -> Iterator[int]:
        """Those of `requests` for which a trip is found that serves only `usable` others."""
        if not self._can_afford(2 * self._ways.effort_per_place):
            return
        harder = []
        for request in self._hopeful(driver, requests).tolist():
            if self._can_afford(_EFFORT_PER_TRIP) and self._follows_ways(driver, request, usable):
                yield request
            else:
                harder.append(request)
        for request in harder:
            if self._can_afford(self._ways.effort_per_place) and self._search(
                driver, request, usable
            ):
                yield request

    def _can_afford(self, effort: int) -> bool:
        return self._ways.effort + effort <= self._most_effort

    def _measures(self, driver: int) -> list[int]:
        """Those that can make this driver's trip invalid."""
        ticks = self.ticks
        is_far = ticks.max_distance[driver] < UNLIMITED or not ticks.timed
        return [TIME] * ticks.timed + [DISTANCE] * bool(is_far)

    def _is_valid(self, driver: int, stops: Sequence[int]) -> bool:
        self._ways.effort += _EFFORT_PER_TRIP
        return DrivenDay(self.instance, driver, [stops]).valid

    def _follows_ways(self, driver: int, request: int, usable: Bools) -> bool:
        """Whether the shortest ways there and back make a valid trip."""
        ticks, wanted = self.ticks, self.instance.stops_of(request)
        stones = np.flatnonzero(usable & (ticks.pickup_of < 0))
        for measure in self._measures(driver):
            out = self._ways.to(ticks.depot[driver], driver, measure, outward=True)
            back = self._ways.to(ticks.end[driver], driver, measure)
            before = out.through(ticks.location[wanted[0]])[::-1]
            places = [*before, *back.through(ticks.location[request])]
            stops = [int(s) for p in places for s in stones[ticks.location[stones] == p][:1]]
            trip = [*stops[: len(before)], *wanted, *stops[len(before) :]]
            if stops and len(set(trip)) == len(trip) and self._is_valid(driver, trip):
                return True
        return False

    def _hopeful(self, driver: int, requests: Ints) -> Ints:
        """The requests that the shortest ways there and back could bring within the limits."""
        ticks = self.ticks
        self._ways.effort += 3 * _EFFORT_PER_TRIP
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
        for measure in self._measures(driver):
            legs = (durations, distances)[measure]
            legs[1] = self._ways.to(ticks.depot[driver], driver, measure, True).ticks[first]
            legs[-1] = self._ways.to(ticks.end[driver], driver, measure).ticks[last]
            for trip in np.flatnonzero(left & (first != last)):
                legs[2, trip] = self._ways.over_one_stop(first[trip], last[trip], driver, measure)
            np.minimum(legs, (direct.durations, direct.distances)[measure], out=legs)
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
            if not (queue and self._can_afford(_EFFORT_PER_TRIP)):
                break
            self._ways.effort += _EFFORT_PER_TRIP + 50 * len(ticks.location)
            begun = heapq.heappop(queue)
            if request in begun.stops and self._is_valid(driver, begun.stops):
                return True
            for longer in self._extensions(driver, begun, wanted, usable, bounds):
                heapq.heappush(queue, longer)
        return False

    def _bounds(self, driver: int, wanted: tuple[int, ...]) -> Floats:
        """By measure, by how many wanted stops are done, and by stop: the least still to come."""
        ticks = self.ticks
        bounds = np.zeros((2, len(wanted) + 1, len(ticks.location)))
        for measure in self._measures(driver):
            rows = bounds[measure]
            rows[-1] = self._ways.to(ticks.end[driver], driver, measure).ticks[ticks.location]
            for done, stop in reversed(list(enumerate(wanted))):
                there = self._ways.to(ticks.location[stop], driver, measure).ticks[ticks.location]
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
