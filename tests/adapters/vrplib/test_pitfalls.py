"""Files that vrplib alone misreads. Each gives the clean file's result, or a located message."""

import math
import tracemalloc

import pytest

from fair_assign_plugin.model.given.fleet import Driver, Request
from support.vrp import (
    SOLOMON,
    TINY,
    TINY_DISTANCES,
    edited,
    extended,
    legs,
    meaning,
    read,
    refusal,
)

CLEAN = {
    "name": "tiny",
    "drivers": tuple(Driver(id=n, start=0, end=0, capacity=(10,)) for n in (1, 2)),
    "requests": tuple(Request(id=n, location=n, demand=(n + 3,)) for n in (1, 2, 3)),
    "allowed": None,
    "distances": TINY_DISTANCES,
    "durations": TINY_DISTANCES,
}
SAME = {
    "clean": TINY,
    "coordinates out of order": edited("2 3 0\n3 3 4\n", "3 3 4\n2 3 0\n"),
    "demands out of order": edited("1 0\n2 4\n3 5\n4 6", "4 6\n2 4\n1 0\n3 5"),
    "byte-order mark": TINY.encode("utf-8-sig"),
    "UTF-16": TINY.encode("utf-16"),
    "Latin-1": edited("a rectangle", "à côté").encode("latin-1"),
    "lower case": TINY.lower(),
    "specification last": extended("CAPACITY : 10", edited("CAPACITY : 10\n", "")),
    "DIMENSION last": extended("DIMENSION : 4", edited("DIMENSION : 4\n", "")),
    "continued COMMENT": edited("a rectangle", "a rectangle\n  of 3 by 4,\nsee also: the docs"),
    "repeated COMMENT": edited("a rectangle", "a rectangle\nCOMMENT : of 3 by 4"),
    "trailing remarks": TINY.replace("\n", " # checked\n"),
    "remark that is a number": edited("2 4\n", "2 4 #7\n"),
    "EOF in COMMENT": edited("a rectangle", "GEOFF's EOF"),
    "_SECTION in COMMENT": edited("a rectangle", "DEMAND_SECTION\nDEPOT_SECTION is made up"),
    "no colons": TINY.replace(" : ", " ").replace("COMMENT a rectangle\n", ""),
    "pasted from a page": TINY.replace(" ", "\u00a0"),
    "no DEPOT_SECTION": edited("DEPOT_SECTION\n1\n-1\n", ""),
    "no DIMENSION": edited("DIMENSION : 4\n", ""),
    "no EOF": edited("\nEOF\n", ""),
    "notes after EOF": TINY + "Made on a Tuesday.\n",
}


@pytest.mark.parametrize("case", SAME)
def test_same_result_as_the_clean_file(tmp_path, case):
    assert meaning(read(tmp_path, SAME[case])) == CLEAN


@pytest.mark.parametrize("name", ["GEOFF", "EOF", "MY_SECTION", "DEPOT_SECTION", "Depot #2"])
def test_keywords_inside_the_name(tmp_path, name):
    assert meaning(read(tmp_path, edited("tiny", name))) == {**CLEAN, "name": name}


def matrix_file(layout, values):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{values}\nEOF\n"


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "9999 12 13\n14 12 9999 23 24\n13\n23 -1 34 14 24 34 9999"),
        ("UPPER_ROW", "12 13 14\n23 24\n34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12\n13 23\n14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_ROW", "9 12 13 14 9 23 24 9 34 9"),
        ("LOWER_DIAG_ROW", "9 12 9 13 23 9 14 24 34 9"),
        ("UPPER_DIAG_COL", "9 12 9 13 23 9 14 24 34 9"),
        ("LOWER_DIAG_COL", "9 12 13 14 9 23 24 9 34 9"),
    ],
)
def test_matrix_formats(tmp_path, layout, values):
    expected = [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 34], [14, 24, 34, 0]]
    assert legs(read(tmp_path, matrix_file(layout, values))) == expected


def one_leg(folder, kind, first, second, **options):
    text = f"EDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\nEOF\n"
    (stay, there), (back, _) = legs(read(folder, text, **options))
    assert stay == 0 and there == back
    return there


