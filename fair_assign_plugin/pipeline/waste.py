"""Sets equal days beside those of other plans, and says where equality is dear or helps nobody."""

from collections.abc import Iterator
from dataclasses import replace

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.judging import shortcomings

_TRADE_OFFS = "To give a little, use --tolerance or --max-price; compare --curve shows the prices."
_DEAR = 0.15  # above the total or the cost with no fairness
_WASTED = 0.1  # of the total, if it can be saved with no day noticeably longer
_NOTICEABLE = 0.05  # of the total or of the longest day
_SLACK = 1 + _NOTICEABLE
_MOST_CELLS = 2_000_000  # drivers × requests, since capped drivers all differ


def capped_problem(plan: Plan, unfair: Plan) -> Problem | None:
    """The problem in which nobody's day may be noticeably longer, if waste is likely."""
    problem, instance = plan.problem, plan.problem.require_instance()
    days = _lengths(plan)
    is_small = problem.num_drivers * problem.num_requests <= _MOST_CELLS
    if not (is_small and plan.as_asked and _above(sum(days), sum(_lengths(unfair))) > _DEAR):
        return None
    drivers = (
        replace(driver, max_duration=min(driver.max_duration, _SLACK * day))
        if problem.profit_name == "hours"
        else replace(driver, max_distance=min(driver.max_distance, _SLACK * day))
        for driver, day in zip(instance.drivers, days, strict=True)
    )
    capped = replace(instance, drivers=tuple(drivers), reloads=instance.may_reload)
    return problem.replace(instance=capped, shares="equal", carry=None)


def beside_unfair(plan: Plan, leaner: Plan | None = None) -> Iterator[str]:
    """The notes on a plan's days. `leaner` is what a search of the capped problem found."""
    unfair, instance = plan.unfair, plan.problem.require_instance()
    if unfair is None or not plan.problem.measures_days or not any(plan.bundles):
        return
    by_hours = plan.problem.profit_name == "hours"
    shown = instance.show_duration if by_hours else instance.show_distance
    days, free = _lengths(plan), _lengths(unfair)
    totals = f"The days add up to {shown(sum(days))}, and the longest is {shown(max(days))}."
    if unfair.trips == plan.trips:
        yield f"{totals} No cheaper plan was found with no fairness."
        return
    yield (
        f"{totals} With no fairness they would add up to {shown(sum(free))}, and the longest "
        f"would be {shown(max(free))}{'' if unfair.valid else ', in a plan that breaks limits'}."
    )
    if shortcomings(unfair) > shortcomings(plan) or plan.max_price is not None:
        return
    added = _above(sum(days), sum(free))
    price = max(added, _above(plan.cost, unfair.cost))
    if leaner is not None and (saved := _saved(plan, leaner)) > _WASTED:
        yield (
            f"Equality is waste here: with nobody's day more than {_NOTICEABLE:.0%} longer, the "
            f"days could add up to {shown(sum(_lengths(leaner)))}, which is {saved:.0%} less. "
            f"Nobody gains from the rest. {_TRADE_OFFS}"
        )
    elif added > _NOTICEABLE and _above(max(free), max(days)) < _NOTICEABLE:
        yield (
            f"Equality is waste here: it adds {added:.0%} to the total and hardly shortens the "
            f"longest day, if at all. {_TRADE_OFFS}"
        )
    elif price > _DEAR:
        dearer = f"it costs {price:.0%} more than with no fairness"
        yield f"Equality is dear here: {dearer}. {_TRADE_OFFS}"


def _saved(plan: Plan, leaner: Plan) -> float:
    """The share of the total that the other plan saves, if it is valid and keeps the caps."""
    days, lean = _lengths(plan), _lengths(leaner)
    is_gain = leaner.valid and all(new <= _SLACK * old for new, old in zip(lean, days, strict=True))
    return -_above(sum(lean), sum(days)) if is_gain else 0


def _lengths(plan: Plan) -> list[float]:
    by_hours = plan.problem.profit_name == "hours"
    return [day.hours if by_hours else day.distance for day in plan.schedules]


def _above(amount: float, base: float) -> float:
    return amount / base - 1 if base else 0
