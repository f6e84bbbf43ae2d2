"""Hours and distance driven, against the definitions, on matrices of any kind."""

import random
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.fairness import hand_overs
from fair_assign_plugin.fairness.hand_overs import BundleMover, hand_over
from fair_assign_plugin.model.given.fleet import Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.measures import parse_tolerance
from fair_assign_plugin.model.given.travel import Travel
from support import definitions
from support.rich_days import rich_instance

both_measures = pytest.mark.parametrize("measure", ["hours", "driven"])


class Day(NamedTuple):
    """A problem, a plan for it, and what the definitions need to judge one."""

    problem: fa.Problem
    trips: list
    earned: Any
    weights: dict
    pickups: dict

    def failures(self, trips):
        feasible = self.problem.feasible.dense().tolist()
        return definitions.strict_failures(
            trips, self.earned, feasible, pickups=self.pickups, **self.weights
        )


def random_day(seed, measure, *, end_elsewhere=False):
    """Legs are drawn one by one, so that most matrices break the triangle inequality."""
    chance = random.Random(seed)
    count, drivers = chance.randint(3, 7), chance.randint(2, 3)
    shipments = sorted(chance.sample(range(count), chance.choice([0, 0, 2])))
    pickups = {request: count + number for number, request in enumerate(shipments)}
    places = [chance.randrange(2, 8) for _ in range(count + len(pickups))]
    legs = [[chance.choice([1, 2, 5, 20]) * (a != b) for b in range(8)] for a in range(8)]
    service = [chance.choice([0, 0, 3]) for _ in places]
    opens = [chance.choice([0, 0, chance.randint(0, 40)]) for _ in places]
    windows = [(at, at + chance.choice([30, 200])) for at in opens]
    starts = [chance.randrange(2) for _ in range(drivers)]
    ends = [1 - start if end_elsewhere else chance.choice([start, None]) for start in starts]

    def stop(position):
        earliest, latest = windows[position]
        timing = {"service": service[position], "earliest": earliest, "latest": latest}
        return {"id": position, "location": places[position], **timing}

    instance = Instance(
        name="day",
        travel=Travel(distances=legs),
        drivers=tuple(Driver(id=d, start=starts[d], end=ends[d]) for d in range(drivers)),
        requests=tuple(
            Request(**stop(j), pickup=Stop(**stop(pickups[j])) if j in pickups else None)
            for j in range(count)
        ),
        reloads=True,
    )
    weights = {
        "shares": [chance.choice([1, 1, 0.5]) for _ in starts],
        "carry": [chance.choice([0, 0, 12.5]) for _ in starts],
    }
    allowed = [[chance.random() < 0.8 for _ in range(count)] for _ in starts]
    problem = fa.Problem(measure, instance=instance, feasible=allowed, **weights)
    trips = [()] * drivers
    for request in range(count):
        if able := [d for d in range(drivers) if problem.feasible[d][request]]:
            driver = chance.choice([able[0], *able])
            options = Anywhere(problem, seed).placements(trips, driver, request)
            trips[driver] = chance.choice(list(options))
    if measure == "driven":
        earned = definitions.driven(legs, places, starts, ends)
    else:
        earned = definitions.hours(legs, places, starts, ends, service, windows)
    return Day(problem, trips, earned, weights, pickups)


class Anywhere(BundleMover):
    """Offers every place in every trip, in any order, and then a trip of its own."""

    def __init__(self, problem, seed):
        self.instance, self.chance = problem.instance, random.Random(seed)

    def placements(self, days, taker, request):
        day, stops = days[taker], self.instance.stops_of(request)
        within = [
            (*day[:number], (*trip[:place], *stops, *trip[place:]), *day[number + 1 :])
            for number, trip in enumerate(day)
            for place in range(len(trip) + 1)
        ]
        return [*self.chance.sample(within, len(within)), (*day, stops)]


def stops_of(trips):
    return sorted(stop for day in trips for trip in day for stop in trip)


@both_measures
def test_any_plan_is_judged_as_the_definition_says(measure):
    verdicts = set()
    for seed in range(70):
        day = random_day(seed, measure, end_elsewhere=seed % 3 == 0)
        certificate, expected = fa.check(day.problem, day.trips), day.failures(day.trips)
        assert certificate.notion == "strict" and not certificate.violations
        assert {(pair.driver, pair.other) for pair in certificate.unfair_pairs()} == set(expected)
        assert certificate.num_unfair_pairs == len(expected)
        assert certificate.gap == definitions.gap(expected, day.weights["shares"])
        for driver, trips in enumerate(day.trips):
            assert day.problem.earned(driver, trips) == day.earned(driver, trips)
        verdicts.add(certificate.fair)
    assert verdicts == {True, False}


