"""With the drivers needed, as few work as can, and the days off go round."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.ledger import Ledger
from support.small_towns import interrupting, random_town, scattered


def needed(problem):
    return problem.replace(instance=replace(problem.instance, drivers_needed=True))


def shifts(profit="stops", seed=0, **options):
    """A day's work for about four of nine drivers."""
    terms = {"service_times": 30, "shifts": (0, 400), "profit": profit, **options}
    return needed(scattered(30, 9, seed, **terms))


def working(plan):
    return {driver for driver in range(plan.problem.num_drivers) if driver not in plan.off_duty}


@pytest.mark.parametrize("seed", range(4))
def test_no_fewer_drivers_have_a_valid_fair_plan(seed):
    town = random_town(seed, requests=5, drivers=4, capacities=[9] * 4, shifts=[65] * 4)
    plan = fa.solve(town.problem(drivers_needed=True), iterations=1500)
    idle = ([i for i, b in enumerate(o.bundles) if not b] for o in town.complete_options)
    pairs = zip(town.complete_options, idle, strict=True)
    most_off = max(len(off) for option, off in pairs if not town.gap(option.bundles, off))
    assert plan.as_asked and town.is_valid(plan) and not town.gap(plan.bundles, plan.off_duty)
    assert len(plan.off_duty) == most_off and not any(plan.trips[d] for d in plan.off_duty)


def test_where_nothing_limits_a_day_each_driver_counts_for_one_trip():
    plan = fa.solve(needed(scattered(20, 9, demands=1, capacities=6)), iterations=200)
    assert len(working(plan)) == 4 and plan.as_asked
    assert len(working(fa.solve(needed(scattered(20, 9)), iterations=50))) == 1


def test_large_vehicles_work_first_and_skills_stay_covered():
    allowed = np.ones((5, 21), dtype=bool)
    allowed[1:, 1] = False
    capacities = [2, 4, 10, 4, 10]
    problem = scattered(20, 5, demands=1, capacities=capacities, allowed=allowed, reloads=False)
    plan = fa.solve(needed(problem), fairness="none", iterations=500)
    assert working(plan) == {0, 2, 4} and plan.valid


@pytest.mark.parametrize(
    ("profit", "absence"), [("stops", "excuse"), ("hours", "excuse"), ("stops", "catch-up")]
)
def test_the_days_off_go_round_and_the_crew_stays_small(profit, absence):
    ledger, days_off, earned = None, Counter(), Counter()
    for day in range(5):
        problem = shifts(profit, seed=day, carry=ledger, absence=absence)
        plan = fa.solve(problem, keep_limits=absence != "excuse", iterations=400)
        assert plan.valid and not plan.left_out and len(plan.off_duty) >= 3
        assert absence != "excuse" or fa.audit(problem, plan).passed
        assert all(earned[d] <= earned[off] for d in working(plan) for off in plan.off_duty)
        earned.update(dict(enumerate(plan.profits)))
        days_off.update(plan.off_duty)
        ledger = plan.ledger
        assert ledger.totals() == {str(d + 1): earned[d] for d in range(9)}
    assert len(days_off) == 9 and max(days_off.values()) - min(days_off.values()) <= 2


def test_a_small_van_gets_its_turn_though_it_is_the_easiest_to_spare():
    terms = {"demands": 1, "capacities": [10, 10, 10, 2], "shares": "capacity", "reloads": False}
    ledger, crews = None, []
    for day in range(4):
        problem = needed(scattered(18, 4, day, carry=ledger, absence="excuse", **terms))
        plan = fa.solve(problem, iterations=300)
        assert plan.as_asked
        ledger = plan.ledger
        crews.append(working(plan))
    assert crews[0] == {0, 1} and max(map(len, crews)) == 3 and any(3 in crew for crew in crews)


def test_drivers_who_are_called_only_for_fairness_are_explained():
    """Each can serve five stops, and the first has had a day off."""
    terms = {"speed": 1e6, "service_times": 10, "shifts": (0, 51), "carry": [0] + [4] * 7}
    problem = needed(scattered(10, 8, **terms))
    plan = fa.solve(problem, iterations=500)
    assert plan.as_asked and plan.notes[0].startswith("4 drivers work where 2 could serve")
    assert "--absence excuse" in plan.notes[0]
    rota = fa.solve(problem.replace(absence="excuse"), iterations=200)
    assert rota.as_asked and rota.profits[:2] == (5, 5)
    for options in ({"keep_limits": True}, {"tolerance": 3}):
        assert working(fa.solve(problem, iterations=200, **options)) == {0, 1}


def test_an_excused_day_off_keeps_a_lead_from_the_days_worked():
    days = {"mon": {"1": 12, "2": 8, "3": 0}, "tue": {"1": 0, "2": 6, "3": 6}}
    ledger = Ledger({day: {d: Fraction(n) for d, n in got.items()} for day, got in days.items()})
    problem = scattered(3, 3, carry=ledger, absence="excuse")
    assert problem.carry == needed(problem).rota_carry == (12, 14, 6)
    assert needed(problem).carry == (18, 14, 16)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": 0},
        {"iterations": 5000, "progress": interrupting(0)},
        {"iterations": 500, "keep_limits": True},
        {"iterations": 500, "max_price": 2},
        {"iterations": 500, "fairness": "none"},
    ],
    ids=["no time", "ctrl-c", "limits first", "price", "no fairness"],
)
def test_a_roster_is_found_under_every_option(options):
    plan = fa.solve(shifts(), **options)
    assert plan.valid and not plan.left_out and len(plan.off_duty) >= 2


def test_a_curve_has_one_roster():
    curve = fa.price_curve(shifts("hours"), iterations=600)
    assert len({plan.off_duty for plan in curve}) == 1 and curve[-1].certificate.fair


def test_with_too_much_work_everybody_is_needed():
    problem = needed(scattered(30, 2, service_times=30, shifts=(0, 400)))
    plan = fa.solve(problem, iterations=300)
    assert not plan.off_duty and plan.advice[0].startswith("No valid plan exists")


def test_an_audit_judges_those_who_work(tmp_path):
    problem = shifts()
    plan = fa.solve(problem, iterations=500)
    everybody = problem.replace(instance=replace(problem.instance, drivers_needed=False))
    fa.write(plan, path := tmp_path / "plan.json")
    assert fa.audit(problem, plan.trips).passed and not fa.audit(everybody, plan.trips).passed
    audit = fa.audit(everybody, path)
    assert audit.passed and audit.plan.off_duty == plan.off_duty and "off duty" in audit.notes[0]
    assert not fa.repair(audit.plan).moves


def test_a_repair_sends_home_those_who_are_not_needed():
    problem = shifts()
    everybody = problem.replace(instance=replace(problem.instance, drivers_needed=False))
    given = fa.audit(problem, fa.solve(everybody, iterations=300).trips).plan
    repair = fa.repair(given, iterations=600)
    assert not given.off_duty and len(repair.plan.off_duty) >= 4 and repair.plan.as_asked
    assert not fa.repair(repair.plan, iterations=500).moves


def test_the_papers_algorithms_are_refused():
    with pytest.raises(fa.InputError, match="--drivers needed needs --method search"):
        fa.solve(shifts(), method="paper")
