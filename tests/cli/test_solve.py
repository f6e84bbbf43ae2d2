import json
import signal
from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.cli import summary
from fair_assign_plugin.model.budget import Budget
from fair_assign_plugin.pipeline import solving
from fair_assign_plugin.pipeline.notes import notes
from support.commands import FLEET, TOWN, load, plan_file, run, run_json, save

PAPER = ("--method", "paper")
SEARCH = ("--iterations", 300)
SHEETS = ("sample-requests", "--fleet", "sample-drivers")


def test_the_first_command_of_a_new_user_gives_a_fair_plan():
    output = run("solve", "sample").stdout
    assert output.startswith("sample: 60 requests, 6 drivers\n")
    assert "\nFair (FEQ1)" in output


def test_the_table_shows_each_drivers_day():
    lines = run("solve", "town.vrp", *SEARCH).stdout.splitlines()
    rows = [line.split() for line in lines]
    header = rows.index(["Driver", "Stops", "Trips", "Time", "Distance", "Load", "Profit"])
    assert rows[header + 2 : header + 4] == [[n, "3", "1", "60", "60", "9", "9"] for n in "12"]
    assert "Cost: 120, in 2 trips. Profit is demand. Each driver earns 9." in lines


def column(output, title):
    """The cells under a title of the table of drivers."""
    header, _, *rows = output.split("\n\n")[1].splitlines()
    end = header.index(title) + len(title)
    return [row[:end].split()[-1] for row in rows]


def test_drivers_who_differ_are_shown_with_what_they_could_serve():
    assert column(run("solve", "fleet.vrp", *PAPER).stdout, "Could serve") == ["6", "5"]


def test_the_figures_of_a_column_have_the_same_decimals():
    output = run("solve", "town.vrp", *PAPER, "--shares", "1,1.25").stdout
    assert column(output, "Share") == ["80%", "100%"]
    assert column(output, "Standing") == ["11.25", "9.00"]
    assert "the standing: profit / share." in output


def test_drivers_whom_the_router_had_no_time_for_are_counted(monkeypatch):
    monkeypatch.setattr(solving, "LEAST_ROUTING_SECONDS", 0)
    output = run("solve", "town.vrp", *PAPER, "--time-limit", 0, "--out", "plan.json").stdout
    assert "Time ran out before the router reached 2 drivers." in output
    assert load("plan.json")["run"]["unrouted"] == 2


def test_time_running_out_is_said_once_where_a_note_says_it(capsys):
    plan = fa.solve(fa.read("town.vrp", profit="driven"), iterations=0)
    late = replace(plan, run=replace(plan.run, unrouted=2))
    summary.verdict(replace(late, notes=notes(late)))
    assert capsys.readouterr().out.count("Time ran out") == 1


def test_a_late_plan_of_the_papers_algorithm_points_to_the_search():
    windows = "".join(f"{node} 0 {30 if node > 1 else 99}\n" for node in range(1, 8))
    save("timed.vrp", TOWN.replace("EOF", f"TIME_WINDOW_SECTION\n{windows}EOF"))
    output = run("solve", "timed.vrp", *PAPER, "--drivers", 2, status=3).stdout
    assert "(--method search)" in output and "A longer search" not in output
    run("solve", "timed.vrp", *SEARCH, "--drivers", 2)


@pytest.mark.parametrize(
    ("default", "option"),
    [
        ("drivers: 2,", "--drivers=2"),
        ("profit: demand,", "--profit=demand"),
        ("rounding: nearest,", "--rounding=nearest"),
        ("reloads: on,", "--reloads"),
        ("time limit: 0.3 s", "--time-limit=1"),
    ],
)
def test_a_default_is_printed_unless_its_option_is_given(default, option):
    assert f"\n  {default}" in run("solve", "town.vrp", *PAPER).stdout
    assert f"\n  {default.split(':')[0]}" not in run("solve", "town.vrp", *PAPER, option).stdout


def test_the_gap_is_to_the_repriced_routes_and_not_to_the_cost_line():
    save("town.sol", "Route #1: 1 2\nRoute #2: 4 5 6\nRoute #3: 3\nCost 1\n")
    assert "re-priced): 160. This plan: -25.00%." in run("solve", "town.vrp", *SEARCH).stdout


@pytest.mark.parametrize(
    ("published", "options"),
    [
        ("Route #1: 1 2 3\nRoute #2: 4 5\n", ()),
        ("Route #1: 1 2 3 4 5 6\n", ()),
        ("Route #1: 1 2 3 9\nRoute #2: 4 5 6\n", ()),
        ("Route #1: 1 2\nRoute #2: 4 5 6\nRoute #3: 3\n", ("--no-reloads",)),
        ("not a plan", ()),
    ],
)
def test_there_is_no_gap_to_a_plan_under_other_rules(published, options):
    save("town.sol", published)
    assert "Published" not in run("solve", "town.vrp", *PAPER, *options).stdout


def test_an_impossible_problem_is_named_before_the_search_and_still_gets_a_plan(monkeypatch):
    monkeypatch.setattr(Budget, "report", lambda *_: print("working", flush=True))
    options = ("--drivers", 1, "--no-reloads", "--out", "plan.json")
    result = run("solve", "town.vrp", *PAPER, *options, status=3)
    proof, work, *_ = result.output.splitlines()
    assert proof.startswith("Warning: No valid plan exists") and "need 18" in proof
    assert work == "working"
    assert "Driver 1 makes trip 2" in result.stdout and "--reloads" in result.stdout
    plan = load("plan.json")
    assert not plan["valid"] and plan["certificate"]["complete"]


