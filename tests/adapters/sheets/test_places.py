"""Coordinates, depots and matrices."""

import math
import re

import pytest

import fair_assign_plugin as fa
from support.sheets import FLEET, REQUESTS, problem, read, refusal, save, warning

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
    assert "no driver starts or ends" in warning(
        "x,y,type\n1,1,\n2,2,depot\n3,3,depot\n", "start\n2\n"
    )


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


TOWN = "id,lat,lon\nA,53.81,-1.55\nB,53.80,-1.56\nC,53.75,-1.61\n"
HOMES = "id,Home Lat,Home Lon\nV1,53.82,-1.57\nV2,53.78,-1.53\n"


def points(instance, *locations):
    return [instance.travel.coordinates[location].tolist() for location in locations]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Coordinates", '"53.82, -1.55"'),
        ("GPS", '"(53.82,-1.55)"'),
        ("Lat/Long", "53.82 -1.55"),
        ("Location", '"53.82° N, 1.55° W"'),
        ("lat lon", '"53,82; -1,55"'),
        ("lon lat", '"-1.55, 53.82"'),
    ],
)
def test_both_coordinates_in_one_cell(title, cell):
    instance = read(f"id,{title}\nA,{cell}\n", f"id,Home {title}\nV1,{cell}\n")
    assert instance.travel.coordinates.tolist() == [[-1.55, 53.82]] * 2


def test_swapped_sheet_is_refused_with_an_option_that_works():
    swapped = TOWN.replace("lat,lon", "lon,lat")
    options = re.findall('--column "(.*?)"', refusal(swapped, HOMES))
    assert points(read(swapped, HOMES, columns=options), 2) == [[-1.55, 53.81]]


def test_far_points_are_named():
    assert warning(TOWN + "D,-1.6,53.8\n", HOMES).endswith("longitude look swapped")
    assert 'line 5: "D" lies 2' in warning(TOWN + "D,53.8,1.6\n", HOMES)
    assert 'drivers.csv, line 4: "V3" lies' in warning(TOWN, HOMES + "V3,35.8,-1.5\n")
    assert "from the drivers" in warning(TOWN, HOMES.replace("53.", "-53."))
    assert not read(TOWN + "D,53.48,-2.24\n", HOMES).warnings


def test_degrees_under_x_and_y():
    requests = "id,x,y\ndepot,20,10\na,20.02,10.05\nb,20.06,9.95\n"
    limited = read(requests, "id,max km\nV,20\n")
    assert (limited.travel.metric, limited.distance_unit) == ("great_circle", "km")
    assert "read as longitude and latitude" in limited.warnings[0]
    assert read(requests, "id,max km\nV,20\n", columns=["x=x"]).travel.metric == "euclidean"
    assert "but are read as a plane" in warning(requests, "id\nV\n")
    assert not read("id,x,y\ndepot,0,0\na,1.25,0.75\n", "id,shift\nV,8:00-9:00\n").warnings


@pytest.mark.parametrize(
    ("requests", "fleet", "depot"),
    [
        (TOWN + "depot,53.7,-1.45\n", HOMES, None),
        (TOWN + "W,53.7,-1.45\n", HOMES, "w"),
        (TOWN, HOMES, "53.7,-1.45"),
        (TOWN + "W,53.7,-1.45\n", "id,Home Lat,Home Lon,Depot\nV1,53.82,-1.57,W\n", None),
        (TOWN + "W,53.7,-1.45\n", "id,lat,lon,Loads at\nV1,53.82,-1.57,W\n", None),
        (TOWN, "id,lat,lon,depot lat,depot lon\nV1,53.82,-1.57,53.7,-1.45\n", None),
    ],
)
def test_from_home_to_the_warehouse(requests, fleet, depot):
    instance = read(requests, fleet, depot=depot)
    driver, home = instance.drivers[0], [-1.57, 53.82]
    assert points(instance, driver.start, driver.depot, driver.end) == [home, [-1.45, 53.7], home]
    assert (len(instance.requests), instance.warnings) == (3, ())


def test_depot_by_its_name():
    requests = "id,name,x,y,demand\n0,North Depot,5,5,0\n1,Yard,1,1,\n2,Shop,2,2,3\n"
    for depot, start in ((None, [5, 5]), ("Yard", [1, 1]), ("7,8", [7, 8])):
        instance = read(requests, "id,capacity\nV1,5\n", depot=depot)
        assert (points(instance, 0), instance.drivers[0].depot) == ([start], None)
    assert "no row with that id or name" in refusal(requests, depot="South")
    assert "a depot cannot have a demand" in refusal(requests, depot="Shop")


@pytest.mark.parametrize("marker", ["", "-", "null", "inf", "NA", "#N/A", "2147483647", "99999999"])
def test_no_route(marker):
    square, listed = SQUARE.replace("3,0,4", f"3,0,{marker}"), LIST.replace("B,4", f"B,{marker}")
    for matrix in (square, "km" + square, listed):
        instance = read(*NAMES_ONLY, matrix=matrix)
        assert instance.travel.distances.tolist() == [[0, 1, 2], [3, 0, math.inf], [5, 6, 0]]
        assert "marks 1 leg as having no route" in instance.warnings[0]
    timed = read(*NAMES_ONLY, matrix=SQUARE, durations="s" + square)
    assert timed.travel.durations[1, 2] == math.inf


def test_list_may_say_that_other_legs_have_no_route():
    legs = "from,to,km\ndepot,A,1\nA,B,4\nB,depot,5\n"
    one_way = read(*NAMES_ONLY, matrix=legs + "*,*,inf\n").travel.distances
    assert one_way.tolist() == [[0, 1, math.inf], [math.inf, 0, 4], [5, math.inf, 0]]
    assert "*,*,inf" in refusal(*NAMES_ONLY, matrix=legs.replace("A,B,4\n", ""))


def test_each_profile_has_its_own_matrix():
    fleet, slow = "id,profile\nV1,\nV2,Bike\nV3,van\n", SQUARE.replace("0,1,2", "0,7,2")
    files = [save("all.csv", SQUARE), "bike=" + save("bike.csv", slow)]
    sheets = {"path": save("requests.csv", "id\nA\n"), "fleet": save("drivers.csv", fleet)}
    read_in = fa.read(**sheets, matrix=files)
    costs = [fa.audit(read_in, [[0] * (d == at) for d in range(3)]).plan.cost for at in range(3)]
    assert costs == [4, 10, 4]
    with pytest.raises(fa.InputError, match="no file for this driver's profile"):
        fa.read(**sheets, matrix={"bike": "bike.csv"})


def test_matrices_in_seconds_or_metres_with_no_unit():
    sheets = "id,lat,lon\ndepot,53.7,-1.5\nA,53.8,-1.5\n", "id\nV1\n"
    assert "look like seconds" in refusal(*sheets, durations=",depot,A\ndepot,0,900\nA,900,0")
    assert "look like metres" in warning(*sheets, matrix=",depot,A\ndepot,0,14000\nA,14000,0")
    assert not read(*sheets, durations=",depot,A\ndepot,0,15\nA,15,0").warnings
