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
        ("Start", "open", "start", None),
        ("Max stops", "9", "max_stops", 9),
        ("Max driving time", "4:30", "max_driving", 270),
        ("Cost per hour (€)", "18", "time_cost", Fraction(3, 10)),
        ("Speed factor", "80%", "speed_factor", 0.8),
        ("Profile", "Bike", "profile", "bike"),
        ("Make", "Ford", "details", (("Make", "Ford"),)),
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
        (request_with("Phone,Gate,Mood", "1,2,calm"), FLEET, 'so not used: "Gate", "Mood"'),
        (request_with("", "2"), FLEET, "column 5, which has no title"),
        (REQUESTS, driver_with("colour", "red"), "drivers.csv, line 1: not understood"),
        (request_with("Chilled?", "Yes"), FLEET, 'add a column "fridge" there'),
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
        (request_with("predecessor", "B"), FLEET, "a constraint that is not supported"),
        (REQUESTS, driver_with("Max trips", "2"), "a constraint that is not supported"),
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


@pytest.mark.parametrize(
    ("title", "cell", "kind"),
    [
        ("Cages", "3", "a load or a count"),
        ("Kilos", "13,5", "a load or a count"),
        ("Bulk", "2 pallets", "a load or a count"),
        ("Floor space", "1.5", "a load or a count"),
        ("Two men", "Y", "yes or no"),
        ("Needs Fridge", "Yes", "yes or no"),
        ("Promised", "14:30", "a time"),
        ("Promised", "0930", "a time"),
        ("When", "AM", "a time"),
        ("When", "9-12", "a time"),
        ("Wanted on", "21/12/2026", "a date"),
        ("Wanted on", "Tue", "a date"),
        ("Who", "V2", "names drivers"),
        ("Pickup address", "1 Elm St", "a constraint"),
        ("Max height", "tall", "a constraint"),
    ],
)
def test_unknown_column_that_may_be_a_constraint_stops_the_run(title, cell, kind):
    requests = request_with(title, f'"{cell}"')
    message = refusal(requests)
    assert kind in message
    assert f'--column "{title}=note"' in message
    noted = read(requests, columns={title: "note"})
    assert (noted.requests[0].details, noted.warnings) == (((title, cell),), ())
    assert read(requests, columns=[f"{title}=ignore"]).requests[0].details == ()


def test_every_unclear_column_is_named_at_once():
    message = refusal(request_with("Cages,Promised", "2,9:00"), driver_with("On leave", "No"))
    assert all(title in message for title in ("Cages", "Promised", "On leave"))


def test_describing_columns_pass_whatever_they_hold():
    titles, cells = "Address,Postcode,Phone,Notes,Order date", "1 Elm St,10115,0113 496,9:00,1/2/26"
    instance = read(request_with(titles, cells))
    assert instance.requests[0].details == tuple(
        zip(titles.split(","), cells.split(","), strict=True)
    )
    assert not instance.warnings


def who_may_serve(requests, fleet, **options):
    return problem(requests, fleet, **options).feasible.dense().astype(int).tolist()


@pytest.mark.parametrize(
    ("need", "cells", "skill", "held", "columns"),
    [
        ("Chilled?", "Yes No", "Fridge?", "No Yes", None),
        ("Needs Fridge", "x -", "Has fridge", "FALSE TRUE", None),
        ("Tail lift required", "1 0", "Tail-lift", "0 1", None),
        ("Needs", "Yes No", "Skills", "No Yes", None),
        ("Chilled", "Y N", "Equipment", "crane fridge", None),
        ("Needs", "chilled No", "Fridge", "No Yes", None),
        ("Kühl", "ja nein", "Box", "nein ja", {"Kühl": "skill cool", "Box": "skill cool"}),
        ("Zone", "North -", "Zone", "South North", {"Zone": "skills"}),
        ("Driver", "V2 -", "Van", "a b", None),
        ("Assigned to", "bo -", "Name", "Al Bo", None),
    ],
)
def test_only_the_second_driver_may_serve_the_first_request(need, cells, skill, held, columns):
    requests = "id,x,y,{}\nA,1,1,{}\nB,2,2,{}\n".format(need, *cells.split())
    fleet = "id,x,y,{}\nV1,0,0,{}\nV2,0,0,{}\n".format(skill, *held.split())
    assert who_may_serve(requests, fleet, columns=columns) == [[0, 1], [1, 1]]
    assert list(read(requests, fleet, columns=columns).needs) == ["A"]


