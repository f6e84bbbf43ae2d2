"""The guarantee for the strict notion: while a pair fails, the richer hands over a request.

The giver stays above the taker's old standing, and the taker does not fall. So the sorted list of
(standing, number of requests) rises with every hand-over, which cannot go on for ever.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import NamedTuple, Protocol

import numpy as np

from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, DayProfits, SummedProfits
from fair_assign_plugin.model.numbers import Ints, Number
from fair_assign_plugin.model.results.schedule import Trips

# Where every place for a request shortens the taker's day, this many requests are tried.
_REQUESTS_TRIED = 8
_NEVER = np.iinfo(np.int64).max


class Mover(Protocol):
    """Makes the choices that the proof leaves open.

    It may also have `givers(days, taker, candidates)`, which ranks the drivers who could give,
    best first. They come richest first, and by default the richest gives.
    """

    def ranked(
        self, days: Sequence[Trips], giver: int, taker: int, requests: Sequence[int]
    ) -> Iterable[int]:
        """Which of these to hand over, best first. They come with the giver's largest first."""

    def placements(self, days: Sequence[Trips], taker: int, request: int) -> Iterable[Trips]:
        """The taker's day with this request, best first. The last is a trip of its own."""


class BundleMover:
    """The mover where routes do not matter: the largest request goes, and a bundle is one trip."""

    def ranked(
        self, days: Sequence[Trips], giver: int, taker: int, requests: Sequence[int]
    ) -> Iterable[int]:
        return requests

    def placements(self, days: Sequence[Trips], taker: int, request: int) -> Iterable[Trips]:
        return [((*chain.from_iterable(days[taker]), request),)]


def strict_min_max(problem: Problem, tolerance: Number = 0) -> list[list[int]]:
    """Algorithm 1, then hand-overs: feasible, complete and strict."""
    days = [(tuple(bundle),) for bundle in feasible_min_max(problem)]
    return [list(chain.from_iterable(day)) for day in hand_over(problem, days, None, tolerance)]


def hand_over(
    problem: Problem, days: Sequence[Trips], mover: Mover | None = None, tolerance: Number = 0
) -> list[Trips]:
    """These days after hand-overs, with a strict gap of at most `tolerance`.

    A matrix can make every place for a request shorten the taker's day. Such a hand-over may undo
    progress, so only so many are made; then the days with the least gap seen are returned.
    """
    mover = mover or BundleMover()
    standings = _Standings(problem, days, Fraction(tolerance))
    best: tuple[Fraction, list[Trips]] | None = None
    seen: set[int] = set()
    while claim := standings.poorest_claim():
        move = _choose(standings, mover, *claim)
        if move.shortens:
            if best is None or standings.gap() < best[0]:
                best = standings.gap(), list(standings.days)
            if len(seen) > problem.num_requests + 100:
                return best[1]
            if not (untried := _choose_untried(standings, mover, claim[0], seen)):
                return best[1]
            move = untried
        standings.make(move)
    return standings.days


class _Move(NamedTuple):
    giver: int
    taker: int
    request: int
    day: Trips  # the taker's, afterwards
    shortens: bool = False


def _choose(standings: "_Standings", mover: Mover, taker: int, givers: list[int]) -> _Move:
    """The mover's best hand-over that does not lower the taker, or else its best."""
    days = standings.days
    rank_givers = getattr(mover, "givers", None)
    giver = int(next(iter(rank_givers(days, taker, givers)))) if rank_givers else givers[0]
    requests = mover.ranked(days, giver, taker, standings.offered(giver, taker))
    for request in map(int, islice(requests, _REQUESTS_TRIED)):
        for day in mover.placements(days, taker, request):
            move = _Move(giver, taker, request, day)
            if not standings.lowers(move):
                return move
    return move._replace(shortens=True)


def _choose_untried(
    standings: "_Standings", mover: Mover, taker: int, seen: set[int]
) -> _Move | None:
    """The hand-over that leaves the taker highest, of those not yet made from these days."""
    days = standings.days
    moves = (
        _Move(giver, taker, int(request), day)
        for giver in standings.failing(taker)[:_REQUESTS_TRIED]
        for request in standings.offered(giver, taker)[:_REQUESTS_TRIED]
        for day in mover.placements(days, taker, int(request))
    )
    state = hash(tuple(days))
    untried = (move for move in moves if hash((state, move)) not in seen)
    best = max(untried, key=lambda move: standings.problem.earned(taker, move.day), default=None)
    seen.add(hash((state, best)))
    return best


class _Day(NamedTuple):
    """One driver's requests, the one whose removal helps most first."""

    profit: Fraction
    requests: Ints
    profit_without: Callable[[int], Fraction]  # by place in `requests`


