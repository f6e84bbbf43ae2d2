"""The checker against a brute-force reading of the definitions."""

import random
from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.checker import extra_work
from support.definitions import additive, feasible_and_complete, gap, unfair_pairs
from support.settings import KINDS, random_bundles, random_setting

CASES = [(notion, False) for notion in ("feq1", "fef1", "eq1", "ef1", "strict")]
CASES += [("feq1", True), ("eq1", True), ("strict", True)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("notion", "weighted"), CASES)
def test_any_assignment_is_judged_as_the_definitions_say(kind, notion, weighted):
    verdicts = set()
    for seed in range(25):
        setting = random_setting(seed, kind, weighted=weighted)
        problem = setting.problem()
        if not problem.weighted:  # equal shares and carry leave the amounts as plain profits
            setting = setting._replace(arguments={})
        bundles = random_bundles(random.Random(seed), problem.num_drivers, problem.num_requests)
        expected = setting.unfair_pairs(notion, bundles)
        certificate = fa.check(problem, bundles, fairness=notion)
        pairs = certificate.unfair_pairs()
        assert {(pair.driver, pair.other): pair.shortfall for pair in pairs} == expected
        assert certificate.num_unfair_pairs == len(expected)
        worst = sorted(expected.values(), reverse=True)
        assert [pair.shortfall for pair in pairs] == worst
        assert [pair.shortfall for pair in certificate.unfair_pairs(limit=2)] == worst[:2]
        sound = feasible_and_complete(bundles, setting.feasible)
        assert bool(certificate) == (sound and not expected)
        assert certificate.gap == gap(expected, setting.arguments.get("shares"))
        if expected:
            for part, passes in ((1, True), (Fraction(999, 1000), False)):
                allowed = fa.check(
                    problem, bundles, fairness=notion, tolerance=part * certificate.gap
                )
                assert (allowed.fair, allowed.within_tolerance) == (False, passes)
                assert bool(allowed) == (sound and passes)
                assert not str(allowed).startswith("Fair")
        verdicts.add(certificate.fair)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("notion", ["feq1", "fef1"])
def test_the_evidence_for_every_pair_can_be_recomputed(kind, notion):
    for seed in range(10):
        setting = random_setting(seed, kind)
        assignment = fa.assign(setting.problem(), fairness=notion)
        for i, own in enumerate(assignment.bundles):
            for k, theirs in enumerate(assignment.bundles):
                pair = assignment.certificate.pair(i, k)
                counted = [j for j in theirs if setting.feasible[i][j]]
                valuer = i if notion == "fef1" else k
                assert pair.removed in (counted or [None])
                assert pair.own == setting.profit(i, own)
                assert pair.whole == setting.profit(valuer, counted)
                rest = [j for j in counted if j != pair.removed]
                assert pair.reduced == setting.profit(valuer, rest) <= pair.own


@pytest.mark.parametrize("kind", ["by driver", "curve", "subadditive"])
@pytest.mark.parametrize(("notion", "weighted"), CASES)
def test_the_bulk_reads_agree_with_the_single_pairs(kind, notion, weighted):
    for seed in range(8):
        problem = random_setting(seed, kind, weighted=weighted).problem()
        drivers = list(range(problem.num_drivers))
        bundles = random_bundles(random.Random(seed), len(drivers), problem.num_requests)
        certificate = fa.check(problem, bundles, fairness=notion)
        margins = certificate.margins(drivers[::-1])[::-1, ::-1]
        for i, rival in enumerate(certificate.rivals()):
            pairs = [certificate.pair(i, k) for k in drivers if k != i]
            claims = {
                pair.other: pair.own - pair.reduced for pair in pairs if pair.removed is not None
            }
            assert claims.get(rival) == min(claims.values(), default=None)
            found = {k: margins[i, k] for k in drivers if not np.isnan(margins[i, k])}
            assert found == pytest.approx({k: float(margin) for k, margin in claims.items()})


