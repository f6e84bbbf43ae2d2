"""Who can serve what: the two are compatible, the load fits, and some trip there is valid."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips, Obstacle
from fair_assign_plugin.model.given.day.stepping_stones import SteppingStones
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.given.unservable_reasons import Blame
from fair_assign_plugin.model.numbers import Bools, Ints

# In matrix cells, of which some 300 million take a second. Where no leg is impossible, a way
# through other stops is a rare gain, and every problem with a matrix pays for the search.
_EFFORT_FOR_UNSERVED = 10**8
_EFFORT_FOR_OTHERS = 2 * 10**7
_EFFORT_FACTOR_WITH_GAPS = 20


def feasibility(instance: Instance) -> Rows:
    """The paper's f, by driver and request.

    The trip serves the request alone or, where a matrix makes that invalid, other stops too.
    """
    kinds = _Kinds(instance, np.arange(len(instance.requests)))
    shape = (len(kinds.examples), len(instance.requests))
    size_limits.require_within(
        shape[0] * shape[1], size_limits.MAX_TABLE_CELLS, "vehicle kinds × requests"
    )
    table = np.empty(shape, dtype=bool)
    for kind, driver in kinds.in_turn():
        table[kind] = kinds.usable(driver)
        if kinds.is_limited(driver):
            table[kind] &= ~kinds.travel_blocks(driver)
    maps = instance.ticks.profiles
    if any(travel.distances is not None or travel.durations is not None for travel in maps):
        _add_trips_through_other_stops(instance, kinds, table)
    return Rows.of(table, kinds.kind_of)


def _add_trips_through_other_stops(instance: Instance, kinds: "_Kinds", table: Bools) -> None:
    """First for the requests that would go unserved, then with less effort for the others."""
    stones, unserved = SteppingStones(instance), ~table.any(axis=0)
    factor = _EFFORT_FACTOR_WITH_GAPS if instance.ticks.no_route else 1
    for wanted, effort in ((unserved, _EFFORT_FOR_UNSERVED), (~unserved, _EFFORT_FOR_OTHERS)):
        stones.allow(factor * effort)
        for kind, driver in kinds.in_turn():
            if kinds.is_limited(driver) and (missing := wanted & ~table[kind]).any():
                usable = kinds.usable(driver)
                if len(requests := np.flatnonzero(missing & usable)):
                    table[kind, list(stones.reachable(driver, requests, usable))] = True


def proven_by(
    instance: Instance, feasible: Rows, days: Sequence[Sequence[Sequence[int]]]
) -> list[tuple[int, int]]:
    """The (driver, request) pairs that `feasible` lacks, though a valid day here shows the way.

    The search for ways through other stops is bounded, and must not make a valid plan invalid.
    What one driver can do, all of that kind can.
    """
    kinds, pairs = None, set[tuple[int, int]]()
    for driver, day in enumerate(days):
        trips = [trip for trip in day if len(trip)]
        requests = instance.ticks.request_of[[stop for trip in trips for stop in trip]]
        if len(lacking := requests[~feasible[driver][requests]]):
            kinds = kinds or _Kinds(instance, np.arange(len(instance.requests)))
            if kinds.usable(driver)[requests].all() and DrivenDay(instance, driver, trips).valid:
                alike = np.flatnonzero(kinds.kind_of == kinds.kind_of[driver])
                pairs.update(product(alike.tolist(), lacking.tolist()))
    return sorted(pairs)


def reasons(instance: Instance, requests: list[int]) -> list[str]:
    """For requests that nobody can serve, what stands in the way."""
    if not requests or not instance.drivers:
        return ["there are no drivers"] * len(requests)
    kinds = _Kinds(instance, np.array(requests))
    blame = Blame(instance, kinds.requests)
    for _, driver in kinds.in_turn():
        trips = kinds.trips(driver)
        obstacles = dict([*kinds.vehicle_obstacles(driver), *trips.obstacles(instance, driver)])
        blame.add(driver, trips, {**obstacles, "outside_shift": trips.outside_shift(driver)})
    return blame.reasons()


class _Kinds:
    """The kinds of driver. They take turns so that those who share places or limits share work."""

    def __init__(self, instance: Instance, requests: Ints) -> None:
        self.instance, self.requests = instance, requests
        self.ticks = ticks = instance.ticks
        places = (ticks.start, ticks.depot, ticks.end, ticks.profile_of, ticks.speed_factor)
        limits = (ticks.shift_start, ticks.shift_end, ticks.max_duration, ticks.max_driving)
        breaks = group(driver.breaks for driver in instance.drivers)[0]
        self._way_of = _alike(*places)[0]
        self._day_of = _alike(self._way_of, breaks, *limits, ticks.max_distance)[0]
        rows = [] if instance.allowed is None else [instance.allowed.row_of]
        stops = np.minimum(ticks.max_stops, 2)
        self.kind_of, self.examples = _alike(self._day_of, stops, *ticks.capacity.T, *rows)
        self._loads = np.maximum(ticks.demand[requests], ticks.collection[requests])
        self._trips: dict[int, LoneTrips] = {}
        self._blocks: dict[int, Bools] = {}

    def in_turn(self) -> Iterator[tuple[int, int]]:
        """Each kind, with a driver of it."""
        for kind in np.lexsort((self._day_of[self.examples], self._way_of[self.examples])).tolist():
            yield kind, int(self.examples[kind])

    def is_limited(self, driver: int) -> bool:
        ticks = self.ticks
        return bool(ticks.timed or ticks.no_route or ticks.max_distance[driver] < UNLIMITED)

    def usable(self, driver: int) -> Bools:
        """By request, whether the driver and the vehicle suit it, wherever it lies."""
        blocked: Bools = np.logical_or.reduce([b for _, b in self.vehicle_obstacles(driver)])
        return ~blocked

    def vehicle_obstacles(self, driver: int) -> Iterator[tuple[Obstacle, Bools]]:
        ticks, allowed = self.ticks, self.instance.allowed
        if allowed is not None:
            yield "compatibility", ~allowed[driver][self.requests]
        yield "capacity", (self._loads > ticks.capacity[driver]).any(axis=1)
        if ticks.max_stops[driver] < 2:
            yield "max_stops", 1 + (ticks.pickup_of[self.requests] >= 0) > ticks.max_stops[driver]

    def trips(self, driver: int) -> LoneTrips:
        if (way := int(self._way_of[driver])) not in self._trips:
            self._trips = {way: LoneTrips.of(self.ticks, driver, self.requests)}
        return self._trips[way]

    def travel_blocks(self, driver: int) -> Bools:
        """By request, whether a trip for it alone breaks a limit of travel or time."""
        if (day := int(self._day_of[driver])) not in self._blocks:
            obstacles = self.trips(driver).obstacles(self.instance, driver)
            self._blocks = {day: np.logical_or.reduce([blocked for _, blocked in obstacles])}
        return self._blocks[day]


def _alike(*columns: np.ndarray) -> tuple[Ints, Ints]:
    return group(zip(*(column.tolist() for column in columns), strict=True))
