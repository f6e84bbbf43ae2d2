import pytest

import fair_assign_plugin as fa
from support.commands import ARMS, LOPSIDED, TOWN, load, plan_file, run, run_json, save

ARMS_SOL = "Route #1: 1 2 3\nRoute #2: 4 5 6\n"


def causes(audit):
    return sorted(violation.cause for violation in audit.violations)


def test_a_file_with_only_the_fixed_keys_passes():
    drivers = [{"id": n, "profit": 9, "trips": trips} for n, trips in enumerate(ARMS, 1)]
    keys = {"instance": "town", "fairness": "feq1", "cost": 120, "unassigned": []}
    report = run_json("audit", "fleet.vrp", plan_file([], drivers=drivers, **keys))
    assert (report["passed"], report["cost"], report["notes"]) == (True, 120, [])


@pytest.mark.parametrize(
    ("days", "cost", "expected"),
    [
        (([[1, 2, 3]], [[4, 5, 6], [3]]), None, ("repeated", None, 3)),
        (([[1, 2, 3], [3]], [[4, 5, 6]]), None, ("repeated", None, 3)),
        (([[1, 2, 3]], [[4, 5]]), None, ("missing", None, 6)),
        (([[1, 2, 3, 7]], [[4, 5, 6]]), None, ("unknown", 1, None)),
        (([[1, 2, 3]], [[0, 4, 5, 6]]), None, ("unknown", 2, None)),
        (([[1, 2, 3]], [[4, 5, 6, -1]]), None, ("unknown", 2, None)),
        ((*ARMS, [[6]]), None, ("unknown", None, None)),
        (ARMS[::-1], None, ("forbidden", 2, 1)),
        (([[1, 2]], [[3, 4, 5, 6]]), None, ("overload", 2, None)),
        (ARMS, 119, ("false_cost", None, None)),
        (ARMS, 120.4, ("false_cost", None, None)),
    ],
)
def test_each_fault_is_caught_whatever_the_file_claims(days, cost, expected):
    claims = {"valid": True, "certificate": {"fair": True}, "unassigned": [{"id": 6}]}
    plan = plan_file(days, cost=cost, **claims)
    report = run_json("audit", "fleet.vrp", plan, "--fairness", "none", status=1)
    (broken,) = report["violations"]
    assert (broken["cause"], broken["driver"], broken["request"]) == expected
    assert broken["message"] in run("audit", "fleet.vrp", plan, status=1).stdout


def test_stated_profits_do_not_make_a_plan_fair():
    drivers = [{"id": n, "profit": 9, "trips": trips} for n, trips in enumerate(LOPSIDED, 1)]
    report = run_json("audit", "town.vrp", plan_file([], drivers=drivers), status=1)
    assert report["valid"] and not report["fair"]
    assert report["unfair_pairs"] == [
        {
            "driver": 2,
            "other": 1,
            "own": 2,
            "whole": 16,
            "reduced": 11,
            "removed": 4,
            "shortfall": 9,
        }
    ]
    assert "driver 1 earns 16, not 9" in report["notes"][0]


def test_stated_settings_are_noted_and_not_obeyed():
    plan = plan_file(LOPSIDED, fairness="none", settings={"shares": {"1": 8, "2": 1}})
    assert "The plan was made with shares" in run("audit", "town.vrp", plan, status=1).stdout
    run("audit", "town.vrp", plan, "--shares", "8,1")


@pytest.mark.parametrize(
    ("fairness", "status"), [("feq1", 0), ("fef1", 0), ("eq1", 1), ("ef1", 1), ("none", 0)]
)
def test_the_status_follows_the_notion_asked(fairness, status):
    plan = plan_file(([[1, 2, 3], [6]], [[4, 5]]))
    output = run(
        "audit", "fleet.vrp", plan, "--profit", "stops", "--fairness", fairness, status=status
    ).stdout
    assert "FEQ1: holds\nFEF1: holds\nEQ1: fails for 1 pair" in output


def test_each_route_is_a_driver_unless_the_fleet_is_named():
    save("plan.sol", "Route #1: 1 2 3\nRoute #2: 4\nRoute #3: 5 6\n")

    def profits(*arguments, status):
        report = run_json("audit", *arguments, status=status)
        return [driver["profit"] for driver in report["drivers"]]

    assert profits("town.vrp", "plan.sol", status=1) == [9, 5, 4]
    assert profits("town.vrp", "plan.sol", "--drivers", 4, status=1) == [9, 5, 4, 0]
    assert profits("town.vrp", "plan.sol", "--drivers", 2, status=0) == [9, 9]
    assert profits("fleet.vrp", "plan.sol", status=1) == [9, 5]
    assert profits("town.vrp", "plan.sol", "--shares", "2,1,1", status=0) == [9, 5, 4]
    assert fa.audit(fa.read("town.vrp"), "plan.sol").plan.profits == (9, 5, 4)


def test_a_common_pay_curve_reaches_every_driver_of_the_audit():
    save("plan.sol", "Route #1: 1 2 3\nRoute #2: 4\nRoute #3: 5 6\n")
    pay = ["cap 1", "1: cap 2"]
    assert max(fa.audit(fa.read("town.vrp", pay=pay), "plan.sol").plan.profits) == 2
    problem = fa.read("town.vrp", pay=pay, for_plan="plan.sol")
    assert fa.audit(problem, "plan.sol").plan.profits == (2, 1, 1)


