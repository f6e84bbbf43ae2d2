"""Against the real VROOM, on random inputs that mix its fields."""

from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.vroom.peer import solve_fleet
from fair_assign_plugin.adapters.vroom.route_costs import rounded_cost
from fair_assign_plugin.model.results.schedule import schedule
from support.rich_days import rich_instance
from support.vroom_inputs import check_answer, random_input, real_vroom

pytest.importorskip("vroom", reason='needs pip install ".[vroom]"')


def comparable(answer):
    summary = {key: value for key, value in answer["summary"].items() if key != "computing_times"}
    unassigned = sorted(answer["unassigned"], key=lambda task: (task["type"], task["id"]))
    return answer["code"], summary, unassigned, answer["routes"]


def worked(route):
    steps = route["steps"]
    resting = sum(step["service"] for step in steps if step["type"] == "break")
    return steps[-1]["arrival"] - steps[0]["arrival"] - resting


def test_its_answers_are_ours_key_for_key_where_there_is_one_best_timetable():
    for seed in range(60):
        document = random_input(seed, without=("breaks", "several windows"))
        theirs = real_vroom(document)
        audit = fa.audit(fa.read(document), theirs)
        ours = fa.to_dict(audit.plan)
        assert not audit.violations, seed
        assert comparable(ours) == comparable(theirs), seed
        assert ours.keys() - theirs.keys() == {"fair_assign"}


def test_its_answers_are_valid_at_their_cost_where_breaks_and_windows_leave_a_choice():
    for seed in range(60):
        document = random_input(seed, always=("breaks", "windows", "several windows"))
        theirs = real_vroom(document)
        check_answer(document, theirs)  # which tests the independent reading too
        audit = fa.audit(fa.read(document), theirs)
        assert not audit.violations, seed
        assert rounded_cost(audit.plan) == (theirs["summary"]["cost"], 0), seed
        check_answer(document, fa.to_dict(audit.plan))
        for route in theirs["routes"]:
            assert audit.plan.schedules[route["vehicle"]].hours < worked(route) + 1, seed


def peer_days(problem):
    trips = solve_fleet(problem, time_limit=None)
    return [schedule(problem.instance, *day) for day in enumerate(trips)]


def test_as_a_peer_it_does_as_well_as_on_the_input_itself():
    own = through_us = 0
    for seed in range(25):
        document = random_input(seed, without=("priorities",))
        days = peer_days(fa.read(document))
        assert not any(day.violations for day in days), seed
        routes = real_vroom(document)["routes"]
        if sum(len(day.visits) for day in days) == sum(
            "job" in s for r in routes for s in r["steps"]
        ):
            own += sum(route["cost"] for route in routes)
            through_us += sum(day.cost for day in days)
    assert own > 50_000 and through_us == pytest.approx(own, rel=0.02)


def test_as_a_peer_it_keeps_every_constraint_or_names_it():
    solved, named = 0, set()
    for seed in range(60):
        instance = rich_instance(seed, 6, 2)
        if seed % 2:
            lacks = {"depot": None, "time_cost": 0, "max_duration": float("inf")}
            instance = replace(
                instance,
                drivers=tuple(replace(driver, **lacks) for driver in instance.drivers),
                requests=tuple(replace(request, release=0) for request in instance.requests),
                reloads=False,
                deliveries_first=False,
            )
        if not (problem := fa.Problem("stops", instance=instance)).servable.any():
            continue
        try:
            days = peer_days(problem)
        except fa.InputError as error:
            named |= set(str(error).removeprefix("the VROOM peer cannot express ").split("; "))
        else:
            assert not any(day.violations for day in days), seed
            solved += any(day.visits for day in days)
    assert solved >= 15 and {"release times", "a cost per hour worked"} <= named


def test_as_a_peer_it_gives_reloading_drivers_their_trips():
    problem = fa.from_arrays(
        coordinates=[[0, 0], [0, 3], [0, 4], [5, 0], [-6, 0]],
        demands=[0, 1, 1, 2, 2],
        capacities=[2],
    )
    (day,) = peer_days(problem)
    assert (day.cost, len(day.loads), day.violations) == (30, 3, ())
