"""However a sheet was saved, it says the same."""

import csv
import io
import random
import sys
from decimal import Decimal

import pytest

import fair_assign_plugin as fa
from support.sheets import FLEET, REQUESTS, read, refusal, save, warning

NAMES = ["Café", 'The "Oak"', "Hotel, side door", "a;b", "two\nlines", "Müller | Söhne", "€ shop"]
TITLES = [
    ["id", "name", "x", "y", "demand", "value", "latest"],
    ["Order No.", "Customer", "X", "Y", "Qty", "Pay (€)", "Window End"],
    [" REQUEST_ID ", "requestName", "x coord", "y-coord", "DEMAND", "Price", "deliver\nby"],
]


def saved_at_random(rng, rows):
    """The rows as bytes, in a dialect drawn at random."""
    delimiter = rng.choice(",;\t|")
    marks = str.maketrans(".,", ",." if rng.random() < 0.5 else ".,")
    grouping = rng.choice(["", ","])
    order = rng.sample(range(7), 7)
    table = [rng.choice(TITLES)]
    for name, label, x, y, demand, value, latest in rows:
        numbers = [f"{n:{grouping}}".translate(marks) for n in (x, y, demand, value)]
        hours, minutes = divmod(latest, 60)
        twelve = f"{(hours - 1) % 12 + 1}:{minutes:02d} {'PM' if hours >= 12 else 'AM'}"
        clock = rng.choice([f"{hours}:{minutes:02d}", f"{hours:02d}:{minutes:02d}:00", twelve])
        table.append([rng.choice([name, f'="{name}"', f" {name} "]), label, *numbers, clock])
    left, right = [""] * rng.randrange(2), [""] * rng.randrange(3)
    table = [[*left, *(row[column] for column in order), *right] for row in table]
    table.insert(rng.randrange(1, len(table) + 1), rng.choice([[], [""] * 7]))
    titles = rng.choice([[], [["Orders, Monday; north"], []], [["Date", "4 March"]]])
    text = io.StringIO()
    text.write(rng.choice(["", f"sep={delimiter}\r\n"]))
    csv.writer(
        text,
        delimiter=delimiter,
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(titles + table)
    codecs = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
    return text.getvalue().encode(rng.choice(codecs))


def test_random_dialects_read_back():
    for seed in range(200):
        rng = random.Random(seed)
        rows = [
            (
                f"{number:03d}",
                rng.choice(NAMES),
                Decimal(rng.randrange(-9000, 9000)).scaleb(-3),
                rng.randrange(-5000, 5000),
                rng.randrange(3000),
                Decimal(rng.randrange(300_000)).scaleb(-2),
                rng.randrange(1, 1440),
            )
            for number in range(rng.randint(1, 6))
        ]
        instance = read(saved_at_random(rng, rows))
        places = [[Decimal(str(axis)) for axis in at] for at in instance.travel.coordinates]
        assert rows == [
            (r.id, r.name, *places[r.location], *r.demand, r.value, r.latest)
            for r in instance.requests
        ], seed
        assert all("not UTF-8" in text for text in instance.warnings), seed


@pytest.mark.parametrize(
    "text",
    [
        REQUESTS.replace("\n", "\r"),
        REQUESTS.rstrip(),
        REQUESTS.replace(",", " , "),
        REQUESTS.replace("A,", "\u200bA\u00a0,"),
        REQUESTS.replace("B,", "id,x,y,demand\nB,"),
        REQUESTS.replace("B,", "# afternoon\nB,"),
        REQUESTS.replace("2\n", "2,\n").replace("1\n", "1,\n"),
    ],
)
def test_untidy_files_read_alike(text):
    instance = read(text)
    assert (instance.requests, instance.warnings) == (read().requests, ())


def test_guessed_code_page_is_shown_and_can_be_named():
    requests = "id,name,x,y,demand\nA,Łódź,1,1,1\n".encode("cp1250")
    assert 'line 2: not UTF-8, so read as Western European, which gives "£ód' in warning(requests)
    instance = read(requests, FLEET.replace("V1", "Żuk"), encoding="cp1250")
    assert (instance.requests[0].name, instance.drivers[0].id) == ("Łódź", "Żuk")
    assert not instance.warnings
    assert "unknown encoding" in refusal(requests, encoding="polish")


def test_requests_from_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(REQUESTS.encode("utf-16"))))
    assert fa.read("-", fleet=save("drivers.csv", FLEET)).request_ids == ("A", "B")


@pytest.mark.parametrize("name", ["orders.xlsx", "orders.XLS", "orders.ods", "renamed.csv"])
def test_workbook_is_refused_with_the_way_out(name):
    with pytest.raises(fa.InputError, match=f"{name}: .*workbook.*save .*CSV"):
        fa.read(save(name, b"PK\x03\x04\x00"), fleet=save("drivers.csv", FLEET))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "requests.csv: it is empty"),
        ("A,3,4\nB,1,2\n", "found no header row"),
        ("id,x,y\n", "line 1: there are no requests"),
        (REQUESTS + "C,1,5,2,5\n", "line 4: 5 cells under a header of 4"),
        ('name,x,y\n"A,1,1\nB,2,2\n"C",3,3\n', 'line 2: a quote (") is not closed'),
        ('x,y,name\n1,1,A\n2,2,"B', 'line 3: a quote (") is not closed'),
        ('Title\n\nid,name,x,y\nA,"a\nb",1,1\n\nB,b,1O,1', 'line 7: "x" is "1O"; expected a num'),
        (REQUESTS + "A,1,1,1\n", 'line 4: "id" is "A"; so is that of line 2'),
        (REQUESTS + ",1,1,1\n", 'line 4: "id" is empty'),
    ],
)
def test_broken_files(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(("row", "cells"), [("C,1,1,2", 4), ("C,1,1,2,5,", 6)])
def test_row_that_may_have_slipped_is_pointed_out(row, cells):
    requests = f"id,x,y,demand,service\nA,1,1,1,5\n{row}\n"
    assert f"line 3: {cells} cells where other rows have 5" in warning(requests)


def test_row_of_totals_is_no_request():
    instance = read(REQUESTS + "Total,,,3\n")
    assert len(instance.requests) == 2
    assert instance.warnings == ("requests.csv, line 4: left out this row of totals",)


def test_ids_are_text():
    requests = read("id,x,y\n007,1,1\n7,1,1\n1E5,1,1\nNA,1,1\n'08,1,1\n").requests
    assert [request.id for request in requests] == ["007", "7", "1E5", "NA", "08"]


def test_names_or_numbers_stand_in_for_ids():
    instance = read("x,y\n1,1\n2,2\n", "driver,x,y\nBlue van,0,0\n")
    assert [request.id for request in instance.requests] == ["1", "2"]
    assert (instance.drivers[0].id, instance.drivers[0].name) == ("Blue van", "")


@pytest.mark.parametrize("last", [",,,3", "Subtotal,,,3\n,,,3"])
def test_row_of_sums_needs_no_label(last):
    instance = read(REQUESTS + last)
    assert instance.requests == read().requests
    assert all(text.endswith("left out this row of totals") for text in instance.warnings)


def test_last_row_that_is_no_sum_is_not_dropped():
    assert '"id" is empty' in refusal(REQUESTS + ",,,7\n")
