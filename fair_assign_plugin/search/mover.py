"""The choices in the hand-overs of the strict guarantee, made by looking at the map."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips

_GIVERS_COMPARED = 12
_STOPS_COMPARED = 48  # of a day, spread evenly over it
_PLACES_CHECKED = 12  # for one that keeps every limit
_PLACES_TRIED = 4


class NearbyMover:
    """Hands over what lies nearest to the taker's day, and puts it where the detour is least."""

    def __init__(self, problem: Problem) -> None:
        self.instance = instance = problem.require_instance()
        self.ticks = ticks = instance.ticks
        # Otherwise the depot's load is all that a place can get wrong.
        self.checks_places = ticks.timed or ticks.has_shipments or ticks.has_collections

    def givers(self, days: Sequence[Trips], taker: int, candidates: Sequence[int]) -> list[int]:
        candidates = candidates[:_GIVERS_COMPARED]
        places = [self._places(days[giver], 8) for giver in candidates]
        gaps = self._gaps(days, taker, np.concatenate(places))
        nearest = np.minimum.reduceat(gaps, np.cumsum([0, *map(len, places[:-1])]))
        return [candidates[at] for at in np.argsort(nearest, kind="stable")]

    def ranked(
        self, days: Sequence[Trips], giver: int, taker: int, requests: Sequence[int]
    ) -> Iterable[int]:
        gaps = self._gaps(days, taker, self.ticks.location[requests])
        return (requests[at] for at in np.argsort(gaps, kind="stable"))

    def placements(self, days: Sequence[Trips], taker: int, request: int) -> Iterator[Trips]:
        day, stops = days[taker], self.instance.stops_of(request)
        options = self._by_detour(day, taker, stops)
        if self.checks_places:
            options = self._by_faults(taker, options)
        yield from islice(options, _PLACES_TRIED)
        yield (*day, stops)

    def _by_faults(self, driver: int, options: Iterable[Trips]) -> Iterator[Trips]:
        """Timing a day is slow, so one that keeps every limit is offered at once."""
        faulty = []
        for option in islice(options, _PLACES_CHECKED):
            if (excess := self._excess(driver, option)) == 0:
                yield option
            elif excess is not None:
                faulty.append((excess, option))
        yield from (option for _, option in sorted(faulty, key=lambda pair: pair[0]))

    def _places(self, day: Trips, most: int) -> Ints:
        stops = np.fromiter(chain.from_iterable(day), dtype=np.int64)
        return self.ticks.location[stops[:: len(stops) // most + 1]]

    def _gaps(self, days: Sequence[Trips], taker: int, places: Ints) -> Ints:
        own = self._places(days[taker], _STOPS_COMPARED)
        origins = own if len(own) else self.ticks.depot[[taker]]
        gaps: Ints = self.ticks.distance(origins[:, None], places, taker).min(axis=0)
        return gaps

    def _by_detour(self, day: Trips, driver: int, stops: tuple[int, ...]) -> Iterator[Trips]:
        """The day with these stops side by side, on each leg of a trip that has room."""
        if not day:
            return
        ticks = self.ticks
        nodes = np.fromiter(chain.from_iterable((-1, *trip) for trip in day), dtype=np.int64)
        trip_of, firsts = np.cumsum(nodes < 0) - 1, np.flatnonzero(nodes < 0)
        path = np.append(
            np.where(nodes < 0, ticks.depot[driver], ticks.location[nodes]), ticks.end[driver]
        )
        first, last = ticks.location[stops[0]], ticks.location[stops[-1]]
        detours = ticks.distance(path[:-1], first, driver) + ticks.distance(last, path[1:], driver)
        detours -= ticks.distance(path[:-1], path[1:], driver)
        usable = np.ones(len(nodes), dtype=bool)
        if not (ticks.has_shipments or ticks.has_collections):
            loads = np.add.reduceat(ticks.demand[nodes] * (nodes >= 0)[:, None], firsts)
            usable = (loads + ticks.demand[stops[0]] <= ticks.capacity[driver]).all(axis=1)[trip_of]
        untimely = (nodes >= 0) & (ticks.earliest[nodes] > ticks.latest[stops[0]])
        untimely[:-1] |= (nodes[1:] >= 0) & (ticks.latest[nodes[1:]] < ticks.earliest[stops[-1]])
        for leg in np.lexsort((detours, untimely)).tolist():
            if usable[leg]:
                number = int(trip_of[leg])
                trip, at = day[number], leg - int(firsts[number])
                yield (*day[:number], (*trip[:at], *stops, *trip[at:]), *day[number + 1 :])

    def _excess(self, driver: int, day: Trips) -> int | None:
        """By how much a day breaks its limits. None if its vehicle cannot carry it."""
        faults = list(DrivenDay(self.instance, driver, day).faults())
        if any(fault.rule in ("capacity", "backhaul") for fault in faults):
            return None
        return sum(fault.excess for fault in faults)
