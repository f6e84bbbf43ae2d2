"""A second command in the same folder."""

import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation import methods
from fair_assign_plugin.evaluation.sweep_rows import mixed_versions
from fair_assign_plugin.sweep.folder import opened
from fair_assign_plugin.sweep.jobs import OWN_VERSION
from support.sweeps import (
    QUICK,
    Log,
    figures,
    run_sweep,
    table,
    write_instance,
)

pytestmark = pytest.mark.usefixtures("solved")

# Frozen: every later version must go on opening this folder.
RELEASE_0_1 = Path(__file__).parent / "fixtures" / "sweep-0.1.0"


def test_a_sweep_resumes_and_grows_without_repeating(town, out, solved):
    def stop(_):
        raise KeyboardInterrupt

    profits = ["demand", "stops"]
    first = run_sweep([town], out, profits=profits, watcher=Log(stop))
    assert (first.interrupted, len(table(out))) == (True, 1)
    second = run_sweep([town], out, profits=[*profits, "distance"])
    assert (second.resumed, second.made, second.interrupted) == (1, 2, False)
    before = (out / "results.csv").read_bytes()
    assert run_sweep([town], out, profits=profits).made == 0
    assert (out / "results.csv").read_bytes() == before
    assert [job.keys[0].profit for job in solved] == ["demand", "stops", "distance"]


def test_a_wider_sweep_reuses_stored_plans_and_ends_like_one_sweep(town, out, monkeypatch):
    narrow = {"methods": ["paper", "ortools"], "profits": ["demand"]}
    wide = {**narrow, "profits": ["demand", "stops"], "seeds": [0, 1]}
    run_sweep([town], town.parent / "at-once", **wide)
    run_sweep([town], out, **narrow)
    real, runs, log = methods.run, [], Log()
    monkeypatch.setattr(methods, "run", lambda *given: runs.append(given) or real(*given))
    run_sweep([town], out, watcher=log, **wide)
    assert [(run[0].profit_name, run[1].method) for run in runs] == [("stops", "paper")]
    assert log.notes == [
        "8 runs on 1 instance: 2 saved already, 1 to solve, 5 to share another's plan."
    ]
    assert figures(out) == figures(town.parent / "at-once")
    for row in table(out):
        own, original = (
            json.loads((out / name).read_text())
            for name in (row["plan"], row["same_as"] or row["plan"])
        )
        assert own["run"] == original["run"]
        assert own["settings"] == original["settings"] | {"profit": row["profit"]}


def test_a_deleted_plan_is_made_again_and_an_edited_one_is_not_passed_on(town, out):
    (row,) = run_sweep([town], out).rows
    (out / row.plan).unlink()
    assert run_sweep([town], out).made == 1
    plan = json.loads((out / row.plan).read_text())
    plan["drivers"][0]["trips"] = []
    (out / row.plan).write_text(json.dumps(plan))
    _, second = run_sweep([town], out, seeds=[0, 1]).rows
    assert second.error.startswith(f"{row.plan} no longer agrees with its row")


def test_a_peer_that_finds_no_plan_is_not_asked_again(town, out, monkeypatch):
    asked = []
    monkeypatch.setattr(methods, "run", lambda *given: asked.append(given))
    run_sweep([town], out, methods=["ortools"])
    rows = run_sweep([town], out, methods=["ortools"], seeds=[0, 1]).rows
    assert ([row.status for row in rows], len(asked)) == (["no plan"] * 2, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some of these names")
@pytest.mark.parametrize("name", ["a;=b", "=a", "a\x1bb", "a\nb", "caf\udce9", 'a, "b"'])
def test_a_file_with_an_odd_name_resumes(tmp_path, out, name):
    write_instance(tmp_path / f"{name}.vrp")
    (row,) = run_sweep([tmp_path], out).rows
    again = run_sweep([tmp_path], out)
    assert (row.status, again.made, again.rows) == ("done", 0, [row])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"iterations": 51}, "iterations 50, not 51"),
        ({"time_limit": 2.0}, "time limit unset, not 2;"),
        ({"reloads": False}, "reloads unset, not off"),
        ({"pay": "cap 5"}, "pay unset, not cap 5"),
    ],
)
def test_other_settings_are_refused(town, out, change, message):
    run_sweep([town], out)
    before = table(out)
    with pytest.raises(InputError, match=message):
        run_sweep([town], out, settings=replace(QUICK, **change))
    assert table(out) == before


def test_a_changed_instance_is_refused(town, out):
    run_sweep([town], out)
    write_instance(town, seed=1)
    with pytest.raises(InputError, match=r"town\.vrp, which has changed"):
        run_sweep([town], out)


def test_a_folder_of_an_earlier_version_keeps_its_runs_and_gains_the_missing(town, out, solved):
    shutil.copytree(RELEASE_0_1, out)
    before = table(out)
    plans = {row["plan"]: (out / row["plan"]).read_bytes() for row in before}
    axes = {"methods": ["paper", "ortools"], "profits": ["demand"]}
    assert run_sweep([town], out, **axes).made == 0
    assert [old.items() <= new.items() for old, new in zip(before, table(out), strict=True)] == [
        True
    ] * 2
    assert "town" in (out / "report.html").read_text()

    result = run_sweep([town], out, **axes | {"profits": ["demand", "stops"]})
    assert (result.resumed, result.made, len(solved)) == (2, 2, 2)
    assert all((out / name).read_bytes() == text for name, text in plans.items())
    assert [row.release for row in result.rows] == ["fair-assign 0.1.0"] * 2 + [OWN_VERSION] * 2
    assert [row.metrics.hours is None for row in result.rows] == [True, True, False, False]
    assert "2 runs of fair-assign 0.1.0" in mixed_versions(result.rows)
    assert mixed_versions(result.rows[:2]) is None
    assert "different fleets" in mixed_versions(
        [replace(result.rows[0], num_drivers=3), *result.rows[1:]]
    )


def test_a_moved_instance_keeps_its_runs(town, out):
    run_sweep([town], out)
    (town.parent / "moved").mkdir()
    result = run_sweep([shutil.move(town, town.parent / "moved")], out)
    assert (result.made, len(result.rows)) == (0, 1)


def test_bad_instances_are_rows_until_they_are_mended(town, out):
    broken, empty = town.with_name("broken.vrp"), town.with_name("empty.vrp")
    broken.write_text(town.read_text().replace("CAPACITY : ", "CAPACITY : x"))
    empty.touch()
    rows = {row.instance: row for row in run_sweep([town.parent], out).rows}
    assert [row.status for row in rows.values()] == ["failed", "failed", "done"]
    assert rows["broken"].error.startswith("broken.vrp, line 5")
    assert "empty" in rows["empty"].error.removeprefix(str(empty))
    write_instance(broken, seed=1)
    statuses = [row.status for row in run_sweep([town.parent], out).rows]
    assert statuses == ["done", "failed", "done"]


def test_instances_of_one_name_stay_apart_in_any_order(tmp_path, out):
    paths = [tmp_path / name for name in ("a/x.vrp", "b/x.vrp", "c/b/x.vrp", "a/X.tsp")]
    for seed, path in enumerate(paths):
        write_instance(path, seed)
    run_sweep(paths[1:2], out)
    rows = run_sweep([*paths, paths[0]], out).rows
    assert len({row.plan.casefold() for row in rows}) == 4
    assert run_sweep(reversed(paths), out).rows == rows


def test_two_sweeps_cannot_share_a_folder(town, out):
    with opened(out), pytest.raises(InputError, match="another sweep is running"):
        run_sweep([town], out)
    assert run_sweep([town], out).made == 1
