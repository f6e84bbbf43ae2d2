"""Turns trips into a certified plan, and says which of two plans is the better."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Assignment, Plan
from fair_assign_plugin.model.results.schedule import Trips

_FROM_TRIPS = ("bundles", "profits", "schedules", "cost")


def judged(
    problem: Problem,
    goal: Goal,
    trips: Sequence[Trips],
    off_duty: tuple[int, ...] = (),
    left_out: Sequence[int] | None = None,
) -> Plan:
    """The plan of these trips, with its certificate. Requests left out get their reasons later.

    Unless `left_out` names them, they are those that the trips lack, if limits come first.
    """
    if left_out is None:
        left_out = unserved(problem, trips) if goal.keep_limits else ()
    certificate = certify(
        problem,
        trips,
        goal.fairness,
        tolerance=goal.tolerance,
        left_out=left_out,
        off_duty=off_duty,
    )
    return Plan(
        problem=problem,
        trips=tuple(trips),
        fairness=goal.fairness,
        certificate=certificate,
        keep_limits=goal.keep_limits,
        max_price=goal.max_price,
        left_out=dict.fromkeys(left_out, ""),
        off_duty=off_duty,
    )


def rejudged(plan: Plan, goal: Goal) -> Plan:
    """The same trips, held to another goal."""
    if goal == goal_of(plan):
        return plan
    fresh = judged(plan.problem, goal, plan.trips, plan.off_duty)
    return _with_figures_of(plan, replace(fresh, run=plan.run, padding=plan.padding, day=plan.day))


def amended(plan: Plan, **changes: Any) -> Plan:
    """The same trips with other remarks. Unlike `replace`, it does not price them again."""
    return _with_figures_of(plan, replace(plan, **changes))


def goal_of(result: Assignment | Plan) -> Goal:
    """What a result was held to."""
    return Goal(result.fairness, result.tolerance, result.keep_limits, result.max_price)


def unserved(problem: Problem, trips: Sequence[Trips]) -> list[int]:
    """The requests that somebody could serve, and that are on no trip."""
    waiting = problem.servable.copy()
    own = problem.num_requests
    waiting[[stop for day in trips for trip in day for stop in trip if stop < own]] = False
    return [int(request) for request in waiting.nonzero()[0]]


def shortcomings(plan: Plan) -> tuple[bool, int, int]:
    """What counts before fairness and cost: validity, then priorities, then requests served."""
    priority = plan.problem.require_instance().ticks.priority
    return not plan.valid, int(priority[list(plan.left_out)].sum()), len(plan.left_out)


def failings(plan: Plan) -> tuple[bool, tuple[bool, int, int], Fraction, float]:
    """Orders plans by how far they are from their goal. Fairness is first unless limits are."""
    beyond = Fraction(0) if plan.fair_enough else plan.certificate.gap
    excess = sum(violation.amount for violation in plan.violations)
    return bool(beyond) and not plan.keep_limits, shortcomings(plan), beyond, excess


def rank(plan: Plan) -> tuple[object, Fraction, float]:
    """Orders plans that were held to one goal, the best first."""
    return failings(plan), plan.padding, plan.cost


def cheapness(plan: Plan) -> tuple[tuple[bool, int, int], float]:
    """Orders plans with no regard to fairness, the best first."""
    return shortcomings(plan), plan.cost


def _with_figures_of(priced: Plan, plan: Plan) -> Plan:
    vars(plan).update({name: vars(priced)[name] for name in _FROM_TRIPS if name in vars(priced)})
    return plan
