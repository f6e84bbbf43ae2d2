"""The meaning of VROOM's fields, and the refusal of what cannot be kept."""

import copy
import math

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.vroom.input_reader import read_input
from support.road_maps import corner, mock_osrm, serving
from support.vroom_inputs import random_input

GONE = object()
DAY = {
    "vehicles": [
        {"id": 1, "start_index": 0, "end_index": 0, "capacity": [4], "type": "van"},
        {"id": 2, "start_index": 0, "capacity": [4], "skills": [7], "breaks": [{"id": 1}]},
    ],
    "jobs": [{"id": 5, "location_index": 1, "delivery": [1]}, {"id": 6, "location_index": 1}],
    "shipments": [
        {"pickup": {"id": 5, "location_index": 2}, "delivery": {"id": 5, "location_index": 1}}
    ],
    "matrices": {"car": {"durations": [[0, 10, 20], [11, 0, 30], [21, 31, 0]]}},
}


def changed(document, path, value):
    """A copy with the value at a path such as "jobs.0.id"."""
    document = copy.deepcopy(document)
    *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
    holder = document
    for key in way:
        holder = holder[key]
    if value is GONE:
        del holder[last]
    else:
        holder[last] = value
    return document


def read(path="options", value=None):
    return read_input(changed(DAY, path, value), "day.json")


def test_tasks_of_different_kinds_may_share_an_id():
    instance = read()
    assert instance.stop_ids == (5, 6, "delivery 5", "pickup 5")
    assert instance.limits_first and not instance.may_reload and not instance.warnings


def test_the_deprecated_keys_keep_their_meaning():
    old = changed(DAY, "matrices", GONE) | {"matrix": np.array(DAY["matrices"]["car"]["durations"])}
    assert (read_input(old, "old").travel.durations == read().travel.durations).all()
    assert read("jobs.1.amount", [3]).requests[1].demand == (3,)
    assert read("jobs.0.amount", [3]).requests[0].demand == (1,)


def test_rules_that_cannot_change_the_answer_are_taken():
    job = {"id": 6, "location_index": 1, "skills": [7], "service": 3}
    assert read("jobs.1", job | {"service_per_type": {"van": 99}}).requests[1].service == 3
    assert read("jobs.1.setup_per_type", {"bus": 99}).requests[1].setup == 0
    assert read("vehicles.1.breaks.0.max_load", [4]).drivers[1].breaks[0].windows == (
        (0, math.inf),
    )
    assert read("matrices.car.durations.0.0", 9).travel.durations[0, 0] == 0


def test_the_users_own_keys_are_passed_over_with_a_warning():
    (warning,) = read("jobs.1.customer", {"name": "Ada"}).warnings
    assert warning.endswith("as it does: jobs[1].customer")


