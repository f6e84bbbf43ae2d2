import datetime as dt
import math
import re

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
        ("window", "before noon", (0, 720)),
        ("Delivery slot", "AM", (0, 720)),
        ("window", "p.m.", (720, math.inf)),
        ("window", "Afternoon", (720, math.inf)),
        ("Deliver by", "AM", (0, 720)),
        ("Deliver from", "PM", (720, math.inf)),
        ("window", "1-3 pm", (780, 900)),
        ("window", "0800-1230", (480, 750)),
        ("window", "20:00-00:00", (1200, 1440)),
        ("window", "2025-03-04T08:00-05:00/2025-03-04T09:00-05:00", (480, 540)),
        ("latest", "0830", (0, 510)),
        ("latest (hhmm)", "1230", (0, 750)),
        ("latest", "2025-03-04T08:30:00+01:00", (0, 510)),
        ("latest", "2025-03-04T08:30:00.000Z", (0, 510)),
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
        ("latest", "0875", "expected a clock time"),
        ("latest", "8:75", "expected a clock time"),
        ("latest", "13:00 PM", "no such hour"),
        ("window", "8:00", "expected a window"),
        ("service", "2 days", "expected minutes"),
    ],
)
def test_unclear_times(titles, cells, message):
    assert message in refusal(request_with(titles, cells))


@pytest.mark.parametrize(("title", "cell"), [("slot", "All day"), ("to", "PM"), ("from", "AM")])
def test_part_of_the_day_that_limits_nothing(title, cell):
    (request,) = read(request_with(title, cell)).requests
    assert (request.earliest, request.latest) == (0, math.inf)


def test_half_days_under_an_unknown_title_are_offered_as_windows():
    requests = request_with("When", "PM")
    assert '--column "When=window"' in refusal(requests)
    assert read(requests, columns=["When=window"]).requests[0].earliest == 720


def test_slot_with_no_clear_hours_says_how_to_go_on():
    requests = request_with("Slot", "Evening")
    assert '--column "Slot=note"' in refusal(requests)
    assert read(requests, columns=["Slot=note"]).requests[0].details == (("Slot", "Evening"),)


def test_half_a_day_is_no_shift():
    assert "expected a window" in refusal(fleet=driver_with("shift", "AM"))


def test_bare_times_on_a_plane_are_in_its_own_unit():
    instance = read(request_with("from,to", "8,12"))
    assert (instance.requests[0].latest, instance.clock, instance.travel.pace) == (12, False, 1)
    assert not instance.warnings


def test_bare_times_on_the_globe_are_never_taken_in_silence():
    assert '830 under "latest" is 13:50' in warning("lat,lon,latest\n52,13,830\n", ON_GLOBE)
    for cell in ("8", "8.5", "8.50", "0.354"):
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


def on_globe(titles, *rows, fleet=ON_GLOBE, reader=read, **options):
    lines = [f"R{number},52,13,{cells}" for number, cells in enumerate(rows)]
    return reader("\n".join([f"id,lat,lon,{titles}", *lines]), fleet, **options)


def windows(instance):
    return [request.windows or (request.earliest, request.latest) for request in instance.requests]


def shift(titles, cells):
    return f"id,lat,lon,{titles}\nV1,52,13,{cells}\n"


@pytest.mark.parametrize("cells", ["8.30,12.00", "830,1200", "0830,1200", '"8,30",12'])
def test_bare_clock_times_are_known_by_all_of_them(cells):
    instance = on_globe("from,to", cells, fleet=shift("shift", "8:00-17:00"))
    assert (windows(instance), instance.warnings) == ([(510, 720)], ())


def test_seconds_are_refused_with_an_option_that_works():
    message = on_globe("from,to", "28800,29700", reader=refusal)
    options = re.findall('--column "(.*?)"', message)
    assert "looks like seconds" in message
    assert windows(on_globe("from,to", "28800,29700", columns=options)) == [(480, 495)]
    assert "seconds or minutes" in on_globe("to (s),service", "29700,120", reader=refusal)
    assert "seconds or minutes" in on_globe("service", "600", "900", reader=refusal)
    assert "for seconds add" in on_globe("service", "300", reader=warning)


def test_timestamps_and_utc_are_put_on_the_local_clock():
    """1782892800 is 08:00 UTC on 1 July 2026, which is 10:00 in Berlin."""
    assert "--timezone" in on_globe("to", "1782892800", reader=refusal)
    for cell in ("1782892800", "1782892800000", "2026-07-01T08:00Z", "2026-07-01 04:00-04:00"):
        assert windows(on_globe("to", cell, timezone="Europe/Berlin")) == [(0, 600)]
    mixed = on_globe("from,to", "2026-07-01T08:00+02:00,2026-07-01T08:00Z")
    assert windows(mixed) == [(480, 600)]
    assert "--timezone" in on_globe("from,to", "2026-07-01T08:00Z,12:00", reader=warning)
    assert "unknown time zone" in refusal(timezone="../Mars")


@pytest.mark.parametrize("night", ["19:00-29:00", "19:00-05:00", "7 pm-5 am"])
def test_night_shift(night):
    rows = "23:00,23:30", "02:00,04:00", "22:00,01:00", ",03:00", "01:00,", "12:00,20:00"
    instance = on_globe("from,to", *rows, fleet=shift("shift,break", f"{night},00:30-01:00"))
    assert windows(instance) == [
        *((1380, 1410), (1560, 1680), (1320, 1500), (0, 1620), (1500, math.inf), (720, 1200))
    ]
    driver = instance.drivers[0]
    assert (driver.earliest, driver.latest, instance.warnings) == (1140, 1740, ())
    assert driver.breaks[0].windows == ((1470, 1470),)


