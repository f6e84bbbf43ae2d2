"""A week with only the drivers needed, as a dispatcher types it."""

import datetime as dt
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

import fair_assign_plugin as fa
from support.commands import run, save

# Two drivers can do a day's work, and nobody can do much more than half of it.
STOPS = "id,lat,lon,service (min)\n" + "".join(f"S{n},53.8{n},-1.5,60\n" for n in range(6))
NAMES = ("Ann", "Bob", "Cy", "Di", "Ed")
FLEET = "driver,lat,lon,shift\n" + "".join(f"{name},53.82,-1.5,08:00-12:00\n" for name in NAMES)
DAY = ("stops.csv", "--fleet", "drivers.csv", "--profit", "hours")


@pytest.fixture(autouse=True)
def _sheets(in_own_folder):
    save("stops.csv", STOPS)
    save("drivers.csv", FLEET)


def solve(day, *options):
    carry = ("--carry", f"{day - 1}.xlsx") if day else ()
    rota = ("--drivers", "needed", "--iterations", 300, "--out", f"{day}.xlsx")
    return run("solve", *DAY, *rota, *carry, *options).stdout


def summary(day):
    """The lines of text, and the table's row for each driver."""
    rows = list(openpyxl.load_workbook(f"{day}.xlsx")["Summary"].values)
    titles = next(row for row in rows if row[0] == "Driver")
    table = {row[0]: dict(zip(titles, row, strict=True)) for row in rows if row[0] in NAMES}
    return [row[0] for row in rows if row[0]], table


def test_the_crew_stays_small_and_the_days_off_go_round():
    days_worked = Counter()
    for day in range(5):
        solve(day)
        crew = [name for name, row in summary(day)[1].items() if row["Stops"]]
        assert len(crew) == 2
        days_worked.update(crew)
    assert days_worked == dict.fromkeys(NAMES, 2)


def test_credits_for_days_off_are_never_shown_as_work():
    solve(0)
    output = solve(1, "--out", "1.html")
    assert "absence: excuse" in output and "Counted as" in output and "earlier + credits" in output
    assert "counts each earlier day off" in output and "run from 0 min (Ed)" in output
    (_, monday), (lines, tuesday) = summary(0), summary(1)
    assert "Off duty, as the day does not need them: Ann, Bob, Ed." in lines
    for name, row in tuesday.items():
        assert row["Earlier days"] == monday[name]["Hours"]
        assert row["So far"] == monday[name]["Hours"] + row["Hours"]
    assert tuesday["Cy"]["Counted as"] > tuesday["Cy"]["So far"] + dt.timedelta(hours=3)
    page = Path("1.html").read_text(encoding="utf-8")
    assert "so far (with credits)" in page and "Credited" in page


def test_an_audit_agrees_or_names_the_option_that_it_lacks():
    solve(0)
    solve(1)
    audit = ("audit", *DAY, "1.xlsx", "--carry", "0.xlsx")
    assert "was made with" not in run(*audit, "--drivers", "needed").stdout
    assert "made with --drivers needed, add that here" in run(*audit).stdout


def test_catching_up_stays_a_choice_and_the_rule_for_amounts():
    solve(0)
    terms = {"fleet": "drivers.csv", "profit": "hours", "drivers": "needed"}
    for options in ({"carry": "0.xlsx", "absence": "catch-up"}, {"carry": {"Ann": 60}}):
        problem = fa.read("stops.csv", **terms, **options)
        assert problem.absence == "catch-up" and min(problem.carry) == 0
