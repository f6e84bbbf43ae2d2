"""Hours and distance driven: the certificate holds after routing, and no day is padded."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.pipeline import notes, planner
from support import definitions
from support.small_towns import interrupting, random_town, scattered

# Each driver has four stops on a line. In a bad order the near ones take as long as the far ones.
LINES = [(0, 0), *((x, 0) for x in (1, 2, 9, 10)), *((-x, 0) for x in (12, 13, 14, 15))]
PADDED = [[[2, 0, 3, 1]], [[4, 5, 6, 7]]]


def lines():
    return fa.from_arrays(coordinates=LINES, drivers=2, profit="driven", reloads=False)


def failures(town, plan):
    def earned(_, trips):
        service = plan.problem.profit_name == "hours"
        return sum(town.length(t) + service * sum(town.services[j] for j in t) for t in trips)

    return definitions.strict_failures(plan.trips, earned, plan.problem.feasible.dense())


@pytest.mark.parametrize("profit", ["hours", "driven"])
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_is_strict_and_any_padding_is_declared(profit, seed):
    town = random_town(seed, requests=10, capacities=[99] * 3)
    plan = fa.solve(town.problem(profit), iterations=500)
    assert plan.fairness == "strict" and plan.as_asked and not failures(town, plan)
    routed = fa.route(replace(plan, fairness="none"))
    assert sum(plan.profits) - sum(routed.profits) == plan.padding == 0
    for (trip,) in (day for day in plan.trips if day and len(day[0]) <= 4):
        assert town.length(trip) == min(map(town.length, permutations(trip)))


@pytest.mark.parametrize("profit", ["hours", "driven"])
@pytest.mark.parametrize("stop", ["no time", "no iterations", 0, 12])
def test_the_guarantee_holds_at_any_limit(profit, stop):
    town = random_town(1, requests=40, drivers=5, capacities=[999] * 5, shifts=[999] * 5)
    limits = {"no time": {"time_limit": 0}, "no iterations": {"iterations": 0}}
    options = limits.get(stop) or {"iterations": 2000, "progress": interrupting(stop)}
    plan = fa.solve(town.problem(profit), **options)
    assert plan.as_asked and not failures(town, plan)
    assert plan.unfair.fairness == "none" and plan.unfair.cost <= plan.cost
    assert bool(plan.padding) == any("is padding" in note for note in plan.notes)


def test_an_audit_finds_the_padding_and_a_repair_removes_it():
    audit = fa.audit(lines(), PADDED)
    assert audit.passed and audit.plan.padding == 16 and "16 of these days" in audit.plan.notes[0]
    assert audit.notes == (
        "The verdict rests on padding: with each day in a good order the gap is 8.",
    )
    repair = fa.repair(audit.plan, iterations=500)
    assert repair.original.padding == 16 and repair.moves
    assert repair.plan.as_asked and not repair.plan.padding
    assert not fa.audit(lines(), repair.plan).plan.padding


def test_a_repair_moves_nothing_where_the_shorter_days_are_fair():
    points = [(0, 0), *((x, 0) for x in (1, 2, 9, 10)), *((-x, 0) for x in (1, 2, 9, 10))]
    problem = fa.from_arrays(coordinates=points, drivers=2, profit="driven", reloads=False)
    repair = fa.repair(fa.audit(problem, [[2, 0, 3, 1], [6, 4, 7, 5]]).plan, iterations=100)
    assert not repair.moves and repair.plan.profits == (20, 20) and repair.added_cost == -32


def test_route_keeps_fairness_and_says_what_it_costs():
    plan = fa.route(fa.audit(lines(), PADDED).plan)
    assert plan.certificate.fair and plan.padding == 16 and plan.profits == (36, 30)


def test_only_the_days_that_fairness_needs_stay_padded():
    points = [*LINES, *((0, y) for y in (1, 2, 14, 15))]
    problem = fa.from_arrays(coordinates=points, drivers=3, profit="driven", reloads=False)
    plan = fa.route(fa.audit(problem, [*PADDED, [[9, 8, 10, 11]]]).plan)
    assert plan.certificate.fair and plan.padding == 16 and plan.profits == (36, 30, 30)


def test_a_search_that_pads_is_fed_the_shorter_days(monkeypatch):
    search, starts = planner.Planner._search, []

    def padding_at_first(self, goal, budget, start, **options):
        if goal.fairness != "none":
            starts.append(start)
            if len(starts) == 1:
                return tuple(tuple(map(tuple, day)) for day in PADDED), 0
        return search(self, goal, budget, start, **options)

    monkeypatch.setattr(planner.Planner, "_search", padding_at_first)
    plan = fa.solve(lines(), iterations=500)
    assert lines().earned(0, starts[1][0]) == 20
    assert plan.certificate.fair and not plan.padding


def test_waiting_is_padding_under_hours():
    """Both ways round are as long, but one has to wait for the second window."""
    problem = fa.from_arrays(
        coordinates=[(0, 0), (10, 0), (10, 10), (0, 10)],
        time_windows=[(0, 999), (100, 200), (0, 100), (0, 999)],
        drivers=1,
        profit="hours",
    )
    given = fa.audit(problem, [[1, 2, 0]]).plan
    assert given.padding and fa.route(given).profits == (40,)


def test_the_notes_set_the_days_beside_those_with_no_fairness():
    plan = fa.solve(scattered(30, 3, profit="driven", rounding="nearest"), iterations=500)
    (note,) = (note for note in plan.notes if note.startswith("The days add up"))
    figures = [f(p.profits) for p in (plan, plan.unfair) for f in (sum, max)]
    assert [int(word.strip(".,")) for word in note.split() if word[0].isdigit()] == figures


def test_a_far_village_makes_equality_waste():
    near = np.random.default_rng(0).integers(-9, 10, (12, 2)).tolist()
    points = [(0, 0), *near, *((200, y) for y in range(8))]
    plan = fa.solve(fa.from_arrays(coordinates=points, drivers=4, profit="driven"), iterations=1000)
    (note,) = (note for note in plan.notes if note.startswith("Equality"))
    assert plan.certificate.fair and "Nobody gains" in note and "--max-price" in note


def test_equality_that_shortens_the_longest_day_is_dear_but_no_waste():
    far = [(-30, 0), (-30, 5), (-30, -5), (-35, 0)]
    problem = fa.from_arrays(coordinates=[(0, 0), (2, 0), (3, 1), *far], drivers=2, profit="driven")
    plan = fa.solve(problem, iterations=1000)
    assert max(plan.profits) < max(plan.unfair.profits) and "Equality is dear" in plan.notes[1]


def test_cheap_equality_gets_no_warning():
    problem = scattered(40, 4, demands=1, capacities=10, service_times=30, profit="hours")
    plan = fa.solve(problem, iterations=1000)
    assert not any(note.startswith("Equality") for note in plan.notes)


def test_extra_work_under_feq1_points_to_strict():
    allowed = np.ones((2, 21), dtype=bool)
    allowed[1, 1:9] = False
    problem = scattered(20, 2, allowed=allowed)
    (note,) = fa.solve(problem, iterations=300).notes
    assert "--fairness strict" in note
    assert not fa.solve(problem, fairness="strict", iterations=300).notes


def test_catching_up_points_to_excusing():
    first = fa.solve(scattered(20, 2), iterations=50)
    second = fa.solve(scattered(20, 1, carry=first), iterations=50)
    (note,) = fa.solve(scattered(20, 2, carry=second), iterations=50).notes
    assert "--absence excuse" in note


@pytest.mark.parametrize("metric", ["great_circle", "euclidean"])
def test_straight_lines_between_latitudes_are_named(metric):
    problem = fa.from_arrays(coordinates=[(8, 50), (8.1, 50), (8, 50.1)], metric=metric, drivers=1)
    noted = any("straight lines" in note for note in fa.solve(problem, iterations=9).notes)
    assert noted == (metric == "great_circle")


def test_a_limit_that_was_too_short_is_named(monkeypatch):
    assert not notes.overrun(10, 10.4) and not notes.overrun(None, 99)
    monkeypatch.setattr(notes, "_LATE_SECONDS", Fraction(0))
    (note,) = fa.solve(scattered(20, 2), time_limit=0).notes
    assert note.startswith("The time limit of 0 s was too short to keep")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"fairness": "fef1"}, "use strict"), ({"method": "paper"}, "needs --method search")],
)
def test_what_cannot_be_guaranteed_is_refused(options, message):
    with pytest.raises(fa.InputError, match=message):
        fa.solve(lines(), **options)
