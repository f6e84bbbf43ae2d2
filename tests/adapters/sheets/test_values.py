"""The tables of --profit."""

from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.sheets.values import read_values
from support.sheets import problem, refusal, save

NUMBERED = "x,y\n1,1\n2,2\n", "x,y\n0,0\n0,0\n"


def values(*sheets, **options):
    read_in = problem(*sheets, **options)
    return [[read_in.profit(driver, [request]) for request in (0, 1)] for driver in (0, 1)]


@pytest.mark.parametrize(
    "table",
    [
        "request,value\nA,0.1\nB,2\n",
        "Pay, week 3\n\nPay (€);Order no\n2,00;b\n0,10;a\n".encode("cp1252"),
        "id\tname\tbonus\nA\tShop\t.1\nB\tBar\t2\nTotal\t\t2.1\n".encode("utf-16"),
    ],
)
def test_by_request(table):
    assert values(profit=table) == [[Fraction(1, 10), 2]] * 2


@pytest.mark.parametrize(
    "table",
    [
        "request,V1,V2\nA,1,3\nB,2,4\n",
        ",V2,V9,V1\nB,4,0,2\nA,3,0,1\n",
        "driver,A,B\nV1,1,2\nV2,3,4\nV9,0,0\n",
        ";B;A\nV2;4;3\nV1;2;1\n",
        "Request,Driver,Pay\nA,V1,1\nB,V2,4\nA,V2,3\nB,V1,2\nB,V9,0\n",
    ],
)
def test_by_driver_and_request(table):
    assert values(profit=table) == [[1, 2], [3, 4]]


def test_corner_tells_numbered_drivers_from_numbered_requests():
    table = ",1,2\n1,5,6\n2,7,8\n"
    assert values(*NUMBERED, profit="driver" + table) == [[5, 6], [7, 8]]
    assert values(*NUMBERED, profit="request / driver" + table) == [[5, 7], [6, 8]]
    assert "whether the rows are drivers or requests" in refusal(*NUMBERED, profit=table)


def test_money_is_exact():
    assert problem(profit="id,value\nA,0.1\nB,0.2\n").profit(0, [0, 1]) == Fraction(3, 10)


def test_instance_file_takes_a_table_and_the_decimal_option():
    ids = fa.read("sample").request_ids
    table = save("pay.csv", "request;value\n" + "".join(f"{n};{n}.000\n" for n in reversed(ids)))
    read_in = fa.read("sample", profit=table, decimal="comma")
    assert [read_in.profit(0, [at]) for at in range(len(ids))] == [1000 * n for n in ids]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("request,value\nA,1\n", 'no value for request "B"'),
        ("request,V1\nA,1\nB,1\n", 'no value for request "A" and driver "V2"'),
        ("request,value\nA,1\nB,1\nC,1\n", 'line 4: there is no request "C"'),
        ("request,value\nA,1\nB,1\nA,2\n", 'line 4: line 2 is for "A" too'),
        ("request,value\nA,-1\nB,1\n", "it cannot be negative"),
        ("request,V1,V2\nA,1,\nB,1,1\n", 'line 2: "V2" is empty'),
        ("request,V1,V1\nA,1,1\nB,1,1\n", 'two columns are called "V1"'),
        ("request,pay,price\nA,1,1\nB,1,1\n", "could be the values"),
        ("request;value\nA;1.250\nB;1\n", "--decimal"),
        ("A,1\nB,2\n", 'expected the columns "request, value"'),
    ],
)
def test_bad_tables(table, message):
    assert message in refusal(profit=table)


def test_numbered_table_with_no_header_is_refused():
    assert 'add one: the columns "request, value"' in refusal(*NUMBERED, profit="1,2\n2,1\n")


def test_lost_zeros_are_explained():
    message = refusal("id,x,y\n007,1,1\n", profit="id,value\n7,1\n")
    assert 'no request "7" (ids are text, so "007" is another)' in message


@pytest.mark.parametrize(
    ("delimiter", "mark", "digits"), [(",", ".", 2), (",", ".", 3), (";", ",", 2), ("\t", ".", 6)]
)
@pytest.mark.parametrize("by_driver", [False, True])
def test_wide_table_is_read_as_a_narrow_one_is(delimiter, mark, digits, by_driver):
    ids = [f"D{n}" for n in range(60)], [f"R{n}" for n in range(70)]
    whole = np.random.default_rng(digits).integers(0, 10**7, (60, 70))
    down, across = ids if by_driver else ids[::-1]
    rows = [["", *across]] + [
        [f'"{name}"', *(f"{n / 10**digits:.{digits}f}".replace(".", mark) for n in numbers)]
        for name, numbers in zip(down, whole if by_driver else whole.T, strict=True)
    ]
    rows[3][5] = "€" + rows[3][5]
    table = save("wide.csv", "\n".join(map(delimiter.join, rows)))
    found = read_values(table, driver_ids=ids[0], request_ids=ids[1])
    assert np.array_equal(found, whole / 10**digits)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("1.250", "--decimal"), ("1.2.3", "expected a number"), ("", "is empty"), ("9" * 17, "large")],
)
def test_bad_cell_in_a_wide_table_is_named(cell, expected):
    drivers = [f"D{n}" for n in range(60)]
    table = save("wide.csv", f"request;{';'.join(drivers)}\nA;{'1;' * 59}{cell}\n")
    with pytest.raises(fa.InputError, match=f'line 2: "D59".*{expected}'):
        read_values(table, driver_ids=drivers, request_ids=["A"])
