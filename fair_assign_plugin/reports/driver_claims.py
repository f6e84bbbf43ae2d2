"""A certificate laid out for drawing: what each driver has, and what each must reach.

Asking the certificate for every pair would take minutes for a large fleet. Drivers who see all
bundles alike share one row of claims, and for summed profits a row is a few array operations.
"""

import heapq
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.results.plan import Plan


class Band(NamedTuple):
    """From the highest level that some drivers must reach to the least that one of them has."""

    low: Fraction
    high: Fraction


class Claims:
    """The amounts that the plan's notion compares, exact and by driver.

    Attributes
    ----------
    own
        What the driver has: `Pair.own`.
    rests
        The same without their largest request.
    levels
        What the driver must reach: the greatest `Pair.reduced` against another driver. The plan
        is fair exactly if everybody does.
    rivals
        The driver who sets that level, or None if nobody else's requests count.
    order
        The drivers, poorest first.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.problem = problem = plan.problem
        notion, drivers = plan.certificate.notion, range(problem.num_drivers)
        self._envy, self._feasible_only = notion.endswith("ef1"), notion.startswith("f")
        bundles = [sorted(set(bundle)) for bundle in plan.bundles]
        self._requests = np.array([request for held in bundles for request in held], dtype=np.int64)
        self._holders = np.repeat(np.arange(len(bundles)), [len(held) for held in bundles])
        self._worth = cache(self._worth_of)
        self._view_of, self._viewers = group(
            (
                problem.feasible.row_of[driver] if self._feasible_only else 0,
                problem.profits.kind_of[driver] if self._envy else 0,
            )
            for driver in drivers
        )
        strongest = [self._strongest(viewer) for viewer in self._viewers.tolist()]
        claims = [
            next((claim for claim in strongest[view] if claim[0] != driver), (None, Fraction(0)))
            for driver, view in enumerate(self._view_of)
        ]
        self.rivals = tuple(rival for rival, _ in claims)
        self.levels = tuple(level for _, level in claims)
        selves = [plan.certificate.pair(driver, driver) for driver in drivers]
        self.own = tuple(pair.own for pair in selves)
        self.rests = tuple(pair.reduced for pair in selves)
        self.order = sorted(drivers, key=lambda driver: (self.own[driver], self.rests[driver]))

    @cached_property
    def margins(self) -> tuple[Fraction, ...]:
        """How far each driver is above their level; below 0 for one who is short."""
        return tuple(own - level for own, level in zip(self.own, self.levels, strict=True))

    @property
    def num_short(self) -> int:
        return sum(margin < 0 for margin in self.margins)

    @property
    def num_idle(self) -> int:
        return sum(not bundle for bundle in self.plan.bundles)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """By driver, the band of those who see all bundles alike. An unfair plan has none."""
        if not self.plan.certificate.fair or all(rival is None for rival in self.rivals):
            return ()
        bands: dict[int, Band] = {}
        for view, level, own in zip(self._view_of, self.levels, self.own, strict=True):
            low, high = bands.get(view, (level, own))
            bands[view] = Band(max(low, level), min(high, own))
        return tuple(bands[view] for view in self._view_of)

    @property
    def common_band(self) -> Band | None:
        """The band, if it is the same for everybody."""
        return self.bands[0] if len(set(self.bands)) == 1 else None

    def most_telling(self, count: int) -> list[int]:
        """At most `count` drivers, poorest first: those with the least margin, and their rivals."""
        chosen: set[int] = set()
        for driver in sorted(self.order, key=self.margins.__getitem__):
            for one in (driver, self.rivals[driver]):
                if one is not None and len(chosen) < count:
                    chosen.add(one)
        return [driver for driver in self.order if driver in chosen]

    def matrix(self, drivers: list[int]) -> Floats:
        """`own` − `reduced` for each pair of these drivers; NaN where there is no claim."""
        margins = np.full((len(drivers), len(drivers)), np.nan)
        row_of = cache(self._row)
        for row, driver in enumerate(drivers):
            reduced = row_of(int(self._viewers[self._view_of[driver]]))
            for column, other in enumerate(drivers):
                if other != driver and other in reduced:
                    margins[row, column] = self.own[driver] - reduced[other]
        return margins

    def _strongest(self, driver: int) -> list[tuple[int, Fraction]]:
        """The two greatest entries of the row: one may be the claimant's own bundle."""
        profits = self.problem.profits
        if isinstance(profits, SummedProfits) and (
            self._envy or (profits.additive and not self.problem.weighted)
        ):
            # One scale for all bundles, so the greatest total is worth most.
            rests = self._rests(profits, driver)
            rivals = np.argsort(-rests, kind="stable")[:2].tolist()
            return [(k, self._worth(driver, int(rests[k]))) for k in rivals if rests[k] >= 0]
        return heapq.nlargest(2, self._row(driver).items(), key=lambda claim: claim[1])

    def _row(self, driver: int) -> dict[int, Fraction]:
        """`Pair.reduced` against each driver who holds a request that counts."""
        profits = self.problem.profits
        if isinstance(profits, SummedProfits):
            return {
                other: self._worth(driver if self._envy else other, rest)
                for other, rest in enumerate(self._rests(profits, driver).tolist())
                if rest >= 0
            }
        busy = np.unique(self._holders).tolist()
        pairs = (self.plan.certificate.pair(driver, other) for other in busy)
        return {pair.other: pair.reduced for pair in pairs if pair.removed is not None}

    def _rests(self, profits: SummedProfits, driver: int) -> np.ndarray:
        """By holder, the scaled total that counts, less its largest part; −1 if nothing counts."""
        requests, holders = self._requests, self._holders
        if self._feasible_only:
            counts = self.problem.feasible[driver][requests]
            requests, holders = requests[counts], holders[counts]
        valuers = driver if self._envy else holders
        values = profits.values.distinct[profits.values.row_of[valuers], requests]
        totals = np.zeros(self.problem.num_drivers, dtype=np.int64)
        largest = totals - 1
        np.add.at(totals, holders, values)
        np.maximum.at(largest, holders, values)
        return np.where(largest < 0, -1, totals - largest)

    def _worth_of(self, valuer: int, total: int) -> Fraction:
        problem = self.problem
        assert isinstance(problem.profits, SummedProfits)
        profit = problem.profits.pay(valuer, total)
        return problem.standing(valuer, profit) if problem.weighted else profit
