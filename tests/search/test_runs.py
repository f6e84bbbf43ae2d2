"""Limits, seeds, threads and Ctrl-C."""

import signal
import subprocess
import sys

import pytest

import fair_assign_plugin as fa
from support.fleets import random_fleet

FLEET = random_fleet(
    0, requests=60, drivers=9, rules=["allowed", "dimensions", "depots"], kind="by driver"
)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("notion", ["feq1", "fef1"])
@pytest.mark.parametrize("timed", [False, True])
def test_the_same_seed_iterations_and_threads_give_the_same_plan(threads, notion, timed):
    fleet = random_fleet(1, requests=40, drivers=9, rules=["windows", "open"]) if timed else FLEET
    options = {"fairness": notion, "iterations": 1000, "seed": 7, "threads": threads}
    first, second = (fa.solve(fleet.problem(), **options) for _ in range(2))
    assert first.trips == second.trips
    assert first.run.iterations == 1000
    fleet.require_honest(first)


def test_another_seed_gives_another_plan():
    assert len({fa.assign(FLEET.problem(), iterations=50, seed=s).trips for s in range(3)}) == 3


def raise_interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("notion", ["feq1", "fef1"])
@pytest.mark.parametrize("press", [raise_interrupt, lambda: signal.raise_signal(signal.SIGINT)])
def test_ctrl_c_in_the_search_returns_a_fair_plan(threads, notion, press):
    def listener(progress):
        if progress.stage == "assign":
            press()

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        options = {"fairness": notion, "iterations": 10**6, "threads": threads}
        plan = fa.solve(FLEET.problem(), progress=listener, **options)
    finally:
        handler = signal.signal(signal.SIGINT, usual)
    assert handler is signal.default_int_handler
    assert plan.run.interrupted and plan.run.iterations < 10**6
    FLEET.require_honest(plan)


def test_ctrl_c_in_the_routing_leaves_the_other_drivers_in_their_first_order():
    def listener(progress):
        if progress.stage == "route":
            raise KeyboardInterrupt

    plan = fa.solve(FLEET.problem(), iterations=100, progress=listener)
    assert plan.run.interrupted
    assert plan.run.unrouted == sum(map(bool, plan.bundles)) - 1
    FLEET.require_honest(plan)


def test_progress_runs_forwards_and_its_cost_is_that_of_the_result():
    news = []
    assignment = fa.assign(FLEET.problem(), iterations=2000, progress=news.append)
    news = [progress for progress in news if progress.stage == "assign"]
    fractions = [progress.fraction for progress in news]
    assert fractions == sorted(fractions) and 0 <= fractions[0] < fractions[-1] <= 1
    assert news[-1].cost == sum(FLEET.cost(*day) for day in enumerate(assignment.trips))


def test_routing_moves_no_request_and_adds_no_cost():
    assignment = fa.assign(FLEET.problem(), iterations=0)
    plan = fa.route(assignment)
    assert tuple(tuple(sorted(bundle)) for bundle in plan.bundles) == assignment.bundles
    for driver, (before, after) in enumerate(zip(assignment.trips, plan.trips, strict=True)):
        assert FLEET.cost(driver, after) <= FLEET.cost(driver, before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fairness": "eq1"}, "unknown fairness 'eq1'"),
        ({"method": "magic"}, "unknown method 'magic'"),
        ({"method": "paper", "fairness": "none"}, "always fair"),
        ({"time_limit": -1}, "cannot be negative"),
        ({"iterations": 1.5}, "iterations is 1.5"),
        ({"seed": -1}, "seed is -1"),
        ({"threads": 0}, "threads is 0"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(fa.InputError, match=message):
        fa.solve(fa.read("sample"), **options)


def test_the_papers_method_never_loads_numba():
    script = """
import sys
import fair_assign_plugin as fa
for notion in ("feq1", "fef1"):
    assert fa.solve(fa.read("sample"), method="paper", fairness=notion).certificate
    assert fa.assign(fa.Problem([1, 2], drivers=2), fairness=notion).certificate
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
