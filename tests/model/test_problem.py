"""A problem is exact, validated once, and read-only."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa


@pytest.mark.parametrize(
    "values",
    [
        [0.1, 0.2],
        np.array([0.1, 0.2], dtype=np.float32),
        [Decimal("0.10"), Decimal("0.20")],
        [Fraction(1, 7), Fraction(11, 70)],
        lambda driver, bundle: [0, 0.1, 0.3][len(bundle)],
    ],
)
def test_money_is_exact(values):
    assert fa.Problem(values, drivers=1, requests=2).profit(0, [0, 1]) == Fraction(3, 10)


def test_a_pay_curve_applies_to_the_sum_of_its_own_driver():
    curve = fa.PayCurve(rates={0: 0.5, 10: 2}, bonuses={12: 0.1}, cap=20)
    problem = fa.Problem([4, 6, 2, 30], drivers=["a", "b"], pay={"b": curve})
    bundles = [range(size) for size in range(5)]
    assert [problem.profit(0, bundle) for bundle in bundles] == [0, 4, 10, 12, 42]
    assert [problem.profit(1, bundle) for bundle in bundles] == [0, 2, 5, Fraction("9.1"), 20]


@pytest.mark.parametrize(
    ("measure", "values"),
    [
        (None, [7, 2]),
        ("demand", [7, 2]),
        ("stops", [1, 1]),
        ("service", [4, 6]),
        ("distance", [3, Fraction(3, 2)]),
    ],
)
def test_measures(measure, values):
    problem = fa.from_arrays(
        coordinates=[(0, 0), (10, 0), (3, 0), (8.5, 0)],
        starts=[0, 1],
        demands=[0, 0, 7, 2],
        capacities=9,
        service_times=[0, 0, 4, 6],
        profit=measure,
    )
    assert [problem.profit(0, [request]) for request in (0, 1)] == values


def test_a_problem_does_not_change_with_its_inputs():
    values, feasible = np.array([1, 2]), np.ones((2, 2), dtype=bool)
    shares, carry, pay = [1, 2], {1: 5}, [None, None]
    problem = fa.Problem(values, feasible=feasible, shares=shares, carry=carry, pay=pay)
    values[:], feasible[:], shares[0], carry[1], pay[0] = 9, False, 7, 7, fa.PayCurve(cap=0)
    for kept in (problem, problem.replace(), pickle.loads(pickle.dumps(problem))):
        assert (kept.profit(0, [0, 1]), kept.shares, kept.carry) == (3, (1, 2), (5, 0))
        assert not kept.unservable
    with pytest.raises(AttributeError):
        problem.shares = (1, 1)


def test_replace_changes_only_what_it_is_given():
    problem = fa.Problem([1, 2], drivers=["a", "b"], shares={"b": 0.5}).replace(profit=[3, 4])
    assert (problem.driver_ids, problem.shares) == (("a", "b"), (1, 0.5))
    assert problem.profit(0, [0, 1]) == 7


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"profit": [1, -2]}, "the profit of request 2 is -2; it cannot be negative"),
        ({"profit": [[1, 1], [np.nan, 1]]}, "request 1 to driver 2 is nan"),
        ({"profit": [1, None]}, "request 2 is None"),
        ({"profit": ["1", "2"]}, "profits must be numbers"),
        ({"profit": [[1, 2], [1]]}, "differ in length"),
        ({"profit": [[1, 2]] * 3}, r"shape \(3, 2\)"),
        ({"profit": [1e300, 1]}, "use a larger unit"),
        ({"profit": [10**400, 1]}, "use a larger unit"),
        ({"profit": "demand"}, "no map"),
        ({"profit": lambda driver, bundle: 1, "requests": 2}, "empty bundle is 1"),
        ({"profit": lambda driver, bundle: 0}, "pass requests="),
        ({"drivers": None}, "pass drivers="),
        ({"drivers": -1}, "drivers is -1"),
        ({"drivers": "12"}, "drivers is '12'"),
        ({"drivers": 10**9}, "past the limit"),
        ({"drivers": [1, "1"]}, "two drivers have the id 1"),
        ({"feasible": [[1, 2], [1, 1]]}, "true or false"),
        ({"feasible": [[1, 1]]}, r"feasible has shape \(1, 2\)"),
        ({"shares": [1, 0]}, "share of driver 2 is 0"),
        ({"shares": [1]}, "1 shares were given for 2 drivers"),
        ({"shares": {9: 1}}, "driver 9, who is not in the fleet"),
        ({"shares": "capacity"}, "need vehicles with capacities"),
        ({"carry": [0, -1]}, "carry of driver 2 is -1"),
        ({"pay": [1, 2]}, "takes a PayCurve"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(fa.InputError, match=message):
        fa.Problem(**{"profit": [1, 2], "drivers": 2, **arguments})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cap": -1}, "cannot be negative"),
        ({"rates": {5: -1}}, "cannot be negative"),
        ({"bonuses": {0: 5}}, "a total above 0"),
        ({"rates": 1.5}, "a mapping"),
    ],
)
def test_a_bad_curve_is_refused(arguments, message):
    with pytest.raises(fa.InputError, match=message):
        fa.PayCurve(**arguments)


@pytest.mark.parametrize("weights", [{"shares": [1, 2]}, {"carry": [0, 1]}])
def test_envy_is_refused_with_shares_or_carry(weights):
    with pytest.raises(fa.InputError, match="no guarantee is known for FEF1"):
        fa.assign(fa.Problem([1, 2], drivers=2, **weights), fairness="fef1")


def test_a_problem_with_no_map_cannot_be_routed():
    with pytest.raises(fa.InputError, match="no map"):
        fa.solve(fa.Problem([1, 2], drivers=2))