@pytest.mark.parametrize(
    ("kind", "place", "distance"),
    [
        ("EUC_2D", "2.5 40", 40),
        ("EUC_2D", "0 40.5", 41),  # a half goes up, not to the even number
        ("CEIL_2D", "1 1", 2),
        ("FLOOR_2D", "2 2", 2),
        ("EXACT_2D", "1 1", 1.414),
        ("MAN_2D", "3.3 -4.3", 8),
        ("MAX_2D", "3 -4.6", 5),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_3D", "2 3 6", 6),
        ("ATT", "30 40", 16),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
    ],
)
def test_distance_types(tmp_path, kind, place, distance):
    origin = "0 0 0" if kind.endswith("3D") else "0 0"
    assert one_leg(tmp_path, kind, origin, place) == distance


@pytest.mark.parametrize(
    "there", [(52.31, 13.24), (-33.52, 151.13), (40.59, -73.58), (48.51, 2.21)]
)
def test_geo_is_the_law_of_cosines_on_truncated_degrees(tmp_path, there):
    here = (48.51, 2.21)
    (a, b), (c, d) = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in place] for place in (here, there)
    )
    cosine = math.sin(a) * math.sin(c) + math.cos(a) * math.cos(c) * math.cos(b - d)
    expected = int(6378.388 * math.acos(min(cosine, 1)) + 1)
    assert one_leg(tmp_path, "GEO", "48.51 2.21", "{} {}".format(*there)) == expected


def test_equal_decimal_coordinates_are_no_distance_apart(tmp_path):
    place = "1916.6667 29733.3333"
    assert one_leg(tmp_path, "EUC_2D", place, place, rounding="none") == 0


@pytest.mark.parametrize("text", [SOLOMON, SOLOMON.lower(), SOLOMON.replace("\n\n", "\n") + "EOF"])
def test_solomon_text_is_detected_and_keeps_its_decimals(tmp_path, text):
    instance = read(tmp_path, text)
    assert instance.drivers == tuple(
        Driver(id=n, start=0, end=0, capacity=(10,), latest=100) for n in (1, 2)
    )
    assert instance.requests == (
        Request(id=1, location=1, demand=(4.5,), earliest=5.5, latest=20, service=2),
        Request(id=2, location=2, demand=(5,), latest=30.25, service=2),
    )
    assert legs(instance)[0] == [0, 3, 4.2]
    assert (instance.name, instance.warnings) == ("tiny", ())