@both_measures
def test_days_that_end_at_their_depot_or_open_are_made_fair_on_any_matrix(measure):
    mended = 0
    for seed in range(70):
        day, tolerance = random_day(seed, measure), seed % 2 * 4
        trips = hand_over(day.problem, day.trips, Anywhere(day.problem, seed), tolerance)
        assert definitions.gap(day.failures(trips), day.weights["shares"]) <= tolerance
        assert stops_of(trips) == stops_of(day.trips)
        assert not fa.check(day.problem, trips).violations
        mended += trips != day.trips
    assert mended > 20


class OwnTripOnly(BundleMover):
    def placements(self, days, taker, request):
        return [(*days[taker], (request,))]


@pytest.mark.parametrize("setbacks", [0, 200])
def test_where_a_matrix_defeats_the_proof_the_hand_overs_still_end(setbacks, monkeypatch):
    monkeypatch.setattr(hand_overs, "_SETBACKS", setbacks)
    unfair = 0
    for seed in range(150):
        # Both drive from 0 to 1, so one more trip can be a short cut to the end.
        chance, nodes = random.Random(seed), range(6)
        legs = [[chance.choice([1, 1, 50]) * (a != b) for b in nodes] for a in nodes]
        options = {"starts": 0, "ends": 1, "reloads": True, "carry": [60, 0]}
        problem = fa.from_arrays(legs, drivers=2, profit="driven", **options)
        trips = hand_over(problem, [((1, 2, 3),), ((0,),)], OwnTripOnly())
        earned = definitions.driven(legs, nodes[2:], [0, 0], [1, 1])
        failures = definitions.strict_failures(trips, earned, [[True] * 4] * 2, carry=[60, 0])
        assert stops_of(trips) == [0, 1, 2, 3]
        assert fa.check(problem, trips).gap == definitions.gap(failures)
        unfair += bool(failures)
    assert bool(unfair) == (not setbacks)


@both_measures
def test_days_with_every_kind_of_constraint_are_made_fair(measure):
    for seed in range(40):
        instance = rich_instance(seed, 5, 2, metric=seed % 2)
        problem, days = fa.Problem(measure, instance=instance), [(), ()]
        for request in np.flatnonzero(problem.servable).tolist():
            driver = int(problem.feasible.column(request).argmax())
            days[driver] += (instance.stops_of(request),)
        assert fa.check(problem, hand_over(problem, days, Anywhere(problem, seed)))


def town(profit, *, unit="km", hour=60, **options):
    """A line of stops 10 km and 20 minutes apart, each with 40 minutes of service."""
    places = range(5)
    legs = [[10 * abs(a - b) for b in places] for a in places]
    instance = Instance(
        name="town",
        travel=Travel(distances=legs, durations=[[2 * leg for leg in row] for row in legs]),
        drivers=tuple(
            Driver(id=number, name=name, start=0, end=0)
            for number, name in enumerate(["Priya", "Mo"], 1)
        ),
        requests=tuple(Request(id=f"R{at}", location=at, service=40) for at in places[1:]),
        hour=hour,
        distance_unit=unit,
    )
    return fa.Problem(profit, instance=instance, **options)


LOPSIDED = [[[1, 2, 3]], [[0]]]


@pytest.mark.parametrize(
    ("profit", "options", "sentence"),
    [
        (
            "hours",
            {},
            "Mo works 1 h 20. Priya works 4 h 40, and still 3 h 20 without request R4, which Mo "
            "could serve: 2 h 00 more.",
        ),
        (
            "driven",
            {"shares": [1, 0.5]},
            "Mo drives 20 km. Priya drives 80 km, and still 60 km without request R4, which Mo "
            "could serve. At Mo's share, that is 30 km: 10 km more.",
        ),
        (
            "stops",
            {"carry": [20, 18]},
            "Mo serves 1 stop today, and 19 stops with earlier days. Priya serves 3 stops, and "
            "still 2 stops without request R2, which Mo could serve. With earlier days, that is "
            "22 stops: 3 stops more.",
        ),
    ],
)
def test_a_claim_is_told_with_names_and_units(profit, options, sentence):
    assert (
        str(fa.check(town(profit, **options), LOPSIDED, fairness="strict").pair(1, 0)) == sentence
    )


