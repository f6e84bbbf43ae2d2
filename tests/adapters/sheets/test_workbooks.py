"""Workbooks as input."""

import datetime as dt
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.sheets.saved import workbook_archive
from support.sheets import FLEET, REQUESTS, read, rewrite_part, save, workbook

FIRST_SHEET = "xl/worksheets/sheet1.xml"


def day(stops=REQUESTS, drivers=FLEET):
    return workbook("day.xlsx", Stops=stops, Drivers=drivers)


def one_request(title, value):
    return day([["id", "x", "y", "demand", title], ["A", 3, 4, 2, value]])


def refusal(path, **options):
    with pytest.raises(fa.InputError) as caught:
        fa.read(path, **options)
    return str(caught.value)


def test_one_workbook_or_two_say_what_the_csv_files_say():
    plain, titled = read(), "Orders for Monday\n\n" + REQUESTS
    both = workbook("both.xlsx", Help="Ring Sam", Sheet1=FLEET, Sheet2=titled)
    fleet = workbook("b.xlsx", Sheet1=FLEET)
    for problem in (
        fa.read(both),
        fa.read(both, fleet=both),
        fa.read(workbook("a.xlsx", Sheet1=REQUESTS), fleet=fleet),
        fa.read("requests.csv", fleet=fleet),
    ):
        instance = problem.instance
        assert (instance.requests, instance.drivers) == (plain.requests, plain.drivers)
        assert not instance.warnings


def test_a_sheet_is_named_where_several_fit():
    week = workbook("week.xlsx", Mon=REQUESTS, Tue=REQUESTS.replace("A,", "T,"), Vans=FLEET)
    assert 'name one, as in "week.xlsx#Mon"' in refusal(week)
    problem = fa.read("week.xlsx#tue")
    assert (problem.name, problem.request_ids) == ("week tue", ("T", "B"))
    assert 'no sheet "Wed"; it has "Mon", "Tue", "Vans"' in refusal("week.xlsx#Wed")
    assert "--fleet" in refusal(workbook("one.xlsx", Stops=REQUESTS))
    assert "found no sheet of drivers" in refusal(workbook("two.xlsx", Stops=REQUESTS, Help="Hi"))


def test_matrices_and_values_in_the_same_workbook():
    path = workbook(
        "all.xlsx",
        Stops="id\nA\n",
        Drivers="id\nV1\n",
        Distances="km,depot,A\ndepot,0,1.125\nA,2,0\n",
        Times=[[None, "depot", "A"], ["depot", 0, 5], ["A", "#N/A", 0]],
        Pay="request,value\nA,1.255\n",
    )
    problem = fa.read(path, matrix=path, durations=path, profit="all.xlsx#Pay", decimal="comma")
    travel = problem.instance.travel
    assert (travel.distances[0, 1], travel.durations[0, 1]) == (1.125, 5)
    assert travel.impossible.tolist() == [[False, False], [True, False]]
    assert problem.profit(0, [0]) == Fraction("1.255")


@pytest.mark.parametrize(
    ("title", "value", "field", "expected"),
    [
        ("latest", dt.time(8, 30), "latest", 510),
        ("latest", (0.35416666666, "h:mm AM/PM"), "latest", 510),
        ("latest", dt.datetime(2026, 3, 4, 8, 30), "latest", 510),
        ("latest", dt.timedelta(hours=26), "latest", 1560),
        ("latest", (26 / 24, "hh:mm"), "latest", 1560),
        ("latest", (830, "0000"), "latest", 510),
        ("service", dt.time(0, 15), "service", 15),
        ("value", 0.1 + 0.2, "value", Fraction(3, 10)),
        ("value", (1234.567, "#,##0.00 €"), "value", Fraction("1234.567")),
        ("Postcode", (1067, "00000"), "details", (("Postcode", "01067"),)),
        ("Created", dt.date(2026, 3, 4), "details", (("Created", "2026-03-04"),)),
    ],
)
def test_real_cells(title, value, field, expected):
    assert getattr(fa.read(one_request(title, value)).instance.requests[0], field) == expected


def test_percentages_and_truth_values():
    drivers = [["x", "y", "share", "returns"], [0, 0, (0.5, "0%"), False], [0, 0, 1, True]]
    problem = fa.read(day(drivers=drivers))
    assert (problem.shares[0], problem.instance.drivers[0].end) == (Fraction(1, 2), None)


