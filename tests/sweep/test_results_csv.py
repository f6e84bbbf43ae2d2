import csv
from dataclasses import replace
from pathlib import Path

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.metrics import Baseline
from fair_assign_plugin.evaluation.sweep_rows import Settings
from fair_assign_plugin.sweep.results_csv import read_results, results_csv

# Frozen: every later version must go on reading this file.
FORMAT_1 = Path(__file__).parent / "fixtures" / "results-format-1.csv"


def test_format_1_is_read():
    done, no_plan, failed = read_results(FORMAT_1)
    assert done.key == ("town", "demand", "feq1", "paper", 1)
    assert (done.metrics.cost, done.metrics.highest_profit, done.metrics.fair) == (250, 14.5, True)
    assert (done.price, done.baseline) == (25, Baseline(cost=200, source="the published plan"))
    assert done.settings == Settings(
        time_limit=1.5,
        iterations=50,
        drivers=2,
        reloads=False,
        rounding="nearest",
        shares="capacity",
        pay="cap 30, bonus 2 at 10",
    )
    assert (no_plan.status, no_plan.metrics, no_plan.settings) == ("no plan", None, Settings())
    assert (failed.status, failed.error) == ("failed", "=sum.vrp: the file is empty")


def test_a_byte_order_mark_capitals_and_empty_rows_change_nothing(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text(FORMAT_1.read_text().replace("true", "TRUE") + ",,,\n  \n", "utf-8-sig")
    assert read_results(path) == read_results(FORMAT_1)


def test_the_first_columns_are_written_as_they_were_and_later_ones_follow():
    written = results_csv(read_results(FORMAT_1)).splitlines()
    for new, old in zip(written, FORMAT_1.read_text().splitlines(), strict=True):
        assert new.startswith(old + ",")
    assert written[1].endswith("python 3.11.7" + "," * 11)


def test_the_later_columns_come_back_as_written(tmp_path):
    done = read_results(FORMAT_1)[0]
    figures = {"gap": 1.5, "hours": 30, "longest_hours": 16, "distance": 9, "left_out": 2}
    options = {"drivers": "needed", "tolerance": "30min", "max_price": 2.5, "keep_limits": False}
    row = replace(done, metrics=replace(done.metrics, **figures), settings=Settings(**options))
    (tmp_path / "results.csv").write_bytes(results_csv([row]).encode())
    assert read_results(tmp_path / "results.csv") == [row]


@pytest.mark.parametrize("text", ["=1+1", "@a", "+a", "-a", 'é, "b"\nc', "'quoted'", "a;-b", ""])
def test_rows_come_back_as_written_and_text_is_no_formula(tmp_path, text):
    rows = [replace(row, source=text, gap=-1 / 3) for row in read_results(FORMAT_1)]
    path = tmp_path / "results.csv"
    path.write_bytes(results_csv(rows).encode())
    assert read_results(path) == rows
    with path.open(newline="", encoding="utf-8") as file:
        for cells in csv.DictReader(file):
            assert not cells["source"].startswith(tuple("=@+-"))
            assert float(cells["gap_percent"]) == -1 / 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace("\n1,", "\n2,"), "line 2: the format is 2.*newer"),
        (lambda text: text.replace(",250,", ",lots,"), "line 2: cost is 'lots'; expected a number"),
        (lambda text: text.replace(",250,", ",nan,"), "line 2: cost is 'nan'"),
        (lambda text: text[:-60], "line 4: the column .* is missing"),
        (lambda text: text + text.splitlines()[1], "line 5: an earlier line holds the same run"),
        (lambda text: text.replace(",", ";"), "line 1: expected commas"),
        (lambda text: text.replace("versions\n", "versions,note\n"), "'note' would be lost"),
        (lambda text: "name,score\nA,1\n", "no sweep wrote this file"),
    ],
)
def test_a_spoiled_file_is_refused_by_line(tmp_path, spoil, message):
    path = tmp_path / "results.csv"
    path.write_text(spoil(FORMAT_1.read_text()))
    with pytest.raises(InputError, match=message):
        read_results(path)