@pytest.mark.parametrize(
    ("requests", "fleet", "message"),
    [
        (request_with("Chilled?", "Yes"), driver_with("Van", "Long fridge"), "yes or no"),
        (request_with("Chilled?", "Yes"), driver_with("Skills", "crane"), "yes or no"),
        (request_with("Chilled?", "Yes"), driver_with("Van", "Chiller"), "yes or no"),
        (request_with("Chilled?", "Yes"), driver_with("Van", "Freezer"), "yes or no"),
        (request_with("Frozen", "Yes"), driver_with("Van", "Iso") + "V2,0,0,5,Box", "yes or no"),
        (request_with("Needs", "Yes"), driver_with("Skills", "crane"), '"Needs=skill NAME"'),
        (request_with("Temp", "Frozen"), driver_with("Van", "Iso") + "V2,0,0,5,Box", "special"),
        (request_with("Zone", "North"), driver_with("Area", "North"), 'matches "Area"'),
        (request_with("Hub", "B"), driver_with("start", "B"), 'matches "start"'),
        (request_with("Temperature", "Chilled"), driver_with("Fridge", "Yes"), "names a skill"),
        (request_with("Type", "Chilled"), driver_with("Fridge", "Yes"), '"Type=needs"'),
    ],
)
def test_need_that_cannot_be_paired_is_refused(requests, fleet, message):
    assert message in refusal(requests, fleet)


def test_speed_of_a_driver_is_not_taken_for_a_load():
    message = refusal(REQUESTS, driver_with("Avg speed (km/h)", "50"))
    assert "--speed" in message and "capacity" not in message


def test_own_titles_can_be_named():
    requests = "Bestellung,Ost,Nord,Last (g),Dauer (s),weight\nA,3,4,2000,90,7\n"
    names = {
        "Bestellung": "id",
        "ost": "x",
        "Nord": "y",
        "Last (g)": "weight",
        "Dauer (s)": "service",
    }
    fleet = "id,x,y,Last (g)\nV1,0,0,5000\n"
    instance = read(requests, fleet, columns=names | {"Not there": "id"})
    (request,) = instance.requests
    assert (request.id, request.demand, request.service) == ("A", (2000,), 1.5)
    assert (instance.drivers[0].capacity, instance.load_names) == ((5000,), ("Last (g)",))
    assert request.details == (("weight", "7"),)


def test_a_name_can_hold_for_one_sheet():
    sheets = request_with("Driver", "Gone"), "Driver,x,y,capacity\nAl,0,0,5\n"
    assert '--column "requests.Driver=note"' in refusal(*sheets)
    for columns in (["requests.Driver=note"], {"requests": {"Driver": "note"}}):
        assert read(*sheets, columns=columns).drivers[0].id == "Al"


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"demand": "wieght"}, 'did you mean "weight"?'),
        (["demand"], "TITLE=MEANING"),
        ({"demand": None}, "needs a meaning"),
        (3, "meanings"),
    ],
)
def test_bad_names(columns, message):
    assert message in refusal(columns=columns)


def test_a_row_may_stand_for_several_vans():
    fleet = "id,x,y,capacity,count\nvan,0,0,5,2\ntruck,0,0,9,\nbike,0,0,1,0\n"
    requests = request_with("allowed drivers", "van")
    assert problem(requests, fleet).driver_ids == ("van 1", "van 2", "truck")
    assert who_may_serve(requests, fleet) == [[1], [1], [0]]
    assert "past the limit" in refusal(fleet=driver_with("count", "1000000000"))
    assert "whole number" in refusal(fleet=driver_with("amount", "2.5"))


def test_hours_of_a_week_are_shares_and_absent_drivers_are_left_out():
    fleet = "id,x,y,Hours/week,Working today\nA,0,0,40,yes\nB,0,0,37:30,\nC,0,0,20 h,Y\nD,0,0,50,no"
    assert problem(fleet=fleet).shares == (1, Fraction(15, 16), Fraction(1, 2))


def test_parcels_are_counted_beside_a_load_that_is_limited():
    instance = read("x,y,Parcels,Weight (kg)\n1,1,3,20\n", "x,y,Max Load (kg)\n0,0,90\n")
    assert (instance.drivers[0].capacity, instance.warnings) == ((math.inf, 90), ())
    assert instance.load_names == ("Parcels", "Weight (kg)")


@pytest.mark.parametrize(
    ("title", "cell", "amount"),
    [("Weight (kg)", "13.5 kg", 13.5), ("Weight (kg)", "500g", 0.5), ("Pallets", "2 pallets", 2)],
)
def test_unit_in_a_cell(title, cell, amount):
    assert read(f"x,y,{title}\n1,1,{cell}\n").requests[0].demand == (amount,)


def test_units_in_cells_must_agree():
    assert "expected a number of kg" in refusal("x,y,Weight (kg)\n1,1,3 l\n")
    assert "different units" in refusal("x,y,weight\n1,1,3 kg\n", "x,y,max weight\n0,0,1 t\n")


@pytest.mark.parametrize(
    ("title", "cells", "order"),
    [
        ("priority", "1 7 -", "BAC"),
        ("Priority", "low Urgent high", "BCA"),
        ("rank", "2 - 1", "CAB"),
    ],
)
def test_priorities(title, cells, order):
    requests = read(
        "id,x,y,{}\nA,1,1,{}\nB,1,1,{}\nC,1,1,{}".format(title, *cells.split())
    ).requests
    assert "".join(r.id for r in sorted(requests, key=lambda r: -r.priority)) == order
