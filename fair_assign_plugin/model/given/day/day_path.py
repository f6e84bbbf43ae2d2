"""A driver's trips as one path from start to end, with its legs."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Bools, Ints


class Call(NamedTuple):
    """A drive of `leg`, then work of `busy` that starts in one of `windows`.

    At the last stop of a trip, `way_home` is the drive from there to the day's end.
    """

    leg: int
    windows: Sequence[Sequence[int]]
    busy: int
    way_home: int | None = None


class DayPath:
    """The nodes of a day: the start, a depot call and the stops of each trip, and the end.

    Leg i leads from node i to node i + 1. A driver with no depot drives straight on from one trip
    to the next. An impossible leg counts as the longest real one, so that the figures of an
    invalid day stay readable.

    Attributes
    ----------
    stops, trip_of, node_of
        By visit: its stop, its trip and its node.
    firsts
        By trip, its first visit.
    depot_nodes
        By trip, the node at which it loads. A driver with no depot has only the first.
    places
        By node, its location.
    """

    def __init__(self, ticks: Ticks, driver: int, trips: Sequence[Sequence[int]]) -> None:
        """`trips` holds at least one trip, and no empty one."""
        self.ticks, self.driver, self.trips = ticks, driver, trips
        sizes = np.fromiter(map(len, trips), np.int64, len(trips))
        self.stops: Ints = np.fromiter(chain.from_iterable(trips), np.int64)
        self.firsts: Ints = sizes.cumsum() - sizes
        self.trip_of: Ints = np.arange(len(trips)).repeat(sizes)
        self.node_of: Ints = np.arange(2, len(self.stops) + 2)
        self.depot_nodes: Ints = self.firsts + np.arange(1, len(trips) + 1)
        if ticks.depot[driver] == NOWHERE:
            self.depot_nodes = self.depot_nodes[:1]
        else:
            self.node_of += self.trip_of
        self.places: Ints = np.full(self.node_of[-1] + 2, ticks.depot[driver])
        self.places[0], self.places[-1] = ticks.start[driver], ticks.end[driver]
        self.places[self.node_of] = ticks.location[self.stops]

    @cached_property
    def requests(self) -> Ints:
        """By visit, its request."""
        return self.ticks.request_of[self.stops]

    @cached_property
    def distances(self) -> Ints:
        return self.distance(self.places[:-1], self.places[1:])

    @cached_property
    def durations(self) -> Ints:
        return self.duration(self.places[:-1], self.places[1:])

    @cached_property
    def setups(self) -> Ints:
        """By node, the setup that is spent there."""
        moved = np.concatenate([[False], self.places[1:] != self.places[:-1]])
        return np.where(moved, self.by_node(self.ticks.setup), 0)

    @cached_property
    def busy(self) -> Ints:
        """By node, setup plus service."""
        return self.by_node(self.ticks.service) + self.setups

    @cached_property
    def opens(self) -> Ints:
        """By node, the earliest start: of the shift, of a window, or for the goods of a trip."""
        opens = self.by_node(self.ticks.earliest)
        releases = np.maximum.reduceat(self.ticks.release[self.requests], self.firsts)
        opens[self.depot_nodes] = releases[: len(self.depot_nodes)]
        opens[0] = self.ticks.shift_start[self.driver]
        return opens

    @cached_property
    def closes(self) -> Ints:
        """By node, the end of the last window. The end of the shift is not among them."""
        return self.by_node(self.ticks.latest, UNLIMITED)

    @property
    def has_choices(self) -> bool:
        """Whether timing must choose among windows, or place breaks."""
        several = self.ticks.windows
        if self.ticks.breaks[self.driver]:
            return True
        return bool(several) and any(stop in several for stop in self.stops.tolist())

    @cached_property
    def calls(self) -> list[Call]:
        """The nodes between the start and the end: call i is node i + 1."""
        hulls = zip(self.opens[1:-1].tolist(), self.closes[1:-1].tolist(), strict=True)
        windows: list[Sequence[Sequence[int]]] = [(hull,) for hull in hulls]
        if several := self.ticks.windows:
            for node, stop in zip(self.node_of.tolist(), self.stops.tolist(), strict=True):
                if stop in several:
                    windows[node - 1] = several[stop].tolist()
        ways_home: list[int | None] = [None] * len(windows)
        lasts = self.node_of[self.firsts - 1]
        for node, leg in zip(lasts.tolist(), self.ways_home(lasts).tolist(), strict=True):
            ways_home[node - 1] = leg
        legs, busy = self.durations[:-1].tolist(), self.busy[1:-1].tolist()
        return list(map(Call, legs, windows, busy, ways_home))

    def ways_home(self, nodes: Ints) -> Ints:
        return self.duration(self.places[nodes], self.places[-1:])

    def impossible_legs(self) -> Bools:
        if not self.ticks.no_route:
            return np.zeros(len(self.places) - 1, dtype=bool)
        legs = self.ticks.distance(self.places[:-1], self.places[1:], self.driver)
        return legs >= self.ticks.no_route

    def by_node(self, by_stop: Ints, elsewhere: int = 0) -> Ints:
        values = np.full(len(self.places), elsewhere)
        values[self.node_of] = by_stop[self.stops]
        return values

    def distance(self, origin: Ints, target: Ints) -> Ints:
        return self._readable(self.ticks.distance(origin, target, self.driver), 0)

    def duration(self, origin: Ints, target: Ints) -> Ints:
        legs = self.ticks.duration(origin, target, self.driver)
        return self._readable(legs, 1, self.ticks.speed_factor[self.driver])

    def leg_costs(self) -> Ints:
        """For a driver who `has_costs`."""
        legs = self.ticks.leg_cost(self.places[:-1], self.places[1:], self.driver)
        return self._readable(legs, 2)

    def _readable(self, legs: Ints, measure: int, speed: float = 1) -> Ints:
        ticks = self.ticks
        if not ticks.no_route:
            return legs
        longest = ticks.map_of(self.driver).longest[measure] * ticks.scale / speed
        return np.where(legs >= ticks.no_route, round(longest), legs)