def test_an_id_serves_as_a_name_only_if_it_reads_as_one():
    problem = fa.from_arrays(coordinates=[(0, 0), (1, 0)], drivers=["Siân", "Van 7", "A", 4])
    assert problem.driver_labels == ("Siân", "driver Van 7", "driver A", "driver 4")


def test_a_plan_within_tolerance_is_not_called_fair():
    assert str(fa.check(town("hours"), LOPSIDED, tolerance="2h30")) == (
        "Within tolerance (strict): the gap is 2 h 00, and up to 2 h 30 is allowed."
    )


def test_an_audit_honours_the_tolerance_and_explains_in_hours():
    problem = town("hours")
    assert not fa.audit(problem, LOPSIDED, tolerance="119min").passed
    audit = fa.audit(problem, LOPSIDED, tolerance="2h")
    assert audit.passed and "a gap of 2 h 00" in str(audit)
    assert not audit.certificates["strict"].fair
    assert "drive 20 km and work 1 h 20" in audit.explain(1)
    assert "within the tolerance of 2 h 00" in audit.explain(1)


def test_a_pay_curve_applies_to_the_hours_of_a_day():
    problem = town("hours", pay=fa.PayCurve(rates={0: 0.25, 240: 0.5}))
    assert problem.earned(0, LOPSIDED[0]) == 240 / 4 + 40 / 2
    assert fa.check(problem, LOPSIDED).gap == 200 / 4 - 80 / 4
    assert problem.show_profit(80) == "80"


@pytest.mark.parametrize(
    ("typed", "problem", "amount"),
    [
        *((text, town("hours"), 90) for text in ("90", "90min", "1.5 H", "1h30", "1:30", "5400s")),
        ("30m", town("service", hour=3600), 1800),
        ("500m", town("driven"), Fraction(1, 2)),
        ("1 mi", town("distance", unit="m"), Fraction("1609.344")),
        ("2 stops", town("stops"), 2),
        (0.1, town("stops"), Fraction(1, 10)),
        (None, town("hours"), 0),
    ],
)
def test_a_tolerance_is_read_in_the_unit_of_the_profit(typed, problem, amount):
    assert parse_tolerance(typed, problem) == amount


@pytest.mark.parametrize(
    ("typed", "problem", "message"),
    [
        ("5km", town("hours"), "give a time such as 30min"),
        ("1h", town("driven"), "give a distance"),
        ("30min", town("stops"), "the profit is stops"),
        ("30min", town("hours", hour=None), "town does not say its unit of time"),
        ("30min", town("hours", pay=fa.PayCurve(cap=9)), "the profit is pay"),
        *((text, town("hours"), "cannot read") for text in ("", "-5", "nan", "1h75", "1,5")),
        (-1, town("hours"), "cannot be negative"),
        (True, town("hours"), "expected a number"),
    ],
)
def test_a_tolerance_in_another_unit_is_refused(typed, problem, message):
    with pytest.raises(fa.InputError, match=message):
        parse_tolerance(typed, problem)


@both_measures
def test_what_needs_no_order_is_refused_for_a_measure_of_days(measure):
    problem = town(measure)
    unlike = problem.replace(feasible=[[1, 1, 1, 1], [1, 1, 1, 0]])
    for attempt, message in [
        (lambda: problem.profit(0, [1]), r"use problem.earned\(driver, trips\)"),
        (lambda: fa.check(problem, [[1, 2, 3], [0]]), "driver 1 has only a bundle"),
        (lambda: fa.check(problem, LOPSIDED, fairness="fef1"), "FEF1 is not defined"),
        (lambda: fa.check(unlike, LOPSIDED, fairness="feq1"), "FEQ1 is not offered"),
        (lambda: fa.assign(problem, method="paper"), "search"),
    ]:
        with pytest.raises(fa.InputError, match=message):
            attempt()
    assert fa.check(problem, LOPSIDED, fairness="feq1").gap == fa.check(problem, LOPSIDED).gap


@pytest.mark.parametrize(
    "profit", ["hours", "distance", [[1, 2, 3, 4], [5, 6, 7, 8]], lambda d, b: (d + 1) * len(b)]
)
def test_a_part_of_the_fleet_keeps_its_terms(profit):
    whole = town(profit, shares=[1, 0.5], carry=[3, 4], feasible=[[1, 1, 1, 1], [1, 1, 1, 0]])
    for part in (whole.with_only([1]), whole.with_only([1]).replace()):
        assert (part.driver_ids, part.shares, part.carry) == ((2,), (0.5,), (4,))
        assert part.earned(0, [[0, 2]]) == whole.earned(1, [[0, 2]])
        assert list(part.unservable) == [3]
