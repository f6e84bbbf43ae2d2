"""The first stage, and both stages together."""

from dataclasses import replace

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.arguments import require_listener, require_problem
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Assignment, Plan, Run, bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.routing import choose_router, route_within, routing_reserve
from fair_assign_plugin.pipeline.settings import planned_run, require_method, start_clock

# Even with no time left, the router gets this long: enough for a small fleet.
_LEAST_ROUTING_SECONDS = 0.25


def assign(
    problem: Problem,
    *,
    fairness: str = "feq1",
    method: str = "search",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> Assignment:
    """Share the requests fairly. The result is certified, whatever the limits and after Ctrl-C.

    Parameters
    ----------
    fairness
        "feq1", "fef1" or "none".
    method
        "search" looks for the cheapest fair assignment. "paper" is Algorithm 1 or 2 as printed,
        and is also what a problem with no map gets.
    time_limit, iterations
        The search ends at whichever comes first. With neither, the time suits the size.
    seed, threads
        With the same iterations and no time limit, these fix the result.
    progress
        Called now and then with the `stage`, the `fraction` done and the best `cost`.
    """
    require_problem(problem)
    if problem.instance is None and method == "search" and fairness != "none":
        method = "paper"
    run = planned_run(problem, method, time_limit, iterations, seed, threads)
    get_ready(problem, fairness, method, progress)
    budget = start_clock(run, progress)
    with budget.catching_ctrl_c():
        return _assign_within(problem, fairness, run, budget)


def solve(
    problem: Problem,
    *,
    fairness: str = "feq1",
    method: str = "search",
    router: str | Router = "ortools",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> Plan:
    """`assign`, then `route`, within one time limit.

    The plan is always feasible, complete and fair. Where time windows, shift limits or a ban on
    reloads could not be kept as well, `plan.valid` is false and `plan.violations` says why.
    The options are those of `assign`, and the `router` of `route`.
    """
    require_problem(problem)
    problem.require_instance()
    run = planned_run(problem, method, time_limit, iterations, seed, threads)
    chosen = choose_router(router)
    get_ready(problem, fairness, method, progress)
    return both_stages(problem, fairness, chosen, run, start_clock(run, progress))


def get_ready(problem: Problem, fairness: str, method: str, progress: Listener | None) -> None:
    """Check the options and load the compiled search, before the clock starts."""
    require_method(problem, fairness, method)
    require_listener(progress)
    if method == "search":
        problem.require_instance()
        from fair_assign_plugin.search.compiling import prepare

        prepare(problem, progress)


def both_stages(
    problem: Problem,
    fairness: str,
    router: tuple[str, Router],
    run: Run,
    budget: Budget,
    original: tuple[Trips, ...] | None = None,
) -> Plan:
    """Assign, staying close to the `original` trips if there are any, and route."""
    with budget.catching_ctrl_c():
        first = budget.lasting(budget.seconds - routing_reserve(problem, budget.seconds))
        assignment = _assign_within(problem, fairness, run, first, original)
        second = budget.lasting(max(budget.seconds_left, _LEAST_ROUTING_SECONDS))
        return route_within(assignment, router, run.seed, second)


def _assign_within(
    problem: Problem,
    fairness: str,
    run: Run,
    budget: Budget,
    original: tuple[Trips, ...] | None = None,
) -> Assignment:
    trips, iterations = None, 0
    if run.method == "paper":
        algorithm = feasible_min_max if fairness == "feq1" else feasible_envy_graph
        bundles = tuple(map(tuple, algorithm(problem)))
    else:
        from fair_assign_plugin.search.annealing import search

        trips, iterations = search(
            problem, Goal(fairness), budget, run, original, stay_close=bool(original)
        )
        bundles = bundles_of(trips)
    certificate = certify(problem, bundles, fairness)
    if certificate.violations or not (certificate.fair or fairness == "none"):
        # Unreachable for monotone profits. A function that changes its answers can get here.
        raise RuntimeError(f"the checker rejected the assignment: {certificate}")
    interrupted = budget.interrupt.is_set()
    return Assignment(
        problem=problem,
        bundles=tuple(tuple(sorted(bundle)) for bundle in bundles),
        fairness=fairness,
        certificate=certificate,
        trips=trips,
        run=replace(run, iterations=iterations, seconds=budget.elapsed, interrupted=interrupted),
    )
