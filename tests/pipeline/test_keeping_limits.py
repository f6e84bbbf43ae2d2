"""With limits first, a plan is always valid, and says truly why it leaves anything out."""

from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.pipeline import left_out
from support.small_towns import interrupting, random_town, scattered

WORDS = {"overload": "overload", "late": "time window", "overtime": "day too long"}


def crowded(profit="stops"):
    return scattered(40, 3, service_times=20, shifts=(0, 300), profit=profit)


def losses(town, left):
    return sum(town.priorities[j] for j in left), len(left)


@pytest.mark.parametrize("seed", range(10))
def test_priorities_come_first_then_numbers_then_the_gap_then_cost(seed):
    town = random_town(seed, tight=True, drivers=2)
    plan = fa.solve(town.problem(), keep_limits=True, iterations=1000)
    assert plan.valid and town.is_valid(plan)
    found = losses(town, plan.left_out), town.gap(plan.bundles), plan.cost
    assert found == min((losses(town, o.left_out), o.gap, o.cost) for o in town.options)
    assert plan.as_asked == (not plan.left_out and not found[1] and any(plan.bundles))
    assert bool(plan.advice) == (not plan.as_asked)


def test_each_reason_names_limits_that_stand_in_the_way():
    seen = set()
    for seed in range(15):
        town = random_town(seed, tight=True, drivers=2)
        plan = fa.solve(town.problem(), keep_limits=True, iterations=0)
        for request, reason in plan.left_out.items():
            faults = [
                town.faults(driver, (*bundle[:at], request, *bundle[at:]))
                for driver, bundle in enumerate(plan.bundles)
                for at in range(len(bundle) + 1)
                if town.can_serve(driver, request)
            ]
            named = {cause for cause, words in WORDS.items() if words in reason}
            assert all(faults) and named and named <= set().union(*faults)
            assert set.intersection(*faults) <= named
            assert plan.unassigned[request] == reason
            seen |= named
    assert seen == set(WORDS)


def test_a_large_plan_gets_reasons_without_trying_every_place(monkeypatch):
    monkeypatch.setattr(left_out, "_MOST_WORK", 100)
    plan = fa.solve(crowded(), keep_limits=True, iterations=100)
    assert len(plan.left_out) > 10
    assert set(plan.left_out.values()) == {
        "no driver has room for it: it would make the day too long"
    }


@pytest.mark.parametrize("profit", ["stops", "hours"])
@pytest.mark.parametrize("limit", ["time", "ctrl-c", "iterations", "price"])
def test_the_plan_is_valid_at_any_limit(profit, limit):
    options = {
        "time": {"time_limit": 0},
        "ctrl-c": {"iterations": 5000, "progress": interrupting(0)},
        "iterations": {"iterations": 500},
        "price": {"iterations": 500, "max_price": 1},
    }[limit]
    plan = fa.solve(crowded(profit), keep_limits=True, **options)
    assert plan.valid and plan.left_out and all(plan.left_out.values()) and not plan.as_asked
    assert max(day.finish for day in plan.schedules) <= 300
    assert sorted([*plan.left_out, *sum(plan.bundles, ())]) == list(range(40))


def test_a_source_can_put_limits_first():
    problem = crowded()
    problem = problem.replace(instance=replace(problem.instance, limits_first=True))
    assert fa.solve(problem, iterations=100).left_out
    assert not fa.solve(problem, keep_limits=False, iterations=100).valid
    assert not fa.solve(problem, method="paper").valid


def test_an_audit_tells_left_out_from_missing(tmp_path):
    problem = crowded()
    plan = fa.solve(problem, keep_limits=True, iterations=300)
    fa.write(plan, path := tmp_path / "plan.json")
    for source in (plan, path):
        audit = fa.audit(problem, source)
        assert audit.valid and audit.plan.left_out == plan.left_out
        assert "do not count as missing" in audit.notes[0]
        assert not fa.audit(problem, source, keep_limits=False).valid
    assert {violation.cause for violation in fa.audit(problem, plan.trips).violations} == {
        "missing"
    }
    assert fa.audit(problem, plan.trips, keep_limits=True).valid


def test_an_audit_says_when_nothing_stood_in_the_way():
    audit = fa.audit(scattered(3, 1), [[0, 1]], keep_limits=True)
    assert "it would fit driver 1's day" in audit.plan.left_out[2]


def test_a_repair_drops_what_cannot_be_driven_and_adds_what_can():
    late = fa.solve(crowded(), iterations=300)
    repair = fa.repair(late, keep_limits=True, iterations=500)
    assert not late.valid and repair.plan.valid
    assert {move.request for move in repair.moves if move.target is None} == {*repair.plan.left_out}
    assert not fa.repair(repair.plan, iterations=100).plan.left_out

    short = fa.audit(scattered(3, 1), [[0, 1]], keep_limits=True).plan
    assert fa.repair(short, keep_limits=True, iterations=100).plan.as_asked


def test_routing_keeps_what_was_left_out():
    assignment = fa.assign(crowded(), keep_limits=True, iterations=300)
    plan = fa.route(assignment)
    assert plan.valid and plan.left_out == assignment.left_out != {}


@pytest.mark.parametrize("keep_limits", [False, True])
def test_a_run_that_serves_nothing_is_not_fair(keep_limits):
    plan = fa.solve(scattered(4, 2, demands=5, capacities=1), keep_limits=keep_limits, iterations=9)
    assert plan.valid and not plan.as_asked and "Fair" not in repr(plan)
    assert "exceeds the capacity" in plan.advice[0]
