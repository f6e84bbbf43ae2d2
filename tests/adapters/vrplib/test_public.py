"""The public instances: each is solved or refused by name, and each published plan re-priced."""

import pytest
import vrplib

import fair_assign_plugin as fa
from support.public import INSTANCES, needs_instances

pytestmark = needs_instances

REFUSED = {
    "eil7.vrp": "has 21 values",
    "BHR101A.vrpbtw": "backhauls",
    "M-n101-k10-C34-V4.vrp": "groups",
    "R204R0.5.vrp": "release times",
    "X-n101-50-k13.vrpb": "backhauls",
    "X-n524-50-k125.vrp": "backhauls",
    "lc101.txt": "pickup and delivery",
}
LIMITS = {"late", "overtime", "too_far", "extra_trip"}
TOURS = {"att48": 10628, "bayg29": 1610, "gr24": 1272, "tsp225": 3916, "ulysses16": 6859}
FILES = [path for path in sorted(INSTANCES.glob("*/*")) if path.suffix not in (".sol", ".tour")]
MODEST = [path for path in FILES if path.parent.name != "XXL"]
SOLVED = [
    path for path in FILES if path.with_suffix(".sol").exists() and path.parent.name != "PCVRPTW"
]


def published_cost(path):
    """The cost line in the instance's units, and how closely it is stated."""
    printed = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
    if path.stem == "X148-HVRP":  # a sum of legs in thousandths, each times a cost per distance
        return printed / 1000, 0.5
    if path.parent.name == "HFVRP":
        return printed * 100, 0.5
    if path.parent.name in ("SDVRPTW", "MDVRPTW"):
        return printed / 1000, 0
    return printed, 0.005


@pytest.mark.parametrize("path", MODEST, ids=lambda path: path.name)
def test_every_file_is_solved_or_refused_by_name(path):
    if path.name in REFUSED:
        with pytest.raises(fa.InputError, match=rf"{path.name}, line \d+: .*{REFUSED[path.name]}"):
            fa.read(path)
    else:
        problem = fa.read(path)
        assert path.parent.name != "unsupported"
        assert problem.num_requests and not problem.unservable
        plan = fa.solve(problem, time_limit=0)
        assert plan.certificate.fair and plan.certificate.complete
        assert {violation.cause for violation in plan.violations} <= LIMITS


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: path.name)
def test_published_plans_are_valid_at_their_cost(path):
    audit = fa.audit(fa.read(path), path.with_suffix(".sol"), fairness="none")
    cost, tolerance = published_cost(path)
    assert audit.violations == ()
    assert audit.plan.cost == pytest.approx(cost, abs=tolerance, rel=0)


@pytest.mark.parametrize("name", TOURS)
def test_optimal_tours_have_their_length(name):
    path = INSTANCES / "tsplib" / f"{name}.tsp"
    audit = fa.audit(fa.read(path), path.with_suffix(".opt.tour"))
    assert audit.valid and audit.plan.cost == TOURS[name]


def test_a_prize_collecting_plan_only_skips_requests():
    path = INSTANCES / "PCVRPTW" / "R1_10_4.vrp"
    problem = fa.read(path)
    plan = fa.audit(problem, path.with_suffix(".sol")).plan
    forgone = sum(request.value for request in problem.instance.requests) - sum(plan.profits)
    assert not any(day.violations for day in plan.schedules)
    assert round(10 * (plan.cost + forgone)) == 252102


def test_the_same_places_in_two_dialects():
    solomon = fa.read(INSTANCES / "solomon" / "C101.txt").instance
    scaled = fa.read(INSTANCES / "dialects" / "C101.25.3.vrptw").instance
    assert scaled.requests == solomon.requests[:25]
    assert scaled.travel.rounding == solomon.travel.rounding
