"""Keeps track, from one hand-over to the next, of the pairs that fail the strict notion."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, DayProfits
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips


class Move(NamedTuple):
    """A hand-over, with the taker's day and profit afterwards."""

    giver: int
    taker: int
    request: int
    day: Trips
    profit: Fraction


class _Removals(NamedTuple):
    """A driver's requests, the one whose removal helps most first."""

    requests: Ints
    profit_without: Callable[[int], Fraction]  # by place in `requests`


class FailingPairs:
    """`own[i]` is a standing, and `reduced[row, k]` what k's comes down to for a feasibility row.

    Floats find the pairs that fail. Rounding keeps order, so only their ties need fractions.
    A taker seldom has to give, so their removals are worked out only once no other pair fails.
    """

    def __init__(self, problem: Problem, days: Sequence[Trips], tolerance: Fraction) -> None:
        self.problem, self.sees, count = problem, problem.feasible.row_of, len(days)
        self.days: list[Trips] = [tuple(tuple(trip) for trip in day if len(trip)) for day in days]
        self.slack = tolerance / max(problem.shares, default=1)
        self.profits, self.own = [Fraction(0)] * count, [Fraction(0)] * count  # `own` has the slack
        self.removals: dict[int, _Removals] = {}
        self.reduced = np.empty((len(problem.feasible.distinct), count), dtype=object)
        self.rough_own, self.rough_reduced = np.zeros(count), np.zeros(self.reduced.shape)
        for driver, day in enumerate(self.days):
            self._set_day(driver, day, problem.earned(driver, day))

    def poorest_claim(self) -> tuple[int, list[int]] | None:
        """A driver with a failing pair, poorest first, and those furthest ahead, richest first."""
        if claim := self._known_claim():
            return claim
        self._work_out_all()
        return self._known_claim()

    def failing(self, taker: int) -> list[int]:
        """The drivers against whom the taker's claim fails, richest first."""
        row, own = self.sees[taker], self.rough_own[taker]
        levels = self.rough_reduced[row]
        above = np.flatnonzero(levels > own)
        givers: list[int] = above[np.argsort(-levels[above], kind="stable")].tolist()
        tied = np.flatnonzero(levels == own).tolist()
        givers += [giver for giver in tied if self.reduced[row, giver] > self.own[taker]]
        return [giver for giver in givers if giver != taker]

    def gap(self) -> Fraction:
        """The widest shortfall in standing, past the slack."""
        self._work_out_all()
        gap: Fraction = max(
            self.reduced[self.sees[taker], giver] - own
            for taker, own in enumerate(self.own)
            for giver in self.failing(taker)[:1]
        )
        return gap

    def offered(self, giver: int, taker: int) -> list[int]:
        """The giver's requests that the taker could serve. Any of them may be handed over."""
        requests = self.removals[giver].requests
        offered: list[int] = requests[self.problem.feasible[taker][requests]].tolist()
        return offered

    def move(self, giver: int, taker: int, request: int, day: Trips) -> Move:
        """The hand-over that gives the taker this day."""
        return Move(giver, taker, request, day, self.problem.earned(taker, day))

    def lowers(self, move: Move) -> bool:
        """Whether the taker would earn less than before. A profit function is refused for that."""
        profits, falls = self.problem.profits, move.profit < self.profits[move.taker]
        if falls and isinstance(profits, CallableProfits):
            bundle = self._requests(move.taker).tolist()
            profits.require_monotone(move.taker, bundle, [*bundle, move.request])
        return falls

    def make(self, move: Move) -> None:
        instance, removals = self.problem.instance, self.removals[move.giver]
        gone = set(instance.stops_of(move.request)) if instance else {move.request}
        kept = (
            trip if gone.isdisjoint(trip) else tuple(stop for stop in trip if stop not in gone)
            for trip in self.days[move.giver]
        )
        left = removals.profit_without(int((removals.requests == move.request).argmax()))
        self._set_day(move.giver, tuple(filter(None, kept)), left)
        self._set_day(move.taker, move.day, move.profit)
        self._work_out(move.giver)

    def _known_claim(self) -> tuple[int, list[int]] | None:
        top = self.rough_reduced.max(axis=1, initial=-math.inf)
        suspects = np.flatnonzero(self.rough_own <= top[self.sees])
        exact_top: dict[int, Fraction] = {}
        for taker in suspects[np.argsort(self.rough_own[suspects], kind="stable")].tolist():
            row, own = self.sees[taker], self.rough_own[taker]
            if own == top[row]:
                if row not in exact_top:
                    exact_top[row] = max(self.reduced[row, self.rough_reduced[row] == own])
                if exact_top[row] <= self.own[taker]:
                    continue
            if givers := self.failing(taker):
                # Taking from those who are only just ahead would pass work along long chains.
                levels = self.rough_reduced[row, givers]
                return taker, givers[: max(int((levels >= own / 2 + levels[0] / 2).sum()), 1)]
        return None

    def _set_day(self, driver: int, day: Trips, profit: Fraction) -> None:
        self.days[driver], self.profits[driver] = day, profit
        self.own[driver] = self.problem.standing(driver, profit) + self.slack
        self.rough_own[driver] = _rough(self.own[driver])
        self.rough_reduced[:, driver] = -math.inf
        self.removals.pop(driver, None)

    def _work_out_all(self) -> None:
        for driver in range(len(self.days)):
            if driver not in self.removals:
                self._work_out(driver)

    def _work_out(self, driver: int) -> None:
        requests, profit_without = self.removals[driver] = self._removals(driver)
        if not len(requests):
            return
        in_sight = self.problem.feasible.distinct[:, requests]
        firsts = np.where(in_sight.any(axis=1), in_sight.argmax(axis=1), -1)
        for first in set(firsts.tolist()) - {-1}:
            rows, level = firsts == first, self.problem.standing(driver, profit_without(first))
            self.reduced[rows, driver], self.rough_reduced[rows, driver] = level, _rough(level)

    def _requests(self, driver: int) -> Ints:
        stops = np.fromiter(chain.from_iterable(self.days[driver]), dtype=np.int64)
        return stops[stops < self.problem.num_requests]

    def _removals(self, driver: int) -> _Removals:
        profits, requests = self.problem.profits, self._requests(driver)
        if isinstance(profits, CallableProfits):
            return _ask(profits, driver, requests.tolist())
        if isinstance(profits, DayProfits):
            found = profits.totals_without(driver, self.days[driver])
            without = np.array([found[request] for request in requests.tolist()], dtype=np.int64)
        else:
            values = profits.values[driver][requests]
            without = values.sum() - values
        order = np.argsort(without, kind="stable")
        return _Removals(requests[order], lambda place: profits.pay(driver, without[order[place]]))


def _ask(profits: CallableProfits, driver: int, bundle: list[int]) -> _Removals:
    def rest(gone: int) -> list[int]:
        return [request for request in bundle if request != gone]

    ranked = sorted((profits(driver, rest(gone)), gone) for gone in bundle)
    if ranked:
        profits.require_monotone(driver, rest(ranked[-1][1]), bundle)
    requests = np.array([gone for _, gone in ranked], dtype=np.int64)
    return _Removals(requests, lambda place: ranked[place][0])


def _rough(amount: Fraction) -> float:
    try:
        return amount.numerator / amount.denominator
    except OverflowError:
        return math.inf