MALFORMED = [
    (TINY[: TINY.index("4 6")], "line 12: DEMAND_SECTION has 3 rows for 4 nodes, and none for"),
    (TINY[: TINY.index("DEMAND")], "line 6: there is a CAPACITY but no DEMAND_SECTION"),
    (TINY[: TINY.index("\nDEPOT")], "line 16: the file stops in this line, with no EOF"),
    (edited("N : 4", "N : 5"), "line 7: NODE_COORD_SECTION has 4 rows for 5 nodes"),
    (edited("N : 4", "N : 3"), 'line 11: the id in NODE_COORD_SECTION is "4"; expected a node id'),
    (edited("N : 4", "N : 4.5"), 'line 4: DIMENSION is "4.5"; expected a whole number'),
    (edited("3 5", "2 5"), "line 15: DEMAND_SECTION already has a row for node 2, on line 14"),
    (edited("3 5\n", ""), "line 12: DEMAND_SECTION has 3 rows for 4 nodes, and none for node 3"),
    (edited("3 5", "3 1O"), 'line 15: demand of node 3 is "1O"; expected a number'),
    (edited("3 5", "3 5,5"), 'line 15: demand of node 3 is "5,5"; expected a number, with a dec'),
    (edited("3 5", "3 -5"), 'line 15: demand of node 3 is "-5"; expected a number, 0 or more'),
    (edited("3 5", "3 nan"), 'line 15: demand of node 3 is "nan"'),
    (edited("3 5", "3 inf"), 'line 15: demand of node 3 is "inf"; expected a finite number'),
    (edited("3 5", "3 5 1"), "line 15: node 3 has 2 values in DEMAND_SECTION; expected 1"),
    (edited("3 3 4", "3 NaN 4"), 'line 10: a coordinate of node 3 is "NaN"'),
    (edited("3 3 4", "3 1e999 4"), 'line 10: a coordinate of node 3 is "1e999"'),
    (edited("1 0\n2 4", "1 2\n2 4"), 'line 13: demand of node 1 is "2"; expected 0'),
    (edited(": 10", ": -10"), 'line 6: CAPACITY is "-10"'),
    (edited("CAPACITY : 10\n", ""), "line 3: TYPE CVRP needs a CAPACITY"),
    (edited("\n1\n-1", "\n0\n-1"), 'line 18: the depot is "0"; expected a node id from 1 to 4'),
    (edited("\n1\n-1", "\n1\n1\n-1"), "line 19: DEPOT_SECTION lists node 1 twice"),
    (edited("EUC_2D", "XRAY1"), 'line 5: EDGE_WEIGHT_TYPE is "XRAY1"; expected one of'),
    (edited("a rectangle", "a\nDISTANCE 20 km"), 'line 3: found "DISTANCE 20 km"; expected KEY'),
    (extended("CAPACITY : 12"), "line 20: CAPACITY has another value on line 6"),
    (extended("DEMAND_SECTION"), "line 20: DEMAND_SECTION is already on line 12"),
    (extended("PRIZE_SECTION\n1 0\n2 1\n3 -1\n4 1"), 'line 23: prize of node 3 is "-1"'),
    (
        extended("TIME_WINDOW_SECTION\n1 0 9\n2 5 4\n3 0 9\n4 0 9"),
        'line 22: the time window of node 2 is "4"; expected it to close no earlier',
    ),
    (extended("EDGE_WEIGHT_SECTION\n1"), "line 5: EDGE_WEIGHT_TYPE is EUC_2D, which would ignore"),
    (TINY + "DISTANCE : 9\n", "line 21: DISTANCE comes after EOF"),
    (
        matrix_file("LOWER_DIAG_ROW", "1 2 3 4 5 6"),
        "line 4: EDGE_WEIGHT_SECTION has 6 values, but LOWER_DIAG_ROW for 4 nodes takes 10; "
        "should EDGE_WEIGHT_FORMAT be UPPER_ROW or LOWER_ROW?",
    ),
    *(
        (
            matrix_file("UPPER_ROW", f"1 2 3\n4 {word}\n6"),
            f'line 6: EDGE_WEIGHT_SECTION from node 2 to node 4 is "{word}"',
        )
        for word in ("-5", "-inf", "x", "1_0")
    ),
    (edited("20       2", "20", SOLOMON), 'line 11: found "1 3 0 4.5 5.5 20"; expected 7 numbers'),
    (edited("4.5", "-4", SOLOMON), 'line 11: demand of node 1 is "-4"'),
    ("id,x,y\n1,2,3\n", 'line 1: found "id,x,y"; expected a VRPLIB, TSPLIB or Solomon instance'),
]


@pytest.mark.parametrize(("text", "message"), MALFORMED, ids=[m[:50] for _, m in MALFORMED])
def test_malformed_files_are_refused_with_line_and_cause(tmp_path, text, message):
    assert refusal(tmp_path, text).startswith(message)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("7 1 1", "line 701: NODE_COORD_SECTION already has a row for node 7, on line 8"),
        ("700 1", "line 701: node 700 has 1 value in NODE_COORD_SECTION; expected 2"),
        ("700 1 1.2.3", 'line 701: a coordinate of node 700 is "1.2.3"'),
        ("700 1 nan", 'line 701: a coordinate of node 700 is "nan"'),
        ("700 1 1e999", 'line 701: a coordinate of node 700 is "1e999"'),
    ],
)
def test_a_long_table_is_read_as_a_short_one_is(tmp_path, row, message):
    rows = [f"{node} {node / 8} -{node}e1" for node in range(1, 1201)]

    def text(rows):
        return "\n".join(["NODE_COORD_SECTION", *rows, "EOF"])

    places = read(tmp_path, text(rows[::-1])).travel.coordinates
    assert places.tolist() == [[node / 8, -10 * node] for node in range(1, 1201)]
    assert refusal(tmp_path, text([*rows[:699], row, *rows[700:]])).startswith(message)


