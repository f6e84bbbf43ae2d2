"""How often the default options find the cheapest fair plan of a small problem.

    python tests/benchmarks/optimum.py [N] [--first SEED] [--rich] [--iterations N]

The problems mix constraints at random, and brute force gives the optimum. They have up to 7
requests, or with --rich 3 requests and also shipments, collections, breaks and the like. N counts
those that have a valid fair plan; the others must be reported as invalid. The exit status is 1 if
the target is missed.
"""

import argparse
import itertools
import math
import sys
from pathlib import Path

import fair_assign_plugin as fa

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.fleets import small_case
from support.rich_days import rich_instance
from support.searches import cheapest_strict, simulated_cost

TARGET = 0.99


def plain_costs(seed, iterations):
    """The notion, the cost found and the optimum. A cost is infinite where no plan is valid."""
    fleet, notion = small_case(seed)
    optimum = fleet.cheapest_fair(notion)
    plan = fa.solve(fleet.problem(), fairness=notion, iterations=iterations)
    fleet.require_honest(plan)
    return notion, plan.cost if plan.valid else math.inf, math.inf if optimum is None else optimum


def rich_costs(seed, iterations):
    problem = fa.Problem("stops", instance=rich_instance(seed, requests=3, metric=seed % 2))
    plan = fa.solve(problem, fairness="strict", iterations=iterations)
    cost = simulated_cost(problem.instance, plan.trips)
    assert plan.certificate.fair and plan.valid == (cost < math.inf)
    return "strict", cost, cheapest_strict(problem)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="?", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first problem")
    parser.add_argument("--rich", action="store_true", help="add shipments, breaks and the like")
    parser.add_argument("--iterations", type=int, help="in the place of the default time limit")
    arguments = parser.parse_args()
    costs = rich_costs if arguments.rich else plain_costs
    hits = valid = solvable = impossible = 0
    for seed in itertools.count(arguments.first):
        notion, found, optimum = costs(seed, arguments.iterations)
        assert found >= optimum, f"seed {seed}: the plan beats brute force"
        if optimum == math.inf:
            impossible += 1
            continue
        solvable += 1
        valid += found < math.inf
        hits += found == optimum
        if found != optimum:
            print(f"seed {seed}, {notion}: found {found:g}, optimum {float(optimum):g}", flush=True)
        if solvable >= arguments.problems:
            break
    print(f"optimal in {hits} of {solvable} (target {TARGET:.0%}), and valid in {valid}")
    print(f"{impossible} more had no valid fair plan, and were reported as invalid")
    return 0 if hits >= TARGET * solvable else 1


if __name__ == "__main__":
    sys.exit(main())