def stored(value):
    return lambda xml: (
        xml.replace(b"<v />", value).replace(b"<v></v>", value).replace(b"<v/>", value)
    )


def test_formulas_give_their_stored_values():
    path = one_request("service", "=D2*4")
    assert 'sheet "Stops", cell E2: "service" is "=D2*4"; the formula has no stored' in refusal(
        path
    )
    assert fa.read(path, columns={"service": "ignore"}).instance.requests[0].service == 0
    rewrite_part(path, FIRST_SHEET, stored(b"<v>8</v>"))
    assert fa.read(path).instance.requests[0].service == 8


def test_formula_may_give_empty_text_but_not_a_stand_in_zero():
    path = one_request("service", "=D2*4")
    rewrite_part(path, FIRST_SHEET, lambda xml: xml.replace(b'r="E2"', b'r="E2" t="str"'))
    assert fa.read(path).instance.requests[0].service == 0
    rewrite_part(one_request("service", "=D2*4"), FIRST_SHEET, stored(b"<v>0</v>"))
    assert "no stored value" in refusal(path)


def test_row_of_sums_may_be_formulas():
    rows = [["id", "x", "y", "demand"], ["A", 1, 1, 2], [None, None, None, "=SUM(D2:D2)"]]
    assert fa.read(day(rows)).request_ids == ("A",)


def test_errors_name_the_sheet_and_cell():
    rows = [[], [None, "id", "x", None, "y", "needs"], [None, "A", 1, None, "1O"]]
    assert refusal(day(rows)) == 'day.xlsx, sheet "Stops", cell E3: "y" is "1O"; expected a number'
    assert 'cell E2: "needs" is "#REF!"; mend' in refusal(one_request("needs", "#REF!"))


def test_merged_cell_holds_for_each_row_and_hidden_rows_are_pointed_out():
    book = openpyxl.load_workbook(day("id,x,y,demand,latest\nA,1,1,1,9:00\nB,2,2,1\nC,3,3,1\n"))
    book["Stops"].merge_cells("E2:E3")
    book["Stops"].row_dimensions[4].hidden = True
    book.save("day.xlsx")
    instance = fa.read("day.xlsx").instance
    assert [request.latest for request in instance.requests] == [540, 540, float("inf")]
    assert "row 4: read 1 hidden row too" in instance.warnings[0]


def test_wrong_stated_size_loses_no_row():
    rewrite_part(day(), FIRST_SHEET, lambda xml: xml.replace(b"A1:D3", b"A1:B2"))
    assert fa.read("day.xlsx").instance.requests == read().requests


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * 20_000_000, "times its size"),
        (lambda xml: b'<!DOCTYPE x [<!ENTITY a "aa">]>' + xml, "XML entities"),
        (lambda xml: xml[: len(xml) // 2], "not a whole .xlsx workbook"),
    ],
)
def test_hostile_or_damaged_part(change, message):
    rewrite_part(day(), FIRST_SHEET, change)
    assert message in refusal("day.xlsx")


def test_oversized_workbook_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr(openpyxl, "load_workbook", None)
    monkeypatch.setattr(workbook_archive, "MAX_CELLS", 20)
    assert "number of cells is past the limit of 20" in refusal(day())
    monkeypatch.setattr(workbook_archive, "MAX_UNPACKED_BYTES", 1000)
    assert "bytes unpacked is past the limit" in refusal("day.xlsx")


def test_too_many_rows_are_refused():
    rows = b"".join(b'<row r="%d"><c><v>%d</v></c></row>' % (n, n) for n in range(4, 10_100))
    part, end = "xl/worksheets/sheet2.xml", b"</sheetData>"
    rewrite_part(day(), part, lambda xml: xml.replace(end, rows + end))
    assert 'drivers in day.xlsx, sheet "Drivers" is past the limit' in refusal("day.xlsx")


def test_files_that_are_no_workbook():
    assert "not a whole" in refusal(save("cut.xlsx", Path(day()).read_bytes()[:900]))
    assert "not a whole" in refusal(save("text.xlsx", REQUESTS))
    assert "password" in refusal(save("locked.xlsx", b"\xd0\xcf\x11\xe0" + bytes(99)))
    with zipfile.ZipFile("other.xlsx", "w") as archive:
        archive.writestr("a.txt", "a")
    assert "not a whole" in refusal("other.xlsx")
