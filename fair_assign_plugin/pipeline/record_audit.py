"""Re-prices, validates and judges a plan from anywhere, trusting no figure written in it."""

from collections import Counter
from collections.abc import Iterator

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import check
from fair_assign_plugin.fairness.pair_sentences import opening
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.ledger import new_key
from fair_assign_plugin.model.given.measures import parse_tolerance
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.tour_routes import split_tour
from fair_assign_plugin.model.numbers import Number, counted
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.certificate import NOTIONS, notions_for, require_notion
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline import stated_figures
from fair_assign_plugin.pipeline.fleet_routing import FleetRouter, full_effort
from fair_assign_plugin.pipeline.judging import amended, goal_of, judged, unserved
from fair_assign_plugin.pipeline.left_out import Fitting
from fair_assign_plugin.pipeline.notes import notes
from fair_assign_plugin.pipeline.padding import padded
from fair_assign_plugin.pipeline.placement import Placement
from fair_assign_plugin.pipeline.plan_fleet import with_fleet_of
from fair_assign_plugin.pipeline.settings import limits_come_first

_MOST_ROUTING_EFFORT = 3  # estimated seconds; the estimate keeps an audit repeatable
_MOST_NEEDS = 10


def audit_record(
    problem: Problem,
    record: PlanRecord,
    *,
    fairness: str | None = None,
    tolerance: Number | str | None = None,
    keep_limits: bool | None = None,
) -> Audit:
    """Say whether a recorded plan is valid, and under which notions it is fair."""
    require_problem(problem)
    record = split_tour(record, problem.require_instance())
    problem = _for_record(problem, record)
    fairness = problem.default_fairness if fairness is None else fairness
    allowed = parse_tolerance(tolerance, problem)
    limits_first = limits_come_first(problem, keep_limits)
    if record.day in problem.ledger.entries:
        raise InputError(
            f"the carry-over already holds the day of {record.name}; carry only earlier days"
        )
    placed = Placement(problem, record)
    problem = problem.proven_by(placed.trips)
    require_notion(problem, fairness, (*NOTIONS, "none"))
    left_out = unserved(problem, placed.trips)
    if not limits_first:
        left_out = [r for r in left_out if keep_limits is None and r in placed.left_out]
    goal = Goal(fairness, allowed, limits_first or bool(left_out))
    plan = judged(problem, goal, placed.trips, placed.off_duty, left_out)
    if left_out:
        plan = amended(plan, left_out=Fitting(plan, insert=False).reasons)
    plan, padding_notes = _with_padding(plan)
    plan = amended(plan, notes=notes(plan), day=record.day or new_key())
    plan, time_notes = stated_figures.on_stated_times(plan, record)
    # A plan with unknown stops has no true cost to hold its claim against.
    false_cost, cost_notes = ([], []) if placed.unknown else stated_figures.judge_cost(plan, record)
    certificates = {
        notion: plan.certificate
        if notion == plan.certificate.notion
        else check(
            problem,
            plan.trips,
            fairness=notion,
            tolerance=allowed,
            left_out=left_out,
            off_duty=plan.off_duty,
        )
        for notion in notions_for(problem)
    }
    return Audit(
        plan=plan,
        certificates=certificates,
        violations=(*placed.unknown, *false_cost, *plan.violations),
        claimed_cost=record.cost,
        notes=(
            *placed.notes,
            *_unmet_needs(plan),
            *_exemptions(plan, limits_first),
            *padding_notes,
            *time_notes,
            *cost_notes,
            *stated_figures.differences(plan, record),
        ),
    )


def _for_record(problem: Problem, record: PlanRecord) -> Problem:
    instance = problem.require_instance()
    fitted = with_fleet_of(instance, record)
    if fitted.drivers == instance.drivers:
        return problem
    try:
        return problem.replace(instance=fitted)
    except InputError:
        # Shares, pay or values were given by driver, and that names the fleet.
        return problem


def _unmet_needs(plan: Plan) -> Iterator[str]:
    """Why drivers may not serve requests that they were given, once for each driver and need."""
    problem, instance = plan.problem, plan.problem.require_instance()
    if instance.allowed is None:
        return
    unmet: Counter[tuple[int, str]] = Counter(
        (driver, need)
        for driver, bundle in enumerate(plan.bundles)
        for request in bundle
        if (need := instance.needs.get(problem.request_ids[request]))
        if not instance.allowed[driver][request]
    )
    for (driver, need), count in unmet.most_common(_MOST_NEEDS):
        yield (
            f"{opening(problem.driver_labels[driver])} may not serve {counted(count, 'request')} "
            f"of this plan, which {'needs' if count == 1 else 'need'} {need}."
        )


def _exemptions(plan: Plan, limits_first: bool) -> Iterator[str]:
    """What the audit lets pass only because the plan itself says so."""
    if plan.left_out and not limits_first:
        yield (
            f"The plan lists {counted(len(plan.left_out), 'request')} as left out to keep the "
            "limits, so they do not count as missing."
        )
    if plan.off_duty and not plan.problem.require_instance().drivers_needed:
        yield (
            f"The plan lists {counted(len(plan.off_duty), 'driver')} as off duty, "
            "so fairness is judged among the others."
        )


def _with_padding(plan: Plan) -> tuple[Plan, list[str]]:
    """Where the length of a day is its profit, what the router would take off a valid plan."""
    problem = plan.problem
    if not problem.measures_days or not plan.valid or not any(plan.trips):
        return plan, []
    if full_effort(problem, plan.trips) > _MOST_ROUTING_EFFORT:
        return plan, ["These days would take an audit too long to check for padding; repair does."]
    shorter = FleetRouter(problem, "ortools", seed=0).route(plan.trips, Budget())
    plan = padded(plan, shorter)
    if not (plan.padding and plan.certificate.within_tolerance):
        return plan, []
    bare = judged(problem, goal_of(plan), shorter, plan.off_duty, list(plan.left_out)).certificate
    if bare.within_tolerance:
        return plan, []
    gap = problem.show_profit(bare.gap)
    return plan, [f"The verdict rests on padding: with each day in a good order the gap is {gap}."]
