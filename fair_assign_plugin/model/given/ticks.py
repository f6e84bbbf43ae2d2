"""An instance as integer arrays, so that every stage agrees on what fits and what is late."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import METRICS, NEAREST, length, whole
from fair_assign_plugin.model.given.fleet import Driver, Request, Stop, Window
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import (
    Bools,
    Floats,
    Ints,
    decimal_scale,
    finest_scale,
    frozen,
    to_integers,
)

UNLIMITED = 2**52  # more ticks than any day can reach
NOWHERE = -1  # an open start or end: no distance from anywhere
FINEST_SCALE = 10**9
_INT64_ROOM = 2**62


class Ticks:
    """Distances and times in ticks, `scale` to the unit. Loads have a scale per dimension.

    Stop j is request j's own stop; the pickups of shipments follow, in request order.

    Attributes
    ----------
    location, service, setup, earliest, latest, request_of
        By stop.
    windows
        Rows of [open, close], only for the stops that have several.
    demand, collection, release, priority, pickup_of
        By request. `pickup_of` is a stop, or -1.
    start, depot, end, capacity, shift_start, shift_end, speed_factor, has_costs
        By driver, as are `max_duration`, `max_distance`, `max_driving` and `max_stops`.
    breaks
        By driver, the length and the rows of [open, close] of each break.
    profiles, profile_of
        The maps that the fleet drives on, the base first, and each driver's position in them.
    no_route
        The distance, duration and cost of an impossible leg: more than any day that drives none.
        It is 0 where every leg is possible.
    """

    def __init__(
        self,
        travel: Travel,
        drivers: Sequence[Driver],
        requests: Sequence[Request],
        scale: int = 0,
    ) -> None:
        """`scale` keeps that of a fleet of which these drivers are a part; 0 chooses one."""
        self.travel, self.scale = travel, scale
        self._drivers, self._requests = drivers, requests
        pickups = {at: item.pickup for at, item in enumerate(requests) if item.pickup is not None}
        stops: list[Request | Stop] = [*requests, *pickups.values()]
        self.location = _ints([stop.location for stop in stops])
        self.request_of = _ints(np.concatenate([np.arange(len(requests)), _ints([*pickups])]))
        pickup_of = np.full(len(requests), -1, dtype=np.int64)
        pickup_of[[*pickups]] = np.arange(len(requests), len(stops))
        self.pickup_of = frozen(pickup_of)
        self.priority = _ints([request.priority for request in requests])
        self.demand, self.collection, self.capacity, self.load_scales = _loads(drivers, requests)
        self._describe_fleet(drivers, len(stops))
        self._describe_times(drivers, requests, stops)

    def describes(
        self, travel: Travel, drivers: Sequence[Driver], requests: Sequence[Request]
    ) -> bool:
        """Whether these very objects are the ones that it was made from."""
        return travel is self.travel and drivers is self._drivers and requests is self._requests

    def _describe_fleet(self, drivers: Sequence[Driver], stops: int) -> None:
        self.start, self.depot, self.end = (
            _ints([NOWHERE if place is None else place for place in map(attrgetter(name), drivers)])
            for name in ("start", "loads_at", "end")
        )
        self.max_stops = _ints([d.max_stops if d.max_stops < stops else UNLIMITED for d in drivers])
        self.speed_factor = frozen(_columns(drivers, "speed_factor")[0])
        names = list(dict.fromkeys(["", *(driver.profile for driver in drivers)]))
        self.profiles = tuple(map(self.travel.profile, names))
        self.profile_of = _ints([names.index(driver.profile) for driver in drivers])
        priced = np.array([profile.costs is not None for profile in self.profiles])
        self.has_costs: Bools = frozen(priced[self.profile_of])

    def _describe_times(
        self,
        drivers: Sequence[Driver],
        requests: Sequence[Request],
        stops: Sequence[Request | Stop],
    ) -> None:
        by_stop = _columns(stops, "service", "setup", "earliest", "latest")
        release = _columns(requests, "release")[0]
        by_driver = _columns(
            drivers, "earliest", "latest", "max_duration", "max_distance", "max_driving"
        )
        several = {at: stop.windows for at, stop in enumerate(stops) if stop.windows}
        rests = {rest for driver in drivers for rest in driver.breaks}
        windows = _window_table([*several.values(), *(rest.windows for rest in rests)])
        lengths = np.array([rest.length for rest in rests], dtype=np.float64)

        openings = (by_stop[2], release, by_driver[0], windows[:, 0])
        resting = max((sum(float(rest.length) for rest in d.breaks) for d in drivers), default=0)
        legs = 2 * len(stops) + 1 + bool((self.start != self.depot).any())
        longest_leg = max(profile.longest_leg for profile in self.profiles)
        self._horizon = (
            max(times.max(initial=0) for times in openings)
            + by_stop[:2].sum()
            + resting
            + legs * longest_leg / self.speed_factor.min(initial=1)
        )
        has_gaps = any(profile.impossible is not None for profile in self.profiles)
        times = np.concatenate([*by_stop, release, *by_driver, windows.ravel(), lengths])
        self.scale = self.scale or self._choose_scale(times, legs + 1 if has_gaps else 1)
        self.steps = self.travel.rounding.steps or self.scale
        self.no_route = math.ceil(self._horizon * self.scale) + 1 if has_gaps else 0

        self.service, self.setup, self.earliest, self.latest = self._to_ticks(by_stop)
        self.release = self._to_ticks(release)
        limits = self._to_ticks(by_driver)
        self.shift_start, self.shift_end, self.max_duration = limits[:3]
        self.max_distance, self.max_driving = limits[3:]
        self.windows: Mapping[int, Ints] = {at: self._to_ticks(w) for at, w in several.items()}
        in_ticks = {r: (int(self._to_ticks(r.length)), self._to_ticks(r.windows)) for r in rests}
        self.breaks = tuple(tuple(in_ticks[rest] for rest in driver.breaks) for driver in drivers)

    def _choose_scale(self, times: Floats, impossible_legs: int) -> int:
        """Ticks to the unit: as few as hold the data, and never so many that a day overflows."""
        horizon = self._horizon
        steps = math.lcm(*(profile.rounding.steps or 1 for profile in self.profiles))
        reach = horizon * impossible_legs
        if not (horizon * steps < UNLIMITED and reach * steps < _INT64_ROOM):
            raise InputError(
                f"a day could reach {horizon:.3g} in distance or time; use larger units"
            )
        finest = min(finest_scale(reach, UNLIMITED), FINEST_SCALE)
        if (self.speed_factor != 1).any() or any(map(_has_endless_decimals, self.profiles)):
            return math.lcm(finest, steps)
        tables = [times[times <= horizon]]
        for profile in self.profiles:
            exact = None if profile.rounding.steps else profile.distances
            tables += [t for t in (profile.durations, profile.costs, exact) if t is not None]
        return math.lcm(max(decimal_scale(table, finest) for table in tables), steps)

    def _to_ticks(self, given: ArrayLike) -> Ints:
        amounts = np.asarray(given, dtype=np.float64)
        ticks = np.rint(np.minimum(amounts, self._horizon) * self.scale)
        return _ints(np.where(amounts > self._horizon, UNLIMITED, ticks))

    @cached_property
    def timed(self) -> bool:
        """Whether time can make a day invalid."""
        deadlines = (self.latest, self.shift_end, self.max_duration, self.max_driving)
        return any(self.breaks) or any((deadline < UNLIMITED).any() for deadline in deadlines)

    @cached_property
    def may_wait(self) -> bool:
        """Whether a stop or a depot can keep a driver waiting."""
        return bool(self.windows or self.earliest.any() or self.release.any())

    @property
    def has_shipments(self) -> bool:
        return len(self.location) > len(self.demand)

    @cached_property
    def has_collections(self) -> bool:
        return bool(self.collection.any())

    @cached_property
    def remoteness(self) -> Ints:
        """By request, the distance from the nearest depot; at most that of the longest real leg."""
        places = self.location[: len(self.demand)]
        nearest = np.zeros(len(places), dtype=np.int64)
        for count, depot in enumerate(np.unique(self.depot)):
            distance = self.distance(depot, places)
            nearest = np.minimum(nearest, distance) if count else distance
        if self.no_route:
            nearest = np.minimum(nearest, round(self.travel.longest[0] * self.scale))
        return frozen(nearest)

    def map_of(self, driver: int | None) -> Travel:
        """The map that this driver drives on; the base for None."""
        return self.travel if driver is None else self.profiles[self.profile_of[driver]]

    def distance(self, origin: ArrayLike, target: ArrayLike, driver: int | None = None) -> Ints:
        """The legs between locations, broadcast against each other. Either may be NOWHERE."""
        origin, target, travel = np.asarray(origin), np.asarray(target), self.map_of(driver)
        return self._legs(self._distance(origin, target, travel), origin, target, travel)

    def duration(self, origin: ArrayLike, target: ArrayLike, driver: int | None = None) -> Ints:
        """The travel times between locations, as `distance` takes them."""
        origin, target, travel = np.asarray(origin), np.asarray(target), self.map_of(driver)
        if travel.durations is not None:
            ticks = whole(travel.durations[origin, target] * self.scale, NEAREST)
        elif travel.pace:
            ticks = whole(self._distance(origin, target, travel) * travel.pace, NEAREST)
        else:
            ticks = np.zeros(np.broadcast(origin, target).shape)
        if driver is not None and self.speed_factor[driver] != 1:
            ticks = whole(ticks / self.speed_factor[driver], NEAREST)
        return self._legs(ticks, origin, target, travel)

    def leg_cost(self, origin: ArrayLike, target: ArrayLike, driver: int) -> Ints:
        """The costs of legs, `scale` to the unit, for a driver who `has_costs`."""
        origin, target, travel = np.asarray(origin), np.asarray(target), self.map_of(driver)
        assert travel.costs is not None
        ticks = whole(travel.costs[origin, target] * self.scale, NEAREST)
        return self._legs(ticks, origin, target, travel)

    def _distance(self, origin: Ints, target: Ints, travel: Travel) -> Floats:
        steps = travel.rounding.steps or self.scale
        if travel.distances is not None:
            # The nudge keeps a decimal such as 4.1 from being cut to 4.0.
            amount = np.round(travel.distances[origin, target] * steps, 6)
        else:
            offsets = (axis[origin] - axis[target] for axis in travel.points.T)
            amount = length(METRICS[travel.metric], *offsets) * steps
        ticks: Floats = whole(amount, travel.rounding.direction) * (self.scale // steps)
        return ticks

    def _legs(self, ticks: Floats, origin: Ints, target: Ints, travel: Travel) -> Ints:
        if travel.impossible is not None:
            ticks = np.where(travel.impossible[origin, target], self.no_route, ticks)
        still = (origin == target) | (target == NOWHERE) | (origin == NOWHERE)
        return np.where(still, 0, ticks).astype(np.int64)

    def in_units(self, ticks: int) -> float:
        """A distance or a time in the instance's own units."""
        return divided(int(ticks), self.scale)

    def exact(self, ticks: int) -> Fraction:
        """`in_units` with no rounding."""
        return Fraction(int(ticks), self.scale)

    def load_in_units(self, load: Ints) -> tuple[float, ...]:
        """A load in the instance's own units."""
        return tuple(map(divided, load.tolist(), self.load_scales))