def test_a_driver_whom_the_plan_leaves_out_is_idle():
    plan = plan_file([[[1, 2, 3], [4, 5, 6]]])
    assert "leaves out 1 of the fleet's 2" in run("audit", "fleet.vrp", plan, status=1).stdout
    run("audit", "fleet.vrp", plan, "--roster", plan)


def test_a_depot_inside_a_route_is_a_reload():
    save("plan.sol", "Route #1: 0 1 2 3 0 4 5 6 0\nCost 120\n")
    assert fa.audit(fa.read("town.vrp"), "plan.sol").plan.trips == (((0, 1, 2), (3, 4, 5)),)
    assert causes(fa.audit(fa.read("town.vrp", reloads=False), "plan.sol")) == ["extra_trip"]


@pytest.mark.parametrize(
    ("rounding", "cost", "true"),
    [
        ("nearest", "176", True),
        ("nearest", "1760", False),
        ("nearest", "176000", False),
        ("nearest", "1.76", False),
        ("dimacs", "176.5", True),
        ("dimacs", "1765", True),
        ("dimacs", "1766", False),
        ("thousandths", "176568", True),
        ("thousandths", "176569", False),
        ("none", "177", True),
        ("none", "176.57", True),
        ("none", "176.56", False),
        ("none", "176568", True),
        ("none", "176580", False),
    ],
)
def test_a_sol_cost_may_be_in_the_solvers_units(rounding, cost, true):
    # The straight legs add up to 120. The two diagonals are 14.1421 and 42.4264.
    save("plan.sol", f"Route #1: 1 4 0 5\nRoute #2: 2 3 6\nCost {cost}\n")
    audit = fa.audit(fa.read("town.vrp", rounding=rounding), "plan.sol")
    assert causes(audit) == ([] if true else ["false_cost"])


@pytest.mark.parametrize(("cost", "true"), [(360, True), (3.6, True), (4, False), (3.7, False)])
def test_a_cost_in_hundreds_is_held_to_the_same_precision(cost, true):
    costs = "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 4\nEOF"
    save("mixed.vrp", TOWN.replace("EOF", costs))
    save("plan.sol", f"{ARMS_SOL}Cost {cost}\n")
    assert fa.audit(fa.read("mixed.vrp"), "plan.sol").valid == true


def test_a_prize_collecting_cost_is_not_false_but_its_plan_is_incomplete():
    prizes = "PRIZE_SECTION\n1 0\n2 1\n3 1\n4 1\n5 1\n6 1\n7 15\nEOF"
    save("prizes.vrp", TOWN.replace("EOF", prizes))
    save("plan.sol", "Route #1: 1 2 3\nRoute #2: 4 5\nCost 115\n")
    audit = fa.audit(fa.read("prizes.vrp"), "plan.sol")
    assert causes(audit) == ["missing"] and "prizes" in audit.notes[0]


def test_a_plan_can_come_from_standard_input(folder):
    assert run_json("audit", "town.vrp", "-", stdin=ARMS_SOL)["cost"] == 120
    assert run_json("audit", "town.vrp", "-", stdin=(folder / plan_file(ARMS)).read_text())[
        "passed"
    ]


def test_the_account_tells_each_side_where_they_stand():
    plan = plan_file(LOPSIDED)
    short = run("audit", "town.vrp", plan, "--explain", 2, status=1).stdout
    assert short.startswith("Driver 2: you serve 1 request in 1 trip, drive 60 and earn 2")
    assert "not fair to you" in short and "still 11 without request 4: 9 more" in short
    ahead = run_json("audit", "town.vrp", plan, "--explain", 1, status=1)["explanation"]
    assert ahead[1:3] == ["Trip 1: 1, 2, 3.", "Trip 2: 4, 5."]
    assert ahead[-1] == "Your own bundle leaves 1 driver short."


def test_a_driver_can_be_named_and_hears_of_their_share():
    sheets = ("sample-requests", "--fleet", "sample-drivers")
    run("solve", *sheets, "--method", "paper", "--out", "plan.json")
    output = run("audit", *sheets, "plan.json", "--explain", "Morning van").stdout
    assert output.startswith("Driver V3 (Morning van)") and "Your share is 50%" in output


def test_a_failed_audit_still_writes_its_files(folder):
    outs = ("--out", "audit.json", "--out", "audit.html")
    printed = run_json("audit", "town.vrp", plan_file(LOPSIDED), *outs, status=1)
    assert load("audit.json") == printed
    assert "without request 4" in (folder / "audit.html").read_text(encoding="utf-8")


def test_python_takes_positions_as_trips_or_as_one_trip():
    town = fa.read("town.vrp")
    audit = fa.audit(town, [[[0], [1, 2]], [3, 4, 5]])
    assert audit and audit.plan.cost == 140
    assert fa.audit(town, audit.plan).plan.trips == audit.plan.trips
    assert causes(fa.audit(town, [[0, 1, 2], [3, 4, -1]])) == ["missing", "unknown"]


def test_a_request_moved_to_the_wrong_van_is_explained():
    stops = save("stops.csv", "id,x,y,Chilled?\nA,1,0,Yes\nB,2,0,No\n")
    fleet = save("vans.csv", "id,x,y,Fridge?\n1,0,0,No\n2,0,0,Yes\n")
    output = run("audit", stops, plan_file([[["A"]], [["B"]]]), "--fleet", fleet, status=1).stdout
    assert "may not serve 1 request of this plan, which needs the skill fridge." in output
