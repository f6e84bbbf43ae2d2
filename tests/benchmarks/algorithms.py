"""The time of Algorithms 1 and 2 and the checker, with 100 drivers and 10,000 requests.

    python tests/benchmarks/algorithms.py

Profits are additive. The exit status is 1 if a target is missed.
"""

import sys
import time

import numpy as np

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.envy_graph import feasible_envy_graph
from fair_assign_plugin.fairness.min_max import feasible_min_max

SHAPE = (100, 10_000)
TARGETS = {"Algorithm 1": 0.3, "Algorithm 2": 5, "checker": 0.5}


def problems():
    random = np.random.default_rng(0)
    values = random.integers(1, 1000, SHAPE)
    profits = {
        "common values": values[0],
        "values by driver": values,
        "like values": np.round(values[0] * random.uniform(0.5, 1.5, SHAPE), 2),
    }
    for name, profit in profits.items():
        for density in (1, 0.9, 0.5, 0.1):
            feasible = random.random(SHAPE) < density
            yield f"{name}, {density:.0%} feasible", fa.Problem(profit, feasible=feasible)


def timed(function, *arguments, **options):
    started = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - started


def seconds_for(problem):
    """In the order of the targets. The checker's is that of its slower notion."""
    making, checking = [], []
    for algorithm, notion in ((feasible_min_max, "feq1"), (feasible_envy_graph, "fef1")):
        bundles, seconds = timed(algorithm, problem)
        making.append(seconds)
        certificate, seconds = timed(fa.check, problem, bundles, fairness=notion)
        checking.append(seconds)
        assert certificate, certificate
    return [*making, max(checking)]


def print_row(name, seconds):
    print(f"{name:32}" + "".join(f"{amount:11.2f} s" for amount in seconds), flush=True)


def main():
    print(" " * 32 + "".join(f"{name:>13}" for name in TARGETS))
    rows = []
    for name, problem in problems():
        rows.append(seconds_for(problem))
        print_row(name, rows[-1])
    print_row("target", TARGETS.values())
    return 0 if (np.array(rows) <= list(TARGETS.values())).all() else 1


if __name__ == "__main__":
    sys.exit(main())
