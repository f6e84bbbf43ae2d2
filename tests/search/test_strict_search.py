"""The search's own result is strict, or within the tolerance, by a separate reading."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.results.schedule import schedule
from support import definitions
from support.fleets import random_fleet
from support.public import DATA, needs_data
from support.rich_days import rich_instance
from support.searches import requests_in, searched, simulated_gap
from support.settings import KINDS

DAY_PROFITS = pytest.mark.parametrize("profit", ["hours", "driven"])


def bundles_in(problem, days):
    bundles = [requests_in(problem.instance, day) for day in days]
    assert definitions.feasible_and_complete(bundles, problem.feasible.dense().tolist())
    return bundles


def require_fair_and_valid(problem, days):
    bundles_in(problem, days)
    assert certify(problem, days, "strict").fair
    assert not any(schedule(problem.instance, *day).violations for day in enumerate(days))


def press_ctrl_c(progress):
    if progress.stage == "assign":
        raise KeyboardInterrupt


def gap_of_days(fleet, profit, days, shares=None, carry=None):
    """For a fleet whose days are read by the definitions alone."""
    places, vehicles = range(len(fleet.demands)), fleet.vehicles
    ends = [v.start for v in vehicles], [None if v.end == "open" else v.end for v in vehicles]
    earned = definitions.driven(fleet.distances, places, *ends)
    if profit == "hours":
        windows, shift_starts = fleet.windows, [vehicle.shift[0] for vehicle in vehicles]
        earned = definitions.hours(
            fleet.durations, places, *ends, fleet.services, windows, shift_starts
        )
    feasible = fleet.problem().feasible.dense().tolist()
    failures = definitions.strict_failures(days, earned, feasible, shares, carry)
    return definitions.gap(failures, shares)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weighted", [False, True])
def test_every_kind_of_profit_after_any_number_of_iterations(kind, weighted):
    for seed, iterations in enumerate([0, 0, 20, 200]):
        sizes = {"requests": 14 - 2 * seed, "drivers": 2 + seed}
        fleet = random_fleet(f"strict {seed} {kind}", kind=kind, weighted=weighted, **sizes)
        problem = fleet.problem()
        days = searched(problem, "strict", iterations, seed=seed)
        assert not fleet.setting.unfair_pairs("strict", bundles_in(problem, days))


@pytest.mark.parametrize("kind", [*KINDS, "hours", "driven"])
def test_after_ctrl_c(kind):
    is_day, rules = kind not in KINDS, ["allowed", "windows", "capacity"]
    terms = {} if is_day else {"kind": kind, "weighted": True}
    fleet = random_fleet(kind, requests=14, drivers=4, rules=rules, **terms)
    problem = fleet.problem().replace(profit=kind) if is_day else fleet.problem()
    result = fa.assign(problem, fairness="strict", iterations=10**6, progress=press_ctrl_c)
    assert result.run.interrupted
    bundles = bundles_in(problem, result.trips)
    if is_day:
        assert gap_of_days(fleet, kind, result.trips) == 0
    else:
        assert not fleet.setting.unfair_pairs("strict", bundles)


@DAY_PROFITS
@pytest.mark.parametrize(
    "rules",
    [
        ["windows", "shifts"],
        ["dimensions", "depots", "open"],
        ["allowed", "depots", "capacity"],
        ["asymmetric", "durations", "capacity"],
        ["allowed", "asymmetric", "durations", "windows", "costs"],
    ],
    ids=" ".join,
)
def test_days_are_fair_as_driven(profit, rules):
    for seed, iterations in enumerate([0, 40, 300]):
        fleet = random_fleet(seed, requests=10, drivers=3, rules=rules)
        weights = {"shares": [1, 0.5, 1], "carry": [0, 0, 40]} if seed % 2 else {}
        problem = fleet.problem().replace(profit=profit, **{"shares": "equal"} | weights)
        days = searched(problem, "strict", iterations)
        bundles_in(problem, days)
        assert gap_of_days(fleet, profit, days, **weights) == 0


@DAY_PROFITS
@pytest.mark.parametrize("metric", [True, False])
def test_days_with_shipments_and_breaks_are_fair_as_driven(profit, metric):
    gaps = []
    for seed in range(14):
        problem = fa.Problem(profit, instance=rich_instance(seed, 6, 3, metric))
        days = searched(problem, "strict", (0, 200)[seed % 2])
        bundles_in(problem, days)
        gaps.append(simulated_gap(problem, days))
    assert set(gaps) <= {0, None} and gaps.count(0) >= 7


@pytest.mark.parametrize(("profit", "tolerance"), [("stops", 2), ("hours", 60), ("driven", 60)])
def test_a_tolerance_is_kept_and_used(profit, tolerance):
    gaps, is_sum = [], profit == "stops"
    for seed, iterations in enumerate([0, 40, 400, 400]):
        fleet = random_fleet(seed, requests=14, drivers=4, rules=["allowed"] * (seed % 2))
        problem = fleet.problem().replace(profit=profit)
        days = searched(problem, "strict", iterations, tolerance=Fraction(tolerance))
        gaps.append(simulated_gap(problem, days) if is_sum else gap_of_days(fleet, profit, days))
    assert 0 < max(gaps) <= tolerance


@pytest.mark.parametrize("profit", ["stops", "hours", "driven"])
@pytest.mark.parametrize("rich", [False, True])
def test_threads_give_the_same_fair_plan_twice_in_every_variant(profit, rich):
    problem = fa.from_arrays(
        coordinates=np.random.default_rng(0).integers(0, 50, (33, 2)),
        drivers=8,
        shipments=[(1, 2), (3, 4), (5, 6)] if rich else None,
        profit=profit,
    )
    first, second = (searched(problem, "strict", 600, threads=2) for _ in range(2))
    assert first == second
    require_fair_and_valid(problem, first)


def neighbouring_orders(trip):
    """Every 2-opt move, and every or-opt move of up to three stops."""
    for first, last in combinations(range(len(trip) + 1), 2):
        string, rest = trip[first:last], trip[:first] + trip[last:]
        yield trip[:first] + string[::-1] + trip[last:]
        if len(string) <= 3:
            for at in range(len(rest) + 1):
                yield rest[:at] + string + rest[at:]
                yield rest[:at] + string[::-1] + rest[at:]


def shorter_order(fleet, days):
    for vehicle, day in zip(fleet.vehicles, days, strict=True):
        for number, trip in enumerate(day):
            end = vehicle.end if number == len(day) - 1 else vehicle.start

            def length(order, start=vehicle.start, end=end):
                path = [start, *order, *[end] * (end != "open")]
                return sum(fleet.distances[a][b] for a, b in pairwise(path))

            if length(best := min(neighbouring_orders(trip), key=length)) < length(trip):
                return trip, best
    return None


@DAY_PROFITS
@pytest.mark.parametrize("rules", [[], ["depots", "open"], ["capacity"]], ids=" ".join)
def test_no_day_is_padded_by_a_bad_order(profit, rules):
    for seed in range(5):
        fleet = random_fleet(seed, requests=30, drivers=4, rules=rules)
        days = searched(fleet.problem().replace(profit=profit), "strict", 1000, seed=seed)
        assert shorter_order(fleet, days) is None


def test_polishing_long_shuffled_days_of_shipments_stays_within_the_journal():
    pairs = [(node, node + 1) for node in range(1, 300, 2)]
    points = np.random.default_rng(0).integers(0, 1000, (301, 2))
    problem = fa.from_arrays(coordinates=points, drivers=2, shipments=pairs, profit="hours")
    chance, start = random.Random(0), []
    for held in (range(75), range(75, 150)):
        pickups, deliveries = chance.sample(held, 75), chance.sample(held, 75)
        start.append(((*(150 + j for j in pickups), *deliveries),))
    days = searched(problem, "strict", 20, start=tuple(start))
    require_fair_and_valid(problem, days)


@needs_data
def test_long_days_of_shipments_are_made_fair_from_the_cheapest_plan():
    problem = fa.read(DATA / "shipments" / "bar-n100-1.txt", drivers=7, profit="hours")
    days = searched(problem, "strict", 1000, start=searched(problem, "none", 1000))
    assert certify(problem, days, "strict").fair
