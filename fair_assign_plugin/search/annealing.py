"""The route-aware assignment: rounds of annealing, with the bands and weights moved in between."""

from contextlib import closing

from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Progress
from fair_assign_plugin.model.results.plan import Run
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.search.cooling import rounds
from fair_assign_plugin.search.fairness_first import FairnessFirst
from fair_assign_plugin.search.limits_first import LimitsFirst
from fair_assign_plugin.search.thread_pool import ThreadPool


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
    """Each driver's trips in the best solution found, and the iterations that it took.

    Parameters
    ----------
    start
        Trips to start from. Requests that they lack are added.
    stay_close
        Pay for each request that leaves the driver whom `start` gives it to.
    warmth
        The first temperature, as a share of the usual one.
    """
    if not problem.servable.any():
        return ((),) * problem.num_drivers, 0
    kind = LimitsFirst if goal.keep_limits else FairnessFirst
    searcher, iterations = kind(problem, goal, run, start or (), stay_close, warmth), 0
    threads = len(searcher.solution.threads)
    with closing(ThreadPool(threads)) as pool:
        for round_ in rounds(budget, int(problem.servable.sum()), threads):
            iterations += round_.iterations
            searcher.run_round(round_, max(round_.spent, iterations / budget.iterations), pool)
            budget.report(Progress(stage="assign", fraction=round_.spent, cost=searcher.cost()))
    return searcher.result(), iterations
