"""Random problems that mix every constraint, through each entry point, against a simulation."""

import math
import random
from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given import feasibility
from fair_assign_plugin.pipeline.proofs import impossibility
from support.rich_days import Simulation, random_day, rich_instance

PROFITS = ("stops", "hours", "driven", "demand")


def problem_of(seed, **changes):
    instance = rich_instance(seed, requests=7, drivers=3, metric=seed % 3 > 0)
    return fa.Problem(PROFITS[seed % 4], instance=replace(instance, **changes))


def broken(plan):
    days = ((driver, day) for driver, day in enumerate(plan.trips) if day)
    return set().union(*(Simulation(plan.problem.instance, *driven).broken for driven in days))


def require_accounted_for(plan):
    served = [request for bundle in plan.bundles for request in bundle]
    assert sorted([*served, *plan.unassigned]) == list(range(7)) and all(plan.unassigned.values())
    assert plan.valid == (not broken(plan)) and bool(plan.advice) == (not plan.as_asked)
    assert not any(plan.trips[driver] for driver in plan.off_duty)


@pytest.mark.parametrize("seed", range(15))
def test_limits_are_kept_and_the_audit_agrees(seed):
    problem = problem_of(seed, drivers_needed=seed % 5 == 0)
    plan = fa.solve(problem, keep_limits=True, iterations=100)
    require_accounted_for(plan)
    audit = fa.audit(problem, plan)
    assert plan.valid and audit.valid and audit.plan.cost == plan.cost
    assert not any("would fit" in reason for reason in audit.plan.left_out.values())
    if not plan.left_out:
        assert impossibility(problem, "none") is None
    if plan.as_asked:
        assert audit.passed and impossibility(problem) is None


@pytest.mark.parametrize("seed", range(24, 36))
def test_any_plan_is_repaired(seed):
    problem, chance = problem_of(seed), random.Random(seed)
    holders = [chance.randrange(4) for _ in range(7)]
    bundles = ([r for r, holder in enumerate(holders) if holder == driver] for driver in range(3))
    days = [random_day(chance, problem.instance, bundle, tidy=False) for bundle in bundles]
    plan = fa.repair(fa.audit(problem, days).plan, iterations=100).plan
    require_accounted_for(plan)
    assert not plan.left_out
    assert plan.certificate.fair or (problem.measures_days and seed % 3 == 0)


@pytest.mark.parametrize("seed", range(48, 96, 4))
def test_the_router_makes_no_day_worse(seed):
    assignment = fa.assign(problem_of(seed), method="paper")
    given, plan = fa.route(assignment, time_limit=0), fa.route(assignment)
    require_accounted_for(plan)
    assert not (broken(given) | broken(plan)) & {"order", "overload"}
    for before, after in zip(given.schedules, plan.schedules, strict=True):
        assert before.violations or (not after.violations and after.cost <= before.cost)


def test_a_valid_day_proves_a_way_that_the_bounded_search_missed(monkeypatch):
    monkeypatch.setattr(feasibility, "_EFFORT_FOR_UNSERVED", 0)
    legs = [[0, 5, math.inf], [5, 0, 3], [6, 3, 0]]
    problem = fa.from_arrays(legs, drivers=1)
    audit = fa.audit(problem, [[0, 1]])
    assert list(problem.unservable) == [1] and audit.passed and not audit.plan.unassigned
    assert not fa.repair(audit.plan).moves
    assert not fa.audit(problem.replace(feasible=[[True, False]]), [[0, 1]]).valid
