"""`compare` from Python, and the commands compare and bench."""

import json
import re
from dataclasses import replace
from itertools import permutations

import pytest
from click.testing import CliRunner

from fair_assign_plugin.cli import main
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.comparison import compare
from fair_assign_plugin.files.reading import read
from fair_assign_plugin.reports.pages import comparison_page
from fair_assign_plugin.sweep import cluster
from support.reports import Page
from support.sweeps import table, trip_cost, write_instance


def publish_optimum(town):
    """One vehicle holds everything, so the best tour is the best plan."""
    points, _ = write_instance(town)
    tour = min(permutations(range(1, 7)), key=lambda trip: trip_cost(points, trip))
    town.with_suffix(".sol").write_text(f"Route #1: {' '.join(map(str, tour))}\n")
    return trip_cost(points, tour)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_prices_are_against_the_published_optimum(town):
    optimum = publish_optimum(town)
    result = compare(read(town), iterations=200)
    assert [entry.label for entry in result.entries] == [
        *("published", "search, no fairness"),
        *("paper, FEQ1", "paper, FEF1", "search, FEQ1", "search, FEF1"),
    ]
    assert (result.baseline.cost, result.baseline.source) == (optimum, "the published plan")
    assert result.baseline_entry is result.entries[0]
    assert (result.entries[0].metrics.idle_drivers, result.entries[0].metrics.fair) == (1, False)
    for entry in result.entries[2:]:
        assert entry.plan.certificate.notion == entry.fairness
        assert entry.metrics.fair
        assert result.price(entry) == pytest.approx(100 * (entry.plan.cost / optimum - 1))


def test_a_published_plan_that_skips_requests_is_no_baseline(town):
    town.with_suffix(".sol").write_text("Route #1: 1\n")
    result = compare(read(town), method="paper", fairness="feq1", iterations=200)
    assert result.baseline.source == "search, no fairness"


def test_shares_leave_out_fef1_and_refuse_it_by_name(town):
    problem = read(town, shares=[1, 2])
    entries = compare(problem, method="paper", iterations=20).entries
    assert [entry.fairness for entry in entries] == ["none", "feq1"]
    with pytest.raises(InputError, match="no guarantee is known for FEF1"):
        compare(problem, fairness="fef1")


def test_an_interrupted_run_is_left_out_and_ends_the_comparison(town, monkeypatch):
    real = methods.run

    def cut_short(problem, variant, *rest):
        plan = real(problem, variant, *rest)
        return replace(plan, run=replace(plan.run, interrupted=variant.fairness == "fef1"))

    monkeypatch.setattr(methods, "run", cut_short)
    result = compare(read(town), iterations=20)
    assert result.interrupted
    assert [entry.label for entry in result.entries] == ["search, no fairness", "paper, FEQ1"]


