"""Definitions 1 to 4 of the paper, read literally. Nothing here is shared with the algorithms.

All four notions ask, for each driver i and each other driver k with requests that count,

    own(i) ≥ worth(those requests, less one).

Under the F notions only the requests that i could serve count. Equitability (EQ) takes the worth
to k, envy-freeness (EF) the worth to i.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, SummedProfits
from fair_assign_plugin.model.numbers import Bools, Ints, show
from fair_assign_plugin.model.results.certificate import Certificate, Pair, require_notion
from fair_assign_plugin.model.results.violation import Violation


def check(
    problem: Problem, bundles: Iterable[Iterable[int]], *, fairness: str = "feq1"
) -> Certificate:
    """Judge an assignment exactly.

    Parameters
    ----------
    bundles
        For each driver, the positions of their requests.
    fairness
        "feq1", "fef1", "eq1" or "ef1".

    Examples
    --------
    >>> certificate = check(Problem([4, 4, 1], drivers=2), [[0, 1], [2]])
    >>> certificate.fair, int(certificate.pair(1, 0).shortfall)
    (False, 3)
    """
    require_problem(problem)
    require_notion(problem, fairness)
    listed = _positions(problem, bundles)
    if isinstance(problem.profits, CallableProfits):
        for driver, bundle in enumerate(listed):
            problem.profits.require_growing(driver, np.unique(bundle).tolist())
    judge = _Judge(problem, listed, fairness)
    return Certificate(
        notion=fairness,
        num_unfair_pairs=judge.count_unfair_pairs(),
        violations=tuple(_violations(problem, listed)),
        _evidence=judge,
    )


def certify(problem: Problem, bundles: Iterable[Iterable[int]], fairness: str) -> Certificate:
    """The certificate that goes with a result. Where no fairness was asked, it is for FEQ1."""
    return check(problem, bundles, fairness="feq1" if fairness == "none" else fairness)


def _positions(problem: Problem, bundles: Iterable[Iterable[int]]) -> list[Ints]:
    try:
        listed = [np.array(list(bundle)) for bundle in bundles]
    except (TypeError, ValueError) as error:
        raise InputError("bundles must hold a list of request positions for each driver") from error
    if len(listed) != problem.num_drivers:
        raise InputError(f"{len(listed)} bundles were given for {problem.num_drivers} drivers")
    for name, bundle in zip(problem.driver_ids, listed, strict=True):
        whole = bundle.dtype.kind in "iu" and bundle.ndim == 1
        wrong = bundle[(bundle < 0) | (bundle >= problem.num_requests)] if whole else bundle
        if len(wrong):
            raise InputError(
                f"the bundle of driver {name} holds {wrong[0]}; "
                f"requests are positions from 0 to {problem.num_requests - 1}"
            )
    return [bundle.astype(np.int64) for bundle in listed]


def _violations(problem: Problem, bundles: Sequence[Ints]) -> Iterator[Violation]:
    ids = problem.request_ids
    for driver, bundle in enumerate(bundles):
        for request in bundle[~problem.feasible[driver][bundle]].tolist():
            message = f"Driver {problem.driver_ids[driver]} cannot serve request {ids[request]}."
            yield Violation(cause="forbidden", message=message, driver=driver, request=request)
    served = Counter(request for bundle in bundles for request in bundle.tolist())
    for request, servable in enumerate(problem.servable.tolist()):
        if served[request] > 1:
            message = f"Request {ids[request]} is served {served[request]} times."
            yield Violation(cause="repeated", message=message, request=request)
        elif servable and not served[request]:
            message = f"Request {ids[request]} is not served, though a driver could serve it."
            yield Violation(cause="missing", message=message, request=request)


class _Judge:
    """Compares drivers in groups that see every bundle alike, and single pairs on demand."""

    def __init__(self, problem: Problem, bundles: Sequence[Ints], notion: str) -> None:
        self.problem = problem
        self.bundles = [np.unique(bundle) for bundle in bundles]
        self.envy = notion in ("ef1", "fef1")
        self.feasible_only = notion in ("feq1", "fef1")
        sizes = np.array([len(bundle) for bundle in self.bundles], dtype=np.int64)
        self.busy = np.flatnonzero(sizes)
        self.offsets = (np.cumsum(sizes) - sizes)[self.busy]
        self.requests = np.concatenate([np.zeros(0, np.int64), *self.bundles])
        self.holders = np.repeat(np.arange(len(sizes)), sizes)

    def count_unfair_pairs(self) -> int:
        return sum(
            int(np.searchsorted(np.sort(own), reduced).sum())
            for _, own, _, reduced in self._comparisons()
        )

    def worst_pairs(self, limit: int | None) -> list[Pair]:
        failures = self._failures(limit)
        worst = sorted(failures) if limit is None else heapq.nsmallest(limit, failures)
        return [self.pair(driver, other) for _, driver, other in worst]

    def pair(self, driver: int, other: int) -> Pair:
        problem = self.problem
        if not (0 <= driver < problem.num_drivers and 0 <= other < problem.num_drivers):
            raise InputError(f"drivers are positions from 0 to {problem.num_drivers - 1}")
        own = self._standing(driver, problem.profit(driver, self._counted(driver, driver)))
        theirs = self._counted(driver, other)
        valuer = driver if self.envy else other
        whole, reduced, removed = Fraction(0), Fraction(0), None
        if theirs:
            rest, removed = self._least_without_one(valuer, theirs)
            whole = self._standing(valuer, problem.profit(valuer, theirs))
            reduced = self._standing(valuer, rest)
        return Pair(
            driver=driver,
            other=other,
            own=own,
            whole=whole,
            reduced=reduced,
            removed=removed,
            explanation=self._explain(driver, other, (own, whole, reduced), removed),
        )

    def _failures(self, limit: int | None) -> Iterator[tuple[Any, int, int]]:
        """Minus the shortfall, driver and other, for at least the `limit` worst pairs."""
        for drivers, own, others, reduced in self._comparisons():
            poorest = np.argsort(own, kind="stable")[:limit]
            richest = np.argsort(-reduced, kind="stable")[:limit]
            for i in poorest:
                for k in richest[reduced[richest] > own[i]]:
                    yield own[i] - reduced[k], int(drivers[i]), int(others[k])

    def _comparisons(self) -> Iterator[tuple[Ints, NDArray[Any], Ints, NDArray[Any]]]:
        """For each group: its drivers, their left sides, the others, and their right sides."""
        problem, profits = self.problem, self.problem.profits
        groups: dict[tuple[int, int], list[int]] = {}
        for driver in range(problem.num_drivers):
            sees = problem.feasible.row_of[driver] if self.feasible_only else 0
            groups.setdefault((sees, profits.kind_of[driver] if self.envy else 0), []).append(
                driver
            )
        for members in groups.values():
            if isinstance(profits, SummedProfits):
                yield self._compare_sums(profits, np.array(members))
                continue
            own = [self._standing(i, profits(i, self._counted(i, i))) for i in members]
            pairs = [self.pair(members[0], other) for other in self.busy.tolist()]
            reduced = [pair.reduced for pair in pairs]
            yield np.array(members), np.array(own), self.busy, np.array(reduced, dtype=object)

    def _compare_sums(
        self, profits: SummedProfits, members: Ints
    ) -> tuple[Ints, NDArray[Any], Ints, NDArray[Any]]:
        first = int(members[0])
        counts = self._counts_for(first)[self.requests]
        rows = profits.values.row_of[first if self.envy else self.holders]
        values = profits.values.distinct[rows, self.requests] * counts
        totals, rests = np.zeros((2, self.problem.num_drivers), dtype=np.int64)
        totals[self.busy] = np.add.reduceat(values, self.offsets)
        rests[self.busy] = totals[self.busy] - np.maximum.reduceat(values, self.offsets)
        others = self.busy[np.logical_or.reduceat(counts, self.offsets)]
        if profits.additive and not self.problem.weighted:
            return members, totals[members], others, rests[others]
        own = [self._standing(i, profits.pay(i, totals[i])) for i in members]
        valuers = np.full(len(others), first) if self.envy else others
        reduced = [
            self._standing(valuer, profits.pay(valuer, rest))
            for valuer, rest in zip(valuers, rests[others], strict=True)
        ]
        return members, np.array(own), others, np.array(reduced, dtype=object)

    def _counts_for(self, driver: int) -> Bools:
        if self.feasible_only:
            return self.problem.feasible[driver]
        return np.ones(self.problem.num_requests, dtype=bool)

    def _counted(self, driver: int, holder: int) -> list[int]:
        """The paper's F(driver, holder), or the holder's whole bundle."""
        bundle = self.bundles[holder]
        counted: list[int] = bundle[self._counts_for(driver)[bundle]].tolist()
        return counted

    def _least_without_one(self, valuer: int, bundle: list[int]) -> tuple[Fraction, int]:
        profits = self.problem.profits
        if isinstance(profits, CallableProfits):
            rests = {gone: [r for r in bundle if r != gone] for gone in bundle}
            worth = {gone: profits(valuer, rest) for gone, rest in rests.items()}
            profits.require_monotone(valuer, rests[max(worth, key=worth.__getitem__)], bundle)
            removed = min(worth, key=worth.__getitem__)
            return worth[removed], removed
        removed = bundle[int(np.argmax(profits.values[valuer][bundle]))]
        return profits(valuer, (request for request in bundle if request != removed)), removed

    def _standing(self, driver: int, profit: Fraction) -> Fraction:
        return self.problem.standing(driver, profit) if self.problem.weighted else profit

    def _explain(
        self, driver: int, other: int, amounts: tuple[Fraction, ...], removed: int | None
    ) -> str:
        problem = self.problem
        me, them = problem.driver_ids[driver], problem.driver_ids[other]
        own, whole, reduced = amounts
        opening = f"Driver {me} earns {show(own)}"
        if problem.weighted:
            opening += " per share" if len(set(problem.shares)) > 1 else ""
            opening += ", earlier days included" if any(problem.carry) else ""
        scope = f" that driver {me} could serve" if self.feasible_only else ""
        if removed is None:
            return f"{opening}. Driver {them} has no request{scope}."
        if self.envy:
            worth = f"Driver {them}'s requests{scope} would earn driver {me}"
        else:
            worth = f"From requests{scope}, driver {them}" if scope else f"Driver {them}"
            worth += " stands at" if problem.weighted else " earns"
        without = f"{show(reduced)} without request {problem.request_ids[removed]}"
        if reduced <= own:
            return f"{opening}. {worth} {show(whole)}, and {without}."
        return f"{opening}. {worth} {show(whole)}, and still {without}: {show(reduced - own)} more."