def test_a_request_that_nobody_can_serve_is_listed_with_its_reason():
    save("heavy.vrp", TOWN.replace("\n5 5\n", "\n5 11\n"))
    output = run("solve", "heavy.vrp", *PAPER, "--out", "plan.json").stdout
    assert "request 4: its demand of 11 exceeds the capacity" in output
    assert [request["id"] for request in load("plan.json")["unassigned"]] == [4]
    run("audit", "heavy.vrp", "plan.json")


def test_an_instance_can_come_from_standard_input():
    assert run_json("solve", "-", *PAPER, stdin=FLEET)["instance"] == "town"


def test_the_same_seed_and_iterations_give_the_same_plan():
    first, second = (run_json("solve", "sample", *SEARCH, "--seed", 7) for _ in range(2))
    assert first["drivers"] == second["drivers"]
    assert (first["settings"]["seed"], first["settings"]["iterations"]) == (7, 300)


def test_ctrl_c_prints_and_writes_the_best_plan_so_far(monkeypatch):
    def press_once(budget, _progress):
        if not budget.interrupt.is_set():
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Budget, "report", press_once)
    output = run("solve", "sample", "--time-limit", 600, "--out", "plan.json").stdout
    assert "Interrupted: this is the best plan found so far." in output
    assert load("plan.json")["run"]["interrupted"]
    run("audit", "sample", "plan.json")


def test_a_roster_keeps_only_the_drivers_who_work_and_their_ids():
    roster = plan_file([[], [[1]], [], [[2]], [[3]], []], "roster.json")
    outs = ("--out", "plan.json", "--out", "plan.sol")
    plan = run_json("solve", "sample", *PAPER, "--roster", roster, *outs)
    assert [driver["id"] for driver in plan["drivers"]] == [2, 4, 5]
    for name in ("plan.json", "plan.sol"):
        assert run_json("audit", "sample", name, "--roster", name)["drivers"] == plan["drivers"]


def test_a_large_fleet_shows_its_extremes():
    output = run("solve", "sample-uniform", *PAPER, "--drivers", 35, "--out", "plan.json").stdout
    shown = [
        int(line.split()[6])
        for line in output.splitlines()
        if len(line.split()) == 7 and line.split()[6].isdigit()
    ]
    profits = sorted(driver["profit"] for driver in load("plan.json")["drivers"])
    assert shown == profits[:8] + profits[-8:]
    assert "19 more drivers" in output


def test_the_second_router_is_used_on_request():
    pytest.importorskip("pyvrp")
    plan = run_json("solve", "town.vrp", *SEARCH, "--router", "pyvrp")
    assert (plan["settings"]["router"], plan["cost"]) == ("pyvrp", 120)


@pytest.mark.parametrize(
    ("name", "signature"),
    [
        ("plan.JSON", b'"format": 1'),
        ("plan.sol", b"Route #1:"),
        ("plan.csv", b"Bakery"),
        ("plan.geojson", b"FeatureCollection"),
        ("plan.svg", b"<svg"),
        ("plan.png", b"\x89PNG"),
        ("plan.html", b"<html"),
    ],
)
def test_the_ending_chooses_the_format(name, signature, folder):
    assert f"Wrote {name}" in run("solve", *SHEETS, *PAPER, "--out", name).stderr
    assert signature in (folder / name).read_bytes()


def test_the_sheet_options_reach_the_reader(folder):
    (folder / "r.csv").write_bytes("id;demand;value\nŁódź;1;1,500\n".encode("cp1250"))
    save("d.csv", "id,start,capacity\nvan,depot,5\n")
    (folder / "km.csv").write_bytes("from,depot,Łódź\ndepot,0,7\nŁódź,9,0\n".encode("cp1250"))
    options = ("--matrix", "km.csv", "--decimal", ",", "--encoding", "cp1250")
    plan = run_json("solve", "r.csv", "--fleet", "d.csv", *options, *PAPER)
    (driver,) = plan["drivers"]
    assert (plan["cost"], driver["profit"], driver["trips"]) == (16, 1.5, [["Łódź"]])


@pytest.mark.parametrize(
    ("option", "minutes"), [(("--speed", 20), 30), (("--durations", "minutes.csv"), 70)]
)
def test_travel_times_come_from_a_speed_or_a_table(option, minutes):
    save("r.csv", "id,x,y,latest\ndepot,0,0,\nshop,10,0,12:00\n")
    save("d.csv", "id,start,shift_start\nvan,depot,08:00\n")
    save("minutes.csv", "from,depot,shop\ndepot,0,70\nshop,90,0\n")
    (driver,) = run_json("solve", "r.csv", "--fleet", "d.csv", *option, *PAPER)["drivers"]
    assert driver["arrivals"] == [[8 * 60 + minutes]]


def test_json_on_standard_output_is_the_plan_file_and_nothing_else():
    result = run("solve", "town.vrp", *PAPER, "--json", "--out", "plan.json")
    assert json.loads(result.stdout) == load("plan.json")


def test_compile_says_where_the_result_lies(monkeypatch, folder):
    monkeypatch.setattr("fair_assign_plugin.search.compiling.compile_all", lambda _: folder)
    assert run("compile").stdout == f"The compiled search is in {folder}\n"
