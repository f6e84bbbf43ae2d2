"""`fair-assign bench` with the profits of a day, the trade-offs and VROOM's input."""

import json

import pytest
from click.testing import CliRunner

from fair_assign_plugin.cli import main
from support.sweeps import table

pytestmark = pytest.mark.usefixtures("solved")


def bench(place, out, options):
    words = ["bench", str(place), "--out", str(out), "--iterations", "50", *options.split()]
    result = CliRunner().invoke(main, words)
    assert result.exit_code == 0, result.output
    return result


def test_the_days_are_shown_and_impossible_runs_are_passed_over(town, out):
    options = "--profit driven --method paper,ortools-span --tolerance 5 --no-baseline"
    result = bench(town, out, options)
    (row,) = table(out)
    assert (row["method"], row["fairness"], row["tolerance"]) == ("ortools-span", "strict", "5")
    assert "the method paper cannot take hours or driven" in result.stderr
    figures = [row[name] for name in ("fairness_gap", "longest_hours", "hours", "longest_distance")]
    assert figures in [line.split()[-4:] for line in result.stdout.splitlines()]


def test_the_login_of_a_road_server_reaches_the_runs_and_is_not_stored(town, out, monkeypatch):
    asked = set()
    monkeypatch.setattr(
        "fair_assign_plugin.adapters.roads.road_travel.with_roads",
        lambda instance, roads, **_: asked.add(roads) or instance,
    )
    address = "http://me:sesame@127.0.0.1:1/?key=sesame"
    options = f"--method ortools --no-baseline --roads {address}"
    bench(town, out, options)
    assert "1 saved already" in bench(town, out, options).stderr
    assert (asked, table(out)[0]["roads"]) == ({address}, "http://127.0.0.1:1/")
    assert not any(b"sesame" in path.read_bytes() for path in out.rglob("*") if path.is_file())


def test_vroom_input_is_shared_by_hours_and_what_is_left_out_has_no_price(tmp_path, out):
    legs = [[0, 60, 90], [60, 0, 40], [90, 40, 0]]
    vehicle = {"id": 1, "start_index": 0, "end_index": 0, "time_window": [0, 185]}
    jobs = [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}]
    day = {"vehicles": [vehicle], "jobs": jobs, "matrices": {"car": {"durations": legs}}}
    (tmp_path / "day.json").write_text(json.dumps(day))
    bench(tmp_path, out, "--method ortools --no-baseline")
    (row,) = table(out)
    assert (row["profit"], row["status"], row["left_out"]) == ("hours", "done", "1")
    assert (row["price_percent"], row["baseline"]) == ("", "")
