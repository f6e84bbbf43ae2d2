"""How often the default options find the cheapest fair plan of up to 7 requests.

    python tests/benchmarks/optimum.py [N] [--first SEED]

The problems mix all constraints at random, and brute force gives the optimum. N counts those
that have a valid fair plan; the others must be reported as invalid. The exit status is 1 if the
target is missed.
"""

import argparse
import itertools
import sys
from pathlib import Path

import fair_assign_plugin as fa

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.fleets import small_case

TARGET = 0.99


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="?", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first problem")
    arguments = parser.parse_args()
    hits = solvable = impossible = 0
    for seed in itertools.count(arguments.first):
        fleet, notion = small_case(seed)
        optimum = fleet.cheapest_fair(notion)
        plan = fa.solve(fleet.problem(), fairness=notion)
        fleet.require_honest(plan)
        if optimum is None:
            impossible += 1
            continue
        solvable += 1
        if plan.valid and plan.cost == optimum:
            hits += 1
        else:
            found = plan.cost if plan.valid else "no valid plan"
            print(f"seed {seed}, {notion}: found {found}, optimum {float(optimum):g}", flush=True)
        if solvable >= arguments.problems:
            break
    print(f"optimal in {hits} of {solvable} (target {TARGET:.0%})")
    print(f"{impossible} more had no valid fair plan, and were reported as invalid")
    return 0 if hits >= TARGET * solvable else 1


if __name__ == "__main__":
    sys.exit(main())
