"""The search finds plans that are known to exist."""

import numpy as np
import pytest

import fair_assign_plugin as fa
from support.public import INSTANCES, needs_instances


@needs_instances
@pytest.mark.parametrize(("name", "optimum"), [("A-n32-k5", 784), ("B-n31-k5", 672)])
def test_without_fairness_it_finds_the_published_optimum(name, optimum):
    problem = fa.read(INSTANCES / "classic" / f"{name}.vrp")
    assert fa.solve(problem, fairness="none", iterations=100_000).cost == optimum


@pytest.mark.parametrize("seed", range(3))
def test_a_fleet_with_little_room_to_spare_gets_one_trip_each(seed):
    random, drivers, stops = np.random.default_rng(seed), 25, 8
    loads = 1 + random.multinomial(1000 - stops, [1 / stops] * stops, size=drivers)
    problem = fa.from_arrays(
        coordinates=random.uniform(0, 1000, (drivers * stops + 1, 2)),
        demands=[0, *loads.ravel()],
        capacities=[1008] * drivers,
        reloads=False,
    )
    plan = fa.solve(problem, iterations=60_000)
    assert [len(day) for day in plan.trips] == [1] * drivers


@pytest.mark.parametrize("iterations", [100, 500])
def test_a_short_run_with_ample_room_is_not_left_as_it_was_settled(iterations):
    points = np.random.default_rng(0).uniform(-60, 60, (61, 2))
    problem = fa.from_arrays(coordinates=points, drivers=6, profit="stops")
    settled = fa.assign(problem, iterations=0)
    searched = fa.assign(problem, iterations=iterations)
    assert fa.route(searched).cost < fa.route(settled).cost
