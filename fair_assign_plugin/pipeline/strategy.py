"""The steps of a run, in order: who works, the plan with no fairness, the plan, and its remarks."""

from dataclasses import replace

from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.advice import advice
from fair_assign_plugin.pipeline.frontier import within_price
from fair_assign_plugin.pipeline.judging import (
    amended,
    cheapness,
    failings,
    goal_of,
    judged,
    rank,
    rejudged,
)
from fair_assign_plugin.pipeline.left_out import Fitting
from fair_assign_plugin.pipeline.notes import called_for_fairness, notes, overrun
from fair_assign_plugin.pipeline.planner import Days, Planner, without_fairness
from fair_assign_plugin.pipeline.proofs import impossibility
from fair_assign_plugin.pipeline.roster import Roster
from fair_assign_plugin.pipeline.waste import capped_problem

_UNFAIR_SHARE, _MENDING_SHARE = 0.07, 0.3
_WARMTH, _LAST_WARMTH = 0.5, 0.1


def best_plan(planner: Planner, original: Days | None = None) -> Plan:
    """The plan for the planner's goal. A repair gives the `original` trips to stay close to."""
    problem, goal = planner.problem, planner.goal
    trial = None
    if problem.require_instance().drivers_needed:
        trial = Roster(planner, original).choose()
    if goal.max_price is not None:
        return _within_price(planner, original, trial)
    start = original or (trial.trips if trial else None)
    warmth = _WARMTH if start and not original else 1
    unfair = None
    if problem.measures_days and goal.fairness != "none":
        unfair = planner.draft(without_fairness(goal), _UNFAIR_SHARE, start, warmth=warmth)
        if start is None:
            start = unfair.trips
    plan = planner.plan(goal, 1, start, stay_close=bool(original), warmth=warmth)
    if trial and not original:
        plan = min(plan, planner.routed(trial), key=rank)
    elif trial and failings(trial) < failings(plan):
        plan = planner.routed(trial)
    return amended(plan, unfair=unfair and _compared(planner, plan, unfair))


def _compared(planner: Planner, plan: Plan, unfair: Plan, share: float = 1) -> Plan:
    """Spend what padding did not need on the comparison. Returns the cheapest plan found."""
    if planner.is_spent:
        return unfair
    goal = without_fairness(planner.goal)
    if capped := capped_problem(plan, unfair):
        trips = planner.search(Goal("none"), share, plan.trips, warmth=_WARMTH, problem=capped)
        planner.leaner = planner.judge(trips, Goal("none"))
        return unfair
    cheaper = min(unfair, plan, key=cheapness).trips
    return min(unfair, planner.draft(goal, share, cheaper, warmth=_LAST_WARMTH), key=cheapness)


def with_unfair(planner: Planner, plan: Plan) -> Plan:
    """A plan that needs no search, with the plan with no fairness that day profits call for."""
    if not planner.problem.measures_days or plan.fairness == "none":
        return plan
    goal = without_fairness(planner.goal)
    unfair = planner.draft(goal, _UNFAIR_SHARE, plan.trips)
    return amended(plan, unfair=_compared(planner, plan, unfair, _UNFAIR_SHARE))


def settled(planner: Planner, plan: Plan, *, may_change: bool = True) -> Plan:
    """The plan with its reasons and its run, and an `unfair` plan that is no dearer.

    If it `may_change`, a request that was left out and fits after all is served, and where only
    the drivers needed work, any who is idle has the day off.
    """
    unfair = plan.unfair
    plan = _with_reasons(planner, plan, insert=may_change)
    idle = tuple(driver for driver, trips in enumerate(plan.trips) if not trips)
    if may_change and planner.problem.require_instance().drivers_needed and idle != plan.off_duty:
        certificate = judged(plan.problem, goal_of(plan), plan.trips, idle).certificate
        plan = amended(plan, certificate=certificate, off_duty=idle)
    _require_guarantee(plan)
    if unfair is not None:
        unfair = rejudged(min(unfair, plan, key=cheapness), without_fairness(planner.goal))
        reasons = Fitting(unfair, insert=False).reasons if unfair.left_out else {}
        unfair = amended(unfair, run=planner.recorded_run(unfair), left_out=reasons, unfair=None)
    return amended(plan, run=planner.recorded_run(plan), unfair=unfair)


def remarked(planner: Planner, plan: Plan) -> Plan:
    """A settled plan with its notes and advice. Its seconds include all that was computed."""
    is_fairness = not plan.valid and _is_valid_without_fairness(planner, plan)
    remarks = (*called_for_fairness(plan, planner.fewest), *notes(plan, planner.leaner))
    tips = advice(plan, valid_without_fairness=is_fairness)
    run = replace(plan.run, seconds=planner.clock.elapsed)
    late = () if run.interrupted else overrun(run.time_limit, run.seconds)
    return amended(plan, run=run, notes=(*remarks, *late), advice=tips)


def _within_price(planner: Planner, original: Days | None, trial: Plan | None) -> Plan:
    """A repair's price is counted from the given plan, once that is valid and complete."""
    if original is None:
        return within_price(planner, start=trial)
    given = planner.judge(original) if planner.employs_all(original) else None
    if given is None or not given.valid or given.left_out:
        goal = without_fairness(planner.goal)
        given = planner.draft(goal, _MENDING_SHARE, original, stay_close=True)
    return within_price(planner, given=planner.routed(given), original=original)


def _with_reasons(planner: Planner, plan: Plan, *, insert: bool) -> Plan:
    if not plan.left_out:
        return plan
    fitting = Fitting(plan, insert=insert)
    if len(fitting.reasons) < len(plan.left_out):
        fuller = planner.route(tuple(fitting.trips), 1, is_result=True)
        plan = planner.judge(fuller, goal_of(plan))
    return amended(plan, left_out=fitting.reasons)


def _require_guarantee(plan: Plan) -> None:
    """Unreachable for monotone profits. A function that changes its answers can get here."""
    may_give = plan.keep_limits or plan.max_price is not None or plan.problem.measures_days
    if plan.certificate.violations or not (plan.fair_enough or may_give):
        raise RuntimeError(f"the checker rejected the assignment: {plan.certificate}")


def _is_valid_without_fairness(planner: Planner, plan: Plan) -> bool:
    """Whether fairness is the cause of the broken limits, as far as a short search can tell."""
    if plan.fairness == "none":
        return False
    if plan.unfair is not None:
        return plan.unfair.valid
    if planner.clock.interrupt.is_set() or impossibility(
        plan.problem, plan.fairness, plan.tolerance
    ):
        return False
    return planner.judge(planner.aside(Goal("none"), plan.trips), Goal("none")).valid
