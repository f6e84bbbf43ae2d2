"""Whatever the problem and the limits, a plan is feasible, complete, fair and honestly priced."""

import pytest

import fair_assign_plugin as fa
from support.fleets import RULES, random_fleet, small_case
from support.settings import KINDS

TERMS = pytest.mark.parametrize(
    ("notion", "weighted"), [("feq1", False), ("fef1", False), ("feq1", True), ("none", False)]
)


@TERMS
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 100}], ids=str)
def test_every_kind_of_profit(kind, notion, weighted, limit):
    for seed in range(4):
        sizes = {"requests": 4 + 5 * seed, "drivers": 5 - seed}
        fleet = random_fleet(f"{seed} {kind} {notion}", kind=kind, weighted=weighted, **sizes)
        assignment = fa.assign(fleet.problem(), fairness=notion, seed=seed, **limit)
        fleet.setting.require_guarantee(notion, assignment.bundles)
        for day in enumerate(assignment.trips):
            assert "overload" not in fleet.broken_rules(*day)


@pytest.mark.parametrize("method", ["search", "paper"])
def test_all_constraints_at_once(method):
    verdicts = set()
    for seed in range(20):
        rules = RULES if seed < 4 else None
        fleet = random_fleet(seed, requests=12, drivers=4, rules=rules, kind="by driver")
        notion = ("feq1", "fef1")[seed % 2]
        plan = fa.solve(fleet.problem(), fairness=notion, method=method, iterations=300)
        fleet.require_honest(plan)
        assert bool(plan.advice) == (not plan.valid)
        verdicts.add(plan.valid)
    assert verdicts == {True, False}


@pytest.mark.parametrize("rule", RULES)
def test_each_constraint_alone_gives_the_cheapest_fair_plan(rule):
    fleet = random_fleet(rule, requests=5, drivers=2, rules=[rule])
    require_optimum(fleet, "feq1")


@pytest.mark.parametrize("seed", range(12))
def test_mixed_constraints_give_the_cheapest_fair_plan(seed):
    require_optimum(*small_case(seed, most_requests=6))


@pytest.mark.parametrize(
    ("kind", "weighted"), [("curve", False), ("money", True), ("superadditive", False)]
)
def test_other_profits_give_the_cheapest_fair_plan(kind, weighted):
    fleet = random_fleet(1, requests=5, drivers=2, rules=["capacity"], kind=kind, weighted=weighted)
    require_optimum(fleet, "feq1")


def require_optimum(fleet, notion):
    plan = fa.solve(fleet.problem(), fairness=notion, iterations=8000)
    fleet.require_honest(plan)
    assert (plan.cost if plan.valid else None) == fleet.cheapest_fair(notion)


@pytest.mark.parametrize("notion", ["feq1", "fef1"])
def test_the_search_is_far_cheaper_than_the_papers_algorithm(notion):
    problem = random_fleet(0, requests=60, drivers=6, rules=[]).problem()
    searched = fa.solve(problem, fairness=notion, iterations=3000)
    assert searched.cost < 0.8 * fa.solve(problem, fairness=notion, method="paper").cost


def test_an_impossible_problem_keeps_fairness_and_names_the_late_stop():
    # Both windows close at 10, at opposite ends of the map.
    problem = fa.from_arrays(
        coordinates=[(0, 0), (10, 0), (-10, 0)],
        time_windows=[(0, 99), (0, 10), (0, 10)],
        drivers=1,
    )
    plan = fa.solve(problem, iterations=100)
    assert plan.certificate and plan.advice and not plan.valid
    assert [(violation.cause, violation.amount) for violation in plan.violations] == [("late", 20)]


@pytest.mark.parametrize("notion", ["feq1", "fef1"])
@pytest.mark.parametrize("answer", [-1, float("nan"), float("inf"), None, 0.5])
def test_a_bad_function_is_refused(notion, answer):
    problem = fa.read("sample-uniform", profit=lambda _, b: len(b) if len(b) < 2 else answer)
    with pytest.raises(fa.InputError, match=r"the profit of driver \d .*the bundle \(\d+, \d+"):
        fa.assign(problem, fairness=notion, iterations=3000)


def test_a_week_of_carried_plans_stays_fair_in_total():
    shares, totals, ledger = [1, 1, 0.5], [0, 0, 0], None
    for day in range(4):
        fleet = random_fleet(day, requests=12, drivers=3, rules=["allowed"], kind="money")
        plan = fa.solve(fleet.problem().replace(shares=shares, carry=ledger), iterations=200)
        setting = fleet.setting._replace(arguments={"shares": shares, "carry": totals})
        setting.require_guarantee("feq1", plan.bundles)
        totals = [total + fleet.profit(d, plan.bundles[d]) for d, total in enumerate(totals)]
        ledger = plan.ledger
