"""What a reader of a plan should know beyond its verdict. Every output shows these sentences."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from fair_assign_plugin.fairness.catching_up import distortion
from fair_assign_plugin.fairness.checker import extra_work
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number, counted, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import Schedule, schedule
from fair_assign_plugin.pipeline.judging import shortcomings

_TRADE_OFFS = "To give a little, use --tolerance or --max-price; compare --curve shows the prices."
_DEAR = 0.15  # above the cost with no fairness
_NOTICEABLE = 0.02  # of a total or of the longest day
_FAR = 0.85  # of the longest day: a request that takes this much alone sets its length
_LATE_FACTOR, _LATE_SECONDS = 1.1, 0.5


def notes(plan: Plan) -> tuple[str, ...]:
    """The notes on the plan itself. `overrun` has the one on its run."""
    writers = (_extra_work, _padding, _beside_unfair, _price_paid, _distortion, _straight_lines)
    return tuple(note for writer in writers for note in writer(plan))


def overrun(time_limit: float | None, seconds: float) -> tuple[str, ...]:
    """A note, if the run took clearly longer than its limit."""
    if time_limit is None or seconds <= _LATE_FACTOR * time_limit + _LATE_SECONDS:
        return ()
    return (
        f"The time limit of {show(time_limit)} s was too short to keep: making and checking "
        f"this plan took {show(seconds, 1)} s.",
    )


def called_for_fairness(plan: Plan, fewest: int | None) -> tuple[str, ...]:
    """A note, if more drivers work than the `fewest` who could serve everything."""
    working = plan.problem.num_drivers - len(plan.off_duty)
    if fewest is None or working <= fewest or not plan.as_asked:
        return ()
    opening = f"{working:,} drivers work where {fewest:,} could serve everything, because"
    if plan.problem.absence == "excuse" or not has_arrears(plan.problem):
        return (f"{opening} no valid, fair plan was found for so few. --tolerance may allow it.",)
    return (
        f"{opening} those who are behind from earlier days cannot catch up within the limits. "
        "To keep the smaller crew, and even out days off by later days off, use --absence excuse.",
    )


def has_arrears(problem: Problem) -> bool:
    """Whether earlier days leave any driver behind another."""
    return len({problem.standing(d, Fraction(0)) for d in range(problem.num_drivers)}) > 1


def _extra_work(plan: Plan) -> Iterator[str]:
    if plan.fairness == "feq1" and plan.certificate.fair:
        note = extra_work(plan.problem, plan.trips, off_duty=plan.off_duty)
        yield from filter(None, [note])


def _padding(plan: Plan) -> Iterator[str]:
    if plan.padding:
        amount = plan.problem.show_profit(plan.padding)
        mend = "Repair" if plan.run.method == "given" else "A longer search (--time-limit)"
        yield (
            f"{amount} of these days is padding: a better order of the same stops would save it. "
            f"{mend} may find a fair plan without it."
        )
    if plan.problem.measures_days and plan.run.unrouted:
        yield (
            f"Time ran out before the days of {counted(plan.run.unrouted, 'driver')} "
            "were checked for padding."
        )


def _beside_unfair(plan: Plan) -> Iterator[str]:
    """Equal days are not always short days."""
    unfair, problem = plan.unfair, plan.problem
    if unfair is None or not problem.measures_days or not any(plan.bundles):
        return
    shown = _shower(problem)
    days, free = ([_length(problem, day) for day in p.schedules] for p in (plan, unfair))
    added = _above(sum(days), sum(free))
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
    price = max(added, _above(plan.cost, unfair.cost))
    far, alone = _farthest(problem, plan)
    if added > _NOTICEABLE and _above(max(free), max(days)) < _NOTICEABLE:
        yield (
            f"Equality is waste here: it adds {added:.0%} to the total and hardly shortens the "
            f"longest day, if at all. {_TRADE_OFFS}"
        )
    elif added > _DEAR and alone >= _FAR * max(days):
        yield (
            f"Equality is waste here: request {problem.request_ids[far]} alone takes "
            f"{shown(alone)}, so the longest day cannot be much shorter, and nobody gains when the "
            f"other days grow to match it. The total is {added:.0%} higher. {_TRADE_OFFS}"
        )
    elif price > _DEAR:
        yield f"Equality is dear here: {price:.0%} above the plan with no fairness. {_TRADE_OFFS}"


def _price_paid(plan: Plan) -> Iterator[str]:
    if plan.max_price is not None and plan.unfair and plan.unfair.trips != plan.trips:
        gap, free = (plan.problem.show_profit(p.certificate.gap) for p in (plan, plan.unfair))
        yield (
            f"Of the {show(plan.max_price)}% allowed, this plan costs "
            f"{_above(plan.cost, plan.unfair.cost):.1%} more than the cheapest found, and has "
            f"a gap of {gap} against {free}."
        )


def _distortion(plan: Plan) -> Iterator[str]:
    if plan.fairness != "none" and plan.problem.ledger.entries:
        yield from filter(None, [distortion(plan.problem, plan.profits)])


def _straight_lines(plan: Plan) -> Iterator[str]:
    if plan.problem.require_instance().straight_line:
        yield (
            "Distances and times are estimated from straight lines, so real days will differ. "
            "For times on the road, use --roads or --matrix."
        )


def _length(problem: Problem, day: Schedule) -> float:
    return day.hours if problem.profit_name == "hours" else day.distance


def _shower(problem: Problem) -> Callable[[Number], str]:
    instance = problem.require_instance()
    return instance.show_duration if problem.profit_name == "hours" else instance.show_distance


def _above(amount: float, base: float) -> float:
    return amount / base - 1 if base else 0


def _farthest(problem: Problem, plan: Plan) -> tuple[int, float]:
    """The served request that is farthest from every depot, and its shortest day alone."""
    instance = problem.require_instance()
    served = np.array([request for bundle in plan.bundles for request in bundle])
    far = int(served[np.argmax(instance.ticks.remoteness[served])])
    takers = np.flatnonzero(problem.feasible.column(far)).tolist() or [0]
    trips = (instance.stops_of(far),)
    return far, min(_length(problem, schedule(instance, driver, trips)) for driver in takers)
