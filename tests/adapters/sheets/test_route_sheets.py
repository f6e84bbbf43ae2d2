"""Plans as workbooks, and plans that were edited in a workbook or a CSV file."""

import csv
import dataclasses
import datetime as dt
import random
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.sheets.plan_sheet import read_plan_sheet
from fair_assign_plugin.adapters.sheets.plans import profit_copy
from support.rich_days import rich_instance
from support.sheets import problem, save

REQUESTS = """\
Order No,Customer,Address,x,y,Weight (kg),Deliver By,Service (min)
001,Deli,1 Elm St,3,4,1,,5
002,Inn,2 Elm St,6,8,2,12:00,5
003,Spa,3 Elm St,0,5,4,,5
004,Gym,4 Elm St,0,9,8,,5
005,Zoo,5 Elm St,5,0,16,,5
006,Mill,6 Elm St,9,9,99,,5
"""
FLEET = """\
Driver,Van,x,y,Max Load (kg),Shift,Lunch
Al,Long,0,0,40,8:00-17:00,8:15-8:45
Bo,Short,0,0,40,8:00-17:00,
Cy,Short,0,0,40,8:00-17:00,
"""
DAYS = [[[0, 1], [2]], [[3, 4]], []]


def read_with(sheets=(REQUESTS, FLEET), measure=None, **options):
    if measure is None:
        return problem(*sheets, reloads=True, **options)
    requests, fleet = save("requests.csv", sheets[0]), save("drivers.csv", sheets[1])
    return fa.read(requests, fleet=fleet, reloads=True, profit=measure, **options)


def planned(name, days=DAYS, sheets=(REQUESTS, FLEET), **options):
    read_in = read_with(sheets, **options)
    plan = fa.audit(read_in, days, fairness="none").plan
    fa.write(plan, name)
    return plan


def table(sheet):
    rows = list(sheet.values)
    start = next(at for at, row in enumerate(rows) if row[0] in ("Stop", "Driver"))
    return [dict(zip(rows[start], row, strict=True)) for row in rows[start + 1 :]]


def trips(path):
    days = read_plan_sheet(path).drivers
    return " / ".join(" + ".join(" ".join(s[-1] for s in trip) for trip in d.trips) for d in days)


class Workbook:
    """The edits that a dispatcher makes. A stop is known by its last digit."""

    path = "plan.xlsx"

    def __init__(self):
        self.book = openpyxl.load_workbook(self.path)

    def find(self, stop, title="Order No"):
        for sheet in self.book.worksheets[1:-1]:
            titles = [cell.value for cell in sheet[3]]
            for row in sheet.iter_rows(min_row=4):
                if row[titles.index("Order No")].value == f"00{stop}":
                    return row[titles.index(title)]
        raise AssertionError(stop)

    def set(self, stop, title, value):
        self.find(stop, title).value = value

    def delete(self, stop):
        cell = self.find(stop)
        values = [other.value for other in cell.parent[cell.row]]
        cell.parent.delete_rows(cell.row)
        return values

    def move(self, stop, before):
        values, target = self.delete(stop), self.find(before)
        sheet, line = target.parent, target.row
        sheet.insert_rows(line)
        for column, value in enumerate(values, 1):
            sheet.cell(line, column, value)

    def save(self):
        self.book.save(self.path)


class Csv:
    """The same edits, saved as a German Excel would: semicolons, cp1252, and no leading zeros."""

    path = "plan.csv"

    def __init__(self):
        with Path(self.path).open(encoding="utf-8-sig", newline="") as file:
            self.rows = list(csv.DictReader(file))

    def find(self, stop):
        return next(row for row in self.rows if row["request"] == f"00{stop}")

    def set(self, stop, title, value):
        self.find(stop)[title.lower()] = value

    def delete(self, stop):
        return self.rows.pop(self.rows.index(self.find(stop)))

    def move(self, stop, before):
        row = self.delete(stop) | {"driver": self.find(before)["driver"]}
        self.rows.insert(self.rows.index(self.find(before)), row)

    def save(self):
        with Path(self.path).open("w", encoding="cp1252", newline="") as file:
            writer = csv.DictWriter(file, self.rows[0], delimiter=";")
            writer.writeheader()
            writer.writerows(row | {"request": row["request"].lstrip("0")} for row in self.rows)


def edit(kind, *steps):
    edited = kind()
    for action, *arguments in steps:
        getattr(edited, action)(*arguments)
    edited.save()
    return kind.path


def test_route_sheet_has_the_day_in_the_users_own_columns():
    """To 001 and on to 002 are 5 km, or 10 minutes, each."""
    planned("plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Summary", "Al", "Bo", "Cy", "Left out", "plan_stamp"]
    rows = table(book["Al"])
    assert [row["Stop"] for row in rows] == ["Start", 1, "Lunch", 2, "Reload", 3, "End"]
    assert rows[3] | {"Remark": None} == {
        **{"Stop": 2, "Arrive": dt.time(8, 55), "Leave": dt.time(9, 0), "Order No": "002"},
        **{"Customer": "Inn", "Address": "2 Elm St", "Weight (kg)": 2, "Deliver By": "12:00"},
        **{"Service (min)": 5, "Remark": None, "Driver": "Al", "x": 6, "y": 8},
    }
    al = table(book["Summary"])[0]
    assert (al["Stops"], al["Distance"], al["Weight (kg)"], al["Van"]) == (3, 30, 7, "Long")
    assert al["Hours"] == dt.timedelta(minutes=75)
    (left_out,) = table(book["Left out"])
    assert left_out["Order No"] == "006"
    assert "capacity" in left_out["Remark"]


