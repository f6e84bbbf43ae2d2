"""What a reader of a plan should know beyond its verdict. Every output shows these sentences."""

from collections.abc import Iterator
from fractions import Fraction

from fair_assign_plugin.fairness.catching_up import distortion
from fair_assign_plugin.fairness.checker import extra_work
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.earlier_days import credits_days_off, really_earned
from fair_assign_plugin.pipeline.waste import beside_unfair

_LATE_FACTOR, _LATE_SECONDS = 1.1, 0.5
_UNEQUAL_FACTOR, _UNEQUAL_HOURS = 1.3, 1  # between two days, for the same share


def notes(plan: Plan, leaner: Plan | None = None) -> tuple[str, ...]:
    """The notes on the plan itself. `leaner` is as `beside_unfair` takes it."""
    return (
        *_days_off(plan),
        *_unequal_days(plan),
        *_extra_work(plan),
        *_padding(plan),
        *beside_unfair(plan, leaner),
        *_price_paid(plan),
        *_distortion(plan),
        *_straight_lines(plan),
    )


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


def _days_off(plan: Plan) -> Iterator[str]:
    """A verdict that rests on credits for days off is not one on the real totals."""
    problem = plan.problem
    if plan.fairness == "none" or not credits_days_off(problem):
        return
    totals = [
        sum(pair, Fraction(0)) for pair in zip(really_earned(problem), plan.profits, strict=True)
    ]
    ranked = sorted(range(problem.num_drivers), key=lambda d: totals[d] / problem.shares[d])
    least, most = (
        f"{problem.show_profit(totals[driver])} ({problem.driver_labels[driver]})"
        for driver in (ranked[0], ranked[-1])
    )
    by_share = ", ranked share for share," if len(set(problem.shares)) > 1 else ""
    yield (
        "The verdict counts each earlier day off as an average day's work. The real totals"
        f"{by_share} run from {least} to {most}, and those furthest behind are called first."
    )


def _unequal_days(plan: Plan) -> Iterator[str]:
    """A plan that is fair by another measure may still give one driver a far longer day."""
    problem, instance = plan.problem, plan.problem.require_instance()
    if not instance.hour or problem.profit_name == "hours" or plan.fairness == "none":
        return
    shares = problem.shares
    working = [driver for driver, bundle in enumerate(plan.bundles) if bundle and shares[driver]]
    if not working or not plan.certificate.within_tolerance or has_arrears(problem):
        return
    full = max(shares[driver] for driver in working)
    days = {driver: plan.schedules[driver].hours for driver in working}
    scaled = {driver: day * float(full / shares[driver]) for driver, day in days.items()}
    most, least = max(scaled, key=scaled.__getitem__), min(scaled, key=scaled.__getitem__)
    bound = max(_UNEQUAL_FACTOR * scaled[least], scaled[least] + _UNEQUAL_HOURS * instance.hour)
    if scaled[most] > bound:
        longer, shorter = (
            f"{problem.driver_labels[driver]} works {instance.show_duration(days[driver])}"
            for driver in (most, least)
        )
        even = "" if shares[most] == shares[least] else " even for their shares"
        yield (
            f"The days are unequal{even}: {longer}, and {shorter}. This plan evens out "
            f"{problem.profit_label}, not time. For days of equal length, use --profit hours."
        )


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


def _price_paid(plan: Plan) -> Iterator[str]:
    if plan.max_price is not None and plan.unfair and plan.unfair.trips != plan.trips:
        price = plan.cost / plan.unfair.cost - 1 if plan.unfair.cost else 0
        gap, free = (plan.problem.show_profit(p.certificate.gap) for p in (plan, plan.unfair))
        yield (
            f"Of the {show(plan.max_price)}% allowed, this plan costs "
            f"{price:.1%} more than the cheapest found, and has "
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
