"""The guarantee for the strict notion, against a separate reading of the definitions."""

import random
from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.hand_overs import BundleMover, hand_over, strict_min_max
from fair_assign_plugin.fairness.min_max import feasible_min_max
from support import definitions
from support.settings import KINDS, random_setting


def lopsided(setting, chance):
    """Each request with a feasible driver, most of them with the first."""
    bundles = [[] for _ in setting.feasible]
    for request, column in enumerate(zip(*setting.feasible, strict=True)):
        if able := [driver for driver, can in enumerate(column) if can]:
            bundles[chance.choice([able[0], able[0], chance.choice(able)])].append(request)
    return bundles


class Whimsical(BundleMover):
    """The proof holds for any choice, so this one chooses at random."""

    def __init__(self, seed):
        self.chance, self.moves = random.Random(seed), 0

    def givers(self, days, taker, candidates):
        return [self.chance.choice(candidates)]

    def ranked(self, days, giver, taker, requests):
        self.moves += 1
        return self.chance.sample(requests, len(requests))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_any_choices_end_strict_or_within_the_tolerance(kind, weighted):
    moves = 0
    for seed in range(40):
        setting, mover = random_setting(seed, kind, weighted=weighted), Whimsical(seed)
        start = [(tuple(bundle),) for bundle in lopsided(setting, mover.chance)]
        tolerance = Fraction(seed % 2 * 5, 2)
        days = hand_over(setting.problem(), start, mover, tolerance)
        bundles = [[request for trip in day for request in trip] for day in days]
        assert definitions.feasible_and_complete(bundles, setting.feasible)
        failures = setting.unfair_pairs("strict", bundles)
        assert definitions.gap(failures, setting.arguments.get("shares")) <= tolerance
        again = Whimsical(seed)
        assert hand_over(setting.problem(), days, again, tolerance) == days
        assert not again.moves
        moves += mover.moves
    assert moves > 30


@pytest.mark.parametrize("kind", KINDS)
def test_algorithm_1_needs_the_hand_overs_to_be_strict(kind):
    mended = 0
    for seed in range(60):
        setting = random_setting(seed, kind, weighted=seed % 2)
        bundles = strict_min_max(setting.problem())
        setting.require_guarantee("strict", bundles)
        setting.require_guarantee("feq1", bundles)
        mended += bool(setting.unfair_pairs("strict", feasible_min_max(setting.problem())))
    assert mended


def test_the_tolerance_is_used_and_not_overshot():
    days = hand_over(fa.Problem([1] * 10, drivers=2), [(tuple(range(10)),), ()], tolerance=3)
    assert [sum(map(len, day)) for day in days] == [7, 3]


def test_a_difference_too_small_for_floats_is_still_mended():
    problem = fa.Problem([1, 1, 1], drivers=2, carry=[10**30 + Fraction(1, 10), 10**30])
    assert hand_over(problem, [((0, 1),), ((2,),)]) == [((1,),), ((2, 0),)]


def test_requests_that_are_left_out_stay_out():
    assert hand_over(fa.Problem([1] * 5, drivers=2), [((0, 3),), ()]) == [((3,),), ((0,),)]


def test_a_function_that_falls_is_refused():
    problem = fa.Problem(lambda d, b: len(b) * 9 if d == 0 else len(b) % 2, drivers=2, requests=5)
    with pytest.raises(fa.InputError, match="driver 2 is not monotone"):
        hand_over(problem, [((0, 1, 2, 3),), ((4,),)])


def test_evening_out_takes_hardly_more_hand_overs_than_it_must():
    problem, mover = fa.Problem([1] * 2000, drivers=20), Whimsical(0)
    ends = [5 * driver * driver for driver in range(21)]
    days = [(tuple(range(ends[driver], ends[driver + 1])),) for driver in range(20)]
    surplus = sum(max(len(day[0]) - 100, 0) for day in days)
    assert {len(day[0]) for day in hand_over(problem, days, mover)} == {100}
    assert mover.moves <= 1.05 * surplus
