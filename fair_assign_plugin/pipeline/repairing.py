"""Making somebody else's plan fair, with few changes."""

from collections import Counter

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter
from fair_assign_plugin.pipeline.judging import amended, judged
from fair_assign_plugin.pipeline.left_out import Fitting
from fair_assign_plugin.pipeline.notes import notes
from fair_assign_plugin.pipeline.padding import padded
from fair_assign_plugin.pipeline.planner import Days, Planner
from fair_assign_plugin.pipeline.roster import Roster
from fair_assign_plugin.pipeline.settings import get_ready, planned_run, read_goal
from fair_assign_plugin.pipeline.strategy import best_plan, remarked, settled, with_unfair

_ROUTING_SHARE = 0.3


def repair(
    plan: Plan,
    *,
    fairness: str | None = None,
    tolerance: Number | str | None = None,
    max_price: float | None = None,
    keep_limits: bool | None = None,
    router: str | Router = "ortools",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> Repair:
    """Make a plan valid and fair, adding little cost and moving few requests.

    A valid and complete plan that is already fair keeps its trips, unless its hours or distance
    driven are padded. `max_price` counts from the given plan, once that is valid. Drivers who are
    off duty stay so, unless the problem asks for the drivers needed. The options are those of
    `solve`.
    """
    if not isinstance(plan, Plan):
        raise InputError("repair takes a Plan; for a file or for trips, pass audit(...).plan")
    problem = plan.problem.proven_by(plan.trips)
    goal = read_goal(problem, fairness, "search", tolerance, max_price, keep_limits)
    run = planned_run(problem, "search", time_limit, iterations, seed, threads)
    fleet_router = FleetRouter(problem, router, run.seed)
    original = judged(problem, goal, plan.trips, plan.off_duty)
    reasons = Fitting(original, insert=False).reasons if original.left_out else {}
    original = amended(original, run=plan.run, day=plan.day, left_out=reasons, padding=plan.padding)
    is_sound = _is_sound(original)
    may_be_padded = problem.measures_days and goal.fairness != "none"
    if is_sound and not may_be_padded and not problem.require_instance().drivers_needed:
        original = amended(original, notes=notes(original))
        return Repair(original=original, plan=original)

    get_ready(problem, "search", progress)
    planner = Planner(problem, goal, run, fleet_router, progress)
    with planner.clock.catching_ctrl_c():
        planner.employ(_workers(plan))
        start = _whole_requests(problem, plan.trips)
        if may_be_padded:
            start = planner.route(start, _ROUTING_SHARE, is_result=True)
            original = padded(original, start) if original.valid else original
        original = amended(original, notes=notes(original))
        shortened = planner.judge(start) if is_sound else None
        repaired = _repaired(
            planner, start, shortened if shortened and _is_sound(shortened) else None
        )
        repaired = remarked(planner, settled(planner, repaired))
    return Repair(original=original, plan=amended(repaired, day=plan.day))


def _is_sound(plan: Plan) -> bool:
    is_fair = plan.fairness == "none" or plan.certificate.within_tolerance
    return plan.valid and is_fair and not plan.left_out


def _repaired(planner: Planner, start: Days, sound: Plan | None) -> Plan:
    """A plan that is `sound` already gives way only to one with fewer drivers, if they count."""
    if sound is None:
        return best_plan(planner, start)
    working = _workers(sound)
    if planner.problem.require_instance().drivers_needed:
        if len(Roster(planner, start).fewest_possible()) < len(working):
            plan = best_plan(planner, start)
            if plan.as_asked and len(plan.off_duty) > len(sound.off_duty):
                return plan
        planner.employ(working)
    return with_unfair(planner, sound)


def _workers(plan: Plan) -> list[int]:
    """The drivers on duty, and any who is off duty while a request has nobody else."""
    problem, feasible = plan.problem, plan.problem.feasible
    working = sorted(set(range(problem.num_drivers)) - set(plan.off_duty))
    uncovered = problem.servable & ~feasible.distinct[feasible.row_of[working]].any(axis=0)
    called = []
    for driver in range(problem.num_drivers) if uncovered.any() else ():
        if (feasible[driver] & uncovered).any():
            called.append(driver)
            uncovered &= ~feasible[driver]
    return [*working, *called] or list(range(problem.num_drivers))


def _whole_requests(problem: Problem, trips: Days) -> Days:
    """The trips without any shipment that is not one pickup and then one delivery on one trip."""
    ticks = problem.require_instance().ticks
    if not ticks.has_shipments:
        return trips
    pickup_of, request_of = ticks.pickup_of.tolist(), ticks.request_of.tolist()
    visits = Counter(request_of[stop] for day in trips for trip in day for stop in trip)

    def whole(trip: tuple[int, ...]) -> tuple[int, ...]:
        at = {stop: position for position, stop in enumerate(trip)}

        def is_whole(request: int) -> bool:
            pickup = pickup_of[request]
            in_order = at.get(pickup, len(trip)) < at.get(request, -1)
            return pickup < 0 or (in_order and visits[request] == 2)

        return tuple(stop for stop in trip if is_whole(request_of[stop]))

    return tuple(tuple(filter(None, map(whole, day))) for day in trips)
