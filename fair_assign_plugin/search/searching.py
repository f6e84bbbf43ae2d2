"""The route-aware assignment: rounds of annealing, with the bands and weights moved in between."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.plan import Run, bundles_of
from fair_assign_plugin.model.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.schedule import Trips
from fair_assign_plugin.search.board import Board, Found
from fair_assign_plugin.search.levels import levels_for
from fair_assign_plugin.search.pacing import Moment, moments
from fair_assign_plugin.search.pressure import Pressure
from fair_assign_plugin.search.savings import savings_days
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.team import Team
from fair_assign_plugin.search.views import views_of
from fair_assign_plugin.search.zones import LEAST_CREW, ZONE_ROUNDS, draw_zones

MOVE_COST = 0.12  # in a repair, typical legs for each request that changes driver
REPAIR_WARMTH = 0.4  # of the usual first temperature
# Shares of the budget: with no fair plan seen since the first, one is forced at the second.
NEAR_THE_END, SETTLE_AT = 0.8, 0.97


def search(
    problem: Problem,
    fairness: str,
    budget: Budget,
    run: Run,
    original: tuple[Trips, ...] | None = None,
) -> tuple[tuple[Trips, ...], int]:
    """Each driver's trips in the best fair plan found, and the iterations that it took.

    With `original` trips, the search starts there and pays for each request that changes driver.
    """
    if not problem.servable.any():
        return ((),) * problem.num_drivers, 0
    searcher, iterations = _Search(problem, fairness, run, original or ()), 0
    threads = len(searcher.board.threads)
    with closing(Team(threads)) as team:
        for moment in moments(budget, int(problem.servable.sum()), threads):
            iterations += moment.iterations
            searcher.run_round(moment, max(moment.spent, iterations / budget.iterations), team)
            budget.report(Progress(stage="assign", fraction=moment.spent, cost=searcher.cost()))
    return searcher.result(), iterations


class _Search:
    def __init__(
        self, problem: Problem, fairness: str, run: Run, original: Sequence[Trips]
    ) -> None:
        self.problem, self.fairness = problem, fairness
        self.views = views = views_of(problem, fairness)
        threads = max(min(run.threads, problem.num_drivers // LEAST_CREW), 1)
        self.board = board = Board(problem, views, seed=run.seed, threads=threads)
        self.levels = levels_for(problem, board, views)
        self.pressure = Pressure(board, views, REPAIR_WARMTH if original else 1)
        self.homes = bundles_of(tuple(original))
        self.rounds = count()
        self.best: Found | None = None
        self.must_settle = True  # until a fair plan is seen near the end
        self._start_from(original)

    def run_round(self, moment: Moment, spent_after: float, team: Team) -> None:
        board = self.board
        if self.must_settle and spent_after > SETTLE_AT:
            self._settle()
        self.pressure.adapt(moment)
        self.levels.recentre()
        needs_borders = next(self.rounds) % ZONE_ROUNDS == 0 or not board.is_divided
        if needs_borders and len(board.threads) > 1:
            board.divide(draw_zones(board))
        # Where the bands are not exact, a false best could hide that the round starts fair.
        for iterations in (moment.iterations,) if self.levels.exact else (0, moment.iterations):
            found = board.run_round(iterations, team)
            if self._keep_if_fair(found) and moment.spent > NEAR_THE_END:
                self.must_settle = False

    def cost(self) -> float | None:
        """Of the best fair plan so far. A repair's own measure is no cost to show."""
        if self.best is None or self.homes:
            return None
        return self.best.rank[1] / self.problem.require_instance().ticks.scale

    def result(self) -> tuple[Trips, ...]:
        if self.must_settle:
            self._settle()
        trips = self.board.trips(self.best or self.board.current())
        if self.fairness == "none" or certify(self.problem, bundles_of(trips), self.fairness).fair:
            return trips
        # Shares, curves and functions are banded in floating point, which misjudged a near tie.
        self.board.load(trips)
        settle(self.board, self.views, self.fairness)
        return self.board.trips(self.board.current())

    def _start_from(self, original: Sequence[Trips]) -> None:
        board, is_timed = self.board, self.problem.require_instance().ticks.timed
        board.set_homes(self.homes)
        self.levels.aim_at_equal_split()
        board.load(original if original or is_timed else savings_days(board, self.views))
        self.pressure.fit_to_plan()
        if original:
            board.set(move_cost=MOVE_COST * self.pressure.leg_cost)
        if self.fairness != "none" and not self.views.count:
            settle(board, self.views, self.fairness)  # and the requests stay pinned
        self.levels.recentre()
        self._keep_if_fair(board.run_round(0))

    def _keep_if_fair(self, found: Found | None) -> bool:
        """Whether it is fair. It is kept if it is also the best."""
        if found is None or not self.levels.confirm(found):
            return False
        self._keep(found)
        return True

    def _keep(self, fair: Found) -> None:
        if self.best is None or fair.rank < self.best.rank:
            self.best = fair

    def _settle(self) -> None:
        """Make the plan in hand fair by force, and weigh fairness so that it stays so."""
        board, self.must_settle = self.board, False
        self.levels.recentre()
        if not self._keep_if_fair(board.run_round(0)):
            settle(board, self.views, self.fairness)
            board.set_homes(self.homes)
            board.set(pinned=False)
            board.load(board.trips(board.current()))
            self._keep(board.current())
        self.pressure.insist()