def test_a_file_cut_anywhere_before_its_depots_is_refused(tmp_path):
    text = edited("4 6", "4 6.25")
    whole_demands = text.index("DEPOT_SECTION")
    for length in range(whole_demands):
        assert refusal(tmp_path, text[:length])
    assert "no EOF" in read(tmp_path, text[:whole_demands]).warnings[0]


def test_solomon_text_that_stops_inside_a_line_gets_a_warning(tmp_path):
    assert "cut off" in read(tmp_path, SOLOMON.rstrip()).warnings[0]


UNSUPPORTED = [
    (extended("MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3"), "states groups of requests"),
    (extended("PICKUP_AND_DELIVERY_SECTION\n1 0"), "under TYPE PDPTW, and not under CVRP"),
    (extended("VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2"), "vehicle 2 has other reload depots"),
    (extended("VEHICLES_MAX_RELOADS : 2"), "a limit on reloads"),
    (extended("fridge_section\n1 0"), "line 20: FRIDGE_SECTION is unknown"),
    (edited("a rectangle", "a\nMAX_STOPS : 2"), "line 3: MAX_STOPS is unknown"),
    (edited("CAPACITY", "CAPACTY"), "did you mean CAPACITY?"),
    (edited("CVRP", "VRPB"), "line 3: TYPE VRPB needs BACKHAUL_SECTION"),
    (edited("CVRP", "1-PDTSP"), "states a kind of pickup and delivery"),
    (edited("CVRP", "SDVRP"), "states split deliveries"),
    (edited("CVRP", "CCVRP"), "states another kind of problem"),
    (
        edited("1 0 0\n2 3 0\n3 3 4\n4 0 4", "1 0 0 0\n2 1 3 0\n3 0 3 4\n4 1 0 4"),
        "line 8: NODE_COORD_SECTION has a flag ahead of the coordinates that marks backhauls",
    ),
    ("2 1 3 2\n0 10\n", "line 1: this is Cordeau's layout"),
]


@pytest.mark.parametrize(("text", "cause"), UNSUPPORTED, ids=[cause for _, cause in UNSUPPORTED])
def test_other_problems_are_refused_by_name(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def peak_megabytes(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_a_large_map_is_never_expanded_into_a_matrix(tmp_path):
    rows = "".join(f"{node} {node % 97} {node // 97}\n" for node in range(1, 8001))
    instance, peak = peak_megabytes(lambda: read(tmp_path, f"NODE_COORD_SECTION\n{rows}EOF\n"))
    assert len(instance.requests) == 7999
    assert peak < 20  # the matrix would take 512


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (edited("N : 4", "N : 1000000000"), 'line 4: DIMENSION is "1000000000", past the limit'),
        (edited("N : 4", "N : 1e400"), 'line 4: DIMENSION is "1e400", past the limit of 220,000'),
        (edited("N : 4", "N : 220000"), "line 7: NODE_COORD_SECTION has 4 rows for 220,000 nodes"),
        (extended("VEHICLES : 10001"), 'line 20: VEHICLES is "10001", past the limit of 10,000'),
        (edited("tiny", "tiny-k999999"), "999,999 drivers, from the name, is past the limit"),
        (edited("Y\n  2 ", "Y\n1000000000 ", SOLOMON), 'line 5: VEHICLES is "1000000000", past'),
        (
            "DIMENSION: 10001\nEDGE_WEIGHT_SECTION\n" + "0\n" * 200_000,
            "line 2: a matrix of 10,001 nodes is past the limit of 10,000",
        ),
        (
            "DIMENSION: 10000\nEDGE_WEIGHT_SECTION\n0\nEOF",
            "line 2: EDGE_WEIGHT_SECTION has 1 value",
        ),
        (
            edited("1 0\n2 4\n3 5\n4 6\n", "".join(f"{n}{' 0' * 33}\n" for n in (1, 2, 3, 4))),
            "line 12: DEMAND_SECTION is past the limit of 32 load dimensions",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_sizes_past_the_limits_are_refused_with_little_memory(tmp_path, text, message):
    found, peak = peak_megabytes(lambda: refusal(tmp_path, text))
    assert found.startswith(message)
    assert peak < 5