FRIDGE = fa.Problem([1] * 6, feasible=[[1] * 6, [1, 1, 1, 1, 0, 0]], drivers=["Priya", "Mo"])


def test_work_that_only_one_driver_can_do_is_extra_under_feq1():
    lopsided, even = [[0, 1, 4, 5], [2, 3]], [[0, 4, 5], [1, 2, 3]]
    assert fa.check(FRIDGE, lopsided) and not fa.check(FRIDGE, lopsided, fairness="strict")
    note = extra_work(FRIDGE, lopsided)
    assert note.startswith("Driver Priya carries extra work, and earns 4 where driver Mo earns 2")
    assert "--fairness strict" in note
    assert extra_work(FRIDGE, even) is extra_work(FRIDGE, lopsided, tolerance=1) is None


@pytest.mark.parametrize("notion", ["feq1", "fef1", "strict"])
def test_requests_left_out_are_not_missing_and_a_day_off_is_no_claim(notion):
    problem, bundles = fa.Problem([1] * 5, drivers=3), [[0, 1], [2, 3], []]
    assert not fa.check(problem, bundles, fairness=notion, left_out=[4])
    assert not fa.check(problem, bundles, fairness=notion, off_duty=[2])
    certificate = fa.check(problem, bundles, fairness=notion, left_out=[4], off_duty=[2])
    assert certificate and certificate.pair(2, 0).holds and not certificate.gap
    working = fa.check(problem, [[0, 1, 2, 3], [4], []], fairness=notion, off_duty=[1, 2])
    assert working.num_unfair_pairs == 1


def test_serving_nothing_is_not_called_fair():
    assert "Fair" not in str(fa.check(fa.Problem([1], feasible=[[0], [0]]), [[], []]))


def test_values_that_vanish_in_rounding_are_not_certified_in_silence():
    with pytest.warns(UserWarning, match="3 of the values are rounded to 0"):
        problem = fa.Problem([1e12, 3e-9, 3e-9, 3e-9], feasible=[[1, 1, 1, 1], [0, 1, 1, 1]])
    assert str(fa.check(problem, [[0, 1, 2, 3], []])).endswith("as given, the gap is 6e-09.")


def test_values_that_vanish_get_one_warning_with_a_map_too():
    values, line = [1e12, 3e-9], [(0, 0), (1, 0), (2, 0)]
    for make in (
        lambda: fa.from_arrays(drivers=1, coordinates=line, profit=[0, *values]),
        lambda: (
            fa.from_arrays(drivers=1, coordinates=line)
            .replace(profit=values)
            .replace(shares="equal")
        ),
    ):
        with pytest.warns(UserWarning, match="1 of the values is rounded to 0") as caught:
            make()
        assert len(caught) == 1


@pytest.mark.parametrize("notion", ["feq1", "fef1", "strict"])
@pytest.mark.parametrize("curve", [None, fa.PayCurve(bonuses={3: 5})])
def test_a_caveat_comes_exactly_where_rounding_hides_a_gap(notion, curve):
    caveats = 0
    for seed in range(150):
        chance = random.Random(seed)
        # The last request, which nobody can serve, leaves three decimals for the others.
        values = [[1 + chance.randint(-6, 6) / 10**4 for _ in range(7)] + [1e12] for _ in range(2)]
        feasible = [[chance.random() < 0.9 for _ in range(7)] + [False] for _ in range(2)]
        bundles = [[0, 1, 2], [3, 4, 5, 6]]
        problem = fa.Problem(values, feasible=feasible, pay=curve)

        def profit(driver, bundle, values=values):
            total = additive(values)(driver, bundle)
            return total + 5 * bool(curve and total >= 3)

        certificate = fa.check(problem, bundles, fairness=notion)
        hidden = certificate.fair and unfair_pairs(notion, bundles, profit, feasible)
        assert bool(certificate.caveat) == bool(hidden)
        caveats += bool(hidden)
    assert caveats


