"""`compare` with days as driven, the trade-off options and the curve."""

import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from click.testing import CliRunner

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.evaluation.published import published_plan
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.pipeline.judging import judged
from support.public import DATA, needs_data

POINTS = np.random.default_rng(0).integers(0, 100, (17, 2))


def town(**options):
    options = {"drivers": 3, "service_times": 10, "rounding": "nearest", "hour": 60} | options
    return fa.from_arrays(coordinates=POINTS, **options)


def length(day):
    path = POINTS[[*(node for trip in day for node in (0, *np.add(trip, 1))), 0]]
    return np.rint(np.linalg.norm(np.diff(path, axis=0), axis=1)).sum()


@pytest.mark.parametrize("profit", ["hours", "driven"])
def test_days_are_compared_under_strict_with_the_span_cost_as_peer(profit):
    problem = town(profit=profit)
    labels = [entry.label for entry in fa.compare(problem, iterations=50).entries]
    assert labels == ["search, no fairness", "search, strict"]
    result = fa.compare(problem, method=["search", "ortools-span"], iterations=100)
    unfair, fair, peer = (entry.metrics for entry in result.entries)
    assert fair.fair and fair.gap == 0 < unfair.gap and peer.valid
    assert result.entries[1].plan.unfair is result.entries[0].plan
    assert max(fair.longest_hours, peer.longest_hours) < unfair.longest_hours
    for entry in result.entries:
        lengths = list(map(length, entry.plan.trips))
        metrics = entry.metrics
        assert (metrics.distance, metrics.longest_distance) == (sum(lengths), max(lengths))
        assert metrics.hours == sum(lengths) + 16 * 10


def test_the_trade_offs_apply_to_the_fair_runs_and_name_them():
    problem = town(profit="stops")
    result = fa.compare(problem, fairness="strict", tolerance=3, iterations=300)
    assert [entry.label for entry in result.entries] == [
        *("search, no fairness", "paper, strict, gap up to 3 stops"),
        "search, strict, gap up to 3 stops",
    ]
    assert 0 < result.entries[-1].metrics.gap <= 3 and not result.entries[-1].metrics.fair
    _, cheap = fa.compare(problem, fairness="feq1", max_price=5, iterations=300).entries
    assert cheap.label.startswith("search, FEQ1") and cheap.label.endswith("price up to 5%")
    assert cheap.plan.cost <= 1.05 * cheap.plan.unfair.cost


def test_only_the_plans_that_serve_the_most_have_a_price():
    problem = town(profit="stops")

    def entry(fairness, *days):
        trips = [(tuple(day),) for day in days]
        plan = judged(problem, Goal(fairness, keep_limits=True), trips)
        return Entry(method="search", fairness=fairness, plan=plan)

    few, many = entry("none", [0], [1], [2]), entry("none", [0, 1], [2], [3])
    fair = entry("feq1", [0, 3], [1], [2])
    result = Comparison(problem=problem, entries=(few, many, fair))
    assert (few.metrics.left_out, result.price(few)) == (13, None)
    assert result.baseline.cost == min(many.plan.cost, fair.plan.cost) > few.plan.cost
    assert Comparison(problem=problem, entries=(few, fair)).baseline is None


def test_with_limits_first_every_run_is_valid_and_says_what_it_left_out():
    problem = town(profit="stops", demands=1, capacities=4, reloads=False)
    options = {"fairness": "feq1", "keep_limits": True, "iterations": 50}
    for entry in fa.compare(problem, method=["search", "ortools"], **options).entries:
        assert (entry.metrics.valid, entry.metrics.left_out) == (True, 4)
        assert all(entry.plan.left_out.values())


