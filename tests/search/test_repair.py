"""Repair mends whatever it is given, and says truly what it moved."""

import random

import pytest

import fair_assign_plugin as fa
from support.fleets import random_fleet
from support.settings import KINDS, random_bundles

SPOILS = {
    "at random": lambda bundles: bundles,
    "all to one driver": lambda b: [[j for bundle in b for j in bundle], *[[]] * (len(b) - 1)],
    "nothing served": lambda bundles: [[] for _ in bundles],
    "some missing": lambda bundles: [bundle[1:] for bundle in bundles],
    "repeated in a trip": lambda bundles: [bundle * 2 for bundle in bundles],
    "repeated by others": lambda bundles: [bundle + bundles[0] for bundle in bundles],
}


def holders(bundles):
    return {(j, driver) for driver, bundle in enumerate(bundles) for j in bundle}


@pytest.mark.parametrize("spoil", SPOILS)
@pytest.mark.parametrize("notion", ["feq1", "fef1", "none"])
def test_a_broken_plan_comes_back_fair(spoil, notion):
    for kind in KINDS:
        seed = f"{spoil} {notion} {kind}"
        fleet = random_fleet(seed, requests=10, drivers=3, kind=kind)
        bundles = SPOILS[spoil](random_bundles(random.Random(seed), 3, 10))
        given = fa.audit(fleet.problem(), bundles).plan
        limit = {"time_limit": 0} if kind == "money" else {"iterations": 100}
        repair = fa.repair(given, fairness=notion, **limit)
        fleet.require_honest(repair.plan)
        changed = holders(bundles) ^ holders(repair.plan.bundles)
        assert {move.request for move in repair.moves} == {j for j, _ in changed}


def test_a_valid_fair_plan_is_unchanged_however_dear():
    plan = fa.solve(fa.read("sample"), method="paper")
    repair = fa.repair(plan, iterations=500)
    assert (repair.plan.trips, repair.moves, repair.added_cost) == (plan.trips, (), 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_nearly_fair_plan_keeps_most_of_its_requests(threads):
    fleet = random_fleet(3, requests=60, drivers=6, rules=[])
    problem = fleet.problem().replace(profit="stops")
    first, second, *others = map(list, fa.solve(problem, iterations=5000).bundles)
    given = fa.audit(problem, [first + second[:2], second[2:], *others]).plan
    assert not given.certificate.fair
    repair = fa.repair(given, iterations=2000, threads=threads)
    assert [len(bundle) for bundle in repair.plan.bundles] == [10] * 6
    assert 2 <= len(repair.moves) <= 15
