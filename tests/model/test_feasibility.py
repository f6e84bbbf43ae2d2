"""Who can serve what, against every trip that a driver could make; and the reasons why not."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.day.driven_day import DrivenDay
from fair_assign_plugin.model.given.day.lone_trips import LoneTrips
from fair_assign_plugin.model.given.feasibility import feasibility, proven_by, reasons
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.rows import Rows
from fair_assign_plugin.model.given.travel import Travel
from support.rich_days import Simulation, rich_instance

NONE = math.inf


def test_the_limits_of_a_lone_trip_are_judged_as_the_simulation_does():
    seen = set()
    for seed in range(150):
        instance = rich_instance(seed, requests=3, drivers=2)
        for driver in range(2):
            trips = LoneTrips.of(instance.ticks, driver, np.arange(3))
            blocks = [np.zeros(3, bool), *dict(trips.obstacles(instance, driver)).values()]
            days = [Simulation(instance, driver, [instance.stops_of(j)]) for j in range(3)]
            expected = [bool(day.broken - {"overload", "too_many_stops"}) for day in days]
            assert np.any(blocks, axis=0).tolist() == expected, seed
            seen |= set(expected)
    assert seen == {True, False}


def test_a_request_is_feasible_if_any_trip_with_it_is_valid():
    only_in_company = 0
    for seed in range(120):
        instance = rich_instance(seed, requests=3, drivers=1)
        if instance.num_stops > 4:
            continue
        stops = range(instance.num_stops)
        trips = [trip for size in stops for trip in permutations(stops, size + 1)]
        valid = [trip for trip in trips if DrivenDay(instance, 0, [trip]).valid]
        expected = [any(request in trip for trip in valid) for request in range(3)]
        assert feasibility(instance)[0].tolist() == expected, seed
        only_in_company += sum(expected) - sum(instance.stops_of(j) in valid for j in range(3))
    assert only_in_company >= 5


def chain(length, **options):
    """A one-way ring from the depot through every stop."""
    distances = np.full((length + 1, length + 1), NONE)
    distances[np.arange(length + 1), np.roll(np.arange(length + 1), -1)] = 1
    return fa.from_arrays(distances, drivers=1, **options)


def test_a_stop_at_the_end_of_a_long_one_way_street_is_servable():
    assert not chain(40).unservable
    unservable = chain(40, max_distance=40).unservable
    assert len(unservable) == 40 and unservable[9] == (
        "no direct route leads there, and no valid trip by way of other stops was found"
    )


def test_a_stepping_stone_must_be_one_that_the_driver_may_serve():
    assert len(chain(3, allowed=[[True, False, True, True]]).unservable) == 3
    assert len(chain(3, demands=1, capacities=[2]).unservable) == 3


def test_a_valid_day_proves_what_the_search_missed():
    ring = chain(3).instance.travel.distances
    instance = fa.from_arrays(ring, starts=[0, 0, 0], max_distance=[4, 4, 3]).instance
    nothing = Rows.repeat(np.zeros(3, dtype=bool), 3)
    proven = proven_by(instance, nothing, [[[0, 1, 2]], [], []])
    assert proven == [(driver, request) for driver in (0, 1) for request in range(3)]
    assert not proven_by(instance, nothing, [[[1, 0, 2]], [], [[0, 1, 2]]])


def reason(request=(), drivers=({},), way=(10, 10), **options):
    instance = Instance(
        name="one",
        travel=Travel(distances=[[0, way[0], 5], [way[1], 0, 5], [5, 5, 0]]),
        drivers=tuple(
            Driver(**{"id": at, "start": 0, "end": 0, "capacity": (9,), **given})
            for at, given in enumerate(drivers)
        ),
        requests=(replace(Request(id="a", location=1, demand=(1,)), **dict(request)),),
        clock=True,
        distance_unit="km",
        **options,
    )
    assert not feasibility(instance).distinct.any()
    return reasons(instance, [0])[0]


DAY, LATE = {"earliest": 480, "latest": 1020}, {"earliest": 600, "latest": 1200}
NOBODY, FIRST = Rows.of(np.array([[False]])), Rows.of(np.array([[True], [False]]))
PICKUP = Stop(id="p", location=2, earliest=60, latest=90)


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (
            {"request": {"earliest": 60, "latest": 240}, "drivers": [DAY, LATE]},
            "its window 01:00-04:00 lies outside every shift",
        ),
        (
            {"request": {"windows": ((0, 60), (1300, 1400))}, "drivers": [DAY]},
            "each of its windows 00:00-01:00, 21:40-23:20 lies outside every shift",
        ),
        (
            {"request": {"pickup": PICKUP}, "drivers": [DAY]},
            "its pickup's window 01:00-01:30 lies outside every shift",
        ),
        ({"way": (NONE, NONE), "drivers": [DAY]}, "no route leads there"),
        ({"way": (10, NONE)}, "no route leads back from there"),
        (
            {"allowed": NOBODY, "needs": {"a": "the skill fridge"}},
            "it needs the skill fridge, which the fleet lacks",
        ),
        (
            {"request": {"demand": (12,)}, "drivers": [{}, {"capacity": (20,)}], "allowed": FIRST},
            "its demand of 12 exceeds the capacity of every driver who could otherwise serve it",
        ),
        (
            {"request": {"collection": (12,)}, "load_names": ("kg",)},
            "its collection of 12 (kg) exceeds the capacity of every driver",
        ),
        (
            {"request": {"latest": 485}, "drivers": [DAY]},
            "its time window cannot be reached by any driver: "
            "it closes at 08:05, and the drive there takes 10 min",
        ),
        (
            {"request": {"latest": 500, "release": 510}},
            "its goods are released at 08:30, after its window 00:00-08:20",
        ),
        (
            {"way": (400, 400), "drivers": [DAY, LATE]},
            "a trip for it alone takes 13 h 20, so it ends after the shift of every driver",
        ),
        (
            {
                "request": {"earliest": 715, "latest": 725, "service": 30},
                "drivers": [{"breaks": (Break(30, ((720, 730),)),)}],
            },
            "a trip for it leaves no time for the breaks of any driver",
        ),
        (
            {"request": {"pickup": PICKUP, "earliest": 600}, "drivers": [{"max_duration": 480}]},
            "with the wait between its two stops, a trip for it outlasts the longest shift "
            "of every driver",
        ),
        (
            {"request": {"pickup": PICKUP}, "drivers": [{"max_stops": 1}]},
            "it takes 2 stops, more than the limit of every driver",
        ),
        (
            {"drivers": [{"max_driving": 19}]},
            "a trip for it exceeds the longest driving time of every driver",
        ),
        (
            {"drivers": [{"max_distance": 19}]},
            "a trip for it, of 20 km, exceeds the greatest distance of every driver",
        ),
    ],
)
def test_the_reason_names_the_real_cause(given, text):
    assert reason(**given) == text
