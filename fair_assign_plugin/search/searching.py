"""The route-aware assignment: rounds of annealing, with the bands and weights moved in between."""

import time
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.plan import Run, bundles_of
from fair_assign_plugin.model.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.schedule import Trips
from fair_assign_plugin.search.board import Board, Found
from fair_assign_plugin.search.layout import KNOBS as K
from fair_assign_plugin.search.levels import levels_for
from fair_assign_plugin.search.pressure import Pressure
from fair_assign_plugin.search.savings import savings_days
from fair_assign_plugin.search.settling import settle
from fair_assign_plugin.search.views import views_of
from fair_assign_plugin.search.zones import LEAST_CREW, draw_zones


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
    searcher = _Search(problem, fairness, budget, run, original)
    with ThreadPoolExecutor(len(searcher.board.threads)) as pool:
        searcher.anneal(pool)
    return searcher.result(), searcher.iterations


class _Search:
    def __init__(
        self,
        problem: Problem,
        fairness: str,
        budget: Budget,
        run: Run,
        original: tuple[Trips, ...] | None,
    ) -> None:
        self.problem, self.fairness, self.budget = problem, fairness, budget
        self.views = views = views_of(problem, fairness)
        threads = max(min(run.threads, problem.num_drivers // LEAST_CREW), 1)
        self.board = board = Board(problem, views, seed=run.seed, threads=threads)
        self.levels = levels_for(problem, board, views)
        self.pressure = Pressure(board, views, K["rt"] if original else 1)
        self.iterations = 0
        self.best: Found | None = None
        self.homes = bundles_of(original or ())
        board.set_homes(self.homes)
        self.levels.aim_at_equal_split()
        timed = problem.require_instance().ticks.timed
        board.load(original or (() if timed or not K['cw'] else savings_days(board, views)))
        self.pressure.fit_to_plan()
        if original:
            board.set(move_cost=K["move"] * self.pressure.leg_cost)
        if fairness != "none" and not views.count:
            settle(board, views, fairness)

    def anneal(self, pool: Executor) -> None:
        budget, requests = self.budget, int(self.problem.servable.sum())
        cycle = max(K["cycle"] * requests**2, 2000)
        began, first, phase = budget.spent(0), 0, 0.0
        longest = min(max(10 * requests, 50), K["epoch"]) * len(self.board.threads)
        longest = min(longest, max(budget.iterations // 300, 20))
        length = longest if budget.seconds == np.inf else 20
        self._round(0, pool)
        while (spent := budget.spent(self.iterations)) < 1:
            if phase >= 1:
                began, first, phase = spent, self.iterations, 0.0
                self.pressure.relax()
            now = max((self.iterations - first) / cycle, (spent - began) / (1 - began))
            effort = (self.iterations + 1000) / (spent + 1000 / min(budget.iterations, 1e5 * budget.seconds)) / requests
            self.pressure.adapt(min(now, 1), now - phase, effort)
            if phase < K["back2"] <= now and self.best:
                self.board.load(self.board.trips(self.best))
            phase = now
            if self.best is None and spent > 0.98:
                self._settle()
            clock = time.perf_counter()
            self._round(int(min(length, budget.iterations - self.iterations)), pool)
            if budget.seconds < np.inf:
                wanted = min(max(budget.seconds / 500, 0.001), 0.05)
                length = min(max(length * min(wanted / (time.perf_counter() - clock), 2), 20), longest)
            if K.get("trace") and int(spent * 40) != int(budget.spent(self.iterations) * 40):
                d = self.board.s.days
                print(f"{spent:.2f} it={self.iterations} cost={d['cost'].sum():.0f} trips={d['trips'].sum()} under={(d['under']>0).sum()} over={(d['over']>0).sum()} breach={(d['breach']>0).sum()} g={np.exp(self.pressure.g).round(2)} amt={(d['under']+d['over']).sum()/self.pressure.mean_value:.1f} L={self.board.s.tallies['lower'].max(initial=0)} best={self.best and self.best.rank}")
            budget.report(Progress(stage="assign", fraction=spent, cost=self._best_cost()))

    def result(self) -> tuple[Trips, ...]:
        if self.best is None or self.budget.interrupt.is_set():
            self._settle()
        assert self.best is not None
        trips = self.board.trips(self.best)
        if self.fairness == "none" or certify(self.problem, bundles_of(trips), self.fairness).fair:
            return trips
        # The bands are floating point for shares, curves and functions, and misjudged a near tie.
        self.board.load(trips)
        settle(self.board, self.views, self.fairness)
        return self.board.trips(self.board.current())

    def _round(self, iterations: int, pool: Executor) -> None:
        self.levels.recentre()
        if len(self.board.threads) > 1:
            self.board.divide(draw_zones(self.board))
        if not self.levels.exact:
            self._consider(self.board.run_round(0))
        self._consider(self.board.run_round(iterations, pool))
        self.iterations += iterations

    def _consider(self, found: Found | None) -> None:
        if found and (not self.best or found.rank < self.best.rank) and self.levels.confirm(found):
            self.best = found

    def _settle(self) -> None:
        """Make the plan in hand fair by force, and weigh fairness so that it stays so."""
        board = self.board
        if self.views.count:
            settle(board, self.views, self.fairness)
            board.set_homes(self.homes)
            board.set(pinned=False)
            board.load(board.trips(board.current()))
            self.pressure.insist()
        if not self.best or board.current().rank < self.best.rank:
            self.best = board.current()

    def _best_cost(self) -> float | None:
        if self.best is None or self.homes:
            return None
        return self.best.rank[1] / self.problem.require_instance().ticks.scale
