"""Both routers against brute force, under each rule of a routing task."""

import sys
from dataclasses import replace
from importlib.util import find_spec
from itertools import count

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.ortools import day_router
from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.pipeline.fleet_routing import choose_router
from support.days import NO_LIMIT, RULES, broken_rules, distance, random_task, shortest_valid

needs_pyvrp = pytest.mark.skipif(not find_spec("pyvrp"), reason="PyVRP is not installed")
SEEDS = range(15)
RULE_SETS = [
    (),
    ("open", "asymmetric"),
    ("capacity",),
    ("windows",),
    ("shift", "asymmetric"),
    ("duration", "asymmetric"),
    ("windows", "duration"),
    ("windows", "range"),
    RULES,
]
each_rule_set = pytest.mark.parametrize("rules", RULE_SETS, ids="+".join)


@pytest.fixture(params=["ortools", pytest.param("pyvrp", marks=needs_pyvrp)])
def router(request):
    return choose_router(request.param)[1]


def on_a_line(places, trips, **changes):
    """Stops on a line, from and to 0, each with a demand of 1 and no limit unless given."""
    task = random_task(0, len(places), ())
    points = np.array([0, *places, 0])
    legs = abs(points[:, None] - points)
    fields = {"distances": legs, "durations": legs, "service": 0 * points, "trips": trips}
    fields |= {"demands": np.pad([[1]] * len(places), ((1, 1), (0, 0))), "capacity": [NO_LIMIT]}
    fields |= changes
    return replace(task, **{k: np.array(v) if type(v) is list else v for k, v in fields.items()})


@each_rule_set
def test_a_valid_day_stays_valid_and_mostly_becomes_the_best(router, rules):
    best = 0
    for seed in SEEDS:
        task = random_task(seed, 5, rules)
        trips = router.route(task)
        assert not broken_rules(task, trips), seed
        assert distance(task, trips) <= distance(task, task.trips), seed
        best += distance(task, trips) == shortest_valid(task)
    assert best >= 12


@pytest.mark.parametrize("rules", RULE_SETS[3:], ids="+".join)
@pytest.mark.parametrize("unit", [1, 10**9])
def test_an_invalid_day_is_mostly_mended(router, rules, unit):
    tasks = [random_task(seed, 5, rules, unit=unit, shuffled=True) for seed in range(30)]
    invalid = [task for task in tasks if broken_rules(task, task.trips)]
    broken = [broken_rules(task, router.route(task)) for task in invalid]
    assert len(invalid) >= 8
    assert not any(rules & {"capacity", "reloads"} for rules in broken)
    assert sum(map(bool, broken)) <= len(invalid) // (2 if rules == RULES else 8)


@pytest.mark.parametrize("rule", ["latest", "max_duration"])
def test_a_limit_is_kept_to_the_tick(router, rule):
    # The shorter way round takes 12, and the longer one 9.
    ways = {
        "distances": [[0, 1, 5, 0], [5, 0, 1, 5], [1, 5, 0, 1], [0, 0, 0, 0]],
        "durations": [[0, 4, 3, 0], [3, 0, 4, 3], [4, 3, 0, 4], [0, 0, 0, 0]],
    }
    for most, expected in [(12, ((1, 2),)), (11, ((2, 1),))]:
        limit = {rule: [most] * 4 if rule == "latest" else most}
        for start in (((1, 2),), ((2, 1),)):
            assert router.route(on_a_line([1, 2], start, **ways, **limit)) == expected


def test_waiting_counts_towards_the_duration(router):
    # Stop 1 must come by 10 and stop 3 from 100. Only a wait at the start is free.
    windows = {"earliest": [0, 0, 0, 100, 0], "latest": [NO_LIMIT, 50, *[NO_LIMIT] * 3]}
    task = on_a_line([20, 10, 5], ((1, 2, 3),), **windows, max_duration=75)
    late_start = replace(task, trips=((3, 2, 1),))
    for given in (task, late_start):
        assert not broken_rules(given, router.route(given))


def test_needless_reloads_go(router):
    for reloads in (True, False):
        task = on_a_line([10, 11, 12], ((1,), (2,), (3,)), reloads=reloads)
        assert distance(task, router.route(task)) == 24


def test_a_reload_is_added_where_it_saves_distance(router):
    # The stops are 1 from the depot, and 5 from each other.
    legs = 5 - 5 * np.eye(5, dtype=int)
    legs[[0, -1], 1:-1] = legs[1:-1, [0, -1]] = 1
    task = on_a_line([1, 2, 3], ((1, 2), (3,)), distances=legs, capacity=[2], reloads=True)
    assert distance(task, router.route(task)) == shortest_valid(task) == 6


def test_with_reloads_off_an_overfull_day_gets_no_more_trips(router):
    for seed in SEEDS:
        task = random_task(seed, 7, ("capacity",), reloads=False)
        trips = router.route(task)
        assert broken_rules(task, trips) == {"reloads"}
        assert len(trips) <= len(task.trips)


def test_with_no_time_limit_the_answer_is_fixed(router):
    task = random_task(1, 25, ("capacity", "windows"))
    assert router.route(task) == router.route(task) != task.trips


@pytest.mark.parametrize("stops", [1, 30])
def test_with_no_time_the_order_stays(router, stops):
    task = random_task(0, stops, ("capacity",), time_limit=0)
    assert router.route(task) == task.trips


def test_every_or_tools_search_gets_only_the_time_that_is_left(monkeypatch):
    from ortools.constraint_solver.pywrapcp import RoutingModel

    solve, limits = RoutingModel.SolveFromAssignmentWithParameters, []

    def noting_the_limit(routing, start, parameters):
        limits.append(parameters.time_limit.seconds)
        return solve(routing, start, parameters)

    monkeypatch.setattr(RoutingModel, "SolveFromAssignmentWithParameters", noting_the_limit)
    monkeypatch.setattr(day_router.time, "perf_counter", count().__next__)
    task = random_task(0, 6, ("duration",), max_duration=1, time_limit=100)
    day_router.OrToolsRouter().route(task)
    assert len(limits) == 2 and 100 > limits[0] > limits[1]


def test_a_day_that_is_valid_when_coarse_is_valid():
    verdicts = set()
    for seed in range(200):
        task = random_task(seed, 4, unit=987_654_321, shuffled=seed % 2)
        verdicts.add(valid := not broken_rules(coarsening.coarse_travel(task), task.trips))
        assert not (valid and broken_rules(task, task.trips)), seed
    assert verdicts == {True, False}


@pytest.mark.parametrize("sample", ["sample", "sample-windows", "sample-depots"])
def test_in_the_pipeline_it_shortens_days_and_moves_no_request(router, sample):
    assignment = fa.assign(fa.read(sample), method="paper")
    before, after = fa.route(assignment, time_limit=0), fa.route(assignment, router=router)
    assert [tuple(sorted(bundle)) for bundle in after.bundles] == list(assignment.bundles)
    assert after.valid and (after.cost < before.cost or not before.valid)


def test_without_pyvrp_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    with pytest.raises(fa.InputError, match=r"PyVRP is not installed.*\[pyvrp\]"):
        choose_router("pyvrp")