def divided(ticks: int, scale: int) -> float:
    """An int where the quotient is whole, else the nearest float."""
    return ticks / scale if ticks % scale else ticks // scale


def _ints(values: ArrayLike) -> Ints:
    return frozen(np.array(values, dtype=np.int64))


def _columns(items: Sequence[object], *names: str) -> Floats:
    columns = [np.fromiter(map(attrgetter(name), items), np.float64, len(items)) for name in names]
    return np.array(columns)


def _window_table(groups: Sequence[Sequence[Window]]) -> Floats:
    return np.array([window for group in groups for window in group], np.float64).reshape(-1, 2)


def _has_endless_decimals(travel: Travel) -> bool:
    derived_times = travel.durations is None and travel.pace != int(travel.pace)
    return derived_times or (not travel.rounding.steps and travel.distances is None)


def _loads(
    drivers: Sequence[Driver], requests: Sequence[Request]
) -> tuple[Ints, Ints, Ints, tuple[int, ...]]:
    """Demands, collections and capacities, a column per dimension."""
    collecting = [at for at, request in enumerate(requests) if request.collection]
    rows = [request.demand for request in requests] + [requests[at].collection for at in collecting]
    carried = len(rows)
    rows += [driver.capacity for driver in drivers]
    shape = len(rows), len(rows[0]) if rows else 0
    amounts = (amount for row in rows for amount in row)
    table = np.fromiter(amounts, np.float64, math.prod(shape)).reshape(shape)
    loads = np.empty(shape, dtype=np.int64)
    scales = []
    for dimension, column in enumerate(table.T):
        ample = column > 2 * column[:carried].sum()
        scaled, scale = to_integers(np.where(ample, 0, column), "demands")
        loads[:, dimension] = np.where(ample, 2 * UNLIMITED, scaled)
        scales.append(scale)
    collection = np.zeros((len(requests), shape[1]), dtype=np.int64)
    collection[collecting] = loads[len(requests) : carried]
    demand, capacity = loads[: len(requests)], loads[carried:]
    return frozen(demand), frozen(collection), frozen(capacity), tuple(scales)
