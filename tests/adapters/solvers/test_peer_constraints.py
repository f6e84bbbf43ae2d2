"""A peer solves the problem that it is given, or names what it cannot express."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.evaluation.peers import run_peer
from fair_assign_plugin.model.given.fleet import Break
from support.rich_days import Simulation, rich_instance
from support.small_fleets import RULES, least_cost, small_fleet

needs_pyvrp = pytest.mark.skipif(not find_spec("pyvrp"), reason="PyVRP is not installed")
each_peer = pytest.mark.parametrize("peer", ["ortools", pytest.param("pyvrp", marks=needs_pyvrp)])
BEYOND_PYVRP = {"break": "breaks", "max stops": "number of stops", "max driving": "driving time"}


def solved(peer, problem, iterations=60, **options):
    trips = run_peer(peer, problem, time_limit=None, iterations=iterations, **options)
    return fa.audit(problem, trips, fairness="none", **options).plan


@pytest.mark.parametrize("rule", RULES)
@each_peer
def test_each_constraint_is_kept_at_the_least_cost_or_named(peer, rule):
    assert least_cost(rule) != least_cost(None), "the rule must bind"
    if peer == "pyvrp" and rule in BEYOND_PYVRP:
        with pytest.raises(fa.InputError, match=f"PyVRP peer cannot express.*{BEYOND_PYVRP[rule]}"):
            solved(peer, small_fleet(rule))
    else:
        plan = solved(peer, small_fleet(rule))
        assert plan.valid and plan.cost == least_cost(rule)


@each_peer
def test_on_mixed_constraints_a_peers_plan_can_be_driven(peer):
    plans = 0
    for seed in [*range(80), 1238]:  # the last has a window that closes before its release
        instance = rich_instance(seed, 3, 2, metric=seed % 2)
        try:
            days = run_peer(
                peer, fa.Problem("stops", instance=instance), time_limit=None, iterations=5
            )
        except fa.InputError as refusal:
            assert "peer cannot express" in str(refusal)
            continue
        plans += days is not None
        for driver, day in enumerate(days or ()):
            assert not day or not Simulation(instance, driver, day).broken, seed
    assert plans >= 12


@pytest.mark.parametrize(
    ("rule", "changes", "named"),
    [
        (None, {"breaks": (Break(1, ((0, 1), (5, 6))),)}, "a break with several windows"),
        ("break", {"max_duration": 30}, "breaks together with a limit on hours"),
        ("break", {"depot": 6}, "breaks together with a depot apart"),
        ("windows", {"time_cost": 1}, "several windows together with"),
        ("setup", {"start": 5}, "setup times at stops that share a location"),
    ],
)
def test_or_tools_names_what_it_would_get_wrong(rule, changes, named):
    instance = small_fleet(rule).instance
    drivers = tuple(replace(driver, **changes) for driver in instance.drivers)
    with pytest.raises(fa.InputError, match=f"OR-Tools peer cannot express {named}"):
        solved("ortools", fa.Problem("stops", instance=replace(instance, drivers=drivers)))


def town(stops=20):
    points = np.random.default_rng(0).integers(0, 100, (stops + 1, 2))
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2))


@pytest.mark.parametrize("huge", [8e7, 4e11, np.inf])
@pytest.mark.parametrize("share", [0.003, 0.3])
@each_peer
def test_huge_legs_do_not_round_the_others_away(peer, huge, share):
    def problem(legs):
        return fa.from_arrays(legs, demands=1, capacities=[7] * 3)

    plain, legs = solved(peer, problem(town())), town()
    spared = np.random.default_rng(1).random(legs.shape) > share
    for trip in (trip for day in plain.trips for trip in day):
        path = np.array([-1, *trip, -1]) + 1
        spared[path[:-1], path[1:]] = True
    spared[0] = spared[:, 0] = True
    np.fill_diagonal(spared, True)
    assert not spared.all()
    plan = solved(peer, problem(np.where(spared, legs, huge)))
    assert plan.valid and plan.cost <= 1.1 * plain.cost


@each_peer
def test_a_huge_leg_that_must_be_driven_is_driven(peer):
    legs = town(6)
    legs[:, 3] = legs[3] = 8e7
    plan = solved(peer, fa.from_arrays(legs, drivers=2))
    assert plan.valid and 16e7 < plan.cost < 17e7


@pytest.mark.parametrize("limit", [{"shifts": [(0, 999), (0, 5)]}, {"max_distance": [999, 5]}])
@each_peer
def test_an_idle_driver_need_not_reach_their_end(peer, limit):
    plan = solved(peer, fa.from_arrays(town(6), starts=[0, 1], ends=[0, 2], **limit))
    assert plan.valid and [len(bundle) for bundle in plan.bundles] == [4, 0]


def test_with_limits_first_or_tools_leaves_out_the_lowest_priorities():
    instance = small_fleet().instance
    instance = replace(
        instance,
        drivers=(replace(instance.drivers[0], capacity=(4,)),),
        requests=(*instance.requests[:2], replace(instance.requests[2], demand=(4,), priority=1)),
    )
    problem = fa.Problem("stops", instance=instance)
    assert run_peer("ortools", problem, time_limit=None, iterations=30) is None
    assert run_peer("ortools", problem, time_limit=None, iterations=30, keep_limits=True) == (
        ((2,),),
    )


@pytest.mark.parametrize("profit", ["hours", "driven"])
def test_a_global_span_cost_shortens_the_longest_day_by_share_and_carry_over(profit):
    def days(peer, **options):
        problem = fa.from_arrays(town(), drivers=2, service_times=30, profit=profit, **options)
        return solved(peer, problem).profits

    assert max(days("ortools-span")) < 0.7 * max(days("ortools"))
    for ahead in ({"shares": [1, 2]}, {"carry": [200, 0]}):
        first, second = days("ortools-span", **ahead)
        assert second > 1.3 * first


@pytest.mark.parametrize(
    ("peer", "profit", "other"),
    [("ortools-span", "stops", "ortools-soft"), ("ortools-soft", "hours", "ortools-span")],
)
def test_each_way_to_balance_points_to_the_other(peer, profit, other):
    with pytest.raises(fa.InputError, match=f"use (the method )?{other}"):
        solved(peer, small_fleet(profit=profit))
