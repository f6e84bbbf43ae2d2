"""Each option that says what is fair, or how much of it to buy, reaches the plan and the output."""

import json

import pytest

import fair_assign_plugin as fa
from support.commands import ARMS, COURIERS, LOPSIDED, TOWN, load, plan_file, run, run_json, save

SEARCH = ("--iterations", 500)
# Three stops in a row to the east, 10 minutes apart, and one 5 minutes to the north.
STOPS = "id,x,y,service\na,10,0,5\nb,20,0,5\nc,30,0,5\nd,0,5,5\n"
VANS = "id,name,x,y,shift_start,shift_end\n1,Ann,0,0,08:00,16:00\n2,Bo,0,0,08:00,12:00\n"


@pytest.fixture
def day():
    return (save("stops.csv", STOPS), "--fleet", save("vans.csv", VANS), "--speed", 60)


def test_hours_are_shown_in_hours_beside_the_plan_with_no_fairness(day):
    output = run("solve", *day, "--profit", "hours", *SEARCH, "--out", "plan.json").stdout
    plan = load("plan.json")
    assert plan["fairness"] == "strict" and "\nFair (strict)" in output
    assert plan["settings"]["shares"]["1"] == 2 * plan["settings"]["shares"]["2"]
    # Bo, on half a shift, drives the triangle to d and a.
    assert [driver["hours"] for driver in plan["drivers"]] == pytest.approx([70, 25 + 125**0.5])
    assert "1 h 10" in output and "36 min" in output and "With no fairness" in output
    assert plan["totals"]["longest_day"] == 70 and plan["unfair"]["cost"] <= plan["cost"]


def test_a_plan_with_a_gap_is_never_plainly_fair():
    # Five stops against one: without any one of the five, the gap is 3.
    given = ("town.vrp", plan_file(LOPSIDED), "--profit", "stops")
    run("audit", *given, "--tolerance", 2, status=1)
    assert run_json("audit", *given, "--tolerance", 3)["gap"] == 3
    output = run("repair", *given, "--tolerance", 3, *SEARCH, "--out", "new.json").stdout
    assert "the gap is 3 stops" in output and "Fair" not in output
    certificate = load("new.json")["certificate"]
    assert (certificate["fair"], certificate["within_tolerance"]) == (False, True)


def test_a_price_limit_names_the_gap_that_it_leaves(day):
    options = ("--profit", "stops", "--max-price", "0%", *SEARCH, "--out", "plan.json")
    output = run("solve", *day, *options).stdout
    plan = load("plan.json")
    assert plan["cost"] == plan["unfair"]["cost"] and plan["certificate"]["gap"] == 3
    assert "The gap is 3 stops" in output and "Fair (" not in output


def test_keeping_limits_leaves_requests_out_and_says_why():
    options = ("town.vrp", "--drivers", 1, "--no-reloads")
    output = run("solve", *options, "--keep-limits", *SEARCH, "--out", "plan.json", status=3).stdout
    plan = load("plan.json")
    assert plan["valid"] and not plan["as_asked"] and plan["format"] == 2
    assert len(plan["left_out"]) == 2 and plan["left_out"] == plan["unassigned"]
    assert "Left out: 2 requests." in output
    assert plan["left_out"][0]["reason"] in output
    run("audit", *options, "plan.json")
    run("audit", *options, "plan.json", "--no-keep-limits", status=1)


def test_drivers_who_are_not_needed_have_the_day_off():
    save("four.vrp", TOWN.replace("CAPACITY", "VEHICLES: 4\nCAPACITY"))
    options = ("four.vrp", "--drivers", "needed", "--no-reloads")
    output = run("solve", *options, *SEARCH, "--out", "plan.json").stdout
    plan = load("plan.json")
    assert len(plan["off_duty"]) == 2 and plan["format"] == 2 and "Off duty" in output
    assert "Idle" not in output
    run("audit", *options, "plan.json")


def test_a_plan_that_serves_nothing_is_not_fair():
    save("small.vrp", TOWN.replace("CAPACITY: 10", "CAPACITY: 1"))
    output = run("solve", "small.vrp", "--drivers", 2, "--method", "paper", status=3).stdout
    assert "Nothing is served" in output and "Fair" not in output


def test_a_cost_per_hour_is_added_to_that_of_distance(day):
    plan = plan_file([[["a", "b", "c"]], [["d"]]])
    asked = ("--fairness", "none", "--cost-per-hour", 20)
    assert run_json("audit", *day, plan, *asked)["cost"] == pytest.approx(70 + 1.5 * 20)
    assert run_json("audit", "town.vrp", plan_file(ARMS), *asked)["cost"] == 120 + 120 * 20


def test_an_excused_day_is_not_worked_off():
    def drivers(*ids):
        return [{"id": name, "trips": [], "profit": 9} for name in ids]

    carry = (
        *("--carry", plan_file([], "mon.json", drivers=drivers(1, 2))),
        *("--carry", plan_file([], "tue.json", drivers=drivers(1))),
    )
    command = ("solve", "town.vrp", "--method", "paper", *carry)
    assert run_json(*command)["settings"]["carry"] == {"1": 18, "2": 9}
    assert run_json(*command, "--absence", "excuse")["settings"]["carry"] == {"1": 18, "2": 18}


def test_vrooms_input_is_answered_on_standard_output_and_the_answer_can_be_audited():
    result = run("solve", "-", "--out", "-", *SEARCH, stdin=json.dumps(COURIERS))
    answer = json.loads(result.stdout)
    assert answer["code"] == 0 and [task["id"] for task in answer["unassigned"]] == [3]
    assert "Requests  Stops" in result.stderr and "Load, peak" in result.stderr
    assert fa.audit(fa.read(COURIERS), answer).passed
    run("audit", save("day.json", json.dumps(COURIERS)), save("answer.json", result.stdout))
    assert fa.to_dict(fa.solve(fa.read(COURIERS), iterations=500))["routes"] == answer["routes"]


def test_vrooms_caller_gets_a_refusal_in_vrooms_form():
    wrong = json.dumps({**COURIERS, "jobs": [{"id": 1}]})
    result = run("solve", "-", "--out", "-", stdin=wrong, status=2)
    answer = json.loads(result.stdout)
    assert answer["code"] == 2 and result.stderr == f"Error: {answer['error']}\n"
