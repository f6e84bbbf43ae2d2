"""Algorithms 1 and 2: the guarantee, their steps, and the edge cases."""

import random
from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from support.definitions import additive
from support.settings import KINDS, Setting, random_setting

BOTH = pytest.mark.parametrize("notion", ["feq1", "fef1"])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("notion", "weighted"), [("feq1", False), ("fef1", False), ("feq1", True)])
def test_the_result_is_feasible_complete_and_fair(kind, notion, weighted):
    for seed in range(50):
        setting = random_setting(seed, kind, weighted=weighted)
        assignment = fa.assign(setting.problem(), fairness=notion, method="paper")
        setting.require_guarantee(notion, assignment.bundles)
        earned = [setting.profit(*owned) for owned in enumerate(assignment.bundles)]
        assert list(assignment.profits) == earned


def printed_algorithm_1(profit, feasible):
    vehicles = list(range(len(feasible)))
    remaining = [j for j, column in enumerate(zip(*feasible, strict=True)) if any(column)]
    bundles = [[] for _ in vehicles]
    while remaining:
        i = min(vehicles, key=lambda k: profit(k, bundles[k]))
        if options := [j for j in remaining if feasible[i][j]]:
            bundles[i].append(max(options, key=lambda j: profit(i, [*bundles[i], j])))
            remaining.remove(bundles[i][-1])
        else:
            vehicles.remove(i)
    return tuple(tuple(sorted(bundle)) for bundle in bundles)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "curve"])
def test_algorithm_1_is_the_printed_one_with_ties_to_the_first(kind):
    for seed in range(30):
        setting = random_setting(seed, kind)
        expected = printed_algorithm_1(setting.profit, setting.feasible)
        assert fa.assign(setting.problem()).bundles == expected


def test_algorithm_1_passes_over_a_long_run_of_taken_requests():
    # Driver 2 earns nothing, so takes the first 600 before driver 1 has a second turn.
    problem = fa.Problem([[1] * 603, [0] * 603], feasible=[[1] * 603, [1] * 601 + [0, 0]])
    assert fa.assign(problem).bundles == ((0, 601, 602), tuple(range(1, 601)))


@BOTH
def test_the_array_path_agrees_with_the_same_profit_as_a_function(notion):
    for seed in range(40):
        setting = random_setting(seed, "money")
        asked = fa.Problem(setting.profit, feasible=setting.feasible)
        expected = fa.assign(asked, fairness=notion).bundles
        assert fa.assign(setting.problem(), fairness=notion).bundles == expected


def test_algorithm_2_swaps_along_a_cycle_and_returns_what_cannot_be_served():
    # Driver 1 gets requests 0 and 1, and driver 2 request 2. They envy each other and swap;
    # driver 2 cannot serve request 0, which goes back to the pool and then to driver 1.
    problem = fa.Problem([[1, 1, 9], [0, 9, 1]], feasible=[[1, 1, 1], [0, 1, 1]])
    assert fa.assign(problem, fairness="fef1").bundles == ((0, 2), (1,))


@BOTH
def test_a_larger_problem(notion):
    chance = random.Random(0)
    values = [[chance.randrange(100) for _ in range(90)] for _ in range(12)]
    feasible = [[chance.random() < 0.6 for _ in row] for row in values]
    setting = Setting(additive(values), feasible, {"profit": values})
    setting.require_guarantee(notion, fa.assign(setting.problem(), fairness=notion).bundles)


@BOTH
@pytest.mark.parametrize("as_function", [False, True])
@pytest.mark.parametrize(
    ("values", "options", "sizes", "unassigned"),
    [
        pytest.param([], {"drivers": 2}, [0, 0], [], id="no requests"),
        pytest.param([1, 2], {"drivers": 0}, [], [0, 1], id="no drivers"),
        pytest.param([], {"drivers": 0}, [], [], id="nothing at all"),
        pytest.param([3, 4], {"drivers": 4}, [1, 1, 0, 0], [], id="more drivers"),
        pytest.param([0, 0, 0], {"drivers": 2}, [3, 0], [], id="zero profits"),
        pytest.param([1, 1, 1], {"feasible": [[1, 0, 1]] * 2}, [1, 1], [1], id="unservable"),
        pytest.param([1, 1], {"feasible": [[0, 0], [1, 1]]}, [0, 2], [], id="useless driver"),
    ],
)
def test_edge_cases(notion, as_function, values, options, sizes, unassigned):
    profit = (lambda _, bundle: sum(values[j] for j in bundle)) if as_function else values
    assignment = fa.assign(fa.Problem(profit, requests=len(values), **options), fairness=notion)
    assert [len(bundle) for bundle in assignment.bundles] == sizes
    assert list(assignment.unassigned) == unassigned
    assert assignment.certificate


def test_shares_give_work_in_proportion():
    assignment = fa.assign(fa.Problem([1] * 70, drivers=3, shares=[2, 1, 0.5]))
    assert assignment.profits == (40, 20, 10)


def test_whoever_was_short_is_first():
    assignment = fa.assign(fa.Problem([0.1] * 7, drivers=2, carry=[10.3, 10]))
    assert assignment.profits == (Fraction(2, 10), Fraction(5, 10))


@BOTH
@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (-1, "cannot be negative"),
        (float("nan"), "expected a finite number"),
        (float("inf"), "expected a finite number"),
        (None, "expected a finite number"),
        ("3", "expected a finite number"),
        (0.5, r"not monotone: 1 for the bundle \(0,\)"),
    ],
)
def test_a_bad_function_is_refused_with_the_bundle(notion, answer, message):
    problem = fa.Problem(lambda _, b: answer if len(b) == 2 else len(b), drivers=1, requests=2)
    with pytest.raises(fa.InputError, match=message) as refusal:
        fa.assign(problem, fairness=notion)
    assert "the bundle (0, 1) (request ids 1, 2)" in str(refusal.value)


def test_a_function_that_dips_only_where_a_rival_looks_is_refused():
    def profit(driver, bundle):
        return 100 if driver == 0 and len(bundle) > 1 and 0 not in bundle else len(bundle)

    with pytest.raises(fa.InputError, match=r"100 for the bundle \(2, 4\) .* only 3 for"):
        fa.assign(fa.Problem(profit, feasible=[[1] * 8, [0] + [1] * 7]))


def spiky(seed):
    """One per request, but far more for a few bundles."""
    return lambda driver, bundle: len(bundle) * (9 if hash((seed, driver, bundle)) % 6 == 0 else 1)


@BOTH
def test_a_function_that_is_not_monotone_is_refused_or_does_no_harm(notion):
    outcomes = set()
    for seed in range(300):
        feasible = random_setting(seed, "common").feasible
        setting = Setting(spiky(seed), feasible, {"profit": spiky(seed)})
        try:
            setting.require_guarantee(notion, fa.assign(setting.problem(), fairness=notion).bundles)
            outcomes.add("fair")
        except fa.InputError as refusal:
            outcomes.add("refused" if "not monotone" in str(refusal) else str(refusal))
    assert outcomes == {"fair", "refused"}
