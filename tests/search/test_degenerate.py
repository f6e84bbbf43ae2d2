"""Empty, flat, lopsided and extreme problems."""

import math

import numpy as np
import pytest

import fair_assign_plugin as fa
from support.definitions import feasible_and_complete, unfair_pairs

POINTS = np.random.default_rng(0).integers(0, 100, (13, 2))
ONES = [0] + [1] * 12
CASES = {
    "no requests": {"coordinates": POINTS[:1]},
    "no drivers": {"drivers": 0},
    "one request": {"coordinates": POINTS[:2]},
    "one driver": {"drivers": 1},
    "more drivers than requests": {"drivers": 30},
    "zero profits": {"profit": [0] * 13},
    "zero profits from a function": {"profit": lambda driver, bundle: 0},
    "one request worth everything": {"profit": [0, 10**12] + [1] * 11},
    "tiny profits": {"profit": [1e-30 * n for n in range(13)]},
    "huge profits from a function": {
        "profit": lambda driver, bundle: 10**20 + len(bundle) if bundle else 0
    },
    "a cap of nothing": {"pay": fa.PayCurve(cap=0)},
    "no pay before a bonus": {"pay": fa.PayCurve(rates={0: 0}, bonuses={3: 1})},
    "a request for nobody": {"demands": [0, 99] + [1] * 11, "capacities": 5},
    "no request for anybody": {"demands": ONES, "capacities": 0},
    "a driver who can serve nothing": {"demands": ONES, "capacities": [0, 5, 5]},
    "a trip per request": {"demands": ONES, "capacities": 1},
    "too few trips": {"demands": ONES, "capacities": 1, "reloads": False},
    "no loads in no room": {"demands": [0] * 13, "capacities": 0},
    "all at one place": {"coordinates": np.zeros((13, 2))},
    "all at one place and time": {"coordinates": np.zeros((13, 2)), "time_windows": (0, 0)},
    "free driving": {"unit_costs": 0},
    "the dearest driving": {"unit_costs": 1e100, "fixed_costs": 1e100},
    "only fixed costs": {"unit_costs": 0, "fixed_costs": [1, 10, 100]},
    "a huge map": {"coordinates": POINTS * 1e10},
    "a tiny map": {"coordinates": POINTS * 1e-12},
    "a far start": {"coordinates": [*POINTS, (1e7, 0)], "starts": [0, 0, 13]},
    "a request at the depot": {"requests": range(13)},
}
WEIGHTED = {
    "a carry that nobody can reach": {"carry": [10**15, 0, 0]},
    "extreme shares": {"shares": [1e-9, 1, 1e9]},
    "carry, shares and a cap": {"carry": [9, 0, 1], "shares": [1, 3, 1], "pay": fa.PayCurve(cap=2)},
}


def require_guarantee(problem, notion, bundles):
    feasible = problem.feasible.dense().tolist()
    assert feasible_and_complete(bundles, feasible)
    if notion != "none":
        weights = (problem.shares, problem.carry)
        assert not unfair_pairs(notion, bundles, problem.profit, feasible, *weights)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 100, "threads": 2}], ids=str)
@pytest.mark.parametrize("case", [*CASES, *WEIGHTED])
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_the_guarantee_holds(case, limit):
    problem = fa.from_arrays(**{"coordinates": POINTS, "drivers": 3, **(CASES | WEIGHTED)[case]})
    for notion in ("feq1", "none", "fef1")[: 2 if case in WEIGHTED else 3]:
        plan = fa.solve(problem, fairness=notion, **limit)
        require_guarantee(problem, notion, plan.bundles)
        assert math.isfinite(plan.cost)
        assert plan.valid == (case != "too few trips")


@pytest.mark.parametrize(
    ("requests", "drivers", "capacity"), [(700, 2, 700), (450, 1, 1), (300, 300, 1), (450, 9, 9)]
)
def test_long_trips_many_trips_and_crowded_places(requests, drivers, capacity):
    problem = fa.from_arrays(
        coordinates=np.random.default_rng(1).integers(
            0, 3 if drivers == 9 else 999, (requests + 1, 2)
        ),
        demands=[0] + [1] * requests,
        capacities=[capacity] * drivers,
    )
    assignment = fa.assign(problem, iterations=1000, threads=2)
    assert sorted(j for day in assignment.trips for trip in day for j in trip) == [*range(requests)]
    assert {len(bundle) for bundle in assignment.bundles} == {requests // drivers}
    assert max(len(trip) for day in assignment.trips for trip in day) <= capacity


@pytest.mark.parametrize("notion", ["feq1", "fef1"])
def test_a_thousand_drivers_who_all_differ(notion):
    random = np.random.default_rng(2)
    problem = fa.from_arrays(
        coordinates=random.integers(0, 999, (41, 2)), allowed=random.random((1100, 41)) < 0.5
    )
    assignment = fa.assign(problem, fairness=notion, iterations=100)
    assert feasible_and_complete(assignment.bundles, problem.feasible.dense().tolist())
    # Two stops for anybody would leave hundreds of idle drivers short.
    assert max(map(len, assignment.bundles)) == 1


@pytest.mark.parametrize("cost", ["unit_costs", "fixed_costs"])
def test_a_cost_that_would_overflow_is_refused(cost):
    with pytest.raises(fa.InputError, match=r"of driver 1 is past 1e\+100"):
        fa.from_arrays(coordinates=POINTS, drivers=2, **{cost: 1e300})
