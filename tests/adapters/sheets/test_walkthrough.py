"""The dispatcher's walkthrough, and the shared cases, through the command line."""

import datetime as dt
import re
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from fair_assign_plugin.datasets.samples import FOLDER
from support import pages
from support.sheets import sample_week, save

PAGE = "docs/dispatcher.md"
CASES = pages.ROOT.parent / "shared" / "cases"
needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="../shared/cases is absent")


def run(line, iterations=1000):
    arguments = shlex.split(re.sub(r" --(time-limit|iterations) \d+", "", line))[1:]
    arguments += ["--iterations", str(iterations)] * (arguments[0] == "solve")
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def rows(path, tab):
    listed = list(openpyxl.load_workbook(path)[tab].values)
    start = next(at for at, row in enumerate(listed) if row[0] in ("Stop", "Driver"))
    return [dict(zip(listed[start], row, strict=True)) for row in listed[start + 1 :]]


def test_bundled_week_is_the_one_of_the_recipe():
    book = openpyxl.load_workbook(FOLDER / "week.xlsx")
    assert {sheet.title: list(map(list, sheet.values)) for sheet in book} == sample_week()


def test_walkthrough_gives_a_fair_week_that_can_be_driven():
    save("firm.toml", pages.blocks(PAGE, "toml")[0].code)
    for block in pages.blocks(PAGE, "sh"):
        for line in block.code.splitlines():
            result = run(line)
            assert (result.exit_code, "Warning" in result.stderr) == (0, False), result.output
    days = [f"{day}.xlsx" for day in ("mon", "tue", "wed", "thu", "fri")]
    for day in days:
        for driver in ("Asha", "Carla", "Dev"):
            assert "Yes" not in {row["Chilled?"] for row in rows(day, driver)}
        (lunch,) = (row for row in rows(day, "Ben") if row["Stop"] == "Lunch")
        assert (lunch["Arrive"], lunch["Leave"]) == (dt.time(12), dt.time(12, 30))
    week = rows("fri.xlsx", "Summary")[:4]
    for driver, row in enumerate(week):
        worked = sum((rows(day, "Summary")[driver]["Hours"] for day in days), dt.timedelta())
        assert abs(worked - row["So far"]) <= dt.timedelta(minutes=3)
    levels = [row["So far"] / row["Share"] for row in week]
    assert max(levels) - min(levels) < dt.timedelta(hours=2)


@needs_cases
@pytest.mark.parametrize(
    ("case", "status", "said"),
    [
        ("sheets/address-dropped", 0, "Gate code 0412"),
        ("sheets/audit-own-csv", 0, "Passed"),
        ("sheets/degrees-under-x-y", 3, "26.53"),
        ("sheets/depot-row-not-recognised", 0, "31.48"),
        ("sheets/fleet-count-column", 0, "3 drivers"),
        ("sheets/fridge-column-ignored", 0, '"Needs Fridge" needs "Fridge"'),
        ("sheets/latlon-one-cell", 0, "2 requests"),
        ("sheets/night-shift", 0, "31.46"),
        ("sheets/one-stop-far-away", 0, '"A3" lies 7,977 km'),
        ("sheets/swapped-latlon", 2, "look swapped"),
        ("sheets/time-0800", 0, "0830 is 08:30"),
        ("sheets/time-iso-z", 0, "--timezone"),
        ("sheets/times-in-seconds", 2, "looks like seconds"),
        ("sheets/two-delivery-dates", 2, "--date"),
        ("sheets/unit-in-cell", 0, "4 requests"),
        ("sheets/unlabelled-total", 0, "row of totals"),
        ("sheets/window-1-to-4", 0, "if PM was meant"),
        ("days/home-then-warehouse", 0, "loading: at the depot"),
        ("wrong/no-route-marker", 0, "Unassigned: 1 request"),
    ],
)
def test_shared_case(case, status, said):
    for file in (CASES / case).iterdir():
        shutil.copyfile(file, file.name)
    for line in Path("cmd").read_text(encoding="utf-8").split("&&"):
        if line.split()[0] == "cat":
            output = Path(line.split()[1]).read_text(encoding="utf-8")
        else:
            result = run(line, iterations=100)
            output = result.output
    assert (result.exit_code, said in output) == (status, True), output


@needs_cases
def test_shared_workbook_says_what_its_csv_files_say():
    book = fa.read(CASES / "sheets/xlsx/monday.xlsx").instance
    files = fa.read(CASES / "week/mon.csv", fleet=CASES / "week/drivers.csv").instance
    assert (book.requests, book.drivers, book.warnings) == (files.requests, files.drivers, ())
    assert sum(need == "the skill fridge" for need in book.needs.values()) == 10
