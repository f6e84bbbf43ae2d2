"""Gives one driver's day to a router, in pieces if it is long, and keeps only what is better."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import bundles_of
from fair_assign_plugin.model.results.schedule import Trips, schedule
from fair_assign_plugin.model.routing_task import Router, routing_task, time_charge

# Each of these is worse than any amount of those after it, and than any lateness.
_WORST_CAUSES = ("order", "no_route", "overload", "extra_trip")
# A day that is already invalid may trade one of these for another. It may gain no other fault.
_TRADED_CAUSES = frozenset({"extra_trip", "late", "overtime", "too_far"})


class _Merit(NamedTuple):
    """`badness` orders the ways to drive one bundle, the best first."""

    badness: tuple[tuple[int, ...], bool, float, Fraction]
    causes: frozenset[str]


class Day:
    """One driver's trips, replaced piece by piece with whatever the router does better."""

    def __init__(
        self, problem: Problem, driver: int, trips: Trips, router: Router, seed: int
    ) -> None:
        self.instance, self.driver, self.trips = problem.require_instance(), driver, trips
        self.router, self.seed = router, seed
        self.counts_hours = problem.profit_name == "hours"
        self._merit: _Merit | None = None

    def improved(self, size: int, budget: Budget) -> Trips:
        """Route pieces of at most `size` stops."""
        ticks = self.instance.ticks
        # Otherwise no piece can spoil another, and one check will do.
        pieces_interact = self.instance.timed or self._has_pickups() or ticks.collection.any()
        # From the back, so that a piece which changes its number of trips shifts no other.
        pieces, draft = list(self._pieces(size)), self.trips
        while pieces and (seconds := budget.seconds_left / len(pieces)):
            draft = self._reroute(draft, *pieces.pop(), None if seconds == math.inf else seconds)
            if pieces_interact:
                draft = self._keep_if_better(draft)
        return self._keep_if_better(draft)

    def _has_pickups(self) -> bool:
        return max(map(max, self.trips)) >= len(self.instance.requests)

    def _keep_if_better(self, draft: Trips) -> Trips:
        if draft != self.trips:
            old = self._merit = self._merit or self._merit_of(self.trips)
            new = self._merit_of(draft)
            if new.badness < old.badness and new.causes <= old.causes | _TRADED_CAUSES:
                self.trips, self._merit = draft, new
        return self.trips

    def _merit_of(self, trips: Trips) -> _Merit:
        day = schedule(self.instance, self.driver, trips)
        causes = Counter[str](violation.cause for violation in day.violations)
        excess = sum(violation.amount for violation in day.violations)
        cost = day.cost
        if self.counts_hours:
            cost += Fraction(time_charge(self.instance, self.driver)) * Fraction(day.hours)
        worst = tuple(causes[cause] for cause in _WORST_CAUSES)
        return _Merit((worst, bool(causes), excess, cost), frozenset(causes))

    def _pieces(self, size: int) -> Iterator[tuple[slice, slice | None]]:
        """Runs of whole trips, and for a trip that is too long, parts of its stops."""
        first = stops = 0
        for number, trip in enumerate(self.trips):
            if stops and stops + len(trip) > size:
                yield slice(first, number), None
                first, stops = number, 0
            if len(trip) > size:
                parts = pairwise(self._cuts(trip, size))
                yield from ((slice(number, number + 1), slice(*part)) for part in parts)
                first = number + 1
            else:
                stops += len(trip)
        if stops:
            yield slice(first, len(self.trips)), None

    def _cuts(self, trip: tuple[int, ...], size: int) -> list[int]:
        """Even parts. A cut moves back to where no shipment is on board, if there is such a place.

        If there is none, the shipment's stop in each part is an ordinary stop to the router.
        """
        stops, ticks = np.array(trip), self.instance.ticks
        is_pickup = stops >= len(self.instance.requests)
        change = np.where(is_pickup, 1, -1) * (ticks.pickup_of[ticks.request_of[stops]] >= 0)
        empty_after = np.flatnonzero(np.cumsum(change) == 0) + 1
        cuts = [0]
        while (left := len(trip) - cuts[-1]) > 0:
            even = cuts[-1] + left // math.ceil(left / size)
            clean = empty_after[(empty_after > cuts[-1]) & (empty_after <= even)]
            cuts.append(int(clean[-1]) if len(clean) and left > size else even)
        return cuts

    def _reroute(self, day: Trips, run: slice, part: slice | None, seconds: float | None) -> Trips:
        ticks = self.instance.ticks
        depot = ticks.depot[self.driver]
        end = ticks.end[self.driver] if run.stop == len(day) else depot
        if part is None:
            is_whole = len(day[run]) == len(day)
            routed = self._ask(day[run], None if is_whole else (depot, end), seconds)
        else:
            (trip,) = day[run]
            before = ticks.location[trip[part.start - 1]] if part.start else depot
            after = ticks.location[trip[part.stop]] if part.stop < len(trip) else end
            (middle,) = bundles_of((self._ask((trip[part],), (before, after), seconds),))
            routed = (trip[: part.start] + middle + trip[part.stop :],)
        return day[: run.start] + routed + day[run.stop :]

    def _ask(self, trips: Trips, ends: tuple[int, int] | None, seconds: float | None) -> Trips:
        (stops,) = bundles_of((trips,))
        task = routing_task(
            self.instance,
            self.driver,
            trips,
            time_limit=seconds,
            seed=self.seed,
            ends=ends,
            hours=self.counts_hours,
        )
        answer = [list(trip) for trip in self.router.route(task)]
        if sorted(node for trip in answer for node in trip) != list(range(1, len(stops) + 1)):
            raise InputError(
                f"the router's trips for driver {self.instance.drivers[self.driver].id} "
                f"must visit each of the nodes 1 to {len(stops)} once, but are {answer}"
            )
        return tuple(tuple(stops[node - 1] for node in trip) for trip in answer if trip)
