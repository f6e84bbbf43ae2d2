"""Who can serve what: the two are compatible, the load fits, and some trip there is valid."""

from collections.abc import Iterator

import numpy as np

from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips, Obstacle
from fair_assign_plugin.model.given.day.stepping_stones import SteppingStones
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.given.unservable_reasons import Blame
from fair_assign_plugin.model.numbers import Bools, Ints


def feasibility(instance: Instance) -> Rows:
    """The paper's f, by driver and request.

    The trip serves the request alone or, where a matrix makes that invalid, other stops too.
    """
    kinds = _Kinds(instance, np.arange(len(instance.requests)))
    shape = (len(kinds.examples), len(instance.requests))
    size_limits.require_within(
        shape[0] * shape[1], size_limits.MAX_TABLE_CELLS, "vehicle kinds × requests"
    )
    table, stones = np.empty(shape, dtype=bool), SteppingStones(instance)
    for kind, driver in kinds.in_turn():
        usable = ~np.logical_or.reduce([blocked for _, blocked in kinds.vehicle_obstacles(driver)])
        table[kind] = usable
        if kinds.is_limited(driver):
            table[kind] &= ~kinds.travel_blocks(driver)
            if len(failed := np.flatnonzero(usable & ~table[kind])):
                table[kind, list(stones.reachable(driver, failed, usable))] = True
    return Rows.of(table, kinds.kind_of)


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
