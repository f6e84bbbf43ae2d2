from support import definitions
from support.commands import FLEET, run, run_json, save


def test_yes_comes_with_an_assignment_that_meets_the_definition():
    decision = run_json("exists", "fleet.vrp", "--notion", "ef1")
    bundles = [[request - 1 for request in driver["requests"]] for driver in decision["drivers"]]
    feasible = [[True] * 6, [False] + [True] * 5]
    profit = definitions.additive([[4, 3, 2, 5, 2, 2]] * 2)
    assert (decision["answer"], decision["notion"]) == ("yes", "ef1")
    assert definitions.feasible_and_complete(bundles, feasible)
    assert not definitions.unfair_pairs("ef1", bundles, profit, feasible)
    assert "Driver 2 earns 9: " in run("exists", "fleet.vrp").stdout


def test_no_and_unknown_are_answers_too_and_are_told_apart():
    save("narrow.vrp", FLEET.replace("2 3 4 5 6 7\nEOF", "2 7\nEOF"))
    assert "No: no feasible, complete assignment is EQ1." in run("exists", "narrow.vrp").stdout
    assert run_json("exists", "narrow.vrp")["drivers"] is None
    assert run_json("exists", "narrow.vrp", "--time-limit", 0)["answer"] == "unknown"
    assert run_json("exists", "narrow.vrp", "--shares", "9,1")["answer"] == "yes"
