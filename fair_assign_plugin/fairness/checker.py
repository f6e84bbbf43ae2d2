"""The checker: judges an assignment or a plan exactly, and shares no logic with the algorithms."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.pair_judge import PairJudge
from fair_assign_plugin.fairness.pair_sentences import opening
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.measures import parse_tolerance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits
from fair_assign_plugin.model.numbers import Ints, Number, counted
from fair_assign_plugin.model.results.certificate import Certificate, require_notion
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.model.results.violation import Violation

# For each driver: a bundle of requests, or trips of stops.
Days: TypeAlias = Iterable[Iterable[int] | Iterable[Iterable[int]]]

_MALFORMED = "bundles must hold a list of request positions for each driver, or a list of trips"


def check(
    problem: Problem,
    bundles: Days,
    *,
    fairness: str | None = None,
    tolerance: Number | str | None = None,
    left_out: Iterable[int] = (),
    off_duty: Iterable[int] = (),
) -> Certificate:
    """Judge an assignment exactly.

    Parameters
    ----------
    bundles
        For each driver, the positions of their requests, or their trips as in `plan.trips`.
        The profits "hours" and "driven" need trips.
    fairness
        "feq1", "fef1", "eq1", "ef1" or "strict". By default, `problem.default_fairness`.
    tolerance
        The gap to allow: a number in the profit's unit, or text such as "30min".
    left_out
        Requests that need not be served.
    off_duty
        Drivers who have the day off, and so no claim against the others.

    Examples
    --------
    >>> certificate = check(Problem([4, 4, 1], drivers=2), [[0, 1], [2]])
    >>> certificate.fair, int(certificate.gap)
    (False, 3)
    """
    require_problem(problem)
    notion = problem.default_fairness if fairness is None else fairness
    require_notion(problem, notion)
    allowed = parse_tolerance(tolerance, problem)
    listed, days = _read(problem, bundles)
    excused = _positions(left_out, problem.num_requests, "left_out", "requests")
    resting = _positions(off_duty, problem.num_drivers, "off_duty", "drivers")
    if isinstance(problem.profits, CallableProfits):
        for driver, bundle in enumerate(listed):
            problem.profits.require_growing(driver, np.unique(bundle).tolist())
    judge = PairJudge(problem, listed, days, notion, resting)
    num_unfair_pairs, gap = judge.tally()
    return Certificate(
        notion=notion,
        num_unfair_pairs=num_unfair_pairs,
        violations=tuple(_violations(problem, listed, excused)),
        gap=gap,
        tolerance=allowed,
        serves_nothing=problem.num_requests > 0 and not any(map(len, listed)),
        _evidence=judge,
    )


def certify(
    problem: Problem,
    days: Days,
    fairness: str | None,
    *,
    tolerance: Number | str | None = None,
    left_out: Iterable[int] = (),
    off_duty: Iterable[int] = (),
) -> Certificate:
    """The certificate that goes with a result. Under no fairness, it is for the default notion."""
    notion = None if fairness == "none" else fairness
    return check(
        problem, days, fairness=notion, tolerance=tolerance, left_out=left_out, off_duty=off_duty
    )


def fair_as_given(problem: Problem, bundles: Days, notion: str) -> bool:
    """For a problem whose values were rounded: whether every pair holds on those given."""
    return PairJudge(problem, *_read(problem, bundles), notion).caveat(Fraction(0)) is None


def extra_work(
    problem: Problem,
    days: Days,
    off_duty: Iterable[int] = (),
    tolerance: Number | str | None = None,
) -> str | None:
    """Who carries work that FEQ1 does not count, if that keeps a plan from being strict."""
    if len(problem.feasible.distinct) <= 1:
        return None
    listed, trips = _read(problem, days)
    entries = trips if problem.measures_days else listed
    strict = check(problem, entries, fairness="strict", tolerance=tolerance, off_duty=off_duty)
    if strict.within_tolerance:
        return None
    worst = strict.unfair_pairs(limit=1)[0]
    unseen = int((~problem.feasible[worst.driver][listed[worst.other]]).sum())
    if not unseen:
        return None
    poorer, richer = (problem.driver_labels[d] for d in (worst.driver, worst.other))
    less, more = (
        problem.show_profit(problem.earned(d, trips[d])) for d in (worst.driver, worst.other)
    )
    verb = problem.unit.verb
    return (
        f"{opening(richer)} carries extra work, and {verb} {more} where {poorer} {verb} {less}: "
        f"FEQ1 overlooks {counted(unseen, 'request')} of {richer}'s that {poorer} could not serve. "
        "To count all work, use --fairness strict."
    )


def _read(problem: Problem, given: Days) -> tuple[list[Ints], list[Trips]]:
    """Each driver's requests, with any repeats, and their trips. A bundle is taken as one trip."""
    try:
        entries: list[list[Any]] = [list(entry) for entry in given]
    except TypeError as error:
        raise InputError(_MALFORMED) from error
    if len(entries) != problem.num_drivers:
        raise InputError(f"{len(entries)} bundles were given for {problem.num_drivers} drivers")
    num_stops = problem.instance.num_stops if problem.instance else problem.num_requests
    bundles, days = [], []
    for name, entry in zip(problem.driver_ids, entries, strict=True):
        in_trips = bool(entry) and isinstance(entry[0], Iterable) and not isinstance(entry[0], str)
        if entry and not in_trips and problem.measures_days:
            raise InputError(
                f'the profit "{problem.profit_name}" is measured on trips, and driver {name} has '
                "only a bundle; give a list of trips for each driver, as in plan.trips"
            )
        limit = num_stops if in_trips else problem.num_requests
        trips = [_stops(trip, limit, name) for trip in (entry if in_trips else [entry])]
        stops = np.concatenate(trips)
        # A shipment's pickup is numbered after the requests. It counts where it is delivered.
        bundles.append(stops[stops < problem.num_requests])
        days.append(tuple(tuple(trip.tolist()) for trip in trips if len(trip)))
    return bundles, days


