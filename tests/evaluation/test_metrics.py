import random
import statistics
from fractions import Fraction

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.methods import NO_PLAN, variants
from fair_assign_plugin.evaluation.metrics import Baseline, Metrics, gini, metrics_of, percent_above
from fair_assign_plugin.evaluation.sweep_rows import Row, priced, summarise
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.results.plan import Plan, bundles_of


def row(cost, fairness="feq1", *, valid=True, fair=True, **more):
    figures = dict.fromkeys(["lowest_profit", "highest_profit", "gini", "lateness", "seconds"], 0)
    metrics = Metrics(cost=cost, valid=valid, fair=fair, unfair_pairs=0, idle_drivers=0, **figures)
    names = {"instance": "a", "profit": "demand", "method": "search", "seed": 0, **more}
    return Row(fairness=fairness, metrics=metrics, **names)


@pytest.mark.parametrize("seed", range(20))
def test_gini_is_half_the_relative_mean_difference(seed):
    rng = random.Random(seed)
    amounts = [Fraction(rng.randint(1, 90), 10) for _ in range(rng.randint(1, 9))]
    differences = sum(abs(a - b) for a in amounts for b in amounts)
    assert gini(amounts) == float(differences / (2 * len(amounts) * sum(amounts)))


def test_nothing_divides_by_zero():
    assert gini([]) == gini([0, 0]) == 0
    assert percent_above(0, 0) == 0
    assert percent_above(5, 0) is None


def test_metrics_of_a_plan_checked_by_eye():
    instance = Instance(
        name="line",
        travel=Travel(coordinates=[[0, 0], [10, 0], [-10, 0]]),
        drivers=tuple(Driver(id=n, start=0, end=0, latest=35) for n in (1, 2)),
        requests=(Request(id=1, location=1), Request(id=2, location=2, latest=18)),
    )
    problem, trips = Problem([3, 4], instance=instance), (((0, 1),), ())
    verdict = certify(problem, bundles_of(trips), "none")
    plan = Plan(problem=problem, trips=trips, fairness="none", certificate=verdict)
    assert metrics_of(plan) == Metrics(
        cost=40,
        valid=False,
        fair=False,
        unfair_pairs=1,
        lowest_profit=0,
        highest_profit=7,
        gini=0.5,
        idle_drivers=1,
        lateness=(30 - 18) + (40 - 35),
        seconds=0,
        gap=3,
        hours=40,
        longest_hours=40,
        distance=40,
        longest_distance=40,
        left_out=0,
    )


@pytest.mark.parametrize(
    ("others", "cost", "source"),
    [
        ([row(100, "none")], 100, "search, no fairness, seed 0"),
        ([row(100, "none", published_cost=80)], 80, "the published plan"),
        ([row(100, "none", published_cost=100)], 100, "the published plan"),
        ([row(100, "none"), row(96, "none", method="pyvrp")], 96, "pyvrp, no fairness, seed 0"),
        ([row(100, "none"), row(90, profit="stops", seed=3)], 90, "search, FEQ1, stops, seed 3"),
        ([row(150, "none")], 120, "search, FEQ1, demand, seed 0"),
        ([row(100, "none"), row(50, "none", seed=1, valid=False)], 100, "search, no fairness"),
        ([row(100, "none"), row(50, "none", instance="b")], 100, "search, no fairness"),
    ],
)
def test_the_baseline_is_the_cheapest_valid_plan_of_the_instance(others, cost, source):
    rows = {found.key: found for found in priced([row(120), *others])}
    fair = rows[row(120).key]
    assert fair.baseline.cost == cost
    assert fair.baseline.source.startswith(source)
    assert fair.price == pytest.approx(100 * (120 / cost - 1))
    assert all(found.price >= 0 for found in rows.values() if found.metrics.valid)


def test_fair_plans_alone_have_no_price():
    rows = priced([row(120), row(130, seed=1), row(90, "none", valid=False)])
    assert [(found.baseline, found.price) for found in rows] == [(None, None)] * 3


def test_the_gap_is_to_the_published_plan_even_where_that_is_beaten():
    (beaten,) = priced([row(90, "none", published_cost=100)])
    assert (beaten.price, beaten.gap) == (0, -10)
    assert beaten.baseline == Baseline(cost=90, source="search, no fairness, seed 0")


def test_a_summary_counts_invalid_plans_and_leaves_them_out_of_its_means():
    nothing = Row(
        instance="a", profit="demand", fairness="feq1", method="search", seed=4, error=NO_PLAN
    )
    costs = [row(110), row(130, seed=1, fair=False), row(101, seed=2), row(1, seed=3, valid=False)]
    _, summary = summarise(priced([row(100, "none"), nothing, *costs]))
    assert (summary.runs, summary.plans, summary.valid, summary.fair) == (5, 4, 3, 3)
    assert (summary.price.count, summary.price.lowest, summary.price.highest) == (3, 1, 30)
    assert summary.price.mean == pytest.approx(41 / 3)
    assert summary.price.deviation == pytest.approx(statistics.stdev([10, 30, 1]))
    assert summary.gap is None


def test_each_method_runs_under_the_notions_that_it_can_aim_at():
    assert variants(["paper", "search", "pyvrp", "ortools-soft"], ["fef1", "none"]) == [
        ("search", "none"),
        ("pyvrp", "none"),
        ("paper", "fef1"),
        ("search", "fef1"),
        ("ortools-soft", "fef1"),
    ]
    with pytest.raises(InputError, match="paper needs a fairness"):
        variants(["paper"], ["none"])
    with pytest.raises(InputError, match="unknown method 'magic'"):
        variants(["magic"], ["feq1"])
