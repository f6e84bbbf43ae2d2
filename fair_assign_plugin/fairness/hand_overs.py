"""The guarantee for the strict notion: while a pair fails, the richer hands over a request.

The giver stays above the taker's old standing, and the taker does not fall. So the sorted list of
(standing, number of requests) rises with every hand-over, which cannot go on for ever.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, islice
from typing import Protocol

from fair_assign_plugin.fairness.failing_pairs import FailingPairs, Move
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.results.schedule import Trips

# Where every place for a request shortens the taker's day, this many requests are tried.
_REQUESTS_TRIED = 8
_SETBACKS = 200  # hand-overs that the proof does not cover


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
    pairs = FailingPairs(problem, days, Fraction(tolerance))
    best: tuple[Fraction, list[Trips]] | None = None
    tried: set[int] = set()
    while claim := pairs.poorest_claim():
        if not (move := _best_move(pairs, mover, *claim)):
            gap = pairs.gap()
            if best is None or gap < best[0]:
                best = gap, list(pairs.days)
            move = _untried_move(pairs, mover, claim[0], tried)
            if not move or len(tried) > _SETBACKS:
                return best[1]
        pairs.make(move)
    return pairs.days


def _best_move(pairs: FailingPairs, mover: Mover, taker: int, givers: list[int]) -> Move | None:
    """The mover's best hand-over that does not lower the taker."""
    days = pairs.days
    rank_givers = getattr(mover, "givers", None)
    giver = int(next(iter(rank_givers(days, taker, givers)))) if rank_givers else givers[0]
    requests = mover.ranked(days, giver, taker, pairs.offered(giver, taker))
    for request in map(int, islice(requests, _REQUESTS_TRIED)):
        for day in mover.placements(days, taker, request):
            move = pairs.move(giver, taker, request, day)
            if not pairs.lowers(move):
                return move
    return None


def _untried_move(pairs: FailingPairs, mover: Mover, taker: int, tried: set[int]) -> Move | None:
    """The hand-over that leaves the taker highest, of those not yet made from these days."""
    moves = (
        pairs.move(giver, taker, request, day)
        for giver in pairs.failing(taker)[:_REQUESTS_TRIED]
        for request in pairs.offered(giver, taker)[:_REQUESTS_TRIED]
        for day in mover.placements(pairs.days, taker, request)
    )
    state = hash(tuple(pairs.days))
    untried = (move for move in moves if hash((state, move)) not in tried)
    best = max(untried, key=lambda move: move.profit, default=None)
    tried.add(hash((state, best)))
    return best
