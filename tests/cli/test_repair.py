import pytest

from support.commands import ARMS, LOPSIDED, load, plan_file, run, run_json

SEARCH = ("--iterations", 300)


def holders(days):
    return {stop: n for n, trips in enumerate(days, 1) for trip in trips for stop in trip}


def test_a_fair_plan_comes_back_unchanged_even_if_it_is_dear():
    days = [[[2], [1], [3]], [[6, 4, 5]]]
    repaired = run_json("repair", "town.vrp", plan_file(days))
    assert [driver["trips"] for driver in repaired["drivers"]] == days
    assert (repaired["moves"], repaired["added_cost"]) == ([], 0)
    assert "The trips are unchanged" in run("repair", "town.vrp", "plan.json").stdout


def test_the_moves_and_the_added_cost_are_what_changed():
    plan = plan_file(LOPSIDED, day="monday")
    output = run("repair", "town.vrp", plan, *SEARCH, "--out", "fair.json").stdout
    repaired = load("fair.json")
    before, after = holders(LOPSIDED), holders(d["trips"] for d in repaired["drivers"])
    moves = [{"request": j, "from": before[j], "to": after[j]} for j in sorted(before)]
    assert repaired["moves"] == [move for move in moves if move["from"] != move["to"]]
    assert repaired["original_cost"] == 160 == repaired["cost"] - repaired["added_cost"]
    assert repaired["day"] == "monday"
    assert f"Moved: {len(repaired['moves'])} of 6 requests." in output
    assert "from driver 1 to driver 2" in output and ", from 160." in output
    run("audit", "town.vrp", "fair.json")


@pytest.mark.parametrize(
    ("days", "fault"),
    [
        (([[1, 2, 3]], [[4, 5]]), "Request 6 is not served"),
        (([[1, 2, 3]], [[4, 5, 6], [3]]), "Request 3 is served 2 times"),
        (([[1, 2, 3, 9]], [[4, 5, 6]]), "visits 9, which is no request"),
        (ARMS[::-1], "Driver 2 cannot serve request 1"),
        (([[1, 2, 3, 4, 5, 6]], []), "carries 18"),
        (([], [], [[1, 2, 3, 4, 5, 6]]), "Driver 3 is not in the fleet"),
    ],
)
def test_an_invalid_plan_is_mended_in_place_and_its_faults_are_listed(days, fault):
    plan = plan_file(days)
    assert fault in run("repair", "fleet.vrp", plan, *SEARCH, "--out", plan).stdout
    run("audit", "fleet.vrp", plan)


def test_a_plan_that_cannot_be_made_valid_ends_with_status_3():
    plan = plan_file([[[1, 2, 3], [4, 5, 6]]])
    result = run("repair", "town.vrp", plan, "--no-reloads", *SEARCH, status=3)
    assert "No valid plan exists" in result.stderr and "makes trip 2" in result.stdout
