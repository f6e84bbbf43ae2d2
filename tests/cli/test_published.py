"""The audit against the definitions, on data that vrplib reads with none of our code."""

import functools
import re

import pytest
import vrplib

import fair_assign_plugin as fa
from support import definitions
from support.public import INSTANCES, needs_instances

pytestmark = needs_instances

PLANS = sorted(INSTANCES.glob("*/*.sol"))
COSTS = {"X-n101-k25": 27591, "CMT6": 555.43, "C101": 827.3, "PR01": 1655.42, "X115-HVRP": 1941256}


def routes_of(path):
    lines = re.findall(r"^Route #\d+:(.*)$", path.read_text(), re.MULTILINE)
    return [[int(word) for word in line.split()] for line in lines]


def setting(instance, routes):
    """Bundles, values and feasibilities. In these files, no window rules out a lone trip."""
    layout = "solomon" if instance.suffix == ".txt" else "vrplib"
    data = vrplib.read_instance(instance, layout, compute_edge_weights=False)
    demands = data["demand"].tolist()
    count = data.get("vehicles", len(routes))
    capacities = data["capacity"] + 0 * data["demand"][:1].repeat(count)
    allowed = data.get("vehicles_allowed_clients")
    rows = {}
    feasible = []
    for driver, capacity in enumerate(capacities.tolist()):
        nodes = None if allowed is None else frozenset(map(int, allowed[driver]))
        if (capacity, nodes) not in rows:
            rows[capacity, nodes] = [
                demand <= capacity and (nodes is None or place + 1 in nodes)
                for place, demand in enumerate(demands)
            ]
        feasible.append(rows[capacity, nodes])
    values = data["prize"].tolist() if "prize" in data else demands
    return routes + [[]] * (count - len(routes)), values, feasible


def unfair_pairs(notion, bundles, values, feasible):
    """The shared brute force. Where it would take minutes, its loops are turned inside out."""
    profit = functools.cache(lambda bundle: sum(values[request] for request in bundle))
    if len(bundles) * sum(map(len, bundles)) < 5000:
        return definitions.unfair_pairs(notion, bundles, lambda _, b: profit(b), feasible)
    failures, least = {}, {}
    for i, row in enumerate(feasible):
        if id(row) not in least:
            seen = [{j for j in b if row[j] or not notion.startswith("f")} for b in bundles]
            least[id(row)] = [
                min((sum(values[j] for j in b - {gone}) for gone in b), default=0) for b in seen
            ]
        own = profit(tuple(bundles[i]))
        failures |= {(i, k): rest - own for k, rest in enumerate(least[id(row)]) if rest > own}
    return failures


@pytest.mark.parametrize("plan", PLANS, ids=lambda path: path.stem)
def test_the_audit_agrees_with_the_definitions(plan):
    (instance,) = set(plan.parent.glob(f"{plan.stem}.*")) - {plan}
    bundles, values, feasible = setting(instance, routes_of(plan))
    audit = fa.audit(fa.read(instance), plan)

    skips_requests = plan.parent.name == "PCVRPTW"
    assert {broken.cause for broken in audit.violations} == (
        {"missing"} if skips_requests else set()
    )
    if plan.stem in COSTS:
        assert audit.plan.cost == pytest.approx(COSTS[plan.stem], rel=1e-6)
    for notion in ("feq1", "fef1", "eq1", "ef1"):
        expected = unfair_pairs(notion, bundles, values, feasible)
        certificate = audit.certificates[notion]
        assert certificate.num_unfair_pairs == len(expected)
        worst = certificate.unfair_pairs(limit=50)
        assert [pair.shortfall for pair in worst] == sorted(expected.values(), reverse=True)[:50]
        assert all(expected[pair.driver, pair.other] == pair.shortfall for pair in worst)
        if notion == "feq1":
            assert audit.passed == (not expected and not skips_requests)