def test_a_curve_runs_from_the_baseline_to_the_fair_plan_and_never_rises():
    started = []
    result = fa.compare(town(profit="stops"), curve=True, iterations=2000, progress=started.append)
    assert started == ["search, FEQ1, curve"] and len(result.curve) >= 3
    for looser, tighter in pairwise(result.curve):
        assert looser.certificate.gap > tighter.certificate.gap and looser.cost < tighter.cost
    unfair, fair = result.entries
    assert (unfair.label, unfair.plan.trips) == ("search, no fairness", result.curve[0].trips)
    assert (fair.label, fair.plan.trips) == ("search, FEQ1", result.curve[-1].trips)
    assert result.price_of_plan(result.curve[0]) == 0 and fair.metrics.fair


def test_an_interrupted_curve_is_kept_and_ends_the_comparison(monkeypatch):
    from fair_assign_plugin.pipeline import price_curve

    plan = fa.solve(town(profit="stops"), iterations=50)
    cut_short = replace(plan, run=replace(plan.run, interrupted=True))
    monkeypatch.setattr(price_curve, "price_curve", lambda *_, **__: (cut_short,))
    result = fa.compare(plan.problem, curve=True, method="ortools", iterations=50)
    assert result.interrupted and result.curve == (cut_short,)
    assert {entry.method for entry in result.entries} == {"search"}


def test_the_command_prints_the_curve_that_it_writes(tmp_path):
    words = [
        "compare",
        "sample-uniform",
        "--profit",
        "stops",
        "--curve",
        "--iterations",
        "1000",
        "--out",
    ]
    result = CliRunner().invoke(main, [*words, str(tmp_path / "curve.json")])
    points = json.loads((tmp_path / "curve.json").read_text())["curve"]
    lines = result.stdout.partition("Price against gap (FEQ1):")[2].splitlines()[3:]
    assert result.exit_code == 0 and len(points) > 1
    for point, line in zip(points, lines, strict=False):
        assert line.split()[0] == str(point["gap"]) and f"{point['price_percent']:.2f}%" in line
        assert point["plan"]["cost"] == point["cost"]


@pytest.mark.parametrize(
    ("profit", "options", "message"),
    [
        ("stops", {"curve": True, "tolerance": 1}, "a curve tries its own gaps"),
        ("stops", {"curve": True, "fairness": ["feq1", "strict"]}, "for one notion"),
        ("stops", {"curve": True, "fairness": "none"}, "for one notion"),
        ("stops", {"fairness": "none", "method": "search", "max_price": 0}, "need a run with"),
        ("stops", {"method": "paper", "keep_limits": True}, "needs --method search"),
        ("stops", {"tolerance": "much"}, "tolerance"),
        ("hours", {"method": "paper"}, "needs --method search"),
        ("hours", {"fairness": "fef1"}, "FEF1"),
    ],
)
def test_what_cannot_work_is_refused_before_any_run(profit, options, message, monkeypatch):
    monkeypatch.delattr(methods, "run")
    with pytest.raises(fa.InputError, match=message):
        fa.compare(town(profit=profit), **options)


@needs_data
@pytest.mark.parametrize(
    ("path", "cost"),
    [
        ("shipments/lc101.txt", 828.94),
        ("shipments/bar-n100-1.txt", 732),
        ("backhauls/X-n548-66-k33.vrp", 61340),
        ("release/C201R0.25.vrp", 1500.6),
    ],
)
def test_the_published_plans_of_the_richer_sets_are_found(path, cost):
    assert published_plan(fa.read(DATA / path)).cost == pytest.approx(cost, abs=0.005)


def test_a_note_on_the_map_is_not_pinned_on_one_end_of_the_curve(tmp_path):
    (stops := tmp_path / "stops.csv").write_text("id,lat,lon\nA,53.8,-1.5\nB,53.81,-1.5\n")
    (vans := tmp_path / "vans.csv").write_text("id,lat,lon\n1,53.7,-1.5\n2,53.7,-1.5\n")
    result = fa.compare(fa.read(stops, fleet=vans), curve=True, iterations=100)
    assert all("straight lines" in entry.plan.notes[-1] for entry in result.entries)
