"""Tiny instances, sweeps on them, and workers that misbehave."""

import csv
import json
import math
import os
import random
import signal
import time
from itertools import pairwise
from pathlib import Path

from fair_assign_plugin.evaluation.sweep_rows import Settings
from fair_assign_plugin.sweep.jobs import execute
from fair_assign_plugin.sweep.scheduling import Grid, sweep

QUICK = Settings(iterations=50)


def write_instance(path, seed=0, requests=6, drivers=2):
    """Write a CVRP file. Returns its points and demands, the depot's first."""
    rng = random.Random(seed)
    points = [(rng.randrange(100), rng.randrange(100)) for _ in range(requests + 1)]
    demands = [0, *(rng.randint(1, 9) for _ in range(requests))]
    lines = [
        f"NAME : tiny-n{requests + 1}-k{drivers}",
        "TYPE : CVRP",
        f"DIMENSION : {requests + 1}",
        "EDGE_WEIGHT_TYPE : EUC_2D",
        f"CAPACITY : {sum(demands)}",
        "NODE_COORD_SECTION",
        *(f"{node} {x} {y}" for node, (x, y) in enumerate(points, 1)),
        "DEMAND_SECTION",
        *(f"{node} {demand}" for node, demand in enumerate(demands, 1)),
        "DEPOT_SECTION\n1\n-1\nEOF\n",
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines))
    return points, demands


def trip_cost(points, trip):
    stops = [points[stop] for stop in (0, *trip, 0)]
    return sum(round(math.dist(*leg)) for leg in pairwise(stops))


class Log:
    """A watcher that keeps what it hears, and calls `after_job` with each job's rows."""

    def __init__(self, after_job=lambda rows: None):
        self.notes, self.warnings, self.after_job = [], [], after_job

    def note(self, message):
        self.notes.append(message)

    def warn(self, message):
        self.warnings.append(message)

    def advance(self, done, total, rows):
        if rows:
            self.after_job(rows)


def run_sweep(places, out, *, settings=QUICK, watcher=None, jobs=1, scheduler=None, **axes):
    """By default Algorithm 1 alone, which needs no compiling."""
    grid = Grid(**{"methods": ["paper"], "notions": ["feq1"], "baseline": False, **axes})
    return sweep(
        places,
        out,
        grid=grid,
        settings=settings,
        watcher=watcher or Log(),
        jobs=jobs,
        scheduler=scheduler,
    )


def table(out):
    """results.csv as the standard library reads it."""
    with (out / "results.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def trips_by_plan(out):
    return {
        row["plan"]: [
            driver["trips"] for driver in json.loads((out / row["plan"]).read_text())["drivers"]
        ]
        for row in table(out)
    }


def figures(out):
    """results.csv without the one column that the clock decides."""
    return [row | {"seconds": None} for row in table(out)]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def die_on_poison(job):
    """Work that kills its own process on the instance named poison."""
    if job.source.name == "poison":
        os.kill(os.getpid(), signal.SIGKILL)
    return execute(job)


def stall_once(job):
    """Work that hangs the first time it meets the instance named slow, leaving its process id."""
    marker = Path(job.source.path).with_suffix(".pid")
    if job.source.name == "slow" and not marker.exists():
        marker.write_text(str(os.getpid()))
        time.sleep(300)
    return execute(job)
