import math

import pytest

from support.sheets import FLEET, driver_with, read, refusal, request_with, warning

ON_GLOBE = "id,lat,lon\nV1,52,13\n"


@pytest.mark.parametrize(
    ("title", "cell", "window"),
    [
        ("earliest", "08:30", (510, math.inf)),
        ("latest", "8:30:30", (0, 510.5)),
        ("latest", "2:15 p.m.", (0, 855)),
        ("latest", "12:05 AM", (0, 5)),
        ("latest", "12 PM", (0, 720)),
        ("latest", "8h30", (0, 510)),
        ("latest", "8.30 Uhr", (0, 510)),
        ("latest", "26:00", (0, 1560)),
        ("latest", "2025-03-04T08:30:00", (0, 510)),
        ("latest", "4/3/2025 8:30", (0, 510)),
        ("latest (h)", "8.5", (0, 510)),
        ("window", "08:00 – 12:00", (480, 720)),
        ("window", "9am-5pm", (540, 1020)),
        ("window", "1:00-3:00 PM", (780, 900)),
        ("window", "10:00-2:00 PM", (600, 840)),
        ("window", "12:00-1:00 PM", (720, 780)),
        ("window", "-12:00", (0, 720)),
    ],
)
def test_clock_times(title, cell, window):
    instance = read(request_with(title, cell))
    assert (instance.requests[0].earliest, instance.requests[0].latest) == window
    assert instance.clock


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(("service", cell) for cell in ("90", "90 min", "1.5 h", "1:30", "01:30:00", "1h30")),
        ("Service time (s)", "5400"),
        ("service_hours", "1.5"),
    ],
)
def test_lengths_of_time(title, cell):
    assert read(request_with(title, cell)).requests[0].service == 90


@pytest.mark.parametrize(
    ("titles", "cells", "message"),
    [
        ("from,to", "22:00,02:00", "write 26:00"),
        ("from,to", "8:00,1200", "could be hours or minutes"),
        ("from,to", "2025-03-04 8:00,2025-03-05 9:00", "plan one day at a time"),
        ("latest", "0830", "expected a clock time"),
        ("latest", "8:75", "expected a clock time"),
        ("latest", "13:00 PM", "no such hour"),
        ("window", "8:00-9:00; 14:00-15:00", "expected one window"),
        ("service", "2 days", "expected minutes"),
    ],
)
def test_unclear_times(titles, cells, message):
    assert message in refusal(request_with(titles, cells))


def test_bare_times_on_a_plane_are_in_its_own_unit():
    instance = read(request_with("from,to", "8,12"))
    assert (instance.requests[0].latest, instance.clock, instance.travel.pace) == (12, False, 1)
    assert not instance.warnings


def test_bare_times_on_the_globe_are_never_taken_in_silence():
    assert '830 under "latest" is 13:50' in warning("lat,lon,latest\n52,13,830\n", ON_GLOBE)
    for cell in ("8", "8.30", "0.354"):
        assert "hours or minutes" in refusal(f"lat,lon,latest\n52,13,{cell}\n", ON_GLOBE)
    assert 'add "(h)"' in refusal(request_with("to", "9:00"), driver_with("max duration", "8"))


def test_speed_sets_the_minutes_per_unit_of_distance():
    sheets = request_with("latest", "8:06"), driver_with("shift start", "8:00")
    assert read(*sheets).choices["speed"].startswith("30 km/h")
    assert read(*sheets).travel.pace == 2
    assert read(*sheets, speed=60).travel.pace == 1
    assert "above 0" in refusal(*sheets, speed=0)


def test_hours_of_a_depot_limit_its_shifts():
    requests = "id,x,y,window\ndepot,0,0,7:00-15:00\nA,1,1,\n"
    driver = read(requests, "id,shift\nV1,8:00-17:00\n").drivers[0]
    assert (driver.earliest, driver.latest) == (480, 900)
    assert read(requests, FLEET).drivers[0].earliest == 420
    assert "outside the hours" in refusal(requests, "id,shift\nV1,16:00-20:00\n")
