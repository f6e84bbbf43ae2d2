"""The second stage by itself: each driver's bundle goes to a router, whose answer is checked."""

from dataclasses import replace

from fair_assign_plugin.model.arguments import require_listener, require_result
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Assignment, Plan, bundles_of
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.advice import advice
from fair_assign_plugin.pipeline.first_order import nearest_neighbour_day
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter
from fair_assign_plugin.pipeline.judging import amended, goal_of, judged
from fair_assign_plugin.pipeline.notes import notes
from fair_assign_plugin.pipeline.padding import least_padded
from fair_assign_plugin.pipeline.settings import planned_run, start_clock


def route(
    assignment: Assignment,
    *,
    router: str | Router = "ortools",
    time_limit: float | None = None,
    seed: int = 0,
    progress: Listener | None = None,
) -> Plan:
    """Put each driver's bundle in order. No request changes driver, and no day gets worse.

    Where the profit is hours or distance driven, a shorter day that would undo fairness is not
    taken, and `plan.padding` says what it would save. `solve` and `repair` remove such padding.

    Parameters
    ----------
    router
        "ortools", "pyvrp", or any object with the method of `Router`.
    time_limit
        Seconds for all drivers together. With none, each is routed to a local optimum.
    """
    require_result(assignment)
    require_listener(progress)
    assignment.problem.require_instance()
    run = planned_run(assignment.problem, "given", time_limit, iterations=0, seed=seed)
    fleet_router = FleetRouter(assignment.problem, router, seed)
    budget = start_clock(run, progress)
    with budget.catching_ctrl_c():
        return route_within(assignment, fleet_router, budget)


def route_within(assignment: Assignment, router: FleetRouter, budget: Budget) -> Plan:
    """The plan of an assignment. Its run adds this budget's time to the assignment's."""
    problem, goal = assignment.problem, goal_of(assignment)
    given = _first_order(assignment)
    shorter = router.route(given, budget)
    terms = assignment.off_duty, list(assignment.left_out)
    plan = judged(problem, goal, shorter, *terms)
    if problem.measures_days and goal.fairness != "none" and not plan.certificate.within_tolerance:
        unrouted = judged(problem, goal, given, *terms)
        if unrouted.certificate.within_tolerance:
            plan = least_padded(unrouted, shorter, budget)
    run = replace(
        assignment.run,
        router=router.name,
        interrupted=assignment.run.interrupted or budget.interrupt.is_set(),
        unrouted=len(router.unrouted(shorter)),
    )
    plan = amended(plan, run=run, left_out=assignment.left_out, unfair=assignment.unfair)
    plan = amended(plan, notes=notes(plan), advice=advice(plan))
    return amended(plan, run=replace(run, seconds=run.seconds + budget.elapsed))


def _first_order(assignment: Assignment) -> tuple[Trips, ...]:
    """The assignment's own order, for each driver whose bundle it still matches."""
    instance = assignment.problem.require_instance()
    known = assignment.trips or ((),) * len(assignment.bundles)
    ordered = bundles_of(known, len(instance.requests))
    return tuple(
        tuple(tuple(trip) for trip in day if len(trip))
        if sorted(order) == sorted(bundle)
        else nearest_neighbour_day(instance, driver, bundle)
        for driver, (day, order, bundle) in enumerate(
            zip(known, ordered, assignment.bundles, strict=True)
        )
    )