def test_csv_has_the_users_own_columns_and_the_breaks():
    planned("plan.csv")
    first, rest, *_ = Csv().rows
    assert (rest["status"], rest["service_start"], rest["note"]) == ("break", "08:15", "Lunch")
    assert (first["Address"], first["Van"], first["driver_hours"]) == ("1 Elm St", "Long", "1.25")


def test_users_title_never_hides_one_of_ours():
    sheets = "Stop,x,y,Status,Driver\nS1,1,1,new,Al\n", "id,x,y\nAl,0,0\n"
    for name in ("plan.csv", "plan.xlsx"):
        planned(name, [[0]], sheets)
        assert read_plan_sheet(name).drivers[0].trips == (("S1",),)
    (row,) = Csv().rows
    assert (row["status"], row["Status (given)"]) == ("served", "new")


@pytest.mark.parametrize(
    "text", ["=1+1", "@A1", "#N/A", "007", "1E5", "a/b:[c]", "Summary", "'O'", "_x000D_", "x" * 40]
)
def test_text_stays_text(text):
    fleet = f"id,x,y\n{text},0,0\n{text}2,0,0\n"
    plan = planned("plan.xlsx", [[0], []], (f"id,x,y,Notes\n{text},1,1,{text}\n", fleet))
    book = openpyxl.load_workbook("plan.xlsx")
    kinds = {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
    assert not kinds & {"f", "e"}
    assert all(len(tab) <= 31 and not set(tab) & set("[]:/") for tab in book.sheetnames)
    fa.write(plan, "plan.csv")
    for name in ("plan.xlsx", "plan.csv"):
        assert fa.audit(plan.problem, name).plan.trips == plan.trips


@pytest.mark.parametrize("kind", [Workbook, Csv])
@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([], "1 2 + 3 / 4 5 / "),
        ([("move", 2, 1)], "2 1 + 3 / 4 5 / "),
        ([("move", 3, 5)], "1 2 / 4 3 5 / "),
        ([("delete", 1), ("delete", 4)], "2 + 3 / 5 / "),
        ([("set", 5, "Driver", "cy")], "1 2 + 3 / 4 / 5"),
        ([("set", 5, "Driver", "Al")], "1 2 + 3 5 / 4 / "),
        ([("set", 5, "Stop", 1)], "1 2 + 3 / 5 4 / "),
        ([("set", 5, "Driver", "Al"), ("set", 5, "Stop", 1.5)], "1 5 2 + 3 / 4 / "),
        ([("set", 6, "Driver", "Bo")], "1 2 + 3 / 4 5 6 / "),
        ([("move", 6, 4)], "1 2 + 3 / 6 4 5 / "),
    ],
)
def test_edits_are_read(kind, steps, expected):
    planned(kind.path)
    assert trips(edit(kind, *steps)) == expected


def test_sorting_the_csv_file_changes_no_plan():
    planned("plan.csv")
    edited = Csv()
    edited.rows.sort(key=lambda row: row["request_name"])
    edited.save()
    assert trips("plan.csv") == "1 2 + 3 / 4 5 / "


@pytest.mark.parametrize("kind", [Workbook, Csv])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"measure": "hours"},
        {"measure": "driven", "pay": "cap 25"},
        {"profit": "id,Al,Bo,Cy\n" + "".join(f"00{n},{n}.5,{n * n},7\n" for n in range(1, 7))},
    ],
)
def test_carry_counts_the_edited_day_and_the_earlier_ones(kind, options):
    monday = planned("monday.json", [[4], [0, 1], [2, 3]], **options)
    tuesday = planned(kind.path, carry="monday.json", **options)
    edit(kind, ("move", 3, 5), ("delete", 1), ("set", 4, "Driver", "Cy"))
    driven = fa.audit(tuesday.problem, [[1], [2, 4], [3]], fairness="none").plan
    assert fa.audit(tuesday.problem, kind.path, fairness="none").plan.trips == driven.trips
    expected = tuple(map(sum, zip(monday.profits, driven.profits, strict=True)))
    assert driven.profits != tuesday.profits
    for carried in ([kind.path], ["monday.json", kind.path]):
        assert read_with(carry=carried, **options).carry == expected