def _stops(given: Any, limit: int, driver: object) -> Ints:
    try:
        stops = np.array(list(given))
    except (TypeError, ValueError) as error:
        raise InputError(_MALFORMED) from error
    whole = stops.dtype.kind in "iu" and stops.ndim == 1
    wrong = stops[(stops < 0) | (stops >= limit)] if whole else stops
    if len(wrong):
        raise InputError(
            f"the bundle of driver {driver} holds {wrong[0]}; "
            f"requests are positions from 0 to {limit - 1}"
        )
    return stops.astype(np.int64)


def _positions(given: Iterable[int], count: int, name: str, kind: str) -> set[int]:
    items = list(given) if isinstance(given, Iterable) else [None]
    if not all(isinstance(item, Integral) and 0 <= int(item) < count for item in items):
        raise InputError(f"{name} must list {kind} by position, from 0 to {count - 1}")
    return set(map(int, items))


def _violations(
    problem: Problem, bundles: Sequence[Ints], left_out: Collection[int]
) -> Iterator[Violation]:
    ids = problem.request_ids
    for driver, bundle in enumerate(bundles):
        for request in bundle[~problem.feasible[driver][bundle]].tolist():
            message = f"Driver {problem.driver_ids[driver]} cannot serve request {ids[request]}."
            yield Violation(cause="forbidden", message=message, driver=driver, request=request)
    served = Counter(request for bundle in bundles for request in bundle.tolist())
    for request, servable in enumerate(problem.servable.tolist()):
        if served[request] > 1:
            message = f"Request {ids[request]} is served {served[request]} times."
            yield Violation(cause="repeated", message=message, request=request)
        elif servable and not served[request] and request not in left_out:
            message = f"Request {ids[request]} is not served, though a driver could serve it."
            yield Violation(cause="missing", message=message, request=request)
