"""What an instance accepts, keeps and shows."""

import dataclasses
import math
import pickle
from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.hours_and_driven import day_measure
from fair_assign_plugin.model.results.schedule import schedule

LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


def line(**options):
    return fa.from_arrays(coordinates=LINE, **{"drivers": 1, **options}).instance


def test_windows_are_sorted_joined_and_give_the_hull():
    request = Request(id=1, location=0, windows=((50, 60), (0, 10), (5, 20)))
    assert (request.windows, request.earliest, request.latest) == (((0, 20), (50, 60)), 0, 60)
    assert replace(request, name="renamed").windows == request.windows
    assert replace(request, latest=30) == Request(id=1, location=0, latest=20)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Request(id=1, location=0, windows=((9, 1),)), "ends at 1, before it starts"),
        (lambda: Request(id=1, location=0, windows=(1, 2)), r"\(earliest, latest\) pairs"),
        (lambda: Request(id=1, location=0, release=math.inf), "release time of request 1"),
        (lambda: Request(id=1, location=0, setup=-1), "setup time of request 1"),
        (lambda: Request(id=1, location=0, latest=math.nan), "end of the time window"),
        (lambda: Stop(id="p", location=0, service=-1), "service time of pickup p"),
        (lambda: Break(5, ((0, 1),) * 101), "101 time windows of a break is past the limit"),
        (
            lambda: Driver(id=1, start=0, end=0, breaks=(Break(9, ((5, 6),)), Break(1, ((0, 9),)))),
            "break 2 of driver 1 cannot start in its window.*after the breaks before it",
        ),
        (
            lambda: replace(
                line(), requests=(Request(id=1, location=1, pickup=Stop(id=1, location=2)),)
            ),
            "two stops have the id 1",
        ),
    ],
)
def test_unsound_parts_are_refused(make, message):
    with pytest.raises(fa.InputError, match=message):
        make()


def test_the_users_own_columns_do_not_make_drivers_differ():
    instance = line(drivers=2)
    noted = [replace(driver, details=(("Phone", str(driver.id)),)) for driver in instance.drivers]
    assert replace(instance, drivers=tuple(noted)).uniform_fleet


def test_ticks_follow_a_change_of_fleet_and_outlast_a_change_of_name():
    instance = line()
    assert replace(instance, name="other").ticks is instance.ticks
    moved = replace(instance, drivers=(replace(instance.drivers[0], start=3),))
    assert moved.ticks.start.tolist() == [3]


def test_a_part_of_the_fleet_keeps_the_scale_of_the_whole():
    whole = line(drivers=2, rounding="nearest", speed_factors=[1, 0.7])
    assert replace(whole.with_only([0]), name="part").ticks.scale == whole.ticks.scale > 1


@pytest.mark.parametrize(
    ("options", "reloads"),
    [
        ({"starts": 3, "depot": 0, "shifts": (0, 500)}, True),
        ({"release_times": 5, "shifts": (0, 500)}, True),
        ({"breaks": [(5, 0, 500)]}, False),
        ({"starts": "open"}, False),
        ({"shipments": [(1, 2)]}, True),
    ],
)
def test_the_default_for_reloads(options, reloads):
    assert line(**options).may_reload == reloads


@pytest.mark.parametrize(
    ("hour", "time", "text"),
    [
        (None, 370, "370"),
        (60, 370, "6 h 10"),
        (3600, 2700, "45 min"),
        (60, 0.5, "30 s"),
        (1, 2, "2 h 00"),
    ],
)
def test_durations_are_shown_in_hours_where_the_unit_is_known(hour, time, text):
    assert line(hour=hour).show_duration(time) == text


def test_distances_and_moments_are_shown_in_the_users_units():
    metres = replace(line(hour=3600), distance_unit="m")
    assert list(map(metres.show_distance, (800, 3450.5, 49200))) == ["800 m", "3.5 km", "49 km"]
    assert metres.show_time(30600) == "08:30"
    assert metres.show_time(1600416000) == "2020-09-18 08:00 UTC"


def test_a_schedule_is_plain_data_though_its_visits_are_built_late():
    day = schedule(line(), 0, [[0, 2], [1]])
    stored = pickle.dumps(day)
    assert b"Instance" not in stored and pickle.loads(stored) == day
    assert [visit["stop"] for visit in dataclasses.asdict(day)["visits"]] == [0, 2, 1]


def test_a_further_trip_that_ends_late_does_not_free_the_first_to_start_later():
    """The first trip can end within the shift only by its early windows, with a long wait."""
    instance = line(
        shifts=(0, 300),
        time_windows=[(0, 999), [(10, 10), (400, 400)], [(200, 200), (410, 410)], (450, 999)],
        reloads=True,
    )
    assert day_measure(instance, 0, [[0, 1]], "hours") == 220 * instance.ticks.scale
    assert day_measure(instance, 0, [[0, 1], [2]], "hours") == 480 * instance.ticks.scale


def test_lateness_that_only_a_break_causes_says_so():
    instance = line(breaks=[(30, 15, 15)], time_windows=[(0, 99), (0, 10), (0, 40), (0, 99)])
    (violation,) = schedule(instance, 0, [[0, 1]]).violations
    assert str(violation) == (
        "Driver 1 reaches request 2 at 50, which is 10 after its window closes, "
        "for having to take a break."
    )
