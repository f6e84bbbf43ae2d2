"""Plans as CSV and GeoJSON."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.sheets.plan_table import safe_cell
from support.sheets import problem, save

REQUESTS = """\
id,name,x,y,demand,value,window,service
007,Café,3,4,2,1.50,8:30-9:00,5
B,"Hotel, side door",-3,4,2,2,,
C,,0,-5,9,1,,
"""
FLEET = "id,x,y,capacity,shift start\nV1,0,0,3,8:00\nV2,0,0,3,8:00\n"
RISKY = ['=HYPERLINK("x")', "+1", "-2+3", "@SUM(A1)", "</script><b>&amp;", "[red]x[/red]"]


def written(read_in, trips, name):
    fa.write(fa.audit(read_in, trips).plan, name)
    return Path(name).read_bytes()


def rows(read_in, trips):
    text = written(read_in, trips, "plan.csv").decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def features(read_in, trips, kind):
    collection = json.loads(written(read_in, trips, "plan.geojson"))
    assert collection["type"] == "FeatureCollection"
    return [found for found in collection["features"] if found["properties"]["kind"] == kind]


def lines(read_in, trips):
    return [trip["geometry"]["coordinates"] for trip in features(read_in, trips, "trip")]


def test_csv_is_frozen():
    """Every leg is 5 km, or 10 minutes."""
    read_in = problem(REQUESTS, FLEET, reloads=True)
    text = written(read_in, [[[0], [1]], []], "plan.csv").decode()
    assert re.sub(r"fair-assign:1:[^\r]*", "", text).split("\r\n") == [
        "\ufeffdriver,trip,stop,request,request_name,status,x,y,demand,value,earliest,latest,"
        "arrival,service_start,departure,driver_start,driver_finish,driver_distance,"
        "driver_profit,note,driver_hours,id,name,window,service,plan_stamp",
        "V1,1,1,007,Café,served,3,4,2,1.5,08:30,09:00,08:30,08:30,08:35,08:20,09:05,20,3.5,,0.75,"
        "007,Café,8:30-9:00,5,",
        'V1,2,2,B,"Hotel, side door",served,-3,4,2,2,,,08:55,08:55,08:55,08:20,09:05,20,3.5,,0.75,'
        'B,"Hotel, side door",,,',
        "V2,,,,,idle,,,,,,,,,,,,0,0,,0,,,,,",
        f",,,C,,unassigned,0,-5,9,,,,,,,,,,,{csv_cell(read_in.unservable[2])},,C,,,,",
        "",
    ]


def csv_cell(text):
    return f'"{text}"' if "," in text else text


def test_broken_limits_are_noted():
    read_in = problem(
        "id,x,y,latest\nA,3,4,\nB,-3,4,8:15\nC,0,1,\n", "id,x,y,shift\nV1,0,0,8:00-8:25\n"
    )
    first, second, last = rows(read_in, [[0, 1, 2]])
    assert [row["status"] for row in (first, second, last)] == ["served", "late", "served"]
    assert first["note"] == ""
    assert "7 min after its window closes" in second["note"]
    assert "the end of the shift" in last["note"]


def test_value_is_that_of_the_serving_driver():
    read_in = problem(profit="request,V1,V2\nA,1,3\nB,2,4\n")
    assert [row["value"] for row in rows(read_in, [[1], [0]])] == ["2", "3"]


@pytest.mark.parametrize("name", RISKY)
def test_names_stay_text(name):
    cell = name.replace('"', '""')
    read_in = problem(f'id,name,x,y\n"{cell}","{cell}",1,1\n', f'id,x,y\n"{cell}",0,0\n')
    (row,) = rows(read_in, [[0]])
    expected = f"'{name}" if name[0] in "=+-@" else name
    assert row["driver"] == row["request"] == row["request_name"] == expected
    assert problem(f"id,x,y\n{expected},1,1\n").request_ids == (name,)
    assert features(read_in, [[0]], "request")[0]["properties"]["request_name"] == name
    assert b"<" not in Path("plan.geojson").read_bytes()


@pytest.mark.parametrize(
    ("text", "safe"),
    [
        ("a-b = c", "a-b = c"),
        (" =1", "' =1"),
        ("a;=1", "a;'=1"),
        ("a\n@b", "a\n'@b"),
        ("\uff1d1", "'\uff1d1"),
        ("\x1b[2J", "\ufffd[2J"),
    ],
)
def test_safe_cell(text, safe):
    assert safe_cell(text) == safe


def test_trips_reload_at_the_start_and_finish_at_the_end():
    read_in = problem(fleet="id,x,y,end x,end y\nV1,0,0,9,9\n")
    assert lines(read_in, [[[0], [1]]]) == [[[0, 0], [3, 4], [0, 0]], [[0, 0], [-3, 4], [9, 9]]]
    assert features(read_in, [[0, 1]], "end")[0]["geometry"]["coordinates"] == [9, 9]


def test_longitude_comes_first_and_an_open_route_stays_open():
    read_in = problem("lat,lon\n52.5,13.4\n", "lat,lon,end\n52,13,open\n")
    assert lines(read_in, [[0]]) == [[[13, 52], [13.4, 52.5]]]


def test_line_is_cut_at_the_antimeridian():
    read_in = problem("lat,lon\n-18,-179\n", "lat,lon,end\n-16,179,open\n")
    assert lines(read_in, [[0]]) == [[[[179, -16], [180, -17]], [[-180, -17], [-179, -18]]]]


def test_every_request_is_on_the_map():
    points = features(problem(REQUESTS, FLEET), [[0], [1]], "request")
    assert [(p["properties"]["request"], p["properties"]["status"]) for p in points] == [
        ("007", "served"),
        ("B", "served"),
        ("C", "unassigned"),
    ]


def test_tsplib_degrees_and_minutes_become_degrees():
    text = "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n"
    read_in = fa.read(save("two.tsp", text + "1 52.30 13.15\n2 -1.45 2.00\n"), drivers=1)
    assert lines(read_in, [[0]]) == [[[13.25, 52.5], [2, -1.75], [13.25, 52.5]]]


def test_no_coordinates_give_a_csv_but_no_map():
    read_in = problem("id\nA\n", "id\nV1\n", matrix=",depot,A\ndepot,0,1\nA,2,0\n")
    assert rows(read_in, [[0]])[0]["driver_distance"] == "3"
    with pytest.raises(fa.InputError, match="no coordinates"):
        written(read_in, [[0]], "plan.geojson")
    assert not Path("plan.geojson").exists()
