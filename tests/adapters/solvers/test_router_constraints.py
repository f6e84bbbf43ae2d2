"""The routers on days with the richer constraints, against every possible order."""

import random
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Break
from fair_assign_plugin.model.results.schedule import schedule
from fair_assign_plugin.model.routing_task import routing_task, time_charge
from fair_assign_plugin.pipeline.fleet_routing import choose_router
from support.rich_days import Simulation, all_days, random_day, rich_instance
from support.small_fleets import RULES, small_fleet

needs_pyvrp = pytest.mark.skipif(not find_spec("pyvrp"), reason="PyVRP is not installed")
each_router = pytest.mark.parametrize("name", ["ortools", pytest.param("pyvrp", marks=needs_pyvrp)])


def routed(name, instance, day, **options):
    stops = [stop for trip in day for stop in trip]
    answer = choose_router(name)[1].route(routing_task(instance, 0, day, **options))
    return tuple(tuple(stops[node - 1] for node in trip) for trip in answer)


def valid_days(instance):
    """Of the first driver, with as many of the requests as can be served; the dearest first."""
    for count in range(len(instance.requests), 0, -1):
        days = {tuple(day): schedule(instance, 0, day) for day in all_days(instance, range(count))}
        if valid := {day: timed.cost for day, timed in days.items() if not timed.violations}:
            return dict(sorted(valid.items(), key=lambda item: -item[1]))
    return {}


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "max stops"])
@each_router
def test_the_dearest_valid_day_stays_valid_and_nears_the_best(name, rule):
    instance = small_fleet(rule).instance
    costs = valid_days(instance)
    worst = next(iter(costs))
    day = routed(name, instance, worst)
    if name == "pyvrp" and rule in ("break", "max driving"):
        assert day == worst
    else:
        assert costs[day] - min(costs.values()) <= (costs[worst] - min(costs.values())) / 4


@each_router
def test_on_mixed_constraints_no_answer_tears_a_shipment_or_drives_an_impossible_leg(name):
    changed = spoilt = 0
    for seed in range(100):
        instance = rich_instance(seed, 3, 1)
        day = tuple(map(tuple, random_day(random.Random(seed), instance, range(3))))
        before = Simulation(instance, 0, day).broken
        after = routed(name, instance, day, hours=seed % 2)
        added = Simulation(instance, 0, after).broken - before
        assert before & {"order", "overload"} or not added & {"order", "overload", "no_route"}, seed
        changed += after != day
        spoilt += bool(added and not before)
    assert changed >= 20 and spoilt <= 1


def test_an_order_that_is_late_by_a_break_is_mended():
    instance = small_fleet("break").instance
    instance = replace(instance, requests=instance.requests[:3])
    day = ((0, 1, 2),)
    assert (
        Simulation(instance, 0, day).broken
        and not Simulation(small_fleet().instance, 0, day).broken
    )
    assert not Simulation(instance, 0, routed("ortools", instance, day)).broken


def test_a_service_is_kept_clear_of_a_break_that_cannot_move():
    # The shorter way round reaches stop 0 at 2, just before the break, and would then be late.
    legs = [[0, 2, 5], [5, 0, 1], [1, 3, 0]]
    instance = fa.from_arrays(legs, drivers=1, service_times=[0, 4, 0]).instance
    driver = replace(instance.drivers[0], breaks=(Break(10, ((5, 5),)),))
    first, second = instance.requests
    requests = (replace(first, latest=30), replace(second, latest=17))
    instance = replace(instance, drivers=(driver,), requests=requests)
    assert schedule(instance, 0, ((0, 1),)).violations
    assert routed("ortools", instance, ((1, 0),)) == ((1, 0),)
    assert routed(
        "ortools", replace(instance, drivers=(replace(driver, breaks=()),)), ((1, 0),)
    ) == ((0, 1),)


@each_router
def test_under_hours_waiting_counts(name):
    # On a line: the shortest order waits for stop 1, while a longer one fills the wait with work.
    places = np.array([0, 1, 2, 3, 4])
    windows = [(0, 999), (0, 1), (30, 30), (0, 999), (0, 999)]
    arrays = {"time_windows": windows, "service_times": [0, 0, 0, 10, 10], "drivers": 1}
    instance = fa.from_arrays(abs(places[:, None] - places) + np.tri(5, k=-2), **arrays).instance
    days = [schedule(instance, 0, day) for day in valid_days(instance)]
    given = ((0, 1, 2, 3),)
    assert schedule(instance, 0, given).hours > min(day.hours for day in days) + 15
    assert time_charge(instance, 0) == 1
    shortened = schedule(instance, 0, routed(name, instance, given, hours=True))
    assert shortened.cost + shortened.hours == min(day.cost + day.hours for day in days)


def test_several_windows_beside_a_cost_of_time_do_not_hang_or_tools():
    # With times in billions of ticks, OR-Tools would try each in turn for the shortest wait.
    instance = rich_instance(452, 4, 1)
    for day in all_days(instance, range(4)):
        task = routing_task(instance, 0, tuple(day), hours=True)
        assert task.windows and task.durations.max() > 10**9
        for given in (task, replace(task, starts=None)):
            assert sorted(sum(choose_router("ortools")[1].route(given), ())) == [1, 2, 3, 4]


@pytest.mark.parametrize("huge", [8e7, np.inf])
@pytest.mark.parametrize("latest", [np.inf, 1], ids=["valid", "late"])
@each_router
def test_one_huge_leg_does_not_round_the_others_away(name, huge, latest):
    places = np.array([0, 5, 1, 7, 3, 8, 2, 6, 4]) * 10
    legs = abs(places[:, None] - places).astype(float)
    legs[2, 5] = huge
    instance = fa.from_arrays(legs, drivers=1, max_distance=max(latest, 170)).instance
    assert schedule(instance, 0, routed(name, instance, (tuple(range(8)),))).distance == 160


@each_router
def test_an_impossible_leg_of_the_given_order_is_left(name):
    instance = small_fleet("no route").instance
    day = ((0, 1, 2, 3),)
    assert Simulation(instance, 0, day).broken == {"no_route"}
    assert not Simulation(instance, 0, routed(name, instance, day)).broken


class Reverser:
    """Written for plain deliveries: it reads none of the later fields."""

    def route(self, task):
        assert task.distances.shape == (len(task.service),) * 2
        return [trip[::-1] for trip in task.trips]


@pytest.mark.parametrize("rule", RULES)
def test_a_router_that_knows_only_deliveries_spoils_no_day(rule):
    assignment = fa.assign(small_fleet(rule), method="paper")
    before = fa.route(assignment)
    given = replace(assignment, trips=before.trips)
    after = fa.route(given, router=Reverser())
    assert len(after.violations) <= len(before.violations) and after.certificate.fair
    assert after.cost <= before.cost or not before.valid
