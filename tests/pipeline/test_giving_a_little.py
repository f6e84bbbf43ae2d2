"""Tolerances, price limits and the price curve, against brute force and under short limits."""

from fractions import Fraction
from itertools import pairwise

import pytest

import fair_assign_plugin as fa
from support.small_towns import interrupting, random_town, scattered


def loaded(profit, **options):
    return scattered(30, 4, demands=1, capacities=12, service_times=10, profit=profit, **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("tolerance", [2, 7])
def test_a_tolerance_gives_the_cheapest_plan_within_it(seed, tolerance):
    town = random_town(seed)
    plan = fa.solve(town.problem(), tolerance=tolerance, iterations=300)
    assert plan.as_asked and plan.certificate.gap == town.gap(plan.bundles) <= tolerance
    assert plan.cost == min(o.cost for o in town.complete_options if o.gap <= tolerance)
    assert str(plan.certificate).startswith("Fair") == (not plan.certificate.gap)


@pytest.mark.parametrize(("seed", "price"), [(0, 15), (1, 15), (2, 0), (3, 5), (5, 15)])
def test_a_price_limit_gives_the_least_gap_that_it_can_buy(seed, price):
    town = random_town(seed)
    plan = fa.solve(town.problem(), max_price=price, iterations=3000)
    cheapest = min(option.cost for option in town.complete_options)
    affordable = [o for o in town.complete_options if 100 * o.cost <= (100 + price) * cheapest]
    assert plan.as_asked and plan.unfair.cost == cheapest
    assert (plan.certificate.gap, plan.cost) == min((o.gap, o.cost) for o in affordable)


@pytest.mark.parametrize("profit", ["stops", "hours"])
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 300}, "ctrl-c"], ids=str)
def test_the_price_and_the_tolerance_hold_at_any_limit(profit, limit):
    def solve(**options):
        stopping = {"iterations": 1500, "progress": interrupting(2)}
        return fa.solve(loaded(profit), **options, **(stopping if limit == "ctrl-c" else limit))

    priced, tolerant = solve(max_price=3), solve(tolerance=2)
    assert priced.as_asked and priced.unfair.cost <= priced.cost <= 1.03 * priced.unfair.cost
    assert tolerant.as_asked and tolerant.certificate.gap <= 2
    assert priced.run.interrupted == tolerant.run.interrupted == (limit == "ctrl-c")


def test_all_searches_share_one_limit_and_repeat():
    reports = []
    first = fa.solve(loaded("hours"), max_price=3, iterations=600, progress=reports.append)
    assert first.run.iterations <= 600
    assert first.trips == fa.solve(loaded("hours"), max_price=3, iterations=600).trips
    fractions = [report.fraction for report in reports if report.stage == "assign"]
    assert fractions == sorted(fractions) and 0.9 < fractions[-1] <= 1


def test_a_generous_price_buys_a_fair_plan():
    plan = fa.solve(loaded("stops"), max_price=500, iterations=300)
    assert plan.certificate.fair and any("Of the 500% allowed" in note for note in plan.notes)


def test_a_tolerance_that_the_price_cannot_reach_is_not_as_asked():
    problem = fa.from_arrays(coordinates=[(0, 0), *((100, y) for y in range(8))], drivers=2)
    plan = fa.solve(problem, max_price=10, tolerance=1, iterations=300)
    assert plan.valid and not plan.as_asked and plan.certificate.gap == 7
    assert "Raise --max-price" in plan.advice[0]
    assert fa.solve(problem, max_price=10, iterations=300).as_asked


def test_a_repair_counts_the_price_from_the_given_plan():
    problem = loaded("stops")
    given = fa.solve(problem, fairness="none", iterations=300)
    repair = fa.repair(given, max_price=9, iterations=1000)
    assert repair.plan.cost <= 1.09 * given.cost and repair.plan.as_asked
    assert repair.plan.certificate.gap < given.certificate.gap


def test_a_repair_and_an_audit_accept_a_gap_within_the_tolerance():
    problem = fa.from_arrays(coordinates=[(0, 0), *((100, y) for y in range(8))], drivers=2)
    trips = [[0, 1, 2, 3, 4, 5], [6, 7]]
    assert not fa.audit(problem, trips, tolerance=2).passed
    audit = fa.audit(problem, trips, tolerance=3)
    assert audit.passed and not audit.plan.certificate.fair
    assert not fa.repair(audit.plan, tolerance=3).moves
    assert len(fa.repair(audit.plan, tolerance=1, iterations=500).moves) == 1


def test_assign_and_route_keep_the_terms():
    assignment = fa.assign(loaded("stops"), max_price=2, iterations=300)
    plan = fa.route(assignment)
    assert plan.max_price == 2 and plan.as_asked and plan.unfair is assignment.unfair


@pytest.mark.parametrize("seed", range(2))
def test_the_curve_has_the_cheapest_plan_for_each_gap(seed):
    town = random_town(seed)
    curve = fa.price_curve(town.problem(), tolerances=[3, 6, 12], iterations=4000)
    for tolerance in (0, 3, 6, 12, 99):
        found = min(plan.cost for plan in curve if town.gap(plan.bundles) <= tolerance)
        assert found == min(o.cost for o in town.complete_options if o.gap <= tolerance)


@pytest.mark.parametrize(
    ("profit", "iterations"), [("stops", 600), ("demand", 50), ("hours", 600), ("driven", None)]
)
def test_the_curve_never_rises_and_ends_fair(profit, iterations):
    limit = {"iterations": iterations} if iterations else {"time_limit": 0}
    curve = fa.price_curve(loaded(profit), **limit)
    assert curve[-1].certificate.fair and all(plan.as_asked for plan in curve)
    assert {plan.unfair.cost for plan in curve} == {curve[0].cost}
    for loose, tight in pairwise(curve):
        assert loose.certificate.gap > tight.certificate.gap and loose.cost < tight.cost


def test_a_tolerance_may_be_typed_with_its_unit():
    problem = fa.read("sample-requests", fleet="sample-drivers", profit="hours")
    assert fa.solve(problem, tolerance="1h30", iterations=200).tolerance == Fraction(90)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fairness": "none", "tolerance": 1}, "--tolerance says how much fairness may give"),
        ({"fairness": "none", "max_price": 0}, "--max-price says how much fairness may give"),
        ({"max_price": -1}, "cannot be negative"),
        ({"max_price": float("nan")}, "expected a finite number"),
        ({"max_price": True}, "expected a number of per cent"),
        ({"tolerance": "30min"}, "cannot read the tolerance"),
        ({"keep_limits": "yes"}, "expected True or False"),
        ({"method": "paper", "max_price": 5}, "--max-price needs --method search"),
        ({"method": "paper", "keep_limits": True}, "--keep-limits needs --method search"),
    ],
)
def test_options_that_mean_nothing_are_refused(options, message):
    with pytest.raises(fa.InputError, match=message):
        fa.solve(loaded("stops"), **options)


def test_a_problem_with_no_map_has_no_price_but_can_be_strict():
    problem = fa.Problem([1] * 9, feasible=[[1] * 9, [1] * 6 + [0] * 3])
    with pytest.raises(fa.InputError, match="no price to limit"):
        fa.assign(problem, max_price=5)
    assert sorted(map(len, fa.assign(problem, fairness="strict").bundles)) == [4, 5]
