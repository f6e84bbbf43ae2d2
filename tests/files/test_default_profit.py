"""What is shared out where no profit is asked for."""

import pytest

import fair_assign_plugin as fa
from support.sheets import problem, workbook

STOPS = "id,lat,lon,parcels\nA,53.8,-1.5,2\nB,53.81,-1.52,1\n"
PAID = "id,lat,lon,pay\nA,53.8,-1.5,2\nB,53.81,-1.52,1\n"
SHIFTS = "driver,lat,lon,shift\nAnn,53.8,-1.55,08:00-16:00\n"


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("stops", "drivers", "profit"),
    [
        (STOPS, SHIFTS, "hours"),
        (STOPS, "driver,lat,lon,max hours\nAnn,53.8,-1.55,8\n", "hours"),
        (STOPS, "driver,lat,lon\nAnn,53.8,-1.55\n", "demand"),
        (PAID, SHIFTS, "prize"),
        ("id,x,y,demand\nA,3,4,2\n", "driver,x,y,shift end\nAnn,0,0,230\n", "demand"),
    ],
)
@pytest.mark.parametrize("name", ["day.xlsx", "day.xlsm"])
def test_workbook_with_shifts_and_no_values_shares_hours(name, stops, drivers, profit):
    day = fa.read(workbook(name, Stops=stops, Drivers=drivers))
    assert day.profit_name == profit
    assert day.instance.choices["profit"].startswith(f"{profit}, ")


def test_profit_that_is_asked_for_wins():
    day = fa.read(workbook("day.xlsx", Stops=STOPS, Drivers=SHIFTS), profit="stops")
    assert (day.profit_name, "profit" in day.instance.choices) == ("stops", False)


def test_csv_files_keep_their_default_and_name_hours():
    day = problem(STOPS, SHIFTS)
    assert day.profit_name == "demand"
    assert "--profit hours" in day.instance.choices["profit"]
