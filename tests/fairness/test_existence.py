"""The exact decision against brute force, the paper's theorems and subset sums."""

import random
import subprocess
import sys
from collections import Counter
from itertools import product

import pytest
from ortools.sat.python import cp_model

from fair_assign_plugin import InputError, PayCurve, Problem, check, exists, read
from fair_assign_plugin.fairness import existence
from support.definitions import additive, feasible_and_complete, unfair_pairs

both_notions = pytest.mark.parametrize("notion", ["eq1", "ef1"])


def some_assignment_is_fair(notion, values, feasible, **weights):
    drivers = range(len(values))
    options = [[i for i in drivers if feasible[i][j]] or [None] for j in range(len(values[0]))]
    for owners in product(*options):
        bundles = [[j for j, owner in enumerate(owners) if owner == i] for i in drivers]
        if not unfair_pairs(notion, bundles, additive(values), feasible, **weights):
            return True
    return False


def partition_setting(numbers):
    """Theorem 2's construction, for numbers whose sum is even."""
    half, count = sum(numbers) // 2, len(numbers)
    feasible = [[0] * count + [0, 0, 1, 1], [1] * count + [1, 0, 0, 0], [1] * count + [0, 1, 0, 0]]
    return Problem([*numbers, 2 * half, 2 * half, 3 * half, 3 * half], feasible=feasible)


