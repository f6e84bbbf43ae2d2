"""Files with shipments, backhauls, release times and impossible legs, and their default fleets."""

import random

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.vrplib import fleet_estimate
from fair_assign_plugin.adapters.vrplib.sol_files import solution_text
from support.vrp import TINY, edited, extended, meaning, read, refusal, saved

ROWS = """\
0 0 0  0 0 99 0 0 0
1 3 0 -4 0 50 2 3 0
2 3 4  6 5 40 1 0 4
3 0 4  4 0 30 2 0 1
4 0 8 -6 0 60 1 2 0
"""
LI_LIM = f"2\t10\t1\n{ROWS}"
CITY = f"""\
NAME: town
LOCATION: Town
TYPE: PDPTW
SIZE: 5
DISTRIBUTION: random
DEPOT: central
ROUTE-TIME: 99
TIME-WINDOW: 30
CAPACITY: 10
NODES
{ROWS}EDGES
0 3 5 4 8
4 0 4 5 9
6 4 0 3 5
5 5 3 0 4
9 9 5 4 0
EOF
"""
LKH = """\
TYPE : PDPTW
VEHICLES : 2
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 0 4
5 0 8
PICKUP_AND_DELIVERY_SECTION
1  0 0 99 0 0 0
2 -4 0 50 2 4 0
3  6 5 40 1 0 5
4  4 0 30 2 0 2
5 -6 0 60 1 3 0
EOF
"""


def audit(folder, text, routes, name="plan.sol"):
    return fa.audit(fa.read(saved(folder, text)), saved(folder, routes, name), fairness="none")


def causes(found):
    return [violation.cause for violation in found.violations]


@pytest.mark.parametrize("text", [LI_LIM, CITY, LKH])
def test_each_pair_of_nodes_is_one_shipment(tmp_path, text):
    instance = read(tmp_path, text)
    assert instance.stop_ids == (1, 4, 3, 2)
    assert [request.demand for request in instance.requests] == [(4,), (6,)]
    stops = map(instance.stop, range(4))
    times = [(stop.earliest, stop.latest, stop.service) for stop in stops]
    assert times == [(0, 50, 2), (0, 60, 1), (0, 30, 2), (5, 40, 1)]
    assert {(driver.latest, driver.capacity) for driver in instance.drivers} == {(99, (10,))}
    assert not instance.warnings


def test_the_layouts_agree_however_they_are_typed(tmp_path):
    assert meaning(read(tmp_path, LI_LIM)) == meaning(read(tmp_path, LKH))
    shuffled = "".join(reversed(ROWS.splitlines(keepends=True)))
    for text in (LI_LIM, CITY):
        retyped = text.replace(ROWS, shuffled).replace("\n", " \r\n\r\n").lower().encode("utf-16")
        assert meaning(read(tmp_path, retyped)) == meaning(read(tmp_path, text))


def test_a_city_has_road_minutes_and_lies_on_the_globe(tmp_path):
    instance = read(tmp_path, CITY)
    assert instance.travel.coordinates[1].tolist() == [0, 3] and not instance.straight_line
    assert instance.show_duration(90) == "1 h 30"
    assert read(tmp_path, edited("TIME: 99", "TIME: 50", CITY)).drivers[0].max_duration == 50


