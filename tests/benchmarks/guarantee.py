"""Times the checker and the hand-overs at scale, and the intake of a large table of values.

python tests/benchmarks/guarantee.py days [REQUESTS DRIVERS]
python tests/benchmarks/guarantee.py values
"""

import resource
import sys
import time
from contextlib import contextmanager

import numpy as np

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.hand_overs import BundleMover, hand_over, strict_min_max


class Counting(BundleMover):
    moves = 0

    def ranked(self, days, giver, taker, requests):
        self.moves += 1
        return requests


@contextmanager
def timed(what):
    started = time.process_time()
    yield
    print(f"  {what}: {time.process_time() - started:.2f} s")


def days(requests=10_000, drivers=100):
    """Sectors of uneven size, and drivers who each can serve nine requests in ten."""
    random = np.random.default_rng(0)
    points = np.vstack([[0, 0], random.uniform(-500, 500, (requests, 2))])
    allowed = random.random((drivers, requests + 1)) < 0.9
    order = np.argsort(np.arctan2(*points[1:].T))
    sizes = random.uniform(0.1, 1.9, drivers)
    sectors = np.split(order, (np.cumsum(sizes) / sizes.sum() * requests).astype(int)[:-1])
    for driver, sector in enumerate(sectors):
        allowed[driver, sector + 1] = True
    start = [(tuple(sector.tolist()),) for sector in sectors]
    opens = random.integers(0, 20_000, requests + 1) * (np.arange(requests + 1) > 0)
    windows = np.column_stack([opens, opens + 10**6])
    for profit, options in [
        ("stops", {}),
        ("distance", {"shares": random.choice([0.5, 1], drivers)}),
        ("driven", {}),
        ("hours", {}),
        ("hours", {"time_windows": windows}),
    ]:
        problem = fa.from_arrays(
            coordinates=points, allowed=allowed, service_times=50, profit=profit, **options
        )
        print(", ".join([profit, *options]))
        mover = Counting()
        with timed("check"):
            fa.check(problem, start, fairness="strict")
        with timed("hand-overs"):
            fair = hand_over(problem, start, mover)
        print(f"  {mover.moves:,} hand-overs. {fa.check(problem, fair, fairness='strict')}"[:40])
        if not problem.measures_days:
            with timed("Algorithm 1, then hand-overs"):
                strict_min_max(problem)


def values():
    """10,000 requests by 1,000 drivers, in cents."""
    table = np.random.default_rng(0).uniform(0, 100, (1000, 10_000))
    table.round(2, out=table)
    with timed("Problem"):
        problem = fa.Problem(table)
    with timed("Algorithm 1 and its check"):
        fa.assign(problem)
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    {"days": days, "values": values}[sys.argv[1]](*map(int, sys.argv[2:]))
