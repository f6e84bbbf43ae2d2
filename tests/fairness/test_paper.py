"""The paper's examples and theorems give the results that it states."""

import pytest

import fair_assign_plugin as fa

BOTH = pytest.mark.parametrize("notion", ["feq1", "fef1"])


def splits(requests):
    """Every complete assignment to two drivers."""
    return [
        [[j for j in range(requests) if mask >> j & 1 == driver] for driver in (0, 1)]
        for mask in range(2**requests)
    ]


@pytest.mark.parametrize("epsilon", [0.01, 0.1, 0.24])
@pytest.mark.parametrize("notion", ["none", "feq1", "fef1"])
def test_example_1(epsilon, notion):
    points = [(0, 0), (1, 0), (epsilon, 0), (2 * epsilon, 0)]
    problem = fa.from_arrays(coordinates=points, starts=[0, 1], ends="open", profit="stops")
    plan = fa.solve(problem, fairness=notion, iterations=500)
    if notion == "none":
        assert (plan.bundles, plan.cost) == (((0, 1), ()), pytest.approx(2 * epsilon))
    else:
        assert (plan.bundles, plan.cost) == (((0,), (1,)), pytest.approx(1 - epsilon))
    assert plan.certificate.fair == (notion != "none")


@pytest.mark.parametrize(
    ("notion", "sizes"), [("ef1", (2, 2)), ("fef1", (2, 2)), ("eq1", (1, 3)), ("feq1", (1, 3))]
)
def test_example_2(notion, sizes):
    problem = fa.Problem([[4] * 4, [1] * 4])
    fair = [split for split in splits(4) if fa.check(problem, split, fairness=notion)]
    assert {tuple(map(len, split)) for split in fair} == {sizes}
    if notion.startswith("f"):
        assert tuple(map(len, fa.assign(problem, fairness=notion).bundles)) == sizes


@pytest.mark.parametrize("notion", ["eq1", "ef1"])
def test_theorem_1(notion):
    problem = fa.Problem([1, 1], feasible=[[1, 1], [0, 0]])
    verdicts = [fa.check(problem, split, fairness=notion) for split in splits(2)]
    assert [verdict.feasible for verdict in verdicts if verdict.fair] == [False, False]
    assert [verdict.fair for verdict in verdicts if verdict.feasible] == [False]
    assert fa.assign(problem, fairness=f"f{notion}").bundles == ((0, 1), ())


@BOTH
def test_theorem_3(notion):
    problem = fa.Problem([1, 1, 5], feasible=[[1, 1, 1], [0, 1, 1]])
    first = fa.check(problem, [[2], [0, 1]], fairness=notion)
    assert (first.complete, first.fair, first.feasible) == (True, True, False)
    second = fa.check(problem, [[0, 1, 2], []], fairness=notion)
    assert (second.complete, second.fair, second.feasible) == (True, False, True)
    pair = second.pair(1, 0)
    assert (pair.own, pair.whole, pair.reduced, pair.removed) == (0, 6, 1, 2)
