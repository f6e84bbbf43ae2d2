"""Sets the fairness bands.

An assignment is fair exactly if each view has a level that all its members reach, and that no
bundle passes, as the view feasible it and less its largest request. Between rounds each level moves
to where the plan in hand is least far from it.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, SummedProfits
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.results.plan import bundles_of
from fair_assign_plugin.search.solution import Snapshot, Solution
from fair_assign_plugin.search.standings import Standings
from fair_assign_plugin.search.views import Views


class Levels:
    """No bands. The base of the two kinds that have some."""

    # Whether a plan within the bands is thereby fair.
    exact = True

    def __init__(self, solution: Solution, views: Views) -> None:
        self.solution, self.views, self.tallies = solution, views, solution.s.tallies
        self.members = views.view_of[:, None] == np.arange(views.count)
        # A driver alone in a view is never compared with themselves.
        self.rivals = ~self.members | (self.members.sum(axis=0) > 1)
        self.shares = np.array(solution.problem.shares, dtype=np.float64)[:, None]

    def aim_at_equal_split(self) -> None:
        """Bands for a plan that is yet to be built."""
        values = self.views.values.distinct[:, self.solution.problem.servable]
        fair_share = np.floor(values.sum(axis=1).mean() * self.shares / self.shares.sum())
        self._set_bands(fair_share, fair_share)

    def recentre(self) -> None:
        """Move the bands to suit the plan in hand."""

    def confirm(self, found: Snapshot) -> bool:
        """Whether a plan that was within the bands is fair."""
        return True

    def _set_bands(self, lower: Floats, upper: Floats) -> None:
        self.tallies["lower"] = np.where(self.members, lower, 0)
        self.tallies["upper"] = np.where(self.rivals, upper, np.inf)

    def _best_levels(self, own: Floats, reduced: Floats) -> Floats:
        """By view, from standings by holder and view. An empty bundle has `reduced` −∞."""
        own, reduced = np.where(self.members, own, np.inf), np.where(self.rivals, reduced, -np.inf)
        poorest, richest = own.min(axis=0), reduced.max(axis=0)
        levels: Floats = (poorest + np.maximum(richest, 0)) / 2
        if (torn := richest > poorest).any():
            days = self.solution.s.days
            pull_down = self.members[:, torn] * days["under_weight"][:, None] * self.shares
            pull_up = (reduced[:, torn] > -np.inf) * days["over_weight"][:, None] * self.shares
            standings = np.concatenate([own[:, torn], reduced[:, torn]])
            median = _balance_point(standings, np.concatenate([pull_down, pull_up]), pull_up.sum(0))
            levels[torn] = np.clip(median, poorest[torn], richest[torn])
        return levels


class SummedLevels(Levels):
    """For summed values, with any pay curves, shares and carry."""

    def __init__(self, solution: Solution, views: Views, profits: SummedProfits) -> None:
        super().__init__(solution, views)
        self.standings = Standings(solution.problem, profits, views.valuers)
        feasible, values = solution.problem.feasible, views.values
        everything = [values[d][feasible[d]].sum() for d in range(len(self.members))]
        utmost = self.standings.of(np.array(everything, dtype=np.float64)[:, None])
        self.ceilings = np.where(self.members, utmost, np.inf).min(axis=0)
        self.mean_value = np.ceil(views.mean_value)

    def recentre(self) -> None:
        tallies, standings = self.tallies, self.standings
        reduced = standings.of(tallies["total"] - tallies["largest"])
        reduced = np.where(tallies["count"] > 0, reduced, -np.inf)
        levels = self._best_levels(standings.of(tallies["total"]), reduced)
        lower, upper = standings.band(np.minimum(levels, self.ceilings))
        # Where the carry alone passes the level, one request is already a whole request too many.
        self._set_bands(lower, np.where(upper < 0, -self.mean_value, upper))


class CalledLevels(Levels):
    """For a profit function. The kernel sums stand-in values, and the bands correct for them."""

    exact = False

    def __init__(self, solution: Solution, views: Views, profits: CallableProfits) -> None:
        super().__init__(solution, views)
        self.profits = profits
        self.worth = lru_cache(maxsize=4 * self.members.size + 10_000)(self._worth)
        self.carry = np.array(solution.problem.carry, dtype=np.float64)[:, None]

    def recentre(self) -> None:
        own, reduced = self._standings(self.solution.current())
        levels = self._best_levels(own, reduced)
        totals, rests = self.tallies["total"], self.tallies["total"] - self.tallies["largest"]
        earned = (own * self.shares - self.carry)[self.members].sum()
        per_standing = self.shares * (totals[self.members].sum() / earned if earned > 0 else 1)
        lower = totals + _away_from_zero((levels - own) * per_standing)
        headroom = levels - np.maximum(reduced, self.carry / self.shares)
        self._set_bands(lower, rests + _away_from_zero(headroom * per_standing))

    def confirm(self, found: Snapshot) -> bool:
        own, reduced = self._standings(found)
        return bool((np.where(self.members, own, np.inf).min(axis=0) >= reduced.max(axis=0)).all())

    def _standings(self, found: Snapshot) -> tuple[Floats, Floats]:
        feasible_rows, valuers = self.views.feasible_rows.tolist(), self.views.valuers.tolist()
        bundles = [tuple(sorted(bundle)) for bundle in bundles_of(self.solution.trips(found))]
        worths = [
            [
                self.worth(valuer, feasible_row, bundle)
                for valuer, feasible_row in zip(row, feasible_rows, strict=True)
            ]
            for row, bundle in zip(valuers, bundles, strict=True)
        ]
        own, reduced = (np.moveaxis(np.array(worths), 2, 0) + self.carry) / self.shares
        return own, reduced

    def _worth(self, valuer: int, feasible_row: int, bundle: Sequence[int]) -> tuple[float, float]:
        """Of the part of a bundle that counts: its profit, and the least without one."""
        feasible = self.solution.problem.feasible.distinct[feasible_row]
        seen = [request for request in bundle if feasible[request]]
        if not seen:
            return 0, -np.inf
        whole, least = float(self.profits.raw(valuer, seen)), np.inf
        for gone in range(len(seen)):
            rest = seen[:gone] + seen[gone + 1 :]
            if (profit := float(self.profits.raw(valuer, rest))) > whole:
                self.profits.require_monotone(valuer, rest, seen)
            least = min(least, profit)
        return whole, least


def levels_for(problem: Problem, solution: Solution, views: Views) -> Levels:
    if not views.count:
        return Levels(solution, views)
    if isinstance(problem.profits, CallableProfits):
        return CalledLevels(solution, views, problem.profits)
    return SummedLevels(solution, views, problem.profits)


def _balance_point(standings: Floats, weights: Floats, wanted: Floats) -> Floats:
    """By column, the standing up to which the weights add up to `wanted`."""
    order = np.argsort(standings, axis=0, kind="stable")
    columns = np.arange(standings.shape[1])
    passed = np.cumsum(weights[order, columns], axis=0)
    first, last = (passed < wanted * (1 - 1e-9)).sum(0), (passed <= wanted * (1 + 1e-9)).sum(0)
    ends = order[np.minimum([first, last], len(order) - 1), columns]
    middle: Floats = np.nan_to_num(standings[ends, columns], posinf=1e300).mean(axis=0)
    return middle


def _away_from_zero(amounts: Floats) -> Floats:
    whole: Floats = np.sign(amounts) * np.ceil(np.abs(amounts))
    return whole