def test_a_solution_lists_both_stops_of_each_shipment(tmp_path):
    found = audit(tmp_path, CITY, "Instance name : town\nSolution\nRoute 1 : 3 2 4 1\n")
    assert found.valid and found.plan.cost == 4 + 3 + 5 + 9 + 4
    assert solution_text(found.plan) == "Route #1: 3 2 4 1\nCost 25\n"
    assert causes(audit(tmp_path, CITY, "Route 1 : 1 2 4 3")) == ["order"]
    assert "order" in causes(audit(tmp_path, LI_LIM, "Route 1 : 3 2 4\nRoute 2 : 1"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (edited("2 3 0\n", "2 2 0\n", LI_LIM), 'line 3: the pickup of node 1 is "2"; expected a'),
        (edited("-4", "-5", LI_LIM), 'line 3: the demand of node 1 is "-5"; expected an amount'),
        (edited("5 40", "45 40", LI_LIM), 'line 4: the latest time of node 2 is "40"'),
        (edited("50 2", "50 -2", LI_LIM), 'line 3: the service time of node 1 is "-2"'),
        (edited("99 0", "99 5", LI_LIM), 'line 2: the service time of node 0 is "5"; expected 0'),
        (edited("30 2 0 1", "30 2 0", LI_LIM), "line 5: found"),
        (edited("\t1\n", "\t2\n", LI_LIM), 'line 1: the speed is "2"'),
        (LI_LIM + "5 1 1 0 0 9 0 0 0\n", 'line 7: the delivery of node 5 is "0"; expected a node'),
        (LI_LIM[: LI_LIM.index("4 0 8")], 'line 4: the delivery of node 2 is "4"; expected a node'),
        (edited("1 3 0 -4", "1 93 0 -4", CITY), 'line 12: a coordinate of node 1 is "93"'),
        (edited("SIZE: 5", "SIZE: 6", CITY), "line 16: EDGE_WEIGHT_SECTION has 25 values"),
        (edited("SIZE: 5", "SIZE: 10001", CITY), "line 4: a matrix of 10,001 nodes is past"),
        (edited("4 0 4 5", "4 0 x 5", CITY), "line 18: EDGE_WEIGHT_SECTION from node 1 to node 2"),
        (edited("DEPOT:", "RIDE-TIME:", CITY), "line 6: RIDE-TIME is unknown"),
        (extended("SERVICE_TIME : 3", LKH), "line 16: SERVICE_TIME is not supported beside"),
    ],
    ids=lambda text: text[:40],
)
def test_malformed_shipments_are_refused_with_line_and_cause(tmp_path, text, message):
    assert refusal(tmp_path, text).startswith(message)


def test_a_city_that_is_cut_off_anywhere_is_refused(tmp_path):
    for length in range(CITY.index("\nEOF") + 1):
        assert refusal(tmp_path, CITY[:length])


VRPB = edited("CVRP", "VRPB")
BACKHAULS = extended("BACKHAUL_SECTION\n1 0\n2 0\n3 5\n4 0", edited("3 5", "3 0", VRPB))


@pytest.mark.parametrize("text", [BACKHAULS, extended("BACKHAUL_SECTION\n3 -1", VRPB)])
def test_backhauls_follow_the_deliveries_of_their_trip(tmp_path, text):
    assert audit(tmp_path, text, "Route 1: 1 3 2").plan.schedules[0].loads == ((10,),)
    assert audit(tmp_path, text, "Route 1: 2 0 1 3").valid
    assert causes(audit(tmp_path, text, "Route 1: 3 2 1")) == ["order"]


def test_type_says_whether_deliveries_come_first(tmp_path):
    assert audit(tmp_path, edited("VRPB", "VRPSPD", BACKHAULS), "Route 1: 3 2 1").valid
    untold = read(tmp_path, edited("VRPB", "CVRP", BACKHAULS))
    assert untold.deliveries_first and "TYPE does not say" in untold.warnings[0]
    assert not read(tmp_path, extended("BACKHAUL_SECTION\n1 0\n2 0\n3 5\n4 0")).deliveries_first


def test_a_trip_waits_for_the_release_of_its_goods(tmp_path):
    text = extended(
        "RELEASE_TIME_SECTION\n1 0\n2 0\n3 20\n4 0\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n"
        "TIME_WINDOW_SECTION\n1 0 99\n2 0 10\n3 0 99\n4 0 99",
        edited("CVRP", "MTVRPTWR"),
    )
    found = audit(tmp_path, text, "Route 1: 1 3 0 2")
    assert found.valid and found.plan.schedules[0].visits[-1].start == 25
    assert causes(audit(tmp_path, text, "Route 1: 1 2 0 3")) == ["late"]