def test_two_dates_of_one_night_are_one_day():
    rows = "2026-03-04 23:00,2026-03-05 01:00", "2026-03-05 02:00,2026-03-05 03:00"
    instance = on_globe("from,to", *rows, fleet=shift("shift", "22:00-06:00"))
    assert windows(instance) == [(1380, 1500), (1560, 1620)]


def test_nine_to_five_is_no_night_shift():
    assert "2 PM" in on_globe("to", "", fleet=shift("shift", "9:00-5:00"), reader=refusal)


def test_window_outside_every_shift_is_named():
    fleet = shift("shift", "8:00-17:00")
    assert on_globe("window", "1:00-4:00", fleet=fleet, reader=warning).endswith(
        "line 2: the window 01:00-04:00 lies outside every shift (08:00-17:00); "
        "if PM was meant, write 13:00-16:00"
    )
    assert "PM" not in on_globe("window", "19:00-20:00", fleet=fleet, reader=warning)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("window", "8:00-9:00; 14:00-15:00"),
        ("window", '"14:00-15:00, 8:00-9:00"'),
        ("window,window 2", "8:00-9:00,14:00-15:00"),
        ("TW1 start,TW1 end,TW2 start,TW2 end", "8:00,9:00,14:00,15:00"),
    ],
)
def test_several_windows(titles, cells):
    assert windows(on_globe(titles, cells)) == [((480, 540), (840, 900))]


def test_empty_second_window_does_not_open_the_whole_day():
    assert windows(on_globe("from,to,from 2,to 2", "8:00,9:00,,", ",,14:00,15:00")) == [
        *((480, 540), (840, 900))
    ]


def test_release_and_setup():
    (request,) = on_globe("Release time,Setup (min)", "10:15,4").requests
    assert (request.release, request.setup) == (615, 4)


@pytest.mark.parametrize(
    ("first", "second", "wanted"),
    [
        ("21/12/2026", "22/12/2026", "2026-12-22"),
        ("12/21/2026", "12/22/2026", dt.date(2026, 12, 22)),
        ("1.2.26", "2.2.26", "2026-02-02"),
        ("21 Dec 2026", "22-Dec-2026", "22/12/2026"),
        ("2026-12-21 00:00:00", "20261222", "Tue"),
        ("Monday", "Tuesday", "2026-12-22"),
    ],
)
def test_one_of_two_dates(first, second, wanted):
    assert "--date" in on_globe("Delivery Date", first, second, reader=refusal)
    instance = on_globe("Delivery Date", first, second, "", date=wanted)
    assert [request.id for request in instance.requests] == ["R1", "R2"]
    assert "its dates are" in on_globe("Date", first, second, date="Fri", reader=refusal)


def test_dates_choose_the_drivers_too():
    fleet = "id,lat,lon,date,shift\nV1,52,13,2026-03-04,8:00-9:00\nV1,52,13,2026-03-05,10:00-18:00"
    (driver,) = on_globe("to", "2026-03-05 12:00", fleet=fleet).drivers
    assert driver.earliest == 600
    assert "no driver works on" in on_globe("date", "2026-03-06", fleet=fleet, reader=refusal)
    assert "no time of day" in on_globe("date", "2026-03-04 14:00", reader=refusal)
    assert "has no dates" in refusal(date="2026-03-04")


@pytest.mark.parametrize(
    ("titles", "cells", "breaks"),
    [
        ("Lunch", "12:00-12:30", [(30, 720, 720)]),
        ("Lunch", "12:30-1:00", [(30, 750, 750)]),
        ("Lunch Start,Lunch (min)", "12:00,30", [(30, 720, 720)]),
        ("Lunch,Lunch length", "12:00,0:45", [(45, 720, 720)]),
        ("Break start,Break end", "12:00,12:45", [(45, 720, 720)]),
        ("Break window,Break duration", "11:30-14:00,30", [(30, 690, 810)]),
        ("Break from,Break to,Break (h)", "11:30,14:00,1", [(60, 690, 780)]),
        ("Break earliest,Break latest,Break minutes", "11:30,14:00,30", [(30, 690, 840)]),
        ("Lunch", "30 min between 12:00 and 14:00", [(30, 720, 810)]),
        ("Lunch break", "30", [(30, 660, 810)]),
        ("Breaks", "15:00-15:10; 10:00-10:15", [(15, 600, 600), (10, 900, 900)]),
        ("Lunch,Break 2", "12:00-12:30,10:00-10:15", [(15, 600, 600), (30, 720, 720)]),
        ("Lunch Start,Lunch (min)", "12:00,0", []),
        ("Lunch", "No", []),
    ],
)
def test_breaks(titles, cells, breaks):
    instance = read(fleet=driver_with(f"shift,{titles}", f"8:00-17:00,{cells}"))
    assert [(rest.length, *rest.windows[0]) for rest in instance.drivers[0].breaks] == breaks
    assert not instance.warnings


@pytest.mark.parametrize(
    ("titles", "cells", "message"),
    [
        ("Lunch Start", "12:00", "add its length"),
        ("Lunch window", "12:00-14:00", "add its length"),
        ("Lunch", "Yes", "expected a break"),
        ("Lunch", "30", "say when"),
        ("shift,Lunch", "13:00-17:00,12:00-12:30", "line 2: break Lunch of driver V1 cannot"),
        ("shift", "8:00-12:00; 14:00-18:00", "write the gap as a break"),
    ],
)
def test_unclear_breaks(titles, cells, message):
    assert message in refusal(fleet=driver_with(titles, cells))


def test_the_delivery_date_outranks_other_dates():
    rows = "Mon,2026-12-01,2026-12-21", "Mon,2026-12-02,2026-12-21"
    assert len(on_globe("Day,Date,Delivery date", *rows).requests) == 2
