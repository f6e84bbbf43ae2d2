"""A certificate laid out for drawing: what each driver has, and what each must reach.

Asking the certificate for every pair would take minutes for a large fleet. Drivers who see all
bundles alike share one row of claims, and for summed profits a row is a few array operations.
"""

from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from fair_assign_plugin.model.exact import Floats
from fair_assign_plugin.model.plan import Plan
from fair_assign_plugin.model.profits import SummedProfits
from fair_assign_plugin.model.rows import group


class Claims:
    """The amounts that the plan's notion compares, exact and by driver.

    Attributes
    ----------
    own
        What the driver has: `Pair.own`.
    levels
        What the driver must reach: the greatest `Pair.reduced`. The plan is fair exactly if
        everybody does.
    rivals
        The driver who sets that level, or None if no request counts.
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
        self.rivals = tuple(strongest[view][0] for view in self._view_of)
        self.levels = tuple(strongest[view][1] for view in self._view_of)
        self._selves = [plan.certificate.pair(driver, driver) for driver in drivers]
        self.own = tuple(pair.own for pair in self._selves)
        self.order = sorted(drivers, key=self.own.__getitem__)

    @cached_property
    def margins(self) -> tuple[Fraction, ...]:
        """How far each driver is above their level; below 0 for one who is short."""
        return tuple(own - level for own, level in zip(self.own, self.levels, strict=True))

    @property
    def band(self) -> tuple[Fraction, Fraction] | None:
        """From the greatest profit less one request to the least profit, if that is the test."""
        one_view = len(self._viewers) == 1 and not self._envy and not self.problem.weighted
        if one_view and self.plan.certificate.fair and len(self._requests):
            return self.levels[0], min(self.own)
        return None

    @property
    def rests(self) -> list[Fraction]:
        """What each driver has without their largest request."""
        return [pair.reduced for pair in self._selves]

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

    def _strongest(self, driver: int) -> tuple[int | None, Fraction]:
        profits = self.problem.profits
        if isinstance(profits, SummedProfits) and (
            self._envy or (profits.additive and not self.problem.weighted)
        ):
            # One scale for all bundles, so the greatest total is worth most.
            rests = self._rests(profits, driver)
            rival = int(rests.argmax())
            if rests[rival] >= 0:
                return rival, self._worth(driver, int(rests[rival]))
            return None, Fraction(0)
        return max(
            self._row(driver).items(), key=lambda claim: claim[1], default=(None, Fraction())
        )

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
