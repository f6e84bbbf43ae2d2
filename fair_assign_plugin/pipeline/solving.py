"""The first stage, and both stages together."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.hand_overs import strict_min_max
from fair_assign_plugin.fairness.min_max import feasible_min_max
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Assignment, Plan, Run
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter
from fair_assign_plugin.pipeline.judging import amended
from fair_assign_plugin.pipeline.notes import overrun
from fair_assign_plugin.pipeline.planner import LEAST_ROUTING_SECONDS, Planner
from fair_assign_plugin.pipeline.routing import route_within
from fair_assign_plugin.pipeline.settings import get_ready, planned_run, read_goal, start_clock
from fair_assign_plugin.pipeline.strategy import best_plan, remarked, settled

_ALGORITHMS: dict[str, Callable[[Problem], Sequence[Sequence[int]]]] = {
    "feq1": feasible_min_max,
    "fef1": feasible_envy_graph,
    "strict": strict_min_max,
}


def assign(
    problem: Problem,
    *,
    fairness: str | None = None,
    method: str = "search",
    tolerance: Number | str | None = None,
    max_price: float | None = None,
    keep_limits: bool | None = None,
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
        "feq1", "strict", "fef1" or "none". By default "strict" where the profit is hours or
        distance driven, and otherwise "feq1".
    method
        "search" looks for the cheapest fair assignment. "paper" is Algorithm 1 or 2 as printed,
        and is also what a problem with no map gets. For "strict", hand-overs follow Algorithm 1.
    tolerance
        The gap to allow: a number in the profit's unit, or text such as "30min".
    max_price
        Look for the smallest gap at no more than this many per cent above the cheapest plan
        found. With a `tolerance`, no gap below that is paid for.
    keep_limits
        Never break a limit: rather leave a gap, and failing that leave requests out.
        By default this is on only for VROOM input.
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
    goal = read_goal(problem, fairness, method, tolerance, max_price, keep_limits)
    run = planned_run(problem, method, time_limit, iterations, seed, threads)
    get_ready(problem, method, progress)
    if method == "paper":
        clock = start_clock(run, progress)
        with clock.catching_ctrl_c():
            return _by_the_paper(problem, goal, run, clock)
    planner = Planner(problem, goal, run, None, progress)
    with planner.clock.catching_ctrl_c():
        plan = settled(planner, best_plan(planner))
    return Assignment(
        problem=problem,
        bundles=tuple(tuple(sorted(bundle)) for bundle in plan.bundles),
        trips=plan.trips,
        fairness=plan.fairness,
        certificate=plan.certificate,
        run=plan.run,
        keep_limits=plan.keep_limits,
        max_price=plan.max_price,
        left_out=plan.left_out,
        off_duty=plan.off_duty,
        unfair=plan.unfair,
    )


def solve(
    problem: Problem,
    *,
    fairness: str | None = None,
    method: str = "search",
    tolerance: Number | str | None = None,
    max_price: float | None = None,
    keep_limits: bool | None = None,
    router: str | Router = "ortools",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> Plan:
    """`assign`, then `route`, within one time limit.

    Unless `keep_limits` or `max_price` lets fairness give, the plan is feasible, complete and
    within the tolerance. Where limits could not be kept as well, `plan.valid` is false and
    `plan.violations` says why. `plan.as_asked` tells whether anything had to give.
    The options are those of `assign`, and the `router` of `route`.
    """
    require_problem(problem)
    problem.require_instance()
    goal = read_goal(problem, fairness, method, tolerance, max_price, keep_limits)
    run = planned_run(problem, method, time_limit, iterations, seed, threads)
    fleet_router = FleetRouter(problem, router, run.seed)
    get_ready(problem, method, progress)
    if method == "search":
        planner = Planner(problem, goal, run, fleet_router, progress)
        with planner.clock.catching_ctrl_c():
            return remarked(planner, settled(planner, best_plan(planner)))
    clock = start_clock(run, progress)
    with clock.catching_ctrl_c():
        assignment = _by_the_paper(problem, goal, run, clock)
        left = clock.lasting(max(clock.seconds_left, LEAST_ROUTING_SECONDS))
        plan = route_within(assignment, fleet_router, left)
    return amended(plan, notes=plan.notes + overrun(run.time_limit, plan.run.seconds))


def _by_the_paper(problem: Problem, goal: Goal, run: Run, clock: Budget) -> Assignment:
    bundles = _ALGORITHMS[goal.fairness](problem)
    certificate = certify(problem, bundles, goal.fairness, tolerance=goal.tolerance)
    if not certificate.fair or certificate.violations:
        # Unreachable for monotone profits. A function that changes its answers can get here.
        raise RuntimeError(f"the checker rejected the assignment: {certificate}")
    return Assignment(
        problem=problem,
        bundles=tuple(tuple(sorted(bundle)) for bundle in bundles),
        fairness=goal.fairness,
        certificate=certificate,
        run=replace(run, seconds=clock.elapsed, interrupted=clock.interrupt.is_set()),
    )
