"""The route-aware assignment: rounds of annealing, with the bands and weights moved in between."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.results.plan import Run, bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.cooling import Round, rounds
from fair_assign_plugin.search.decomposition import LEAST_DRIVERS, ZONE_ROUNDS, split_by_area
from fair_assign_plugin.search.levels import levels_for
from fair_assign_plugin.search.penalties import PenaltyManager
from fair_assign_plugin.search.savings import savings_days
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.solution import Snapshot, Solution
from fair_assign_plugin.search.thread_pool import ThreadPool
from fair_assign_plugin.search.views import views_of

MOVE_COST = 0.12  # in a repair, typical legs for each request that changes driver
REPAIR_WARMTH = 0.4  # of the usual first temperature
# Shares of the budget: with no fair plan seen since the first, one is forced at the second.
NEAR_THE_END, SETTLE_AT = 0.8, 0.97


def search(
    problem: Problem,
    goal: Goal,
    budget: Budget,
    run: Run,
    start: tuple[Trips, ...] | None = None,
    *,
    stay_close: bool = False,
    warmth: float = 1.0,
) -> tuple[tuple[Trips, ...], int]:
    """Each driver's trips in the best fair plan found, and the iterations that it took.

    With `original` trips, the search starts there and pays for each request that changes driver.
    """
    if not problem.servable.any():
        return ((),) * problem.num_drivers, 0
    searcher, iterations = _Search(problem, goal.fairness, run, start or ()), 0
    threads = len(searcher.solution.threads)
    with closing(ThreadPool(threads)) as thread_pool:
        for round_ in rounds(budget, int(problem.servable.sum()), threads):
            iterations += round_.iterations
            searcher.run_round(
                round_, max(round_.spent, iterations / budget.iterations), thread_pool
            )
            budget.report(Progress(stage="assign", fraction=round_.spent, cost=searcher.cost()))
    return searcher.result(), iterations


class _Search:
    def __init__(
        self, problem: Problem, fairness: str, run: Run, original: Sequence[Trips]
    ) -> None:
        self.problem, self.fairness = problem, fairness
        self.views = views = views_of(problem, fairness)
        threads = max(min(run.threads, problem.num_drivers // LEAST_DRIVERS), 1)
        self.solution = solution = Solution(problem, views, seed=run.seed, threads=threads)
        self.levels = levels_for(problem, solution, views)
        self.penalties = PenaltyManager(solution, views, REPAIR_WARMTH if original else 1)
        self.original_drivers = bundles_of(tuple(original))
        self.rounds = count()
        self.best: Snapshot | None = None
        self.must_settle = True  # until a fair plan is seen near the end
        self._start_from(original)

    def run_round(self, round_: Round, spent_after: float, thread_pool: ThreadPool) -> None:
        solution = self.solution
        if self.must_settle and spent_after > SETTLE_AT:
            self._settle()
        self.penalties.adapt(round_)
        self.levels.recentre()
        needs_borders = next(self.rounds) % ZONE_ROUNDS == 0 or not solution.is_divided
        if needs_borders and len(solution.threads) > 1:
            solution.divide(split_by_area(solution))
        # Where the bands are not exact, a false best could hide that the round starts fair.
        for iterations in (round_.iterations,) if self.levels.exact else (0, round_.iterations):
            found = solution.run_round(iterations, thread_pool)
            if self._keep_if_fair(found) and round_.spent > NEAR_THE_END:
                self.must_settle = False

    def cost(self) -> float | None:
        """Of the best fair plan so far. A repair's own measure is no cost to show."""
        if self.best is None or self.original_drivers:
            return None
        return self.best.rank[1] / self.problem.require_instance().ticks.scale

    def result(self) -> tuple[Trips, ...]:
        if self.must_settle:
            self._settle()
        trips = self.solution.trips(self.best or self.solution.current())
        if self.fairness == "none" or certify(self.problem, bundles_of(trips), self.fairness).fair:
            return trips
        # Shares, curves and functions are banded in floating point, which misjudged a near tie.
        self.solution.load(trips)
        settle(self.solution, self.views, self.fairness)
        return self.solution.trips(self.solution.current())

    def _start_from(self, original: Sequence[Trips]) -> None:
        solution, is_timed = self.solution, self.problem.require_instance().ticks.timed
        solution.set_original_drivers(self.original_drivers)
        self.levels.aim_at_equal_split()
        solution.load(original if original or is_timed else savings_days(solution, self.views))
        self.penalties.fit_to_plan()
        if original:
            solution.set(move_cost=MOVE_COST * self.penalties.leg_cost)
        if self.fairness != "none" and not self.views.count:
            settle(solution, self.views, self.fairness)  # and the requests stay pinned
        self.levels.recentre()
        self._keep_if_fair(solution.run_round(0))

    def _keep_if_fair(self, found: Snapshot | None) -> bool:
        """Whether it is fair. It is kept if it is also the best."""
        if found is None or not self.levels.confirm(found):
            return False
        self._keep(found)
        return True

    def _keep(self, fair: Snapshot) -> None:
        if self.best is None or fair.rank < self.best.rank:
            self.best = fair

    def _settle(self) -> None:
        """Make the plan in hand fair by force, and weigh fairness so that it stays so."""
        solution, self.must_settle = self.solution, False
        self.levels.recentre()
        if not self._keep_if_fair(solution.run_round(0)):
            settle(solution, self.views, self.fairness)
            solution.set_original_drivers(self.original_drivers)
            solution.set(pinned=False)
            solution.load(solution.trips(solution.current()))
            self._keep(solution.current())
        self.penalties.insist()
