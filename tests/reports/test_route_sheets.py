"""A driver's day, step by step: the route sheet and the timeline."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.reports import pages, plan_views
from fair_assign_plugin.reports.plan_views import PlanView
from fair_assign_plugin.reports.timeline import KINDS, Timeline, spans
from support.reports import FAIR, TOWN_DAY, Page, plan_of, square, town
from support.rich_days import random_day, rich_instance

pytestmark = pytest.mark.usefixtures("no_charts")


def sheets(problem, trips):
    return Page(pages.plan_page(plan_of(problem, trips))).sections["Route sheets"]


def rich_plan(seed):
    instance = rich_instance(seed, 6, 2)
    rng = random.Random(seed)
    days = [random_day(rng, instance, range(driver, 6, 2)) for driver in range(2)]
    return plan_of(Problem("stops", instance=instance), days)


def test_a_sheet_has_times_loads_breaks_and_the_users_own_columns():
    assert [cells[:-1] for cells in sheets(town(), TOWN_DAY)[:7]] == [
        ["#", "Time", "Stop · Ada", "Address", "Notes", "Window", "Parcels", "Weight (kg)"],
        ["", "08:00", "Leave home", "", "", "", "", ""],
        ["", "08:20", "Load at the depot", "", "", "", "5", "50.5"],
        ["1", "08:30 until 08:45", "Bakery A", "1 Quay", "Ring twice", "by 08:30", "2", "40.5"],
        ["2", "09:15 arrive 08:55 until 09:30", "B", "", "", "09:15–12:00", "3", "10"],
        ["", "09:40 until 10:10", "Break, 30 min", "", "", "", "", ""],
        ["", "10:40", "Finish at home", "", "", "", "", ""],
    ]


def test_a_sheet_tells_pickups_deliveries_and_collections_apart():
    assert [cells[2:4] for cells in sheets(town(), TOWN_DAY) if cells[0].isdigit()][2:] == [
        ["Mill P1 · Pickup for stop 2", "collect 1"],
        ["Forge S · Delivery from stop 1", "1"],
        ["C Collection", "collect 4"],
    ]


def test_a_sheet_says_what_a_stop_needs():
    titles, _, _, first, *_ = sheets(town(needs={"A": "the skill fridge"}), TOWN_DAY)
    assert first[titles.index("Needs")] == "fridge"


def test_a_reload_and_an_open_end_have_their_lines():
    problem = square(ends="open", demands=[0, 1, 2, 3, 4], capacities=9, drivers=1)
    assert sheets(problem, [[[0, 1], [2, 3]]])[1:] == [
        ["", "Leave the depot", "3"],
        ["1", "Id 1", "1"],
        ["2", "Id 2", "2"],
        ["", "Reload at the depot, trip 2", "7"],
        ["3", "Id 3", "3"],
        ["4", "Id 4", "4"],
    ]


def test_each_stop_links_to_its_latitude_and_longitude_and_only_on_the_globe():
    def links(problem, trips):
        attributes = Page(pages.plan_page(plan_of(problem, trips))).attributes
        return [value for name, value in attributes if name == "href" and value.startswith("http")]

    found = links(town(), TOWN_DAY)
    assert len(found) == 5 + 2 + 2  # the stops, and each driver's depot and home
    assert found[1] == "https://www.google.com/maps/dir/?api=1&destination=47.100000,9.620000"
    assert links(square(), FAIR) == []


def test_many_columns_share_one_cell_and_none_is_lost():
    details = (("Window", "Bay"), *((f"Column {n}", f"text {n}") for n in range(12)))
    requests = tuple(replace(request, details=details) for request in town().instance.requests)
    titles, _, _, first, *_ = sheets(town(requests=requests), TOWN_DAY)
    assert titles[3] == "Details" and "Bay" in first[3] and "Window: by 08:30" in first[3]
    assert all(f"Column {n}: text {n}" in first[3] for n in range(12))


def test_a_late_stop_is_marked_on_its_line_and_on_the_timeline():
    plan = plan_of(town(), [[[1, 0]], TOWN_DAY[1]])
    view = PlanView("", plan)
    [late] = [line for line in view.sheets[0].lines if line.faults]
    assert (late.title, late.faults) == ("Bakery", ("Late by 1 h 40",))
    visit = plan.schedules[0].visits[1]
    assert [span for span in spans(view.days[0]) if span.kind == "late"] == [
        ("late", visit.start, visit.departure)
    ]


def test_a_bar_adds_up_to_the_days_driving_service_waiting_and_breaks():
    """On random days that mix every constraint, valid or not."""
    seen = Counter()
    for seed in range(60):
        plan = rich_plan(seed)
        for day in PlanView("", plan).days:
            parts = [s for s in spans(day) if s.kind != "late" and s.end - s.start > 1e-9]
            assert all(a.end <= b.start + 1e-9 for a, b in pairwise(parts))
            lengths = [sum(s.end - s.start for s in parts if s.kind == kind) for kind in KINDS[:-1]]
            schedule = day.schedule
            rests = sum(rest.end - rest.start for rest in schedule.breaks)
            expected = [schedule.driving, schedule.service, schedule.waiting, rests]
            assert lengths == pytest.approx(expected), seed
            seen.update(part.kind for part in parts)
    assert min(seen[kind] for kind in KINDS[:-1]) > 5


def test_every_mix_of_constraints_has_a_sheet_with_each_stop_and_break():
    for seed in range(30):
        view = PlanView("", rich_plan(seed))
        for sheet in view.sheets:
            kinds, schedule = Counter(line.kind for line in sheet.lines), sheet.day.schedule
            assert (kinds["stop"], kinds["break"]) == (len(schedule.visits), len(schedule.breaks))
        assert len(list(view.map.routes())) == len(view.sheets)


def test_the_clock_has_round_times_and_bars_are_to_its_scale():
    view = PlanView("", plan_of(town(), TOWN_DAY))
    timeline = Timeline(view.days, view.units)
    assert timeline.ticks()[::4] == [(0, "08:00"), (400 / 11, "09:00"), (800 / 11, "10:00")]
    assert timeline.paths(view.days[0])["break"] == "M1212 5H1576"  # 100 to 130 of 165 minutes


def test_timestamps_show_as_times_of_one_date():
    eight = 1_600_416_000
    instance = square().instance
    drivers = tuple(replace(driver, earliest=eight) for driver in instance.drivers)
    travel = replace(instance.travel, pace=600)
    problem = Problem(
        "stops", instance=replace(instance, drivers=drivers, travel=travel, hour=3600)
    )
    view = PlanView("", plan_of(problem, FAIR))
    assert [line.time for line in view.sheets[0].lines] == ["08:00", "08:30", "09:30", "10:00"]
    assert view.sheets[0].facts[:2] == [("Date", "2020-09-18"), ("Time zone", "UTC")]
    assert Timeline(view.days, view.units).ticks()[-1] == (100, "10:00")


def test_sheets_past_the_limit_are_left_out_and_the_page_says_so(monkeypatch):
    monkeypatch.setattr(plan_views, "MAX_SHEET_STOPS", 2)
    page = Page(pages.plan_page(plan_of(square(), FAIR)))
    assert "These are the first 1 of 2 sheets." in page.text and page.tags.count("details") == 1


def test_a_large_plan_makes_a_page_of_modest_size():
    points = np.random.default_rng(0).random((3001, 2))
    problem = square(coordinates=points, drivers=100, profit="stops")
    html = pages.plan_page(plan_of(problem, np.arange(3000).reshape(100, 1, -1).tolist()))
    assert len(html) < 800_000 and html.count('<tr class="stop">') == 3000
