"""What a sweep runs, and what its rows say."""

import json
from dataclasses import replace

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.sweep_rows import Key, Settings
from fair_assign_plugin.sweep import sources
from fair_assign_plugin.sweep.grid import Grid, keys_of
from fair_assign_plugin.sweep.jobs import groups, plan_file
from support import definitions
from support.sweeps import (
    QUICK,
    Log,
    run_sweep,
    table,
    trip_cost,
    trips_by_plan,
    write_instance,
)

pytestmark = pytest.mark.usefixtures("solved")


def test_every_row_agrees_with_its_plan_and_the_definitions(town, out, solved):
    points, demands = write_instance(town)
    town.with_suffix(".sol").write_text("Route #1: 1 2 3\nRoute #2: 4 5 6\n")
    published = trip_cost(points, [1, 2, 3]) + trip_cost(points, [4, 5, 6])
    run_sweep(
        [town],
        out,
        methods=["paper", "search", "ortools", "ortools-soft", "pyvrp"],
        notions=["feq1", "fef1"],
        profits=["demand", "stops"],
        seeds=[0, 1],
        baseline=True,
    )
    rows = table(out)
    assert len(rows) == 2 * 2 * (3 + 3 * 2)
    cheapest = min(published, *(float(row["cost"]) for row in rows))
    for row in rows:
        days = [
            driver["trips"] for driver in json.loads((out / row["plan"]).read_text())["drivers"]
        ]
        cost = sum(trip_cost(points, trip) for day in days for trip in day)
        bundles = [[stop for trip in day for stop in trip] for day in days]
        values = demands if row["profit"] == "demand" else [1] * 7
        notion = row["fairness"].replace("none", "feq1")
        profit = definitions.additive([values] * 2)
        unfair = definitions.unfair_pairs(notion, bundles, profit, [[True] * 7] * 2)
        assert float(row["cost"]) == cost
        assert (int(row["unfair_pairs"]), row["fair"]) == (len(unfair), str(not unfair).lower())
        assert float(row["highest_profit"]) == max(profit(0, bundle) for bundle in bundles)
        assert float(row["price_percent"]) == pytest.approx(100 * (cost / cheapest - 1))
        assert float(row["gap_percent"]) == pytest.approx(100 * (cost / published - 1))
    assert {row["fair"] for row in rows} == {"true", "false"}
    originals = {row["plan"] for row in rows if not row["same_as"]}
    assert len(originals) == len(solved)
    assert {row["same_as"] for row in rows} <= {"", *originals}
    assert "town" in (out / "report.html").read_text()
    assert len((out / "summary.csv").read_text().splitlines()) == 1 + 2 * 9


@pytest.mark.parametrize(
    ("method", "notions", "router", "solves"),
    [
        ("search", ["feq1", "fef1"], "ortools", 2 * 3 * 5),
        ("search", ["none"], "ortools", 5),
        ("pyvrp", ["none"], "ortools", 5),
        ("ortools", ["none"], "ortools", 1),
        ("ortools-soft", ["feq1", "fef1"], "ortools", 3),
        ("paper", ["feq1", "fef1"], "ortools", 2 * 3),
        ("paper", ["feq1"], "pyvrp", 3 * 5),
    ],
)
def test_only_runs_that_can_differ_are_solved_apart(town, method, notions, router, solves):
    profits = ["demand", "stops", "distance"]
    keys = [Key("town", p, n, method, seed) for p in profits for n in notions for seed in range(5)]
    sets = groups(keys, replace(QUICK, router=router)).values()
    assert len(sets) == solves
    assert sorted(key for same in sets for key in same) == sorted(keys)


@pytest.mark.parametrize("method", ["paper", "ortools", "ortools-soft"])
def test_the_seed_has_no_effect_where_one_solve_serves_all_seeds(tmp_path, method):
    write_instance(tmp_path / "a.vrp", requests=25)
    costs = [
        run_sweep([tmp_path], tmp_path / str(seed), methods=[method], seeds=[seed]).rows[0].metrics
        for seed in (1, 2)
    ]
    assert replace(costs[0], seconds=0) == replace(costs[1], seconds=0)


def test_with_no_fairness_the_profit_has_no_effect_on_the_search(tmp_path):
    write_instance(tmp_path / "a.vrp", requests=25, drivers=4)
    plans = []
    for profit in ("demand", "distance"):
        axes = {"methods": ["search"], "notions": ["none"], "profits": [profit]}
        run_sweep([tmp_path / "a.vrp"], tmp_path / profit, **axes)
        plans += trips_by_plan(tmp_path / profit).values()
    assert plans[0] == plans[1]


def test_the_search_is_compiled_once_before_any_job_and_only_if_needed(
    town, out, solved, monkeypatch
):
    from fair_assign_plugin.search import compiling

    jobs_before = []
    monkeypatch.setattr(compiling, "prepare", lambda *_: jobs_before.append(len(solved)))
    monkeypatch.setattr(methods, "run", lambda *_: None)
    run_sweep([town], out)
    run_sweep([town], out, methods=["search"], seeds=[0, 1])
    assert (jobs_before, len(solved)) == ([1], 3)


def test_doubts_and_failures_are_told_once(town, out):
    town.write_text(town.read_text().replace("CAPACITY", "VEHICLES : 9\nCAPACITY"))
    town.with_name("empty.vrp").touch()
    log = Log()
    run_sweep([town.parent], out, profits=["demand", "stops"], watcher=log)
    failure, doubt = log.warnings
    assert failure.startswith("empty failed: ")
    assert doubt.startswith("town.vrp: VEHICLES looks like an upper bound")


