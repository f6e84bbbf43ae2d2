"""What would help a plan that is not as asked: the cause first, then the options that mend it."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from statistics import median

from fair_assign_plugin.fairness.pair_sentences import opening
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.pipeline.proofs import (
    Limit,
    cannot_keep_up,
    shift_lengths,
    too_much_work,
)

_LONGER_SEARCH = "A longer search may find a valid plan (--time-limit)."
_SMALLER = Fraction(4, 5)  # of the fleet's usual limit for a share: less counts as small
_LIMIT_OF_CAUSE: dict[str, Limit] = {
    "overtime": "shift",
    "late": "shift",
    "extra_trip": "capacity",
    "too_many_stops": "stops",
}
_MORE_ROOM: dict[Limit, str] = {
    "capacity": "Allow reloads (--reloads), or add drivers (--drivers) or capacity.",
    "shift": "Add drivers (--drivers), or widen the windows and shift limits.",
    "stops": "Add drivers (--drivers), or raise their most stops.",
}
_SHARES: dict[Limit, tuple[str, str]] = {
    "capacity": ("a smaller vehicle", "--shares capacity"),
    "shift": ("a shorter shift", "--shares shift"),
    "stops": ("a lower limit on stops", "--shares, with a number for each driver"),
}


def advice(plan: Plan, *, valid_without_fairness: bool = False) -> tuple[str, ...]:
    """Nothing, for a plan that is as asked. The flag says that a valid, unfair plan is known."""
    if plan.as_asked:
        return ()
    if plan.serves_nothing and not plan.left_out:
        request, reason = next(iter(plan.unassigned.items()), (None, ""))
        name = "" if request is None else plan.problem.request_ids[request]
        return (f"No request can be served. Request {name}, for one: {reason}.",) if reason else ()
    if plan.valid:
        tips = [*_for_left_out(plan), *_for_gap(plan)]
    else:
        tips = [*_for_broken_limits(plan, valid_without_fairness), _keep_limits_tip(plan)]
    return tuple(dict.fromkeys(tips))


def _for_broken_limits(plan: Plan, valid_without_fairness: bool) -> Iterator[str]:
    if proof := too_much_work(plan.problem):
        yield from (proof.text, _MORE_ROOM[proof.limit])
        return
    suspects = [
        (violation.driver, _LIMIT_OF_CAUSE[violation.cause])
        for violation in plan.violations
        if violation.driver is not None and violation.cause in _LIMIT_OF_CAUSE
    ]
    causes = list(_unequal_means(plan, suspects)) if plan.fairness != "none" else []
    yield from causes
    if plan.run.method == "given":
        yield "Routing moves no request to another driver; repair does."
        return
    is_paper = plan.run.method == "paper"
    if is_paper:
        yield "The paper's algorithms ignore these limits; the search does not (--method search)."
    if causes:
        yield "Or allow a gap (--tolerance)."
    elif valid_without_fairness:
        by_time = plan.problem.profit_name == "hours" or not plan.problem.require_instance().timed
        yield (
            "Fairness is what stands in the way: a plan without it keeps every limit. Allow a gap "
            f"(--tolerance){'' if by_time else ', or share the work by time (--profit hours)'}."
        )
        yield _LONGER_SEARCH
    elif not is_paper:
        yield f"No valid plan was found, so the limits may be too tight. {_LONGER_SEARCH}"
    if not causes:
        yield from _more_room({violation.cause for violation in plan.violations})


def _more_room(causes: set[str]) -> Iterator[str]:
    if "no_route" in causes:
        yield "Some days need a leg with no route. Add drivers (--drivers), or the missing legs."
    if "extra_trip" in causes:
        yield _MORE_ROOM["capacity"]
    if "too_many_stops" in causes:
        yield _MORE_ROOM["stops"]
    if causes - {"no_route", "extra_trip", "too_many_stops"}:
        yield "Add drivers (--drivers), or widen the windows and limits named above."


def _keep_limits_tip(plan: Plan) -> str:
    gives = "some requests" if plan.fairness == "none" else "some fairness, or some requests"
    return f"For a plan that can be driven today, at the price of {gives}, use --keep-limits."


def _for_left_out(plan: Plan) -> Iterator[str]:
    if not plan.left_out:
        return
    if proof := too_much_work(plan.problem):
        yield proof.text.replace("No valid plan exists", "No valid plan serves everything", 1)
        yield _MORE_ROOM[proof.limit]
        return
    yield "Requests were left out to keep the limits. A longer search may fit more (--time-limit)."
    lacks_room = any("overload" in reason for reason in plan.left_out.values())
    may_reload = plan.problem.require_instance().may_reload
    yield _MORE_ROOM["capacity" if lacks_room and not may_reload else "shift"]


def _for_gap(plan: Plan) -> Iterator[str]:
    if plan.fair_enough:
        return
    gap = plan.problem.show_profit(plan.certificate.gap)
    if plan.max_price is not None:
        yield (
            f"A gap of {gap} is the least that was found for {plan.max_price:g}% more. "
            "Raise --max-price or --tolerance."
        )
        return
    if plan.keep_limits:
        (worst,) = plan.certificate.unfair_pairs(limit=1)
        yield from _unequal_means(plan, [(worst.driver, limit) for limit in _SHARES])
        cause = "Keeping the limits leaves"
    elif plan.run.method == "given":
        yield f"These bundles leave a gap of {gap}. Routing moves no request; repair does."
        return
    else:
        cause = "On this map a stop can shorten a day, so no fair plan is certain. That leaves"
    yield (
        f"{cause} a gap of {gap}. A longer search may narrow it (--time-limit), "
        "and --tolerance accepts it."
    )


def _unequal_means(plan: Plan, suspects: list[tuple[int, Limit]]) -> Iterator[str]:
    """Where fairness asks more of a driver than their limits allow: why, and what mends it."""
    problem = plan.problem
    # The proof counts on every driver working, and on everything being served.
    proof = None if plan.off_duty or plan.left_out else cannot_keep_up(problem, plan.tolerance)
    if proof and proof.driver is not None:
        yield proof.text
        suspects = [(proof.driver, proof.limit)]
    drivers, labels = {driver for driver, _ in suspects}, problem.driver_labels
    small = next((suspect for suspect in suspects if _is_small(problem, *suspect)), None)
    if (behind := _catching_up(problem, drivers)) is not None:
        yield (
            f"{opening(labels[behind])} has to make up for days away, on top of today's share. "
            "To excuse those days, use --absence excuse."
        )
    elif (behind := _far_behind(plan, drivers)) is not None:
        is_rota = problem.require_instance().drivers_needed and problem.absence != "excuse"
        yield (
            f"{opening(labels[behind])} is behind from earlier days (--carry), and the limits "
            "leave too little room to catch up in one day."
            + (" To even out days off by later days off, use --absence excuse." if is_rota else "")
        )
    if small:
        lacks, option = _SHARES[small[1]]
        yield (
            f"{opening(labels[small[0]])} has {lacks} than others, and needs a smaller share of "
            f"the work. Use {option}."
        )
    elif proof and behind is None:
        yield "Give the drivers shares that match their limits (--shares)."


def _catching_up(problem: Problem, drivers: Collection[int]) -> int | None:
    """The first of these drivers who stands behind the others after missing carried days."""
    if problem.absence == "excuse" or not problem.ledger.entries:
        return None
    before = [problem.standing(driver, Fraction(0)) for driver in range(problem.num_drivers)]
    usual = median(before)
    for driver in sorted(drivers, key=before.__getitem__):
        if before[driver] < usual and problem.ledger.days_missed(str(problem.driver_ids[driver])):
            return driver
    return None


def _far_behind(plan: Plan, drivers: Collection[int]) -> int | None:
    """One of these drivers whose arrears to a working colleague are much of today's profit."""
    problem = plan.problem
    busy = [driver for driver, trips in enumerate(plan.trips) if trips]
    if not (any(problem.carry) and busy and drivers):
        return None
    before = {d: problem.standing(d, Fraction(0)) for d in (*busy, *drivers)}
    driver = min(drivers, key=before.__getitem__)
    arrears = (max(before[other] for other in busy) - before[driver]) * problem.shares[driver]
    return driver if arrears > plan.profits[driver] / 4 else None


def _is_small(problem: Problem, driver: int, limit: Limit) -> bool:
    """Whether the driver's limit, for their share, is well below the best in the fleet."""
    instance = problem.require_instance()
    ticks = instance.ticks
    if limit == "capacity" and (instance.may_reload or not ticks.capacity.size):
        return False
    rooms = {
        "capacity": ticks.capacity[:, :1].sum(axis=1),
        "shift": shift_lengths(ticks),
        "stops": ticks.max_stops,
    }[limit].tolist()
    per_share = [room / share for room, share in zip(rooms, problem.shares, strict=True)]
    return bool(rooms[driver] < UNLIMITED // 2 and per_share[driver] < _SMALLER * max(per_share))