def test_ctrl_c_in_the_first_run_prints_no_empty_table(town, monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(methods, "run", press)
    result = CliRunner().invoke(main, ["compare", str(town)])
    assert (result.exit_code, result.stdout) == (130, "")


def test_a_page_gives_a_peers_own_reason_for_having_no_plan(town):
    problem = read(town, profit=lambda _, bundle: len(bundle))
    result = compare(problem, method="ortools-soft", fairness="feq1", iterations=20)
    reason = result.entries[-1].error
    assert reason not in ("", methods.NO_PLAN)
    assert ["ortools-soft, FEQ1", reason] in Page(comparison_page(result)).rows


def test_bench_shows_cost_above_published_only_where_it_is_not_the_price(town, solved):
    def header(out):
        words = ["bench", town, "--out", town.parent / out, "--iterations", 50]
        return CliRunner().invoke(main, list(map(str, words))).stdout.splitlines()[0]

    publish_optimum(town)
    assert "Price" in (beside_optimum := header("optimum")) and "Published %" not in beside_optimum
    town.with_suffix(".sol").write_text("Route #1: 1 2 3\nRoute #2: 4 5\nRoute #3: 6\n")
    assert "Published %" in header("poor")


def test_soft_bounds_are_solved_once_and_judged_under_each_notion(town):
    started = []
    result = compare(read(town), method="ortools-soft", iterations=20, progress=started.append)
    assert started == ["search, no fairness", "ortools-soft, FEQ1"]
    assert [entry.plan.certificate.notion for entry in result.entries[1:]] == ["feq1", "fef1"]


def test_a_peer_that_refuses_the_problem_costs_no_other_run(town):
    problem = read(town, profit=lambda driver, bundle: len(bundle))
    result = compare(problem, method=["ortools-soft", "paper"], fairness="feq1", iterations=20)
    _, peer, paper = result.entries
    assert (peer.plan, result.price(peer), paper.metrics.fair) == (None, None, True)
    assert "soft bounds need a value for each request" in peer.error


def test_a_fair_plan_that_beats_the_unfair_ones_is_named_as_the_baseline(town, monkeypatch):
    real, singles = methods.run, (tuple((request,) for request in range(6)), ())

    def weak(problem, variant, *rest):
        plan = real(problem, methods.Variant("paper", "feq1"), *rest)
        if variant.fairness == "none":
            return methods.judged(replace(plan, trips=singles), problem, "none")
        return plan

    monkeypatch.setattr(methods, "run", weak)
    result = run("compare", town, "--method", "paper", "--fairness", "feq1")
    assert "Price is cost above paper, FEQ1" in result.stdout
    assert re.search(r"paper, FEQ1 .* 0\.00%", result.stdout)


def test_bench_names_each_baseline(town):
    optimum = publish_optimum(town)
    write_instance(town.with_name("village.vrp"), seed=1)
    options = "--method paper --fairness feq1 --no-baseline"
    result = run("bench", town.parent, "--out", town.parent / "out", *options.split())
    assert f"town: the published plan ({optimum})" in result.stdout
    assert "village: none, so no price" in result.stdout


def test_the_compare_command_prints_and_writes_the_same_figures(town):
    optimum = publish_optimum(town)
    page, data = town.with_suffix(".html"), town.with_suffix(".json")
    options = ["--iterations", 20, "--method", "paper,ortools", "--profit", "stops"]
    result = run("compare", town, *options, "--out", page, "--out", data)
    assert result.exit_code == 0
    assert f"the published plan ({optimum})" in result.stdout
    document = json.loads(data.read_text())
    assert (document["profit"], len(document["entries"])) == ("stops", 5)
    for entry in document["entries"]:
        assert f"{entry['price_percent']:.2f}%" in result.stdout
        assert entry["plan"]["cost"] == entry["cost"]
    assert "paper, FEF1" in page.read_text()


def test_the_compare_command_marks_an_invalid_plan(town):
    town.write_text(town.read_text().replace("CAPACITY : ", "CAPACITY : 9\nCOMMENT : was "))
    result = run("compare", town, "--no-reloads", "--method", "paper", "--iterations", 20)
    assert "No valid unfair plan is known" in result.stdout
    assert "* paper, FEQ1 breaks" in result.stdout
    assert "%" not in result.stdout


def test_bench_takes_repeated_and_comma_separated_values(town):
    out = town.parent / "out"
    options = "--method paper --fairness FEQ1 --profit demand,stops --profit distance"
    options += " --seeds 1-2,7 --seed 2 --no-baseline --iterations 20"
    result = run("bench", town, "--out", out, *options.split())
    assert result.exit_code == 0
    assert [(row["profit"], row["seed"]) for row in table(out)] == [
        (profit, seed) for profit in ("demand", "distance", "stops") for seed in "127"
    ]
    assert "[9/9]" in result.stderr
    assert result.stdout.count("paper, FEQ1") == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--seeds 3-1", "'3-1' is neither a seed"),
        ("--fairness feq1,", "unknown fairness ''"),
        ("--jobs 2 --scheduler=", "--jobs is for local runs"),
        ("--scheduler=", "expected tcp://HOST:PORT"),
        ("--method paper --no-baseline --fairness feq1 --profit prize", "every run failed"),
    ],
)
def test_bench_refuses_in_one_line(town, options, message, monkeypatch):
    monkeypatch.delattr(cluster, "run_on_cluster")
    result = run("bench", town, "--out", town.parent / "out", *options.split())
    assert result.exit_code == 2
    assert message in result.stderr.splitlines()[-1]