def test_too_many_timed_jobs_get_a_warning(town, out, monkeypatch):
    monkeypatch.setattr("fair_assign_plugin.sweep.scheduling._cores", lambda: 1)
    timed, counted = Log(), Log()
    axes = {"profits": ["demand", "stops"], "jobs": 2}
    run_sweep([town], out / "timed", settings=Settings(time_limit=5), watcher=timed, **axes)
    run_sweep([town], out / "counted", watcher=counted, **axes)
    assert timed.warnings[0].startswith("2 threads share 1 core")
    assert not counted.warnings


def test_instance_options_reach_the_runs(town, out):
    settings = replace(QUICK, drivers=3, shares="1,1,2", pay="cap 2; 1: cap 1")
    (row,) = run_sweep([town], out, settings=settings, notions=[]).rows
    assert (row.fairness, row.num_drivers) == ("feq1", 3)
    assert (row.metrics.lowest_profit, row.metrics.highest_profit) == (1, 2)


def test_a_profit_that_the_file_lacks_fails_alone(town, out):
    result = run_sweep([town], out, methods=["ortools"], profits=["prize", "stops"])
    prize, stops = result.rows
    assert "gives no prize" in prize.error
    assert (stops.status, stops.same_as) == ("done", "")


@pytest.mark.parametrize("name", ["..", "../../up", "/etc/x", "a\\..\\b", "", "é" * 300])
def test_no_name_leaves_the_folder(out, name):
    path = (out / plan_file(Key(name, name, "feq1", "paper", 0))).resolve()
    assert path.parents[1] == out.resolve() / "plans"
    assert all(len(part.encode()) < 256 for part in path.parts)


def test_a_folder_yields_its_instance_files_only(tmp_path):
    for name in ("a.vrp", "deeper/b.VRP", "c.txt", ".hidden/d.vrp"):
        write_instance(tmp_path / name)
    for name in ("a.sol", "README.txt", "notes.md", "results.csv"):
        (tmp_path / name).write_text("Route #1: 1\n")
    assert [path.name for path in sources.find([tmp_path])] == ["a.vrp", "c.txt", "b.VRP"]


@pytest.mark.parametrize(
    ("name", "text", "is_instance"),
    [
        ("a.txt", "2\t20\t1\r\n0\t4\t5\t0\t0\t99\t0\t0\t0\r\n1\t4", True),
        ("a.txt", "NAME: a\nTYPE: PDPTW\nSIZE: 3\n", True),
        ("a.json", '{"shipments": [], "vehicles": [{"id": 1}]}', True),
        ("a.txt", "1 2 3\n4 5 6\n", False),
        ("a.json", '{"format": 1, "drivers": []}', False),
        ("a.json", '{"code": 0, "routes": [{"vehicle": 1}]}', False),
    ],
)
def test_text_and_json_files_are_told_by_what_they_hold(town, name, text, is_instance):
    town.with_name(name).write_text(text)
    assert len(sources.find([town.parent])) == 1 + is_instance


def test_each_profit_gets_the_runs_that_it_can_have(town):
    (source,) = sources.load([town], [])

    def runs(settings=QUICK, **axes):
        keys, reasons = keys_of(source, Grid(baseline=False, **axes), settings)
        return {(key.profit, key.method, key.fairness) for key in keys}, len(set(reasons))

    usual = {("demand", m, n) for m in ("paper", "search") for n in ("feq1", "fef1")}
    assert runs() == (usual, 0)
    assert runs(profits=["demand", "hours"]) == ({*usual, ("hours", "search", "strict")}, 0)
    assert runs(replace(QUICK, max_price=5), notions=["strict"])[0] == {
        ("demand", "search", "strict")
    }
    peers = {"methods": ["ortools-soft", "ortools-span"], "notions": ["strict"]}
    assert runs(profits=["stops", "driven"], **peers) == (
        {("stops", "ortools-soft", "strict"), ("driven", "ortools-span", "strict")},
        2,
    )


def test_rows_hold_the_gap_and_the_days_under_distance_driven(town, out):
    points, _ = write_instance(town)
    axes = {"methods": ["ortools", "ortools-span"], "notions": ["strict"], "profits": ["driven"]}
    run_sweep([town], out, **axes)
    plans = trips_by_plan(out)

    def driven(driver, trips):
        return sum(trip_cost(points, trip) for trip in trips)

    for row in table(out):
        days = plans[row["plan"]]
        lengths = [driven(0, day) for day in days]
        failures = definitions.strict_failures(days, driven, [[True] * 7] * 2)
        assert float(row["fairness_gap"]) == definitions.gap(failures)
        assert (float(row["longest_distance"]), float(row["hours"])) == (max(lengths), sum(lengths))
    assert float(table(out)[0]["fairness_gap"]) > 0


def test_the_tolerance_reaches_solved_and_shared_runs_alike(town, out):
    settings = replace(QUICK, tolerance="3")
    run_sweep([town], out, settings=settings, notions=["strict"])
    rows = run_sweep([town], out, settings=settings, notions=["strict"], seeds=[0, 1]).rows
    assert [bool(row.same_as) for row in rows] == [False, True]
    for row in rows:
        assert json.loads((out / row.plan).read_text())["certificate"]["tolerance"] == 3


def test_mistakes_are_refused_before_the_folder_is_made(town, out):
    (town.parent / "bare").mkdir()
    for places, axes, message in [
        ([town.parent / "bare"], {}, "no instance files"),
        ([town.parent / "absent"], {}, "no such file, folder or set"),
        ([town], {"profits": ["joy"]}, "unknown profit 'joy'"),
        ([town], {"profits": ["hours"]}, "no run is possible for hours: the method paper"),
        ([town], {"notions": ["fef1"], "settings": replace(QUICK, shares="capacity")}, "FEF1"),
    ]:
        with pytest.raises(InputError, match=message):
            run_sweep(places, out, **axes)
    assert not out.exists()
