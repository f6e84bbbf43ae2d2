"""The notions, read literally: the paper's Definitions 1 to 4, and the strict notion.

Each asks, for every driver i and every other driver k with a request that may be removed,

    own(i) ≥ worth(the requests of k that count, less one that may be removed).

    notion   requests that count    may be removed         worth to
    FEQ1     those i could serve    any of them            k
    FEF1     those i could serve    any of them            i
    EQ1      all                    any                    k
    EF1      all                    any                    i
    strict   all                    one i could serve      k

Nothing here is shared with the algorithms.
"""

import heapq
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.pair_sentences import explain_pair
from fair_assign_plugin.fairness.unrounded import rounding_caveat
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, DayProfits, SummedProfits
from fair_assign_plugin.model.numbers import Bools, Floats, Ints
from fair_assign_plugin.model.results.certificate import Pair
from fair_assign_plugin.model.results.schedule import Trips


class Sides(NamedTuple):
    """Both sides of the inequality, for drivers who see every bundle alike."""

    drivers: Ints
    own: NDArray[Any]
    others: Ints
    reduced: NDArray[Any]


class PairJudge:
    """Compares drivers in groups that see every bundle alike, and single pairs on demand."""

    def __init__(
        self,
        problem: Problem,
        bundles: Sequence[Ints],
        days: Sequence[Trips],
        notion: str,
        off_duty: Collection[int] = (),
    ) -> None:
        self.problem, self.days, self.notion = problem, days, notion
        self.bundles = [np.unique(bundle) for bundle in bundles]
        # Whoever has work is on duty, whatever the plan says.
        self.off_duty = {driver for driver in off_duty if not len(bundles[driver])}
        self.envy = notion in ("ef1", "fef1")
        self.removes_feasible_only = notion in ("feq1", "fef1", "strict")
        self.counts_feasible_only = notion in ("feq1", "fef1") and not problem.measures_days
        sizes = np.array([len(bundle) for bundle in self.bundles], dtype=np.int64)
        self.busy = np.flatnonzero(sizes)
        self.offsets = (np.cumsum(sizes) - sizes)[self.busy]
        self.requests = np.concatenate([np.zeros(0, np.int64), *self.bundles])
        self.holders = np.repeat(np.arange(len(sizes)), sizes)
        profits = problem.profits
        # Whole totals can be compared as they are, `scale` to the unit.
        self.by_totals = (
            not isinstance(profits, CallableProfits) and profits.additive and not problem.weighted
        )
        self.scale = getattr(profits, "scale", 1) if self.by_totals else 1
        self._asked: dict[int, dict[int, Fraction]] = {}
        self._standings: dict[tuple[int, int], Fraction] = {}

    def tally(self) -> tuple[int, Fraction]:
        """The number of pairs that fail, and the gap."""
        count, widest = 0, Fraction(0)
        for sides in self.comparisons():
            ranks = np.searchsorted(np.sort(sides.own), sides.reduced)
            count += int(ranks.sum()) - self._count_above_themselves(sides)
            if ranks.any():
                for excess, _, _ in self._failures(sides, 1):
                    widest = max(widest, Fraction(-excess) / self.scale)
        weight = max(self.problem.shares) if self.problem.weighted else 1
        return count, widest * weight

    def worst_pairs(self, limit: int | None) -> list[Pair]:
        failures = (item for sides in self.comparisons() for item in self._failures(sides, limit))
        worst = sorted(failures) if limit is None else heapq.nsmallest(limit, failures)
        return [self.pair(driver, other) for _, driver, other in worst]

    def rivals(self) -> tuple[int | None, ...]:
        found: list[int | None] = [None] * self.problem.num_drivers
        for drivers, _, others, reduced in self.comparisons():
            richest = others[np.argsort(-reduced, kind="stable")[:2]].tolist()
            for driver in drivers.tolist():
                found[driver] = next((other for other in richest if other != driver), None)
        return tuple(found)

    def margins(self, drivers: Sequence[int]) -> Floats:
        place = np.full(self.problem.num_drivers, -1)
        place[list(drivers)] = np.arange(len(drivers))
        table = np.full((len(drivers), len(drivers)), np.nan)
        for members, own, others, reduced in self.comparisons():
            rows, columns = place[members] >= 0, place[others] >= 0
            exact = own[rows][:, None] - reduced[columns][None, :]
            table[np.ix_(place[members[rows]], place[others[columns]])] = exact / self.scale
        np.fill_diagonal(table, np.nan)
        return table

    def caveat(self, tolerance: Fraction) -> str | None:
        return rounding_caveat(self, tolerance)

    def pair(self, driver: int, other: int) -> Pair:
        problem = self.problem
        if not (0 <= driver < problem.num_drivers and 0 <= other < problem.num_drivers):
            raise InputError(f"drivers are positions from 0 to {problem.num_drivers - 1}")
        valuer = driver if self.envy else other
        profits = [self._worth(driver, driver, driver), Fraction(0), Fraction(0)]
        amounts = [self._standing(driver, profits[0]), Fraction(0), Fraction(0)]
        removed = None
        if driver not in self.off_duty and len(self.removable(driver, other)):
            profits[1] = self._worth(valuer, driver, other)
            profits[2], removed = self._least_without_one(valuer, driver, other)
            amounts[1:] = (self._standing(valuer, profit) for profit in profits[1:])
        if driver in self.off_duty:
            explanation = explain_pair(problem, "off duty", driver, other, profits, None)
        else:
            explanation = explain_pair(problem, self.notion, driver, other, profits, removed)
        return Pair(
            driver=driver,
            other=other,
            own=amounts[0],
            whole=amounts[1],
            reduced=amounts[2],
            removed=removed,
            explanation=explanation,
        )

    def _count_above_themselves(self, sides: Sides) -> int:
        """Days that are longer without any one request, as an odd matrix can make them."""
        if not self.problem.measures_days:
            return 0
        _, mine, theirs = np.intersect1d(sides.drivers, sides.others, return_indices=True)
        return int((sides.own[mine] < sides.reduced[theirs]).sum())

    @staticmethod
    def _failures(sides: Sides, limit: int | None) -> Iterator[tuple[Any, int, int]]:
        """Minus the shortfall, driver and other, for at least the `limit` worst pairs."""
        drivers, own, others, reduced = sides
        enough = None if limit is None else limit + 1  # one may be a driver against themselves
        poorest = np.argsort(own, kind="stable")[:enough]
        above = np.flatnonzero(reduced > own[poorest[0]])
        richest = above[np.argsort(-reduced[above], kind="stable")[:enough]]
        for i in poorest:
            for k in richest[(reduced[richest] > own[i]) & (others[richest] != drivers[i])]:
                excess = own[i] - reduced[k]
                exact = excess if isinstance(excess, Fraction) else int(excess)
                yield exact, int(drivers[i]), int(others[k])

    def comparisons(self, error: int = 0) -> Iterator[Sides]:
        """Each group's sides, at their worst if a total of values may be off by `error`."""
        problem, profits = self.problem, self.problem.profits
        groups: dict[tuple[int, int], list[int]] = {}
        for driver in range(problem.num_drivers):
            sees = problem.feasible.row_of[driver] if self.removes_feasible_only else 0
            values = profits.kind_of[driver] if self.envy else 0
            if driver not in self.off_duty:
                groups.setdefault((sees, values), []).append(driver)
        for members in map(np.array, groups.values()):
            if isinstance(profits, CallableProfits):
                yield self._compare_by_asking(members)
            else:
                yield self._compare_totals(profits, members, error)

    def _compare_by_asking(self, members: Ints) -> Sides:
        first = int(members[0])
        own = [self._standing(i, self._worth(i, i, i)) for i in members.tolist()]
        others = [k for k in self.busy.tolist() if len(self.removable(first, k))]
        valuers = [first] * len(others) if self.envy else others
        reduced = [
            self._standing(valuer, self._least_without_one(valuer, first, other)[0])
            for valuer, other in zip(valuers, others, strict=True)
        ]
        return Sides(members, np.array(own), np.array(others, np.int64), np.array(reduced, object))

    def _compare_totals(
        self, profits: SummedProfits | DayProfits, members: Ints, error: int
    ) -> Sides:
        first = int(members[0])
        removable = self._could_serve(first, self.removes_feasible_only)[self.requests]
        if isinstance(profits, DayProfits):
            totals, without = self._day_totals
        else:
            rows = profits.values.row_of[first if self.envy else self.holders]
            values = profits.values.distinct[rows, self.requests]
            values = values * removable if self.counts_feasible_only else values
            totals = np.zeros(self.problem.num_drivers, dtype=np.int64)
            totals[self.busy] = np.add.reduceat(values, self.offsets)
            without = totals[self.holders] - values
        never = np.iinfo(np.int64).max
        least = np.minimum.reduceat(np.where(removable, without, never), self.offsets)
        others, rests = self.busy[least < never], least[least < never] + error
        totals = np.maximum(totals - error, 0)
        if self.by_totals:
            return Sides(members, totals[members], others, rests)
        valuers = [first] * len(others) if self.envy else others.tolist()
        own = list(map(self._standing_of_total, members.tolist(), totals[members].tolist()))
        reduced = list(map(self._standing_of_total, valuers, rests.tolist()))
        return Sides(members, np.array(own), others, np.array(reduced, dtype=object))

    @cached_property
    def _day_totals(self) -> tuple[Ints, Ints]:
        """In ticks: each day, and for each of `requests` its day without it."""
        profits = self.problem.profits
        assert isinstance(profits, DayProfits)
        totals = [profits.total(driver, trips) for driver, trips in enumerate(self.days)]
        without: list[int] = []
        for driver in self.busy.tolist():
            found = profits.totals_without(driver, self.days[driver])
            without.extend(found[request] for request in self.bundles[driver].tolist())
        return np.array(totals, dtype=np.int64), np.array(without, dtype=np.int64)

    def _could_serve(self, driver: int, feasible_only: bool) -> Bools:
        if feasible_only:
            return self.problem.feasible[driver]
        return np.ones(self.problem.num_requests, dtype=bool)

    def removable(self, driver: int, holder: int) -> Ints:
        """The holder's requests of which one may be removed, in the driver's claim."""
        bundle = self.bundles[holder]
        return bundle[self._could_serve(driver, self.removes_feasible_only)[bundle]]

    def counted(self, driver: int, holder: int) -> list[int]:
        """The paper's F(driver, holder), or the holder's whole bundle."""
        bundle = self.bundles[holder]
        counted: list[int] = bundle[
            self._could_serve(driver, self.counts_feasible_only)[bundle]
        ].tolist()
        return counted

    def _worth(self, valuer: int, driver: int, holder: int) -> Fraction:
        """What the holder's requests that count for the driver are worth to the valuer."""
        profits = self.problem.profits
        if isinstance(profits, DayProfits):
            return profits.pay(holder, self._day_totals[0][holder])
        return profits(valuer, self.counted(driver, holder))

    def _least_without_one(self, valuer: int, driver: int, holder: int) -> tuple[Fraction, int]:
        profits, removable = self.problem.profits, self.removable(driver, holder)
        if isinstance(profits, DayProfits):
            totals = self._day_totals[1][self.holders == holder]
            totals = totals[np.isin(self.bundles[holder], removable)]
            return profits.pay(holder, totals.min()), int(removable[totals.argmin()])
        counted = self.counted(driver, holder)
        if isinstance(profits, SummedProfits):
            removed = int(removable[np.argmax(profits.values[valuer][removable])])
            return profits(valuer, (request for request in counted if request != removed)), removed
        if self.notion == "strict":
            worth = self._whole_without(holder)
        else:
            worth = self._ask_without_each(valuer, counted)
        removed = min(removable.tolist(), key=worth.__getitem__)
        return worth[removed], removed

    def _whole_without(self, holder: int) -> dict[int, Fraction]:
        if holder not in self._asked:
            self._asked[holder] = self._ask_without_each(holder, self.bundles[holder].tolist())
        return self._asked[holder]

    def _ask_without_each(self, valuer: int, bundle: list[int]) -> dict[int, Fraction]:
        profits = self.problem.profits
        assert isinstance(profits, CallableProfits)
        worth = {gone: profits(valuer, (r for r in bundle if r != gone)) for gone in bundle}
        most = max(worth, key=worth.__getitem__)
        profits.require_monotone(valuer, (r for r in bundle if r != most), bundle)
        return worth

    def _standing_of_total(self, driver: int, total: int) -> Fraction:
        profits = self.problem.profits
        assert not isinstance(profits, CallableProfits)
        if (driver, total) in self._standings:
            return self._standings[driver, total]
        standing = self._standing(driver, profits.pay(driver, total))
        if not self.counts_feasible_only:  # the whole bundle counts, so groups meet the same totals
            self._standings[driver, total] = standing
        return standing

    def _standing(self, driver: int, profit: Fraction) -> Fraction:
        return self.problem.standing(driver, profit) if self.problem.weighted else profit
