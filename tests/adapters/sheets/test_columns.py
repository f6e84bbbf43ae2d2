"""Every column is honoured, warned of or refused."""

import math
from fractions import Fraction

import pytest

from support.sheets import (
    FLEET,
    REQUESTS,
    driver_with,
    problem,
    read,
    refusal,
    request_with,
    warning,
)


def test_plain_sheets_need_no_warning():
    instance = read()
    assert [(r.id, r.demand) for r in instance.requests] == [("A", (2,)), ("B", (1,))]
    assert [(d.id, d.capacity) for d in instance.drivers] == [("V1", (5,)), ("V2", (5,))]
    assert not instance.warnings


@pytest.mark.parametrize(
    ("title", "cell", "field", "expected"),
    [
        ("Driver Name", "Blue van", "name", "Blue van"),
        ("FTE", "0.5", "share", 0.5),
        ("share", "50%", "share", 0.5),
        ("Share (%)", "25", "share", 0.25),
        ("Fixed cost (€)", "80", "fixed_cost", 80),
        ("unitCost", "0.4", "unit_cost", 0.4),
        ("Max distance", "120", "max_distance", 120),
        ("Max distance", "unlimited", "max_distance", math.inf),
        ("Max hours", "7.5", "max_duration", 450),
        ("Available from", "9:00", "earliest", 540),
        ("Start", "9:00", "earliest", 540),
        ("End", "5 pm", "latest", 1020),
        ("Shift", "9:00 to 17:00", "latest", 1020),
        ("Round trip", "No", "end", None),
        ("Open route", "TRUE", "end", None),
        ("End", "open", "end", None),
    ],
)
def test_driver_columns(title, cell, field, expected):
    instance = read(fleet=driver_with(title, cell))
    assert (getattr(instance.drivers[0], field), instance.warnings) == (expected, ())


def test_shares_reach_the_problem():
    assert problem(fleet="id,x,y,share\nV1,0,0,1\nV2,0,0,0.1\n").shares == (1, Fraction(1, 10))


def test_loads_pair_by_name_not_by_position():
    instance = read(
        "id,x,y,Weight (kg),Volume m³,trays\nA,1,1,10,2,3\n",
        "id,x,y,capacity trays,Max volume,Capacity (kg)\nV1,0,0,30,20,100\n",
    )
    assert instance.requests[0].demand == (10, 2, 3)
    assert instance.drivers[0].capacity == (100, 20, 30)
    assert not instance.warnings


def test_skills_names_and_capacity_decide_who_may_serve():
    requests = (
        "id,x,y,demand,needs,allowed drivers\n"
        "A,1,1,1,,\nB,1,1,1,Fridge.,all\nC,1,1,1,tail-lift + fridge,\nD,1,1,1,,v1; V3\nE,1,1,6,,\n"
    )
    fleet = (
        "id,x,y,capacity,skills\n"
        'V1,0,0,9,none\nV2,0,0,5,fridge\nV3,0,0,5,"FRIDGE, Tail lift"\nV4,0,0,5,any\n'
    )
    assert problem(requests, fleet).feasible.dense().astype(int).tolist() == [
        [1, 0, 0, 1, 1],
        [1, 1, 0, 0, 0],
        [1, 1, 1, 1, 0],
        [1, 1, 1, 0, 0],
    ]


@pytest.mark.parametrize(
    ("requests", "fleet", "message"),
    [
        (request_with("Phone,Gate", "1,2"), FLEET, 'so not used: "Phone", "Gate"'),
        (request_with("", "2"), FLEET, "column 5, which has no title"),
        (REQUESTS, driver_with("speed", "50"), "drivers.csv, line 1: not understood"),
        (request_with("volume", "2"), FLEET, '"volume" limits nothing'),
        (REQUESTS, driver_with("max pallets", "2"), '"max pallets" limits nothing'),
        (REQUESTS, driver_with("skills", "crane"), '"skills" limits nothing'),
        (request_with("needs", "fridg"), driver_with("skills", "fridge"), 'the skill "fridg"'),
        (request_with("type", "chilled"), FLEET, '"chilled" is not used'),
        (REQUESTS + "C,1,1,\n", FLEET, 'line 4: "demand" is empty; taken as 0'),
        (REQUESTS, FLEET + "V3,0,0,\n", 'line 4: "capacity" is empty; taken as unlimited'),
        (REQUESTS, FLEET + "V3,0,0,-\n", 'line 4: "capacity" is empty; taken as unlimited'),
    ],
)
def test_warnings(requests, fleet, message):
    assert message in warning(requests, fleet)


@pytest.mark.parametrize(
    ("requests", "fleet", "message"),
    [
        (request_with("Pickup qty", "1"), FLEET, "a constraint that is not supported"),
        (request_with("window 2", "8:00-9:00"), FLEET, "a constraint that is not supported"),
        (request_with("type", "Pick-up"), FLEET, "pickups are not supported"),
        (REQUESTS, driver_with("Max stops", "9"), "a constraint that is not supported"),
        (REQUESTS, driver_with("Lunch break", "30"), "a constraint that is not supported"),
        (REQUESTS, FLEET.replace("capacity", "capcity"), '"capcity" looks like "capacity"'),
        (request_with("lastest", "9:00"), FLEET, '"lastest" looks like "latest"'),
        (request_with("pay,price", "1,2"), FLEET, '"pay" and "price" mean the same'),
        (request_with("needs", "crane"), FLEET, 'there is no column "skills"'),
        (request_with("allowed drivers", "V9"), FLEET, 'the fleet has no driver "V9"'),
        ("x,y,weight (kg)\n1,1,1", "x,y,max weight (lb)\n0,0,1", "different units"),
        ("x,y,weight,volume\n1,1,1,1", FLEET, 'cannot tell whether "capacity" limits'),
        (REQUESTS, driver_with("share", "0"), "a share must be above 0"),
        (REQUESTS, driver_with("returns", "maybe"), "expected yes or no"),
    ],
)
def test_refusals(requests, fleet, message):
    assert message in refusal(requests, fleet)


def test_hash_leaves_a_column_out_and_says_so():
    instance = read(request_with("#pickup,# pallets", "1,2"))
    assert not instance.warnings
    assert instance.choices["columns left out"] == '"#pickup", "# pallets", for their #'
