"""The trip that serves one request alone, for many requests at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.shift_breaks import Shift
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Bools, Floats, Ints

Obstacle: TypeAlias = Literal[
    "compatibility",
    "capacity",
    "max_stops",
    "route",
    "outside_shift",
    "window",
    "shift_end",
    "breaks",
    "max_duration",
    "max_driving",
    "max_distance",
]


@dataclass(frozen=True)
class LoneTrips:
    """A trip for each of `requests`, on one driver's map and between that driver's places.

    `stops` has a row for each turn: the pickups, where there are shipments, then the requests' own.
    A request with no pickup has its own stop twice, and works only at the second. `durations` and
    `distances` have a row for the legs to the depot, to each turn, and to the end.
    """

    ticks: Ticks
    requests: Ints
    stops: Ints
    busy: Ints
    durations: Floats
    distances: Floats

    @classmethod
    def of(cls, ticks: Ticks, driver: int, requests: Ints) -> "LoneTrips":
        pickups = ticks.pickup_of[requests]
        turns = [np.where(pickups < 0, requests, pickups)] if ticks.has_shipments else []
        stops = np.array([*turns, requests])
        path = [ticks.start[driver], ticks.depot[driver], *ticks.location[stops], ticks.end[driver]]
        durations, distances = np.empty((2, len(path) - 1, len(requests)))
        for leg in range(len(path) - 1):
            durations[leg] = ticks.duration(path[leg], path[leg + 1], driver)
            distances[leg] = ticks.distance(path[leg], path[leg + 1], driver)
        busy = ticks.service[stops]
        for turn, row in enumerate(stops):
            busy[turn] += ticks.setup[row] * (path[turn + 1] != path[turn + 2])
        if ticks.has_shipments:
            busy[1, pickups < 0], busy[0, pickups < 0] = busy[0, pickups < 0], 0
        return cls(ticks, requests, stops, busy, durations, distances)

    @cached_property
    def driving(self) -> Floats:
        driving: Floats = self.durations.sum(axis=0)
        return driving

    @cached_property
    def work(self) -> Floats:
        work: Floats = self.driving + self.busy.sum(axis=0)
        return work

    @cached_property
    def length(self) -> Floats:
        length: Floats = self.distances.sum(axis=0)
        return length

    def obstacles(self, instance: Instance, driver: int) -> Iterator[tuple[Obstacle, Bools]]:
        """Each limit of travel and time that the driver has, with the trips that break it."""
        ticks = self.ticks
        if ticks.no_route:
            yield "route", self.distances.max(axis=0) >= ticks.no_route
        if ticks.timed:
            yield from self._clock_obstacles(instance, driver)
        if ticks.max_driving[driver] < UNLIMITED:
            yield "max_driving", self.driving > ticks.max_driving[driver]
        if ticks.max_distance[driver] < UNLIMITED:
            yield "max_distance", self.length > ticks.max_distance[driver]

    def _clock_obstacles(self, instance: Instance, driver: int) -> Iterator[tuple[Obstacle, Bools]]:
        shift = Shift.of(self.ticks, driver)
        finish = self.earliest_finish(Shift(shift.start, 4 * UNLIMITED, ()))
        yield "window", finish == np.inf
        yield "shift_end", finish > shift.end
        if shift.breaks:
            finish = self.earliest_finish(shift)
            yield "breaks", finish > shift.end
        if self.ticks.max_duration[driver] < UNLIMITED:
            yield "max_duration", self._too_long(instance, driver, finish)

    def outside_shift(self, driver: int) -> Bools:
        """Whether a stop has no window that overlaps the shift."""
        start, end = self.ticks.shift_start[driver], self.ticks.shift_end[driver]
        early = np.full(len(self.requests), float(start))
        starts: Floats = np.max([self._start(turn, early) for turn in range(len(self.stops))], 0)
        return starts > float(end)

    def earliest_finish(self, shift: Shift) -> Floats:
        """With every window and break kept; infinite where that cannot be done."""
        free = [np.full(len(self.requests), float(rested)) for rested in shift.rested_at]
        free = _drive(free, shift, self.durations[0])
        free = [np.maximum(now, self.ticks.release[self.requests]) for now in free]
        for turn, busy in enumerate(self.busy):
            arrived = _drive(free, shift, self.durations[turn + 1])
            free = [self._start(turn, now) + busy for now in arrived]
        ends = zip(_drive(free, shift, self.durations[-1]), shift.free_by, strict=True)
        finish: Floats = np.min([np.where(now <= last, now, np.inf) for now, last in ends], axis=0)
        return finish

    def _start(self, turn: int, arrival: Floats) -> Floats:
        opens, closes, several, windows = self._windows[turn]
        start = np.where(arrival <= closes, np.maximum(arrival, opens), np.inf)
        if len(several):
            now = arrival[several, None]
            in_window = np.where(now <= windows[..., 1], np.maximum(now, windows[..., 0]), np.inf)
            start[several] = in_window.min(axis=1)
        return start

    @cached_property
    def _windows(self) -> list[tuple[Ints, Ints, Ints, Ints]]:
        """By turn: the hulls, the trips whose stop has several windows, and those, padded."""
        ticks, found = self.ticks, []
        width = max(map(len, ticks.windows.values()), default=0)
        for stops in self.stops:
            several = np.flatnonzero(np.isin(stops, list(ticks.windows)))
            windows = np.full((len(several), width, 2), -1)
            for row, stop in zip(windows, stops[several].tolist(), strict=True):
                row[: len(ticks.windows[stop])] = ticks.windows[stop]
            found.append((ticks.earliest[stops], ticks.latest[stops], several, windows))
        return found

    def _too_long(self, instance: Instance, driver: int, finish: Floats) -> Bools:
        """Only a shipment can force a wait: between its stops."""
        ticks, limit = self.ticks, self.ticks.max_duration[driver]
        too_long: Bools = self.work > limit
        if not ticks.has_shipments:
            return too_long
        pickups, lead = self.stops[0], self.durations[:2].sum(axis=0)
        is_shipment = pickups != self.requests
        if not (ticks.windows or ticks.breaks[driver]):
            arrival = ticks.latest[pickups] + self.busy[0] + self.durations[2]
            wait = np.maximum(ticks.earliest[self.requests] - arrival, 0)
            return np.where(is_shipment, self.work + wait > limit, too_long)
        at_most = finish - np.maximum(ticks.earliest[pickups] - lead, ticks.shift_start[driver])
        for trip in np.flatnonzero(
            is_shipment & ~too_long & (limit < at_most) & (at_most < np.inf)
        ):
            day = DrivenDay(instance, driver, [self.stops[:, trip].tolist()])
            too_long[trip] = day.timing.hours > limit
        return too_long


def _drive(free: Sequence[Floats], shift: Shift, leg: Floats) -> list[Floats]:
    """By breaks taken, the earliest arrival over a leg, from the earliest departures."""
    arrived = [now + leg for now in free]
    for taken, rested in enumerate(free):
        busy_until = free[taken] + leg
        for count, (length, windows) in enumerate(shift.breaks[taken:], taken + 1):
            starts = [
                np.where(rested <= last, np.maximum(rested, first), np.inf)
                for first, last in windows
            ]
            rested, busy_until = np.min(starts, axis=0) + length, busy_until + length
            arrived[count] = np.minimum(arrived[count], np.maximum(rested, busy_until))
    return arrived
