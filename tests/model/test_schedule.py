"""Feasibility, cost and validity, against an independent simulation and by eye."""

import random

import pytest

import fair_assign_plugin as fa
from support.fleets import random_fleet
from support.settings import random_bundles


def test_any_plan_is_priced_and_validated_as_the_simulation_says():
    seen = set()
    for seed in range(150):
        chance, fleet = random.Random(seed), random_fleet(seed, requests=6, drivers=3)
        days = []
        for bundle in random_bundles(chance, 3, 6):
            cut = chance.randint(0, len(bundle))
            days.append([trip for trip in (bundle[cut:], bundle[:cut]) if trip])
        problem = fleet.problem()
        assert problem.feasible.dense().tolist() == fleet.setting.feasible
        for driver, day in enumerate(fa.audit(problem, days).plan.schedules):
            expected = fleet.broken_rules(driver, days[driver]) - {"forbidden"}
            # The length of a day that is late anyway is not defined.
            open_to_judgement = {"overtime"} if "late" in expected else set()
            causes = {violation.cause for violation in day.violations}
            assert expected <= causes <= expected | open_to_judgement
            assert day.cost == fleet.cost(driver, days[driver])
            seen |= expected or {"valid"}
    assert seen == {"valid", "overload", "extra_trip", "late", "overtime", "too_far"}


def test_the_driver_leaves_as_late_as_shortens_the_day():
    problem = fa.from_arrays(
        coordinates=[(0, 0), (10, 0), (20, 0)],
        time_windows=[(0, 500), (0, 40), (100, 120)],
        service_times=5,
        drivers=1,
    )
    (day,) = fa.audit(problem, [[0, 1]]).plan.schedules
    assert (day.departure, day.finish) == (30, 125)
    assert [(visit.arrival, visit.start) for visit in day.visits] == [(40, 40), (55, 100)]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"allowed": [[True, False]]}, "not compatible"),
        ({"demands": [[0, 0], [1, 6]], "capacities": [[5, 5]]}, "exceeds the capacity"),
        ({"time_windows": [(0, 99), (0, 9)]}, "time window cannot be reached"),
        ({"shifts": (5, 24)}, "ends after the shift"),
        ({"max_duration": 20, "service_times": 1}, "outlasts the longest shift"),
        ({"max_distance": 19}, "exceeds the greatest distance"),
        ({"drivers": 0}, "there are no drivers"),
    ],
)
def test_a_request_for_nobody_is_listed_with_the_reason(options, reason):
    plan = fa.solve(fa.from_arrays([[0, 10], [10, 0]], **{"drivers": 1, **options}), method="paper")
    assert reason in plan.unassigned[0]
    assert plan.valid and plan.cost == 0


def test_limits_that_are_met_exactly_in_decimals_hold():
    problem = fa.from_arrays(
        [[0, 0.1, 9], [9, 0, 0.2], [0.4, 9, 0]],
        demands=[0, 0.1, 0.2],
        capacities=[0.3],
        requests=[1, 2],
    )
    assert fa.solve(problem, iterations=100).trips == (((0, 1),),)
    assert fa.audit(problem, [[0, 1]]).plan.cost == 0.7


@pytest.mark.parametrize(
    ("options", "reloads"),
    [
        ({}, True),
        ({"reloads": False}, False),
        ({"time_windows": (0, 500)}, False),
        ({"max_duration": 500}, False),
        ({"max_distance": 10}, False),
        ({"max_distance": 999_999}, True),
        ({"max_duration": 500, "reloads": True}, True),
    ],
)
def test_reloads_are_on_unless_time_or_distance_is_limited(options, reloads):
    problem = fa.from_arrays(coordinates=[(0, 0), (1, 0), (2, 0)], drivers=1, **options)
    assert fa.audit(problem, [[[0], [1]]]).valid == reloads


@pytest.mark.parametrize(("leg", "told"), [(145.7, "1 h 26"), (60.5, "30 s"), (60.001, "0.06 s")])
def test_lateness_is_told_as_people_say_it(leg, told):
    problem = fa.from_arrays(
        [[0, 1, leg], [1, 0, 1], [1, 1, 0]],
        time_windows=[(0, 999), (0, 60), (0, 60)],
        hour=60,
        drivers=1,
    )
    (late,) = fa.audit(problem, [[1]]).plan.schedules[0].violations
    assert f"which is {told} after its window closes" in late.message
