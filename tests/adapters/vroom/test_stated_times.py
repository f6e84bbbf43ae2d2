"""An answer keeps its own times where they can be driven."""

import copy

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.vroom.route_costs import rounded_cost
from support.vroom_inputs import random_input, real_vroom

CHOICES = ("breaks", "windows", "several windows", "speeds")
DAY = {
    "vehicles": [
        {
            "id": 7,
            "start_index": 0,
            "end_index": 0,
            "time_window": [0, 5000],
            "breaks": [{"id": 4, "service": 30, "time_windows": [[0, 3000]]}],
        }
    ],
    "jobs": [{"id": 1, "location_index": 1, "service": 100, "time_windows": [[1000, 1100]]}],
    "matrices": {"car": {"durations": [[0, 60], [60, 0]]}},
}


def answer_with(start=0, rest=(20, 0), job=(90, 910), end=1160):
    steps = [{"type": "start", "arrival": start}]
    if rest:
        steps.append({"type": "break", "id": 4, "arrival": rest[0], "waiting_time": rest[1]})
    steps.append({"type": "job", "id": 1, "arrival": job[0], "waiting_time": job[1]})
    return {"routes": [{"vehicle": 7, "steps": [*steps, {"type": "end", "arrival": end}]}]}


def audited(problem, answer):
    audit = fa.audit(problem, answer)
    return audit.plan, [note for note in audit.notes if "stated times" in note]


def without_distance_at_breaks(routes):
    routes = copy.deepcopy(routes)
    for step in (step for route in routes for step in route["steps"] if step["type"] == "break"):
        step.pop("distance", None)
    return routes


def test_the_real_vrooms_answers_are_kept_arrival_by_arrival_and_at_their_cost():
    retimed = 0
    for seed in range(80):
        document = random_input(seed, always=CHOICES)
        theirs, problem = real_vroom(document), fa.read(document, profit="stops")
        plan, notes = audited(problem, theirs)
        ours = fa.to_dict(plan)
        assert plan.valid and not notes, seed
        routes = map(without_distance_at_breaks, (ours["routes"], theirs["routes"]))
        assert next(routes) == next(routes), seed
        assert rounded_cost(plan) == (theirs["summary"]["cost"], 0), seed
        assert fa.to_dict(audited(problem, ours)[0])["routes"] == ours["routes"], seed
        retimed += any("own" in note for note in plan.notes)
    assert retimed > 40


def test_stated_times_change_neither_the_hours_nor_a_repair():
    plan, notes = audited(fa.read(DAY), answer_with())
    (day,) = plan.schedules
    assert (day.departure, day.breaks[0].start, day.visits[0].arrival) == (0, 20, 90)
    assert not notes and day.hours == plan.profits[0] == 220
    assert "repair gives the times" in plan.notes[-1]
    (repaired,) = fa.repair(plan, iterations=10).plan.schedules
    assert repaired.finish - repaired.departure == 220


@pytest.mark.parametrize("seed", range(4))
def test_our_own_answer_keeps_its_schedules(seed):
    problem = fa.read(random_input(seed, always=CHOICES))
    solved = fa.solve(problem, iterations=50)
    plan, notes = audited(problem, fa.to_dict(solved))
    assert plan.schedules == solved.schedules and not notes


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"job": (89, 911)}, "reaches job 1 at 90, not at 89"),
        ({"end": 1200}, "reaches the end at 1160, not at 1200"),
        ({"job": (90, 0), "end": 250}, "is at job 1 at 90, outside its time window"),
        ({"rest": (60, 2990)}, "is at break 4 at 3050, outside its time window"),
        ({"rest": None}, "does not take each break once, in order"),
    ],
)
def test_times_that_cannot_be_driven_are_named_and_replaced(changes, expected):
    plan, (note,) = audited(fa.read(DAY), answer_with(**changes))
    assert note.endswith(f"driver 7 {expected}.")
    assert plan.valid and plan.schedules[0].departure == 940
