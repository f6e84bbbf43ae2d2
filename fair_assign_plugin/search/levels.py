"""Sets the fairness bands.

An assignment is fair exactly if each view has a level that all its members reach, and that no
bundle passes, as the view sees it and less its largest request. With a tolerance, members need
only come that near. Between rounds each level moves to where the solution is least far from it.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.profits import CallableProfits, DayProfits, SummedProfits
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.results.plan import bundles_of
from fair_assign_plugin.search.solution import Snapshot, Solution
from fair_assign_plugin.search.standings import Standings
from fair_assign_plugin.search.views import Views

# Under time windows, good routes form only while the bands are wide: at first by so many typical
# requests, and until this phase. Hours and distance driven do best with less.
WIDEST, WIDEST_ON_DAYS, WIDE_UNTIL = 8, 2, 0.6
# A level that merely fits the days in hand follows the longest of them upwards. So early on it is
# placed as if each side fell short by so many typical requests, which draws it to their middle.
MARGIN_ON_DAYS, MARGIN_UNTIL = 0.5, 0.8


class Levels:
    """No bands. The base of the two kinds that have some."""

    # Whether a plan within the bands is thereby fair.
    exact = True
    # Whether the checker is sure to agree, since nothing is rounded.
    is_whole_numbers = False

    def __init__(self, solution: Solution, views: Views, goal: Goal) -> None:
        self.solution, self.views, self.tallies = solution, views, solution.s.tallies
        self.members = views.view_of[:, None] == np.arange(views.count)
        # A driver alone in a view is never compared with themselves.
        self.rivals = ~self.members | (self.members.sum(axis=0) > 1)
        self.shares = np.array(solution.problem.shares, dtype=np.float64)[:, None]
        self.widening = 0.0  # a further tolerance for the time being, as a standing
        self.margin = 0.0  # see MARGIN_ON_DAYS, as a standing
        self.is_strict = goal.fairness == "strict"
        # The tolerance as a standing.
        self.slack = float(goal.tolerance / max(solution.problem.shares))

    def aim_at_equal_split(self) -> None:
        """Bands for a plan that is yet to be built."""
        solution = self.solution
        total = self.views.values.distinct[:, solution.problem.servable].sum(axis=1).mean()
        if solution.problem.measures_days:
            total = solution.likely_measure()
        fair_share = np.floor(total * self.shares / self.shares.sum())
        self._set_bands(fair_share, fair_share)

    def recentre(self) -> None:
        """Move the bands to suit the plan in hand."""

    def confirm(self, found: Snapshot) -> bool:
        """Whether a plan that was within the bands is fair."""
        return not self.widening

    def widen(self, phase: float) -> None:
        """Set the further tolerance for this phase of a cooling."""

    def shortfall(self) -> float:
        """The widest gap in standing of the solution in hand, past the tolerance."""
        return self._shortfall(*self._standings_now()) if self.views.count else 0.0

    def _standings_now(self) -> tuple[Floats, Floats]:
        """By holder and view: the standing, and that without one request; −∞ if none counts."""
        raise NotImplementedError

    def _shortfall(self, own: Floats, reduced: Floats) -> float:
        poorest = np.where(self.members, own, np.inf).min(axis=0)
        richest = np.where(self.rivals, reduced, -np.inf).max(axis=0)
        return float((richest - poorest - self.slack).max(initial=0))

    def _set_bands(self, lower: Floats, upper: Floats) -> None:
        self.tallies["lower"] = np.where(self.members, lower, 0)
        self.tallies["upper"] = np.where(self.rivals, upper, np.inf)

    def _best_levels(self, own: Floats, reduced: Floats) -> Floats:
        """By view, from standings by holder and view."""
        own = np.where(self.members, own + self.slack, np.inf)
        reduced = np.where(self.rivals, reduced, -np.inf)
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


class TalliedLevels(Levels):
    """For what the kernel tallies itself, sums and days, with any pay curves, shares and carry."""

    def __init__(
        self, solution: Solution, views: Views, goal: Goal, profits: SummedProfits | DayProfits
    ) -> None:
        super().__init__(solution, views, goal)
        self.standings = Standings(solution.problem, profits, views.valuers)
        self.is_whole_numbers = self.standings.plain and isinstance(profits, SummedProfits)
        self.slack *= profits.scale
        if self.standings.plain:
            self.slack = float(math.floor(goal.tolerance * profits.scale))
        feasible, values = solution.problem.feasible, views.values
        everything = [
            UNLIMITED if isinstance(profits, DayProfits) else values[driver][feasible[driver]].sum()
            for driver in range(len(self.members))
        ]
        utmost = self.standings.of(np.array(everything, dtype=np.float64)[:, None])
        self.ceilings = np.where(self.members, utmost, np.inf).min(axis=0) + self.slack

    def widen(self, phase: float) -> None:
        share = 1 if self.standings.plain else self.shares.max()
        request, on_days = self.solution.typical_value / share, self.solution.problem.measures_days
        widest = WIDEST_ON_DAYS if on_days else WIDEST
        self.widening = float(widest * max(1 - phase / WIDE_UNTIL, 0) ** 2 * request)
        if on_days:
            self.margin = float(MARGIN_ON_DAYS * max(1 - phase / MARGIN_UNTIL, 0) * request)

    def _standings_now(self) -> tuple[Floats, Floats]:
        tallies, standings = self.tallies, self.standings
        reduced = standings.of(tallies["total"] - tallies["largest"])
        return standings.of(tallies["total"]), np.where(tallies["count"] > 0, reduced, -np.inf)

    def recentre(self) -> None:
        own, reduced = self._standings_now()
        levels = self._best_levels(own + self.widening - self.margin, reduced + self.margin)
        levels = np.minimum(levels, self.ceilings + self.widening)
        lower, upper = self.standings.band(levels, self.slack + self.widening)
        # Where the carry alone passes the level, one request is already a whole request too many.
        self._set_bands(lower, np.where(upper < 0, -np.ceil(self.solution.typical_value), upper))


class CalledLevels(Levels):
    """For a profit function. The kernel sums stand-in values, and the bands correct for them."""

    exact = False

    def __init__(
        self, solution: Solution, views: Views, goal: Goal, profits: CallableProfits
    ) -> None:
        super().__init__(solution, views, goal)
        self.profits = profits
        self.worth = lru_cache(maxsize=4 * self.members.size + 10_000)(self._worth)
        self.carry = np.array(solution.problem.carry, dtype=np.float64)[:, None]

    def recentre(self) -> None:
        own, reduced = self._standings_now()
        levels = self._best_levels(own, reduced)
        totals, rests = self.tallies["total"], self.tallies["total"] - self.tallies["largest"]
        earned = (own * self.shares - self.carry)[self.members].sum()
        per_standing = self.shares * (totals[self.members].sum() / earned if earned > 0 else 1)
        lower = totals + _away_from_zero((levels - self.slack - own) * per_standing)
        headroom = levels - np.maximum(reduced, self.carry / self.shares)
        self._set_bands(lower, rests + _away_from_zero(headroom * per_standing))

    def confirm(self, found: Snapshot) -> bool:
        return not self._shortfall(*self._standings(found))

    def _standings_now(self) -> tuple[Floats, Floats]:
        return self._standings(self.solution.current())

    def _standings(self, found: Snapshot) -> tuple[Floats, Floats]:
        rows, valuers = self.views.feasible_rows.tolist(), self.views.valuers.tolist()
        bundles = bundles_of(self.solution.trips(found), self.solution.problem.num_requests)
        worths = [
            [self.worth(*view, tuple(sorted(bundle))) for view in zip(by_view, rows, strict=True)]
            for by_view, bundle in zip(valuers, bundles, strict=True)
        ]
        own, reduced = (np.moveaxis(np.array(worths), 2, 0) + self.carry) / self.shares
        return own, reduced

    def _worth(self, valuer: int, row: int, bundle: Sequence[int]) -> tuple[float, float]:
        """Of the part of a bundle that counts: its profit, and the least without one request."""
        feasible = self.solution.problem.feasible.distinct[row]
        removable = [request for request in bundle if feasible[request]]
        if not removable:
            return 0, -np.inf
        counted = bundle if self.is_strict else removable
        whole, least = float(self.profits.raw(valuer, counted)), np.inf
        for gone in removable:
            rest = [request for request in counted if request != gone]
            if (profit := float(self.profits.raw(valuer, rest))) > whole:
                self.profits.require_monotone(valuer, rest, counted)
            least = min(least, profit)
        return whole, least


def levels_for(solution: Solution, views: Views, goal: Goal) -> Levels:
    profits = solution.problem.profits
    if not views.count:
        return Levels(solution, views, goal)
    if isinstance(profits, CallableProfits):
        return CalledLevels(solution, views, goal, profits)
    return TalliedLevels(solution, views, goal, profits)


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