def splits_evenly(numbers):
    sums = 1
    for number in numbers:
        sums |= sums << number
    return bool(sums >> sum(numbers) // 2 & 1)


@pytest.mark.parametrize("notion, weighted", [("eq1", False), ("ef1", False), ("eq1", True)])
def test_agrees_with_brute_force(notion, weighted, monkeypatch):
    # A start that is never complete leaves every answer to CP-SAT.
    for algorithm in ("feasible_min_max", "feasible_envy_graph"):
        monkeypatch.setattr(existence, algorithm, lambda problem: [[]] * problem.num_drivers)
    answers = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        drivers, requests = range(rng.randint(2, 4)), range(rng.randint(1, 6))
        rows = [[rng.choice([0, 0.1, 0.2, 0.3, 1, 2, 5]) for _ in requests] for _ in range(3)]
        values = [rng.choice(rows) for _ in drivers]
        feasible = [[rng.random() < 0.45 for _ in requests] for _ in drivers]
        weights = {
            "shares": [rng.choice([0.5, 1, 1, 3]) for _ in drivers],
            "carry": [rng.choice([0, 0, 0.25, 1, 4]) for _ in drivers],
        }
        weights = weights if weighted else {}
        decision = exists(Problem(values, feasible=feasible, **weights), fairness=notion)
        expected = some_assignment_is_fair(notion, values, feasible, **weights)
        assert decision.answer == ("yes" if expected else "no"), seed
        answers[decision.answer] += 1
        if expected:
            bundles = decision.assignment.bundles
            assert feasible_and_complete(bundles, feasible)
            assert not unfair_pairs(notion, bundles, additive(values), feasible, **weights)
    assert min(answers["yes"], answers["no"]) >= 20


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize("notion, weighted", [("eq1", False), ("ef1", False), ("eq1", True)])
def test_a_no_is_a_proof_for_values_with_endless_decimals(notion, weighted, threads, monkeypatch):
    for algorithm in ("feasible_min_max", "feasible_envy_graph"):
        monkeypatch.setattr(existence, algorithm, lambda problem: [[]] * problem.num_drivers)
    answers = Counter()
    for seed in range(50):
        rng = random.Random(f"{seed} {threads}")
        values = [[rng.randint(20, 300) * 25 / 60 for _ in range(6)]] * 3
        feasible = [[rng.random() < 0.45 for _ in range(6)] for _ in range(3)]
        weights = {"shares": [1, 1 / 3, 0.8], "carry": [0, 7 / 3, 20]} if weighted else {}
        problem = Problem(values, feasible=feasible, **weights)
        answer = exists(problem, fairness=notion, threads=threads).answer
        expected = some_assignment_is_fair(notion, values, feasible, **weights)
        assert answer == ("yes" if expected else "no"), seed
        answers[answer] += 1
    assert min(answers["yes"], answers["no"]) >= 5


def test_a_tie_that_only_rounding_breaks_is_not_a_no():
    # As given, the first driver stands level with the second. Rounded, one step below.
    values = [1.0004, 1.0004, 2.0008, 10**12]
    problem = Problem(values, feasible=[[1, 1, 0, 0], [0, 0, 1, 1]])
    assert not check(problem, [[0, 1], [2, 3]], fairness="eq1")
    assert exists(problem).answer == "unknown"


@pytest.mark.parametrize("extra, answer", [(0, "yes"), (1, "no")])
def test_many_near_ties_are_left_to_the_exact_model(extra, answer):
    # Two drivers share ten equal requests, and need five each to keep up with the third.
    unit = 10**12 + 1
    values = [*[unit] * 10, 5 * unit + extra, 6 * unit + 7]
    assert (
        exists(Problem(values, feasible=[[1] * 10 + [0, 0]] * 2 + [[0] * 10 + [1, 1]])).answer
        == answer
    )


@pytest.mark.parametrize("profit", ["hours", "driven"])
def test_a_profit_that_needs_routes_is_refused(profit):
    with pytest.raises(
        InputError, match=f'ignores routes, so it cannot take the profit "{profit}"'
    ):
        exists(read("sample", profit=profit))


@both_notions
def test_theorem_1_has_no_fair_assignment(notion):
    decision = exists(Problem([1, 1], feasible=[[1, 1], [0, 0]]), fairness=notion)
    assert (decision.answer, decision.assignment, bool(decision)) == ("no", None, False)


@both_notions
@pytest.mark.parametrize("unit", [1, 10**10 + 1])
def test_theorem_2_is_the_partition_problem(notion, unit):
    answers = Counter()
    for seed in range(30):
        rng = random.Random(seed)
        numbers = [rng.randint(1, 200) for _ in range(rng.randint(4, 12))]
        numbers[0] += sum(numbers) % 2
        answer = exists(partition_setting([unit * n for n in numbers]), fairness=notion).answer
        assert answer == ("yes" if splits_evenly(numbers) else "no"), numbers
        answers[answer] += 1
    assert min(answers["yes"], answers["no"]) >= 5


@pytest.mark.parametrize("last, answer", [(0.3, "yes"), (0.3000000001, "no")])
def test_decimal_money_is_exact(last, answer):
    # The first driver stands at 0.1 + 0.2, the second at `last` with one request less.
    problem = Problem([0.1, 0.2, last, 1], feasible=[[1, 1, 0, 0], [0, 0, 1, 1]])
    assert exists(problem).answer == answer


@both_notions
def test_no_time_is_unknown_and_neither_true_nor_false(notion):
    decision = exists(partition_setting([2, 2, 2]), fairness=notion, time_limit=0)
    assert (decision.answer, decision.assignment) == ("unknown", None)
    with pytest.raises(ValueError, match="neither yes nor no"):
        bool(decision)


def test_a_search_cut_short_is_unknown(monkeypatch):
    solve, statuses = cp_model.CpSolver.solve, []

    def briefly(solver, model):
        solver.parameters.max_number_of_conflicts = 10
        statuses.append(solve(solver, model))
        return statuses[-1]

    monkeypatch.setattr(cp_model.CpSolver, "solve", briefly)
    rng = random.Random(0)
    numbers = [2 * rng.randrange(10**11) for _ in range(40)]
    numbers.append(abs(sum(numbers[::2]) - sum(numbers[1::2])))  # so an even split exists
    assert exists(partition_setting(numbers)).answer == "unknown"
    assert statuses == [cp_model.UNKNOWN]


@both_notions
@pytest.mark.parametrize("drivers, requests", [(0, 0), (0, 3), (3, 0), (5, 2), (20, 500)])
def test_with_everything_feasible_the_answer_is_yes_at_once(notion, drivers, requests):
    problem = Problem(list(range(requests)), drivers=drivers)
    decision = exists(problem, fairness=notion, time_limit=0)
    assert decision and decision.assignment.certificate.notion == notion


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_still_reaches_python_afterwards():
    script = """
import signal, fair_assign_plugin as fa
signal.signal(signal.SIGINT, signal.default_int_handler)
assert not fa.exists(fa.Problem([1, 1], feasible=[[1, 1], [0, 0]]))
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("caught")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "caught\n"


@pytest.mark.parametrize(
    "changes, options, message",
    [
        ({}, {"fairness": "feq1"}, "FEQ1 assignment always exists"),
        ({}, {"fairness": "equal"}, "unknown fairness 'equal'"),
        ({}, {"time_limit": -1}, "the time limit is -1"),
        ({}, {"threads": 0}, "threads is 0"),
        ({}, {"seed": 0.5}, "seed is 0.5"),
        ({"shares": [1, 2]}, {"fairness": "ef1"}, "EF1 with shares"),
        ({"profit": lambda driver, bundle: len(bundle)}, {}, "needs additive profits"),
        ({"pay": PayCurve(cap=1)}, {}, "needs additive profits"),
        ({}, {"fairness": "strict"}, "strict assignment always exists"),
    ],
)
def test_refusals(changes, options, message):
    problem = Problem([1, 1], feasible=[[1, 1], [0, 0]]).replace(**changes)
    with pytest.raises(InputError, match=message):
        exists(problem, **options)


def test_a_model_past_the_limit_is_refused_before_it_is_built():
    problem = Problem([1] * 10_001, feasible=[[True] * 10_001] * 200 + [[False] * 10_001])
    with pytest.raises(InputError, match="2,000,200 terms in the exact model is past the limit"):
        exists(problem)