@pytest.mark.parametrize("marker", ["inf", "NA", "null", "nan", "-", "2147483647", "99999999"])
def test_a_marked_leg_has_no_route(tmp_path, marker):
    rows = f"9999 5 {marker}\n5 9999 3\n6 3 9999"
    text = f"DIMENSION : 3\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n"
    assert "EDGE_WEIGHT_SECTION marks 1 leg as having no route" in read(tmp_path, text).warnings[0]
    assert audit(tmp_path, text, "Route 1: 1 2").plan.cost == 14
    assert causes(audit(tmp_path, text, "Route 1: 2 1")) == ["no_route"]


def test_service_and_the_limit_on_a_route_set_the_default_fleet(tmp_path):
    text = extended("DISTANCE : 75\nSERVICE_TIME : 30", edited(": 10", ": 99"))
    instance = read(tmp_path, text)
    assert len(instance.drivers) == 2 and "keep the limits" in instance.choices["drivers"]
    assert len(read(tmp_path, edited(": 75", ": 104", text)).drivers) == 1
    assert len(read(tmp_path, edited(": 75", ": 45", text)).drivers) == 3


def random_file(seed):
    chance, nodes = random.Random(seed), range(2, 22)
    lines = ["CAPACITY : 20", f"VEHICLES_MAX_DISTANCE : {chance.choice([250, 'inf'])}"]
    lines += [f"VEHICLES_MAX_DURATION : {chance.choice([300, 'inf'])}", "NODE_COORD_SECTION"]
    lines += [f"{node} {chance.randint(0, 40)} {chance.randint(0, 40)}" for node in (1, *nodes)]
    opens = {node: chance.randint(0, 150) + 100 * (node % 2) for node in nodes}
    if seed % 2:
        lines += ["DEMAND_SECTION", "1 0", *(f"{node} {node % 5}" for node in nodes)]
        lines += ["TIME_WINDOW_SECTION", "1 0 500"]
        lines += [f"{node} {opens[node]} {opens[node] + 60}" for node in nodes]
        return "\n".join(["SERVICE_TIME : 9", *lines, "EOF"])
    lines += ["PICKUP_AND_DELIVERY_SECTION", "1 0 0 500 0 0 0"]
    for node in nodes:
        load, pair = (-7, f"{node - 1} 0") if node % 2 else (7, f"0 {node + 1}")
        lines.append(f"{node} {load} {opens[node]} {opens[node] + 120} 9 {pair}")
    return "\n".join([*lines, "EOF"])


@pytest.mark.parametrize("seed", range(8))
def test_the_days_behind_the_default_fleet_are_valid(tmp_path, monkeypatch, seed):
    tried = []

    class Recorded(fleet_estimate.DrivenDay):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            tried.append(self)

    monkeypatch.setattr(fleet_estimate, "DrivenDay", Recorded)
    instance = read(tmp_path, random_file(seed), rounding="none")
    assert all(day.valid for day in tried)
    assert 1 < len(instance.drivers) <= len(instance.requests) / 2


TOUR = "TYPE : TOUR\nTOUR_SECTION\n{}\n-1\nEOF\n"


@pytest.mark.parametrize("nodes", ["1 2 3 5 4", "3 5 4 1 2", "1 2 3 6 5 4"])
def test_in_a_tour_the_nodes_past_the_last_are_copies_of_the_depot(tmp_path, nodes):
    found = audit(tmp_path, TINY, TOUR.format(nodes), "plan.tour")
    assert found.valid and found.plan.cost == 12 + 8
    assert [day for day in found.plan.trips if day] == [((0, 1),), ((2,),)]


def test_a_tour_starts_at_the_depot_and_may_hold_an_unknown_node(tmp_path):
    text = "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nDEPOT_SECTION\n2\n-1\nEOF\n"
    assert audit(tmp_path, text, TOUR.format("1 2 3"), "plan.tour").plan.trips == (((1, 0),),)
    assert causes(audit(tmp_path, text, TOUR.format("1 2 9 3"), "plan.tour")) == ["unknown"]
    with pytest.raises(fa.InputError, match="the depot's node once"):
        audit(tmp_path, text, TOUR.format("1 3"), "plan.tour")
