"""On small problems that mix all constraints, the search finds what brute force finds."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import fair_assign_plugin as fa
from support.fleets import random_fleet
from support.rich_days import rich_instance
from support.searches import (
    cheapest_strict,
    most_served,
    requests_in,
    searched,
    served,
    simulated_cost,
)


def crowded(seed, requests, drivers):
    """An instance with priorities, and too few stops allowed to serve everything."""
    instance, chance = rich_instance(seed, requests, drivers, metric=True), random.Random(seed)
    most = max(requests // drivers - 1, 2)
    return replace(
        instance,
        drivers=tuple(replace(driver, max_stops=most) for driver in instance.drivers),
        requests=tuple(replace(r, priority=chance.choice([0, 0, 1, 5])) for r in instance.requests),
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_cheapest_valid_strict_plan_is_found_if_there_is_one(seed):
    problem = fa.Problem("stops", instance=rich_instance(seed, requests=3, metric=seed % 2))
    days = searched(problem, "strict", 2000)
    assert simulated_cost(problem.instance, days) == cheapest_strict(problem)


@pytest.mark.parametrize("seed", range(6))
def test_the_cheapest_strict_plan_by_values(seed):
    fleet = random_fleet(seed, requests=5, drivers=3, kind="by driver")
    plan = fa.solve(fleet.problem(), fairness="strict", iterations=8000)
    fleet.require_honest(plan)
    assert (plan.cost if plan.valid else None) == fleet.cheapest_fair("strict")


@pytest.mark.parametrize("seed", range(8))
def test_limits_first_serves_the_highest_priorities_and_then_the_most(seed):
    instance = crowded(seed, requests=3, drivers=1)
    problem = fa.Problem("stops", instance=instance)
    days = searched(problem, "strict", 1000, keep_limits=True)
    assert simulated_cost(instance, days) < math.inf
    assert served(instance, days) == most_served(problem)


@pytest.mark.parametrize("profit", ["stops", "hours", "driven"])
@pytest.mark.parametrize("iterations", [0, 200])
def test_limits_first_is_always_valid(profit, iterations):
    left_out = 0
    for seed in range(8):
        instance = rich_instance(seed, 12, 2 + seed % 2 * 6) if seed < 6 else crowded(seed, 12, 2)
        problem = fa.Problem(profit, instance=instance)
        days = searched(problem, "strict", iterations, keep_limits=True, threads=2)
        assert simulated_cost(instance, days) < math.inf
        held = [j for day in days for j in requests_in(instance, day)]
        assert len(held) == len(set(held))
        left_out += problem.servable.sum() - len(held)
    assert left_out


@pytest.mark.parametrize("profit", ["stops", "hours"])
def test_limits_first_is_valid_after_ctrl_c(profit):
    def press(progress):
        if progress.stage == "assign":
            raise KeyboardInterrupt

    problem = fa.Problem(profit, instance=crowded(1, 12, 2))
    result = fa.assign(problem, keep_limits=True, iterations=10**6, progress=press)
    assert result.run.interrupted and result.left_out
    assert simulated_cost(problem.instance, result.trips) < math.inf


@pytest.mark.parametrize("profit", ["stops", "hours", "driven"])
@pytest.mark.parametrize("keep_limits", [False, True])
def test_no_leg_without_a_route_is_driven(profit, keep_limits):
    random = np.random.default_rng(0)
    legs = random.integers(10, 20, (16, 16)).astype(float)
    legs[1:, 1:][random.random((15, 15)) < 0.6] = math.inf
    np.fill_diagonal(legs, 0)
    problem = fa.from_arrays(legs, drivers=3, reloads=False, profit=profit)
    days = searched(problem, "strict", 2000, keep_limits=keep_limits)
    assert sorted(stop for (trip,) in days for stop in trip) == [*range(15)]
    for (trip,) in days:
        nodes = np.add(trip, 1)
        assert np.isfinite(legs[nodes[:-1], nodes[1:]]).all()
