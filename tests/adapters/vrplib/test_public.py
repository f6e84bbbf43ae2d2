"""The public instances: each is solved or refused by name, and each published plan re-priced."""

import math
from itertools import pairwise

import pytest
import vrplib

import fair_assign_plugin as fa
from support.public import DATA, INSTANCES, needs_data, needs_instances

pytestmark = needs_instances

REFUSED = {
    "eil7.vrp": "has 21 values",
    "M-n101-k10-C34-V4.vrp": "groups",
    "X-n101-50-k13.vrpb": "backhauls",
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


# The solution files of shipments state no cost, so only some are known here.
RICH_COSTS = {
    "shipments/lc101.txt": 828.94,
    "shipments/bar-n100-1.txt": 732,
    "backhauls/X-n524-50-k125.vrp": 154156,
    "backhauls/X-n548-66-k33.vrp": 61340,
    "release/C201R0.25.vrp": 1500.6,
    "release/R204R0.5.vrp": 1324.6,
}
RICH = sorted({*(DATA / name for name in RICH_COSTS), *DATA.glob("shipments/*.txt")})


@needs_data
@pytest.mark.parametrize("path", RICH, ids=lambda path: path.name)
def test_published_plans_with_shipments_backhauls_and_releases_are_valid(path):
    solution = path.with_suffix(".sol")
    routes = solution.read_text(errors="replace").count("Route")
    audit = fa.audit(fa.read(path, drivers=routes), solution, fairness="none")
    assert audit.violations == ()
    if cost := RICH_COSTS.get(f"{path.parent.name}/{path.name}"):
        assert audit.plan.cost == pytest.approx(cost, abs=0.005)


@needs_data
@pytest.mark.parametrize("name", ["lc101", "lr104", "lrc201"])
def test_li_and_lims_plans_cost_the_sum_of_their_straight_legs(name):
    path, solution = (DATA / "shipments" / f"{name}.{ending}" for ending in ("txt", "sol"))
    rows = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    point = {row[0]: (float(row[1]), float(row[2])) for row in rows}
    lines = solution.read_text(errors="replace").splitlines()
    routes = [["0", *line.split(":")[1].split(), "0"] for line in lines if line.startswith("Route")]
    cost = sum(math.dist(point[a], point[b]) for route in routes for a, b in pairwise(route))
    audit = fa.audit(fa.read(path, drivers=len(routes)), solution, fairness="none")
    assert audit.plan.cost == pytest.approx(cost, abs=0.005)


@needs_data
def test_the_road_instances_are_in_seconds():
    for path in (DATA / "road").iterdir():
        assert fa.read(path).instance.show_duration(5400) == "1 h 30"


@pytest.mark.parametrize("name", ["CMT6", "Golden_1"])
def test_the_default_fleet_rises_for_the_limit_on_a_route_only_as_the_best_plan_does(name):
    path = INSTANCES / "classic" / f"{name}.vrp"
    assert fa.read(path).num_drivers == path.with_suffix(".sol").read_text().count("Route")


def test_the_same_places_in_two_dialects():
    solomon = fa.read(INSTANCES / "solomon" / "C101.txt").instance
    scaled = fa.read(INSTANCES / "dialects" / "C101.25.3.vrptw").instance
    assert scaled.requests == solomon.requests[:25]
    assert scaled.travel.rounding == solomon.travel.rounding
