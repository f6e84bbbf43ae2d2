"""What the drawings say of fairness is what the definitions say."""

import random

import numpy as np
import pytest

from fair_assign_plugin.model.given.pay import PayCurve
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.certificate import Certificate
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.pair_matrix import cell_colours
from support import definitions
from support.reports import FAIR, UNFAIR, plan_of, square


def random_case(seed, notion, kind):
    """A plan that may hold forbidden and repeated requests, and its shortfalls by brute force."""
    rng = random.Random(seed)
    drivers, requests = range(rng.randint(1, 5)), range(rng.randint(1, 8))
    values = [[rng.choice([0, 0.1, 0.2, 0.3, 1, 4]) for _ in requests] for _ in drivers]
    values = values if seed % 2 else [values[0]] * len(drivers)
    feasible = [[seed % 3 == 0 or rng.random() < 0.7 for _ in requests] for _ in drivers]
    bundles = [[j for j in requests if rng.random() < 0.35] for _ in drivers]
    caps = [rng.randint(1, 4) for _ in drivers]
    summed = definitions.additive(values)

    def capped(driver, bundle):
        return min(summed(driver, bundle), caps[driver])

    weights = {}
    if not notion.endswith("ef1") and seed % 5 < 2:
        weights = {
            "shares": [rng.choice([0.5, 1, 3]) for _ in drivers],
            "carry": [rng.choice([0, 0.1, 2]) for _ in drivers],
        }
    pay = [PayCurve(cap=cap) for cap in caps] if kind == "curve" else None
    problem = Problem(
        capped if kind == "callable" else values, feasible=feasible, pay=pay, **weights
    )
    profit = summed if kind == "additive" else capped
    expected = definitions.unfair_pairs(notion, bundles, profit, feasible, **weights)
    return plan_of(problem, [[bundle] for bundle in bundles], notion), expected


@pytest.mark.parametrize("kind", ["additive", "curve", "callable"])
@pytest.mark.parametrize("notion", ["feq1", "fef1", "eq1", "ef1", "strict"])
def test_levels_and_matrix_match_the_definitions(notion, kind):
    verdicts = set()
    for seed in range(40):
        plan, expected = random_case(seed, notion, kind)
        claims, drivers = Claims(plan), list(range(plan.problem.num_drivers))
        matrix = claims.matrix(drivers)
        failing = {(i, k): -matrix[i, k] for i, k in np.argwhere(matrix < 0).tolist()}
        weight = max(plan.problem.shares) if plan.problem.weighted else 1
        assert failing == pytest.approx({at: float(weight * n) for at, n in expected.items()})
        assert max(0, -min(claims.margins)) == plan.certificate.gap
        for i in drivers:
            worst = max((amount for (j, _), amount in expected.items() if j == i), default=0)
            assert max(-claims.margins[i], 0) == weight * worst
            pairs = [plan.certificate.pair(i, k) for k in drivers]
            assert claims.levels[i] == weight * max(
                (p.reduced for p in pairs if p.other != i), default=0
            )
            blank = [pair.removed is None or pair.other == i for pair in pairs]
            assert np.isnan(matrix[i]).tolist() == blank
        assert bool(claims.bands) == (not expected and not np.isnan(matrix).all())
        for i, (low, high) in enumerate(claims.bands):
            assert claims.levels[i] <= low <= high <= claims.own[i]
        verdicts.add(bool(expected))
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("options", "trips", "notion", "bands"),
    [
        ({}, [[[0, 1]], [[2, 3]]], "feq1", [(3, 3), (3, 3)]),
        ({}, FAIR, "feq1", [(2, 5), (2, 5)]),
        ({}, FAIR, "fef1", [(2, 5), (2, 5)]),
        ({}, UNFAIR, "feq1", []),
        ({"drivers": 1}, [[[0, 1, 2, 3]]], "feq1", []),
        ({"shares": [1, 2]}, FAIR, "feq1", [(2, 5), (2, 5)]),
        ({"carry": [0, 1]}, FAIR, "feq1", [(3, 5), (3, 5)]),
        # Of the other's 4 + 3 + 2, the second driver could serve only the 2.
        ({"allowed": [[1, 1, 1, 1, 1], [1, 0, 0, 1, 1]]}, UNFAIR, "feq1", [(0, 9), (0, 1)]),
    ],
)
def test_drivers_who_see_bundles_alike_share_a_band(options, trips, notion, bands):
    assert list(Claims(plan_of(square(**options), trips, notion)).bands) == bands


def test_a_cut_down_matrix_keeps_the_worst_pair():
    bundles = [[2 * driver, 2 * driver + 1] for driver in range(40)]
    bundles[31] += [*bundles[17], *bundles[5][1:]]
    bundles[17], bundles[5] = [], bundles[5][:1]
    claims = Claims(plan_of(Problem([1] * 80, drivers=40), [[bundle] for bundle in bundles]))
    assert claims.most_telling(3) == [17, 5, 31]


def test_drivers_with_their_own_values_do_not_cost_a_pair_each(monkeypatch):
    values = np.random.default_rng(0).integers(1, 50, (60, 180))
    plan = plan_of(Problem(values), [[range(3 * i, 3 * i + 3)] for i in range(60)], "fef1")
    asked, pair = [], Certificate.pair
    monkeypatch.setattr(Certificate, "pair", lambda *given: asked.append(given) or pair(*given))
    assert (Claims(plan).matrix(list(range(60))) < 0).sum() == plan.certificate.num_unfair_pairs
    assert len(asked) <= 2 * 60


def test_the_least_failure_is_red_and_darker_than_any_claim_that_holds():
    barely, worst, level, safest = cell_colours(np.array([[-1e-9, -100, 0, 100]]))[0]
    assert barely[0] > barely[1] and level[1] > level[0]
    assert worst.sum() < barely.sum() < safest.sum() < level.sum()
