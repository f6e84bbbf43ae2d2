"""The other solvers against brute force, and PyVRP and vrplib as judges of our own plans."""

from importlib.util import find_spec
from itertools import combinations_with_replacement, pairwise, permutations

import numpy as np
import pytest
import vrplib

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.ortools.soft_bounds import profit_bands
from fair_assign_plugin.evaluation.peers import run_peer
from support.public import INSTANCES, needs_instances

needs_pyvrp = pytest.mark.skipif(not find_spec("pyvrp"), reason="PyVRP is not installed")
CHEAPEST = ["ortools", pytest.param("pyvrp", marks=needs_pyvrp)]
PEERS = [*CHEAPEST, "ortools-soft"]
# Two depots and four requests.
RULES = {
    "capacity": {"demands": [0, 0, 3, 4, 5, 6], "capacities": [8, 11]},
    "costs": {"fixed_costs": [40, 5], "unit_costs": [1, 1.5]},
    "ends": {"ends": ["open", 0]},
    "allowed": {"allowed": [[1, 1, 0, 1, 1, 1], [1, 1, 1, 0, 1, 1]]},
    "windows": {"time_windows": [(0, 900)] * 2 + [(0, 150), (200, 300)] * 2, "service_times": 30},
    "duration": {"max_duration": 330, "service_times": 40},
    "range": {"max_distance": [150, 260]},
}


def small(seed, **rules):
    points = np.random.default_rng(seed).uniform(0, 100, (6, 2))
    return fa.from_arrays(coordinates=points, starts=[0, 1], reloads=False, **rules)


def cheapest_valid(problem):
    requests = np.flatnonzero(problem.servable).tolist()
    plans = (
        judged(problem, [order[a:b] for a, b in pairwise((0, *cut, len(order)))])
        for order in permutations(requests)
        for cut in combinations_with_replacement(range(len(order) + 1), problem.num_drivers - 1)
    )
    return min((plan.cost for plan in plans if plan.valid), default=None)


def judged(problem, trips):
    return fa.audit(problem, trips, fairness="none").plan


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("peer", CHEAPEST)
def test_a_peer_finds_the_cheapest_valid_plan(peer, rule):
    problem = small(0, **RULES[rule])
    best = cheapest_valid(problem)
    plan = judged(problem, run_peer(peer, problem, time_limit=None, iterations=100))
    assert best != cheapest_valid(small(0)), "the rule must bind"
    assert plan.valid and plan.cost == pytest.approx(best)


@pytest.mark.parametrize("sample", ["sample", "sample-uniform", "sample-windows", "sample-depots"])
@pytest.mark.parametrize("peer", PEERS)
def test_a_peer_solves_each_sample(peer, sample):
    problem = fa.read(sample)
    assert judged(problem, run_peer(peer, problem, time_limit=None, iterations=20)).valid


@pytest.mark.parametrize("peer", PEERS)
@pytest.mark.parametrize("capacities", [[6, 6], [6, 7]], ids=["alike", "mixed"])
def test_a_peer_reloads_where_that_is_allowed_and_else_finds_nothing(peer, capacities):
    points = np.random.default_rng(0).uniform(0, 100, (7, 2))
    for reloads in (True, False):
        problem = fa.from_arrays(
            coordinates=points, demands=3, capacities=capacities, reloads=reloads
        )
        trips = run_peer(peer, problem, time_limit=None, iterations=30)
        assert judged(problem, trips).valid if reloads else trips is None


def test_soft_bounds_even_out_the_profits():
    problem = fa.read("sample-uniform", profit="stops")
    plain, soft = (
        judged(problem, run_peer(peer, problem, time_limit=None, iterations=80))
        for peer in ("ortools", "ortools-soft")
    )
    assert np.ptp(soft.profits) <= 1 < np.ptp(plain.profits)


def test_bands_follow_shares_and_carry_over():
    problem = fa.Problem([1] * 30, drivers=3, shares=[1, 1, 2], carry=[50, 3, 0])
    assert profit_bands(problem).bounds == [(0, 1), (8, 9), (22, 23)]


@pytest.mark.parametrize("peer", PEERS)
def test_a_request_that_nobody_can_serve_is_left_out(peer):
    for allowed, served in [([1, 1, 1, 0, 1, 1], [0, 2, 3]), ([0] * 6, [])]:
        trips = run_peer(peer, small(0, allowed=allowed), time_limit=None, iterations=10)
        assert sorted(stop for day in trips for trip in day for stop in trip) == served


@pytest.mark.parametrize(
    ("name", "problem", "limit", "message"),
    [
        ("lkh", small(0), 1, "unknown solver 'lkh'"),
        ("ortools", small(0), None, "needs a time limit or a number of iterations"),
        ("ortools", small(0), -1, "the time limit"),
        ("ortools", fa.Problem([1], drivers=1), 1, "no map"),
        (
            "ortools-soft",
            small(0, profit=lambda _, bundle: len(bundle)),
            1,
            "not a profit function",
        ),
    ],
)
def test_refusals(name, problem, limit, message):
    with pytest.raises(fa.InputError, match=message):
        run_peer(name, problem, time_limit=limit)


def priced_by_pyvrp(path, folder, rounding, **options):
    """Our single-trip plan, and PyVRP's reading of the same instance and of our `.sol`."""
    import pyvrp

    plan = fa.solve(fa.read(path, reloads=False, **options), iterations=10_000)
    fa.write(plan, folder / "plan.sol")
    written = vrplib.read_solution(folder / "plan.sol")
    ids = plan.problem.request_ids
    assert written["routes"] == [[ids[stop] for stop in bundle] for bundle in plan.bundles]
    assert plan.valid and written["cost"] == plan.cost
    data = pyvrp.read(path, round_func=rounding)
    solution = pyvrp.read_solution(folder / "plan.sol", data)
    assert solution.is_feasible()
    return plan.cost, pyvrp.CostEvaluator([0], 0, 0).cost(solution)


@needs_pyvrp
def test_pyvrp_prices_our_plan_at_our_cost(tmp_path):
    points = np.random.default_rng(0).integers(0, 100, (21, 2))
    fields = {"DIMENSION": 21, "CAPACITY": 30, "EDGE_WEIGHT_TYPE": "EUC_2D"}
    sections = {"NODE_COORD": points, "DEMAND": np.arange(21) % 7, "DEPOT": [1]}
    fields |= {f"{name}_SECTION": rows for name, rows in sections.items()}
    vrplib.write_instance(tmp_path / "town.vrp", fields)
    ours, theirs = priced_by_pyvrp(tmp_path / "town.vrp", tmp_path, "round", drivers=4)
    assert ours == theirs


@needs_pyvrp
@needs_instances
@pytest.mark.parametrize(
    ("name", "rounding", "scale", "options"),
    [
        ("X/X-n101-k25", "round", 1, {"drivers": 30}),
        ("SDVRPTW/PR01", "exact", 1000, {"profit": "stops"}),
    ],
)
def test_pyvrp_prices_our_public_plans_at_our_cost(tmp_path, name, rounding, scale, options):
    ours, theirs = priced_by_pyvrp(INSTANCES / f"{name}.vrp", tmp_path, rounding, **options)
    assert round(ours * scale) == theirs