def test_edited_plan_is_repaired_and_keeps_its_day():
    plan = planned("plan.xlsx")
    edit(Workbook, ("delete", 2))
    assert [broken.cause for broken in fa.audit(plan.problem, "plan.xlsx").violations] == [
        "missing"
    ]
    repaired = fa.repair(fa.audit(plan.problem, "plan.xlsx").plan, iterations=100).plan
    assert (repaired.valid, repaired.day) == (True, plan.day)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([("set", 1, "Order No", "002")], 'sheet "Al", cell D7: "002" is served twice'),
        ([("set", 1, "Order No", "new")], '"new" was not in the plan'),
        ([("set", 1, "Driver", "Di")], '"Di" was not in the plan'),
        ([("set", 1, "Order No", None)], 'nothing under "Order No"'),
        ([("set", 1, "Stop", "first")], "expected a number"),
    ],
)
def test_edit_that_cannot_be_counted_is_not_carried(steps, message):
    planned("plan.xlsx")
    with pytest.raises(fa.InputError, match=message):
        read_with(carry=edit(Workbook, *steps))


def test_plan_too_large_to_copy_is_carried_only_unedited(monkeypatch):
    monkeypatch.setattr(profit_copy, "_MOST_NUMBERS", 0)
    plan = planned("plan.csv")
    assert read_with(carry="plan.csv").carry == plan.profits
    with pytest.raises(fa.InputError, match="audit it against"):
        read_with(carry=edit(Csv, ("delete", 2)))


def test_plan_with_no_stamp_is_audited_but_not_carried():
    save("old.csv", "driver,trip,stop,request\nAl,1,2,002\nAl,1,1,001\nAl,2,3,003\nBo,,,\n,,,006\n")
    assert trips("old.csv") == "1 2 + 3 / "
    with pytest.raises(fa.InputError, match="records no earnings"):
        read_with(carry="old.csv")
    planned("plan.xlsx")
    edited = Workbook()
    del edited.book["plan_stamp"]
    edited.save()
    assert trips("plan.xlsx") == "1 2 + 3 / 4 5"


def test_damaged_stamp_is_refused():
    planned("plan.csv")
    save("plan.csv", Path("plan.csv").read_text(encoding="utf-8").replace(":eJ", ":eK"))
    with pytest.raises(fa.InputError, match="plan_stamp"):
        read_plan_sheet("plan.csv")


def test_stamp_of_the_first_version_still_opens():
    """Al had 001, 002 and 003, for 75 minutes; the file has since given 003 to Bo."""
    record = read_plan_sheet(Path(__file__).parent / "fixtures" / "plan-stamp-1.csv")
    assert [float(driver.profit) for driver in record.drivers][::2] == [50, 0]


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_any_plan_reads_back_and_is_measured_again(name):
    """On instances that mix every constraint, and that come from no sheet."""
    for seed in range(6):
        instance, rng = rich_instance(seed, 6, 3), random.Random(seed)
        read_in = fa.Problem("hours", instance=instance, shares=[1, 1, 1])
        days = [[[], []] for _ in range(3)]
        for request in range(6):
            rng.choice(rng.choice(days)).extend(instance.stops_of(request))
        plan = fa.audit(read_in, days, fairness="none").plan
        fa.write(plan, name)
        assert fa.audit(read_in, name, fairness="none").plan.trips == plan.trips, seed
        measure = profit_copy.measure_of(profit_copy.copy_of_profits(read_in))
        other = [[str(instance.stop_ids[stop]) for stop in trip] for trip in plan.trips[0]]
        assert measure(1, other) == read_in.earned(1, plan.trips[0]), seed


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_workbook_saved_by_libreoffice_reads_back(tmp_path):
    plan = planned("plan.xlsx", measure="hours")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "plan.xlsx"], check=True, capture_output=True, timeout=120)
    assert read_plan_sheet("saved/plan.xlsx").earnings() == plan.ledger


def test_notes_reach_both_files():
    plan = dataclasses.replace(planned("plan.csv"), notes=("Times are estimates.",))
    fa.write(plan, "plan.csv")
    fa.write(plan, "plan.xlsx")
    assert Csv().rows[0]["plan_notes"] == plan.notes[0]
    assert plan.notes[0] in [row[0] for row in Workbook().book["Summary"].values]


def test_users_columns_never_pass_for_ours():
    sheets = "Stop ID,x,y,Order\nS1,1,1,7\n", "id,x,y\nAl,0,0\n"
    planned("plan.csv", [[0]], sheets, columns={"Order": "id"})
    assert trips("plan.csv") == "7"


@pytest.mark.parametrize(("requests", "drivers"), [(0, 2), (2, 0)])
def test_plan_with_no_requests_or_no_drivers(requests, drivers):
    instance = problem(REQUESTS, FLEET).instance.with_only(range(drivers))
    instance = dataclasses.replace(instance, requests=instance.requests[:requests])
    plan = fa.audit(fa.Problem("stops", instance=instance), [[]] * drivers).plan
    for name in ("plan.csv", "plan.xlsx"):
        fa.write(plan, name)
        assert fa.audit(plan.problem, name).plan.trips == plan.trips


def test_shipment_that_was_left_out_can_be_given_to_a_driver():
    planned("plan.csv", [[]], ("id,pickup x,pickup y,x,y\nS,1,1,2,2\n", "id,x,y\nAl,0,0\n"))
    edited = Csv()
    edited.rows = [row | {"driver": "Al"} for row in edited.rows]
    edited.save()
    assert read_plan_sheet("plan.csv").drivers[0].trips == (("S pickup", "S"),)