@pytest.mark.parametrize("marker", [None, math.inf, 2**32 - 1])
def test_a_marker_in_a_matrix_is_no_route(marker):
    instance = read("matrices.car.durations.1.2", marker)
    assert instance.travel.impossible.sum() == 1 and "no route" in instance.warnings[0]


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("jobs.1.service_per_type", {"van": 9}, "jobs[1].service_per_type is not supported"),
        ("shipments.0.pickup.setup_per_type", {"van": 9}, "pickup.setup_per_type is not supp"),
        ("vehicles.1.breaks.0.max_load", [3], "vehicles[1].breaks[0].max_load is not supported"),
        ("vehicles.0.steps", [{"type": "job", "id": 5}], "vehicles[0].steps is not supported"),
        ("matrices.car.durations.1.1", 9, "matrices.car.durations[1][1] is 9; expected 0"),
        ("jobs.0.time_window", [0, 9], "jobs[0].time_window looks like a rule"),
        ("shipments.0.max_transit_time", 9, "shipments[0].max_transit_time looks like a rule"),
        ("shipments.0.pickup.skills", [7], "shipments[0].pickup.skills looks like a rule"),
        ("vehicles.0.max_distance", 0, "vehicles[0].max_distance needs distances"),
        ("vehicles.0.costs", {"per_km": 1}, "vehicles[0].costs.per_km needs distances"),
        ("vehicles.0.profile", "bike", "matrices.bike.durations is missing"),
        ("vehicles.0.speed_factor", 0, "vehicles[0].speed_factor is 0; expected a number from"),
        ("vehicles.1.start_index", GONE, "vehicles[1] has neither a start nor an end"),
        ("vehicles.1.capacity", GONE, "vehicles[1].capacity is missing, but vehicles[0].capac"),
        ("vehicles.1.id", 1, "vehicles[1].id is 1, like that of another vehicle"),
        ("vehicles.1.breaks.0.time_windows", [], "breaks[0].time_windows is empty"),
        ("jobs.1.id", 5, "jobs[1].id is 5, like that of another job"),
        ("jobs.1.id", "six", 'jobs[1].id is "six"; expected a whole number'),
        ("jobs.1.priority", 101, "jobs[1].priority is 101; expected a whole number from 0 to 100"),
        ("jobs.1.service", 1.5, "jobs[1].service is 1.5"),
        ("jobs.1.time_windows", [[9, 8]], "jobs[1].time_windows[0] ends at 8, before it starts"),
        ("jobs.1.time_windows", [8, 9], "jobs[1].time_windows[0] is 8; expected [start, end]"),
        ("jobs.1.time_windows", [[0, 9, 20, 29]], "jobs[1].time_windows[0] has 4 entries"),
        ("vehicles.0.time_window", [0, 9, 20, 29], "vehicles[0].time_window has 4 entries"),
        ("jobs.1.location_index", 3, "jobs[1].location_index is 3, but matrices.car.durations"),
        ("jobs.1.location_index", GONE, "jobs[1].location_index is missing"),
        ("shipments.0.pickup", GONE, "shipments[0].pickup is missing"),
        ("matrices.car.durations.2", [0, 1], "durations[2] has 2 entries, but the matrix has 3"),
        ("matrices.car.durations.2.0", -1, "matrices.car.durations[2][0] is -1"),
        ("matrices", GONE, 'vehicles[0].start_index is given, but there are no "matrices"'),
        ("vehicles", [], "vehicles is []; expected a list of at least one vehicle"),
    ],
)
def test_refusals_give_the_path(path, value, expected):
    with pytest.raises(fa.InputError, match=r"^day\.json: ") as raised:
        read(path, value)
    assert expected in str(raised.value)


def paths_in(value, path=""):
    members = value.items() if isinstance(value, dict) else enumerate(value[:1])
    for key, member in members:
        yield f"{path}{key}"
        if isinstance(member, dict | list):
            yield from paths_in(member, f"{path}{key}.")


def test_no_value_anywhere_gives_a_traceback():
    everything = ("loads", "shipments", "skills", "windows", "breaks", "costs", "labels", "speeds")
    document, refused = random_input(5, always=everything), 0
    for path in paths_in(document):
        for value in (GONE, None, True, -1, 0.5, 10**400, math.nan, "x", [], [[]], {}, {1: 2}):
            try:
                read_input(changed(document, path, value), "day.json")
            except fa.InputError:
                refused += 1
    assert refused > 400


ON_GLOBE = {
    "vehicles": [{"id": 1, "start": corner(0, 0), "max_distance": 2500, "costs": {"per_km": 40}}],
    "jobs": [{"id": 1, "location": corner(3, 0)}, {"id": 2, "location": corner(3, 0)}],
}


def test_coordinates_alone_are_straight_lines_and_say_so():
    instance = read_input(ON_GLOBE, "day.json")
    assert instance.straight_line and "straight lines" in instance.choices["speed"]
    assert instance.travel.size == 2 and instance.drivers[0].max_distance == 2.5
    assert instance.ticks.in_units(instance.ticks.duration(0, 1)) == pytest.approx(160, abs=0.5)
    with pytest.raises(fa.InputError, match=r"jobs\[0\].location .* in that order"):
        read_input(changed(ON_GLOBE, "jobs.0.location", [47, 120]), "day.json")


def test_roads_give_only_the_matrices_that_are_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("FAIR_ASSIGN_CACHE", str(tmp_path))
    indexed = changed(ON_GLOBE, "vehicles.0.start_index", 1) | {"matrix": [[0, 8], [9, 0]]}
    indexed["jobs"] = [job | {"location_index": 0} for job in indexed["jobs"]]
    with serving(mock_osrm()) as (url, _):
        for document, seconds in ((ON_GLOBE, 30), (indexed, 9)):
            instance = read_input(document, "day.json", roads=url)
            assert (instance.travel.durations[0, 1], instance.travel.distances[0, 1]) == (
                seconds,
                300,
            )
            assert (instance.drivers[0].unit_cost, instance.drivers[0].max_distance) == (0.04, 2500)
