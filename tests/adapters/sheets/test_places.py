"""Coordinates, depots and matrices."""

import math

import pytest

import fair_assign_plugin as fa
from support.sheets import FLEET, REQUESTS, problem, read, refusal, warning

NAMES_ONLY = "id\nA\nB\n", "id\nV1\n"
LEGS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
SQUARE = ",depot,A,B\ndepot,0,1,2\nA,3,0,4\nB,5,6,0\n"
LIST = "from,to,distance\ndepot,A,1\ndepot,B,2\nA,depot,3\nA,B,4\nB,depot,5\nB,A,6\n"


def test_great_circle_agrees_with_the_law_of_cosines():
    read_in = problem("lng,lat\n151.2° E,33.9° S\n", "lat,lon,returns\n51.5,-0.1,no\n")
    north, south, apart = map(math.radians, (51.5, -33.9, 151.3))
    cosine = math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(apart)
    cost = fa.audit(read_in, [[0]]).plan.cost
    assert cost == pytest.approx(6371.0088 * math.acos(cosine), abs=0.01)


@pytest.mark.parametrize(
    ("requests", "fleet"),
    [
        ("id,x,y\nA,3,4\n", "id,start x,start y\nV1,0,1\n"),
        ("id,x,y\nA,3,4\nDepot,0,1\n", "id\nV1\n"),
        ("id,name,x,y\n0,Depot,0,1\nA,,3,4\n", "id\nV1\n"),
        ("id,type,x,y\nW,warehouse,0,1\nA,delivery,3,4\n", "id\nV1\n"),
        ("id,depot,x,y\nW,yes,0,1\nA,no,3,4\n", "id\nV1\n"),
        ("id,x,y,value\nW,0,1,\nA,3,4,2\n", "id,start\nV1,w\n"),
    ],
)
def test_ways_to_give_a_start(requests, fleet):
    instance = read(requests, fleet)
    assert instance.travel.coordinates.tolist() == [[0, 1], [3, 4]]
    assert [(r.id, r.location) for r in instance.requests] == [("A", 1)]
    assert (instance.drivers[0].start, instance.drivers[0].end, instance.warnings) == (0, 0, ())


def test_start_at_a_request_leaves_it_a_request():
    instance = read(REQUESTS, "id,start,end x,end y\nV1,A,9,9\n")
    driver = instance.drivers[0]
    assert len(instance.requests) == 2
    assert instance.travel.coordinates[[driver.start, driver.end]].tolist() == [[3, 4], [9, 9]]


@pytest.mark.parametrize(
    ("requests", "fleet", "message"),
    [
        ("id,address\nA,1 High St\n", FLEET, "addresses are not looked up"),
        ("id,lat\nA,1\n", FLEET, '"lat" needs a column "lon"'),
        ("lat,lon\n1,1\n", FLEET, "give latitude and longitude on both sheets"),
        ("lat,lon\n151.2,-33.9\n", "lat,lon\n1,1\n", "degrees from -90 to 90"),
        (REQUESTS + "C,,,1\n", FLEET, 'line 4: "x" is empty'),
        (REQUESTS, "id\nV1\n", "drivers.csv, line 2: this driver has no start"),
        ("id,x,y\n007,1,1\n", "id,start\nV1,7\n", 'ids are text, so "007" is another'),
        (REQUESTS + "depot,0,0,4\n", FLEET, "a depot cannot have a demand"),
    ],
)
def test_unclear_places(requests, fleet, message):
    assert message in refusal(requests, fleet)


def test_doubtful_places():
    assert "address not found" in warning("lat,lon\n0,0\n", "lat,lon\n1,1\n")
    assert "no driver starts or ends" in warning(REQUESTS + "depot,7,7,\n")


@pytest.mark.parametrize(
    "matrix",
    [
        SQUARE,
        LIST,
        "Roads\n\nfrom/to;B;Z;A;Depot\nA;4,0;9;-;3\nZ;9;0;9;9\nDepot;2;9;1;\nB;0;9;6;5\n",
        "m,depot,A,B\ndepot,0,1000,2000\nA,3000,0,4000\nB,5000,6000,0\n".encode("utf-16"),
    ],
)
def test_matrix_goes_by_ids_from_row_to_column(matrix):
    instance = read(*NAMES_ONLY, matrix=matrix)
    assert (instance.travel.distances.tolist(), instance.warnings) == (LEGS, ())


def test_requests_may_share_a_place():
    travel = read("id,place\n1,B\n2,B\n", "id,start\nV1,A\n", matrix=SQUARE).travel
    assert travel.distances.tolist() == [[0, 4, 4], [6, 0, 0], [6, 0, 0]]


def test_half_a_matrix_is_mirrored_with_a_warning():
    instance = read(*NAMES_ONLY, matrix=",depot,A,B\ndepot,0,1,2\nA,,0,4\nB,,,0\n")
    assert instance.travel.distances.tolist() == [[0, 1, 2], [1, 0, 4], [2, 4, 0]]
    assert "3 missing legs" in instance.warnings[0]


def test_durations_are_minutes_and_apart_from_distances():
    travel = read(*NAMES_ONLY, matrix=SQUARE, durations="hours" + SQUARE).travel
    assert (travel.distances.tolist(), (travel.durations / 60).tolist()) == (LEGS, LEGS)


def test_unused_durations_of_a_matrix_are_pointed_out():
    legs = "from,to,km,minutes\ndepot,A,1,5\nA,depot,1,5\n"
    sheets = "id,latest\nA,9:00\n", "id\nV1\n"
    assert "as --durations too" in warning(*sheets, matrix=legs)
    assert not read(*sheets, matrix=legs, durations=legs).warnings


def test_miles_of_the_fleet_follow_miles_of_the_matrix():
    sheets = "id\nA\n", "id,max miles,cost per mile\nV1,4.1,2\nV2,3.9,2\n"
    for matrix in ("miles" + SQUARE, SQUARE):
        read_in = problem(*sheets, matrix=matrix)
        assert read_in.feasible.column(0).tolist() == [True, False]
        assert fa.audit(read_in, [[0], []]).plan.cost == pytest.approx(8, abs=0.01)
    assert "the distances name no unit" in read_in.instance.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"matrix": ",depot,A\ndepot,0,1\nA,1,0\n"}, 'no column for the place "B"'),
        ({"matrix": SQUARE.removesuffix("B,5,6,0\n")}, 'no row for the place "B"'),
        ({"matrix": "from,to,km\ndepot,A,1\ndepot,B,1\n"}, 'no distance between "A" and "B"'),
        ({"matrix": SQUARE.replace("4", "-4")}, 'line 3: "B" is "-4"; it cannot be negative'),
        ({"matrix": LIST + "A,B,9\n"}, 'line 8: line 5 is for "A" and "B" too'),
        ({"matrix": "0,1\n1,0\n"}, "found no header row"),
        ({"matrix": SQUARE, "durations": LIST}, 'there is no column "duration"'),
        ({"matrix": LIST, "durations": LIST.replace("distance", "time (ms)")}, "not s, min or h"),
        ({"matrix": SQUARE, "durations": SQUARE, "speed": 9}, "give only one"),
    ],
)
def test_bad_matrices(options, message):
    assert message in refusal(*NAMES_ONLY, **options)