PROBLEM = fa.Problem([5, 5, 5, 5, 9], feasible=[[1, 1, 1, 1, 0], [0, 1, 1, 1, 0]])


@pytest.mark.parametrize("notion", ["feq1", "fef1"])
@pytest.mark.parametrize(
    ("bundles", "causes", "feasible", "complete", "fair"),
    [
        ([[0, 1], [2, 3]], [], True, True, True),
        ([[0, 1], [2]], ["missing"], True, False, True),
        ([[0, 1], [1, 2, 3]], ["repeated"], True, False, True),
        ([[0, 1, 1], [2, 3]], ["repeated"], True, False, True),
        ([[1, 2], [0, 3]], ["forbidden"], False, True, True),
        ([[0, 1, 4], [2, 3]], ["forbidden"], False, True, True),
        ([[0, 1, 2, 3], []], [], True, True, False),
    ],
)
def test_a_spoiled_assignment_is_rejected(notion, bundles, causes, feasible, complete, fair):
    found = fa.check(PROBLEM, bundles, fairness=notion)
    assert [violation.cause for violation in found.violations] == causes
    assert (found.feasible, found.complete, found.fair) == (feasible, complete, fair)
    assert bool(found) == (feasible and complete and fair)


def test_decimal_money_ties_exactly():
    assert fa.check(fa.Problem([0.3, 0.1, 0.2, 5], drivers=2), [[0], [1, 2, 3]])


def test_there_is_no_tolerance_unless_one_is_given():
    problem = fa.Problem([0.3, 0.1, 0.200000000001, 5], drivers=2)
    (pair,) = fa.check(problem, [[0], [1, 2, 3]]).unfair_pairs()
    assert pair.shortfall == Fraction(1, 10**12)
    assert str(pair).endswith("1e-12 more.")


def test_a_verdict_names_the_drivers_the_request_and_the_amount():
    problem = fa.Problem([41, 46, 50], drivers=["Ana", "Bo"], requests=["x", "y", "z"])
    assert str(fa.check(problem, [[0], [1, 2]])) == (
        "Not fair (FEQ1) in 1 pair of drivers. The worst: Driver Ana earns 41. From requests that "
        "driver Ana could serve, driver Bo earns 96, and still 46 without request z: 5 more."
        " The gap is 5."
    )


def test_thousands_of_drivers_are_counted_without_listing_their_pairs():
    bundles = [[2 * i, 2 * i + 1] for i in range(2000)] + [[]] * 2000
    certificate = fa.check(fa.Problem(range(1, 4001), drivers=4000), bundles)
    # Driver i earns 4i + 3, and driver k still 2k + 1 without the larger request.
    among_the_busy = sum(max(1999 - (2 * i + 1), 0) for i in range(2000))
    assert certificate.num_unfair_pairs == 2000 * 2000 + among_the_busy
    assert certificate.unfair_pairs(limit=1)[0].shortfall == 3999


@pytest.mark.parametrize(
    ("bundles", "message"),
    [
        ([[0]], "1 bundles were given for 2 drivers"),
        ([[0], [5]], "driver 2 holds 5"),
        ([[-1], []], "driver 1 holds -1"),
        ([[0.5], []], "driver 1 holds 0.5"),
        ([["a"], []], "driver 1 holds a"),
        ([0, 1], "a list of request positions for each driver"),
        ([[[0], 1], []], "a list of request positions for each driver"),
        (None, "a list of request positions for each driver"),
    ],
)
def test_malformed_bundles_are_refused(bundles, message):
    with pytest.raises(fa.InputError, match=message):
        fa.check(PROBLEM, bundles)


def test_an_unknown_notion_or_driver_is_refused():
    with pytest.raises(fa.InputError, match="unknown fairness 'efx'"):
        fa.check(PROBLEM, [[], []], fairness="efx")
    with pytest.raises(fa.InputError, match="positions from 0 to 1"):
        fa.check(PROBLEM, [[], []]).pair(0, 2)
