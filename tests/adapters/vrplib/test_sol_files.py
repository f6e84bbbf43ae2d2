import pytest
import vrplib

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.text import read_text, source_name
from fair_assign_plugin.adapters.vrplib.sol_files import parse_solution, solution_text
from support.vrp import TINY, edited, extended, refusal, saved

# The depot is node 3, so the requests are visits 0, 1 and 3, and a reload is visit 2.
MIXED = extended(
    "CAPACITY_SECTION\n1 5\n2 6\n3 7\n4 8",
    edited(
        "1 0\n2 4\n3 5\n4 6\nDEPOT_SECTION\n1",
        "1 4\n2 5\n3 0\n4 6\nDEPOT_SECTION\n3",
        edited("CAPACITY : 10\n", ""),
    ),
)
DAYS = ((), ((1,), (0,)), (), ((2,),))
TEXT = "Route #1:\nRoute #2: 1 2 0\nRoute #3:\nRoute #4: 3\nCost 24\n"


def read_solution(path):
    return parse_solution(read_text(path), source_name(path))


def routes(folder, text):
    return {route.number: route.visits for route in read_solution(saved(folder, text)).routes}


def test_drivers_idle_drivers_and_reloads_survive_a_round_trip(tmp_path):
    problem = fa.read(saved(tmp_path, MIXED))
    assert solution_text(fa.audit(problem, DAYS).plan) == TEXT
    audit = fa.audit(problem, saved(tmp_path, TEXT, "plan.sol"))
    assert audit.valid and audit.plan.trips == DAYS


def test_vrplib_reads_what_is_written(tmp_path):
    fa.write(fa.audit(fa.read(saved(tmp_path, MIXED)), DAYS).plan, tmp_path / "plan.sol")
    found = vrplib.read_solution(tmp_path / "plan.sol")
    assert found == {"routes": [[], [1, 2, 0], [], [3]], "cost": 24}


def test_a_roster_keeps_the_numbers_of_its_vehicles(tmp_path):
    instance, roster = saved(tmp_path, MIXED), saved(tmp_path, TEXT, "roster.sol")
    plan = fa.audit(fa.read(instance, roster=roster), roster).plan
    assert plan.problem.driver_ids == (2, 4)
    assert solution_text(plan) == TEXT


def test_a_solved_plan_reads_back_at_its_cost(tmp_path):
    problem = fa.read(saved(tmp_path, TINY), drivers=1)
    plan = fa.solve(problem, method="paper")
    audit = fa.audit(problem, saved(tmp_path, solution_text(plan), "plan.sol"))
    assert len(plan.trips[0]) > 1
    assert audit.passed and (audit.plan.trips, audit.claimed_cost) == (plan.trips, plan.cost)


@pytest.mark.parametrize(
    "text",
    [
        "Route #1: 3 1\nRoute #2: 2\nCost 7",
        "route 2 : 2\r\nROUTE #1 :\t3, 1 # the long one\r\ncost: 7.0\r\nTime 0.3\r\n",
        "Instance name : tiny\nRoutes: 2\nSolution\nRoute  1 : 3 1\nRoute  2 : 2\n",
        "Route #0: 3 1\nRoute #1: 2\n",
        "Route #1: 3 1\nRoute #2: 2\n".encode("utf-16"),
    ],
)
def test_solutions_as_solvers_print_them(tmp_path, text):
    assert routes(tmp_path, text) == {1: (3, 1), 2: (2,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Cost 7", "it has no routes"),
        ("Route #1: 1 x", 'line 1: a visit of route 1 is "x"'),
        ("Route #1: 1 -2", 'line 1: a visit of route 1 is "-2"'),
        ("Route #1: 1\nRoute #1: 2", "line 2: route 1 is already on line 1"),
        ("Route #1: 1\n2 3", 'line 2: found "2 3"'),
        ("Route #1 1 2", "line 1: found"),
        ("Route #1: 1\nCost nan", 'line 2: the cost is "nan"'),
        ("TOUR_SECTION\n0 1 2 -1", "line 1: expected a tour of node ids from 1"),
        ("TOUR_SECTION\n1 2 -1\n2 1 -1", "line 3: a second tour"),
    ],
)
def test_malformed_solutions(tmp_path, text, message):
    assert refusal(tmp_path, text, read_solution).startswith(message)
