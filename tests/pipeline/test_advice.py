"""Advice names the real cause first, the option that it names mends it, and proofs are true."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Stop
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.pipeline.proofs import cannot_keep_up, impossibility, too_much_work
from support.small_towns import random_town, scattered


def short_shift(**options):
    return scattered(20, 2, speed=100, service_times=15, shifts=[(0, 120), (0, 540)], **options)


def changed(problem, drivers=None, requests=None):
    instance = problem.instance
    fleet = tuple(map(drivers, instance.drivers)) if drivers else instance.drivers
    wanted = tuple(map(requests, instance.requests)) if requests else instance.requests
    return problem.replace(instance=replace(instance, drivers=fleet, requests=wanted))


def test_a_short_shift_is_shown_to_need_shares():
    plan = fa.solve(short_shift(), iterations=300)
    cause, mend, *rest = plan.advice
    assert cause.startswith("No valid plan is fair: the shift of driver 1 allows at most 8 stops")
    assert "--shares shift" in mend and "--keep-limits" in rest[-1]
    assert not any("longer search" in tip for tip in plan.advice)
    assert fa.solve(short_shift(shares="shift"), iterations=300).as_asked


def test_the_same_cause_is_named_when_limits_come_first():
    plan = fa.solve(short_shift(), keep_limits=True, iterations=300)
    assert plan.valid and not plan.as_asked and "--shares shift" in plan.advice[1]
    assert fa.solve(short_shift(), tolerance=plan.certificate.gap, iterations=300).as_asked


def test_a_small_vehicle_is_shown_to_need_shares():
    problem = scattered(20, 2, demands=1, capacities=[4, 20], reloads=False)
    cause, mend, *_ = fa.solve(problem, iterations=300).advice
    assert "one trip of driver 1" in cause and "--shares capacity" in mend
    assert fa.solve(problem.replace(shares="capacity"), iterations=300).as_asked


def test_too_much_work_is_not_blamed_on_fairness():
    plan = fa.solve(scattered(20, 2, demands=1, capacities=9, reloads=False), iterations=300)
    assert plan.advice[0].startswith("No valid plan exists") and "--reloads" in plan.advice[1]
    assert not any("--shares" in tip or "--tolerance" in tip for tip in plan.advice)


def test_catching_up_is_named():
    ledger = Ledger({"mon": {"1": Fraction(9), "2": Fraction(9)}, "tue": {"1": Fraction(18)}})
    terms = {"speed": 100, "service_times": 15, "shifts": (0, 200), "carry": ledger}
    problem = scattered(20, 2, **terms)
    plan = fa.solve(problem, iterations=300)
    assert not plan.valid and any("--absence excuse" in tip for tip in plan.advice[:2])
    assert fa.solve(problem.replace(absence="excuse"), iterations=300).as_asked


def test_fairness_is_named_where_a_plan_without_it_is_valid():
    """One far request takes a whole shift, and the others lie the opposite way."""
    points = [(0, 0), (49, 0), *((-10, y) for y in range(5))]
    problem = fa.from_arrays(coordinates=points, drivers=2, max_duration=100)
    plan = fa.solve(problem, iterations=2000)
    assert plan.advice[0].startswith("Fairness is what stands in the way")
    assert "--tolerance" in plan.advice[0] and plan.run.iterations == 2000
    assert fa.solve(problem, tolerance=3, iterations=500).as_asked


def test_a_limit_on_stops_is_counted():
    def limited(*most):
        return changed(scattered(10, 2), lambda d: replace(d, max_stops=most[d.id - 1]))

    assert "may make 9 stops in all, but the requests have 10" in impossibility(limited(4, 5))
    assert "the stop limit of driver 1" in impossibility(limited(3, math.inf))
    assert impossibility(limited(5, 5)) is impossibility(limited(3, 9), "none") is None


def test_shipments_and_collections_do_not_add_up_like_deliveries():
    problem = scattered(6, 1, demands=2, capacities=6, reloads=False)
    assert impossibility(problem)

    def shipped(request):
        return replace(request, pickup=Stop(id=f"p{request.id}", location=0))

    def half_collected(request):
        return replace(request, demand=(0,), collection=(2,)) if request.id > 3 else request

    for change in (shipped, half_collected):
        assert impossibility(changed(problem, requests=change)) is None
    assert impossibility(changed(problem, requests=lambda r: replace(r, collection=(2,))))


@pytest.mark.parametrize("tolerance", [0, 1])
def test_every_proof_is_true(tolerance):
    proved = {"none is valid": 0, "none is fair": 0}
    for seed in range(0, 150, 3):
        town = random_town(
            seed,
            drivers=2,
            points=[(0, 0), *((seed % 2, 0) for _ in range(6))],
            capacities=[5 + seed % 4, 12 + seed % 17],
            shifts=[10 + seed % 7, 14 + seed % 43],
        )
        problem = town.problem()
        if too_much_work(problem):
            proved["none is valid"] += 1
            assert not town.complete_options
        elif cannot_keep_up(problem, Fraction(tolerance)):
            proved["none is fair"] += 1
            assert all(option.gap > tolerance for option in town.complete_options)
    assert all(proved.values()), proved