class _Standings:
    """Each driver's standing, and for each row of feasibilities what each day comes down to.

    Floats find the pairs that fail. Rounding keeps order, so only their ties need fractions.
    """

    def __init__(self, problem: Problem, days: Sequence[Trips], tolerance: Fraction) -> None:
        self.problem, self.sees = problem, problem.feasible.row_of
        self.days: list[Trips] = [tuple(tuple(trip) for trip in day if len(trip)) for day in days]
        self.slack = tolerance / max(problem.shares, default=1)
        self.figures = [self._measure(driver) for driver in range(len(days))]
        self.own = [Fraction(0)] * len(days)  # with the slack
        self.reduced = np.empty((len(problem.feasible.distinct), len(days)), dtype=object)
        self.rough_own, self.rough_reduced = np.zeros(len(days)), np.zeros(self.reduced.shape)
        for driver in range(len(days)):
            self._record(driver)

    def poorest_claim(self) -> tuple[int, list[int]] | None:
        """The poorest driver with a failing pair, and those furthest ahead, richest first."""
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
        return max(
            self.reduced[self.sees[taker], giver] - own
            for taker, own in enumerate(self.own)
            for giver in self.failing(taker)[:1]
        )

    def offered(self, giver: int, taker: int) -> list[int]:
        """The giver's requests that the taker could serve. Any of them may be handed over."""
        requests = self.figures[giver].requests
        offered: list[int] = requests[self.problem.feasible[taker][requests]].tolist()
        return offered

    def lowers(self, move: _Move) -> bool:
        """Whether the taker would earn less than before."""
        profits, before = self.problem.profits, self.figures[move.taker]
        if isinstance(profits, SummedProfits):
            return False
        if self.problem.earned(move.taker, move.day) >= before.profit:
            return False
        if isinstance(profits, CallableProfits):
            bundle = before.requests.tolist()
            profits.require_monotone(move.taker, bundle, [*bundle, move.request])
        return True

    def make(self, move: _Move) -> None:
        instance = self.problem.instance
        gone = {move.request, int(instance.ticks.pickup_of[move.request]) if instance else -1}
        kept = (
            trip if gone.isdisjoint(trip) else tuple(stop for stop in trip if stop not in gone)
            for trip in self.days[move.giver]
        )
        self.days[move.giver], self.days[move.taker] = tuple(filter(None, kept)), move.day
        for driver in (move.giver, move.taker):
            self.figures[driver] = self._measure(driver)
            self._record(driver)

    def _record(self, driver: int) -> None:
        problem, day = self.problem, self.figures[driver]
        self.own[driver] = problem.standing(driver, day.profit) + self.slack
        self.rough_own[driver] = _rough(self.own[driver])
        self.rough_reduced[:, driver] = -math.inf
        if not len(day.requests):
            return
        in_sight = problem.feasible.distinct[:, day.requests]
        firsts = np.where(in_sight.any(axis=1), in_sight.argmax(axis=1), _NEVER)
        for first in set(firsts.tolist()) - {_NEVER}:
            rows, level = firsts == first, problem.standing(driver, day.profit_without(first))
            self.reduced[rows, driver], self.rough_reduced[rows, driver] = level, _rough(level)

    def _measure(self, driver: int) -> _Day:
        profits, trips = self.problem.profits, self.days[driver]
        stops = np.fromiter(chain.from_iterable(trips), dtype=np.int64)
        requests = stops[stops < self.problem.num_requests]
        if isinstance(profits, CallableProfits):
            return _ask(profits, driver, requests.tolist())
        if isinstance(profits, DayProfits):
            total, found = profits.total(driver, trips), profits.totals_without(driver, trips)
            without = np.array([found[request] for request in requests.tolist()], dtype=np.int64)
        else:
            values = profits.values[driver][requests]
            total = int(values.sum())
            without = total - values
        order = np.argsort(without, kind="stable")
        return _Day(
            profits.pay(driver, total),
            requests[order],
            lambda place: profits.pay(driver, without[order[place]]),
        )


def _ask(profits: CallableProfits, driver: int, bundle: list[int]) -> _Day:
    def rest(gone: int) -> list[int]:
        return [request for request in bundle if request != gone]

    ranked = sorted((profits(driver, rest(gone)), gone) for gone in bundle)
    if ranked:
        profits.require_monotone(driver, rest(ranked[-1][1]), bundle)
    requests = np.array([gone for _, gone in ranked], dtype=np.int64)
    return _Day(profits(driver, bundle), requests, lambda place: ranked[place][0])


def _rough(amount: Fraction) -> float:
    try:
        return amount.numerator / amount.denominator
    except OverflowError:
        return math.inf
