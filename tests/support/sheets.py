"""Writes small sheets into the current folder, and reads them."""

import csv
import datetime as dt
import io
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

import fair_assign_plugin as fa

REQUESTS = "id,x,y,demand\nA,3,4,2\nB,-3,4,1\n"
FLEET = "id,x,y,capacity\nV1,0,0,5\nV2,0,0,5\n"


def save(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def problem(requests=REQUESTS, fleet=FLEET, **options):
    """`matrix`, `durations` and `profit` are the contents of files too."""
    for option in options.keys() & {"matrix", "durations", "profit"}:
        options[option] = save(f"{option}.csv", options[option])
    return fa.read(save("requests.csv", requests), fleet=save("drivers.csv", fleet), **options)


def read(*sheets, **options):
    return problem(*sheets, **options).instance


def refusal(*sheets, **options):
    with pytest.raises(fa.InputError) as caught:
        problem(*sheets, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def warning(*sheets, **options):
    """The one warning that these sheets get."""
    (only,) = read(*sheets, **options).warnings
    return only


def request_with(titles, cells):
    """A sheet of one request, with these further columns."""
    return f"id,x,y,demand,{titles}\nA,3,4,2,{cells}\n"


def driver_with(titles, cells):
    """A sheet of one driver, with these further columns."""
    return f"id,x,y,capacity,{titles}\nV1,0,0,5,{cells}\n"


def workbook(name, **sheets):
    """Save a workbook. Each sheet is rows of values, or CSV text; (value, format) sets a format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for tab, rows in sheets.items():
        sheet = book.create_sheet(tab)
        for line, row in enumerate(_typed(rows) if isinstance(rows, str) else rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(line, column, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    book.save(name)
    return name


def _typed(text):
    number = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
    rows = csv.reader(io.StringIO(text))
    return [[float(c) if number.fullmatch(c) else c or None for c in row] for row in rows]


def rewrite_part(name, part, change):
    """Change the bytes of one part of a workbook, as another program might have written it."""
    with zipfile.ZipFile(name) as archive:
        parts = {item: archive.read(item) for item in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for item, content in (parts | {part: changed}).items():
            archive.writestr(item, content)


def sample_week():
    """The sheets of the bundled week.xlsx. All names and addresses are made up."""
    rng = random.Random(4)
    shops = ["Bakery", "Café", "Deli", "Florist", "Grocer", "Hotel", "Pharmacy", "School"]
    streets = ["Alder Road", "Bridge Street", "Canal Walk", "Orchard Way", "Quarry Hill"]
    notes = [None] * 5 + ["Side door", "Call first", "Key box 0071"]
    windows = [(None, None)] * 4 + [(dt.time(8), dt.time(12)), (dt.time(13), dt.time(16))]
    titles = "Order No,Customer,Address,Latitude,Longitude,Weight (kg),Deliver From,Deliver By"
    sheets = {}
    for number, day in enumerate(("Mon", "Tue", "Wed", "Thu", "Fri"), 1):
        sheets[day] = [[*titles.split(","), "Service (min)", "Chilled?", "Notes"]] + [
            [
                f"0{number}{order:02d}",
                f"{rng.choice(streets).split()[0]} {rng.choice(shops)}",
                f"{rng.randint(1, 90)} {rng.choice(streets)}",
                round(rng.uniform(52.90, 53.01), 4),
                round(rng.uniform(-1.24, -1.07), 4),
                rng.randint(4, 60),
                *rng.choice(windows),
                rng.choice([10, 15, 20]),
                "Yes" if rng.random() < 0.15 else "No",
                rng.choice(notes),
            ]
            for order in range(1, 49)
        ]
    titles = "Driver,Van,Max Load (kg),Fridge?,Home Lat,Home Lon,Shift Start,Shift End"
    full_day, morning = (dt.time(8), dt.time(16, 30)), (dt.time(8), dt.time(12, 30))
    sheets["Drivers"] = [
        [*titles.split(","), "Hours/week", "Lunch"],
        ["Asha", "Large", 900, "No", 52.962, -1.171, *full_day, 40, "12:00-12:30"],
        ["Ben", "Chiller", 700, "Yes", 52.941, -1.128, *full_day, 40, "12:00-12:30"],
        ["Carla", "Large", 900, "No", 52.985, -1.139, *full_day, 40, "12:30-13:00"],
        ["Dev", "Small", 450, "No", 52.928, -1.205, *morning, 20, None],
    ]
    return sheets
