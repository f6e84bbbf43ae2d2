"""The figures of docs/benchmarks.md that `fair-assign bench` does not give.

    python tests/benchmarks/targets.py INSTANCES [PART ...]

INSTANCES is a folder with the public sets in subfolders, and each .sol beside its instance.
Run it on idle cores. Runs on one thread go two at a time.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from os import environ
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

import numpy as np

import fair_assign_plugin as fa


class Outcome(NamedTuple):
    cost: float
    gap: float  # per cent above the published plan
    fair: bool
    valid: bool
    seconds: float
    unrouted: int
    megabytes: float
    moved: float = 0  # per cent of requests


def outcome(path, plan):
    published = fa.audit(fa.read(path, for_plan=path.with_suffix(".sol")), path.with_suffix(".sol"))
    return Outcome(
        cost=plan.cost,
        gap=100 * (plan.cost / published.plan.cost - 1),
        fair=plan.certificate.fair,
        valid=plan.valid,
        seconds=plan.run.seconds,
        unrouted=plan.run.unrouted,
        megabytes=0,
    )


def solved(path, reading, solving, pay=None):
    problem = fa.read(path, **reading)
    plan = fa.solve(pay(problem) if pay else problem, **solving)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return outcome(path, plan)._replace(megabytes=peak)


def repaired(path, profit):
    problem = fa.read(path, profit=profit)
    repair = fa.repair(fa.audit(problem, path.with_suffix(".sol")).plan, time_limit=5)
    return outcome(path, repair.plan)._replace(moved=100 * len(repair.moves) / problem.num_requests)


def own_values(problem):
    demands = np.array([request.demand[0] for request in problem.instance.requests])
    factors = np.random.default_rng(0).uniform(0.5, 1.5, (problem.num_drivers, len(demands)))
    return problem.replace(profit=np.round(demands * factors, 2))


def capped_function(problem):
    demands = [request.demand[0] for request in problem.instance.requests]
    cap = int(sum(demands) / problem.num_drivers)
    return problem.replace(profit=lambda _, bundle: min(sum(demands[j] for j in bundle), cap))


def measure(cases, jobs=2):
    """Print a line for each label and its calls. Each call has a new process."""
    with ProcessPoolExecutor(jobs, get_context("spawn"), max_tasks_per_child=1) as pool:
        running = {label: [pool.submit(*call) for call in calls] for label, calls in cases.items()}
        for label, futures in running.items():
            runs = [future.result() for future in futures]
            cost, gap, fair, valid, seconds, unrouted, megabytes, moved = zip(*runs, strict=True)
            print(
                f"{label}: cost {mean(cost):.1f}, gap {mean(gap):.2f}%, of {len(runs)} runs "
                f"{sum(fair)} fair and {sum(valid)} valid, longest {max(seconds):.2f} s, "
                f"{sum(unrouted)} drivers unrouted, peak {max(megabytes):.0f} MB, "
                f"moved {mean(moved):.1f}%",
                flush=True,
            )


def find(folder, name):
    return next(folder.glob(f"*/{name}.vrp"))


def on_x(folder, pay=None, **solving):
    return [(solved, path, {}, solving, pay) for path in sorted(folder.glob("X/*.vrp"))]


def quick(folder):
    measure({"X, 1 s": [run for seed in range(3) for run in on_x(folder, time_limit=1, seed=seed)]})


def threads(folder):
    measure({"X, 1 thread, 10 s": on_x(folder, time_limit=10)})
    measure({"X, 1 thread, 5 s": on_x(folder, time_limit=5)})
    measure({"X, 2 threads, 5 s": on_x(folder, time_limit=5, threads=2)}, jobs=1)


def scale(folder):
    limits = {"Flanders2": 120, "Leuven1": 60, "Ghent1": 60}
    runs = [*limits.items(), *((name, 0) for name in limits)]
    cases = {
        f"{name}, {limit} s": [(solved, find(folder, name), {}, {"time_limit": limit})]
        for name, limit in runs
    }
    lone = (solved, find(folder, "Leuven1"), {"drivers": 1}, {"time_limit": 10})
    measure({**cases, "Leuven1, one driver, 10 s": [lone]})


def fleets(folder):
    readings = [(name, {"profit": "stops"}) for name in ("PR01", "PR02", "PR03", "PR07", "PR11A")]
    readings += [("X110-HD", {}), ("X110-HD", {"shares": "capacity"})]
    cases = {
        f"{name} {reading}": [
            (solved, find(folder, name), reading, {"time_limit": 10, "seed": seed})
            for seed in range(3)
        ]
        for name, reading in readings
    }
    measure(cases)
    for pattern, reading in (("*/C101.txt", {"drivers": 10}), ("PCVRPTW/R1_10_4.vrp", {})):
        plan = fa.solve(fa.read(next(folder.glob(pattern)), **reading), time_limit=10)
        print(f"{pattern} {reading}: cost {plan.cost}, {plan.certificate.fair=}, {plan.valid=}")


def pay(folder):
    function = (solved, find(folder, "X-n101-k25"), {}, {"time_limit": 30}, capped_function)
    own = on_x(folder, own_values, fairness="fef1", time_limit=10)
    measure({"X-n101-k25, capped function": [function], "X, FEF1, own values": own})


def repair(folder):
    paths = sorted(folder.glob("X/*.vrp"))
    profits = ("demand", "stops")
    measure({f"repair, {name}": [(repaired, path, name) for path in paths] for name in profits})


def start(folder):
    def seconds(*arguments, **variables):
        began, command = time.perf_counter(), [sys.executable, "-m", "fair_assign_plugin"]
        environment = {**environ, **variables}
        subprocess.run([*command, *arguments], check=True, capture_output=True, env=environment)
        return time.perf_counter() - began

    with tempfile.TemporaryDirectory() as empty:
        first = seconds("solve", "sample", "--time-limit", "0", NUMBA_CACHE_DIR=empty)
    print(f"first run, with compilation: {first:.1f} s")
    for arguments in (["--help"], ["solve", str(find(folder, "A-n32-k5"))]):
        print(f"{arguments[0]}: {median(seconds(*arguments) for _ in range(5)):.2f} s")


PARTS = {part.__name__: part for part in (start, quick, threads, scale, fleets, pay, repair)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    options = parser.parse_args()
    fa.solve(fa.read("sample"), time_limit=0)  # compile once, not in every process
    for name in options.parts or PARTS:
        PARTS[name](options.instances)
