"""Equal days, long days under time windows, and large shipment problems.

    python tests/benchmarks/fair_days.py DATA [PART ...]

DATA has the folders minmax, road, windows and shipments. Runs go two at a time, so use idle cores.
A star marks a plan that is invalid, or not fair although that was asked.
"""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import fair_assign_plugin as fa
from fair_assign_plugin.evaluation.peers import run_peer

ROAD_DRIVERS = (10, 14, 17, 16)  # enough for each file of the set, in order of name


def published(path):
    best = path.with_suffix(".sol")
    return fa.audit(fa.read(path, for_plan=best), best).plan


def num_routes(path):
    return sum(map(bool, published(path).bundles))


def make(path, way, seconds, **reading):
    problem = fa.read(path, **reading)
    if way == "PyVRP":
        trips = run_peer("pyvrp", problem, time_limit=seconds)
        return trips and fa.audit(problem, trips, fairness="none").plan
    if way == "repair":
        given = fa.audit(problem, path.with_suffix(".sol")).plan
        return fa.repair(given, time_limit=seconds).plan
    return fa.solve(problem, fairness="none" if way == "no fairness" else None, time_limit=seconds)


def above_published(path, way, seconds, drivers):
    if not (plan := make(path, way, seconds, profit="stops", drivers=drivers)):
        return None, "no plan"
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    gap = 100 * (plan.cost / published(path).cost - 1)
    return gap, f"{gap:.2f}%{'*' * (not plan.as_asked)} in {megabytes:.0f} MB"


def longest_route(path, drivers, best):
    plan = make(path, "fair", 10, profit="driven", drivers=drivers, rounding="none")
    gap = 100 * (max(day.distance for day in plan.schedules) / best - 1)
    return gap, f"{gap:.2f}%{'*' * (not plan.as_asked)}, padding {float(plan.padding):.1f}"


def road_day(path, way, drivers):
    plan = make(path, way, 10, profit="hours", drivers=drivers)
    hours = [day.hours / 3600 for day in plan.schedules]
    driving = plan.cost / 3600
    spread = f"days of {min(hours):.1f} to {max(hours):.1f} h, padding {float(plan.padding):.0f} s"
    return sum(hours), f"{sum(hours):.2f} h{'*' * (not plan.as_asked)}, {driving=:.2f} h, {spread}"


def minmax(data):
    rows = [line.split("\t") for line in (data / "minmax/best.tsv").read_text().splitlines()[1:]]
    calls = {
        f"{name}, {drivers}": (
            longest_route,
            data / f"minmax/{name}.tsp",
            int(drivers),
            float(best),
        )
        for name, drivers, best in rows
    }
    last = calls.popitem()
    return {"longest route": calls, "where one far stop sets it": dict([last])}


def road(data):
    days = list(zip(sorted(data.glob("road/*.txt")), ROAD_DRIVERS, strict=True))
    return {
        f"road, {way}": {path.stem: (road_day, path, way, drivers) for path, drivers in days}
        for way in ("no fairness", "fair")
    }


def windows(data):
    """The fair runs have a tenth more drivers than the best plan has routes, and at least two."""
    routes = {path: num_routes(path) for path in sorted(data.glob("windows/*.vrp"))}
    fleets = {path: count + max(count // 10, 2) for path, count in routes.items()}
    return {
        f"windows, {way}": {
            path.stem: (above_published, path, way, 20, drivers if is_fair else None)
            for path, drivers in fleets.items()
        }
        for way, is_fair in (("no fairness", 0), ("fair", 1), ("repair", 1), ("PyVRP", 0))
    }


def large_shipments(data):
    """With one driver more than the best plan has routes."""
    paths = [data / f"shipments/{name}.txt" for name in ("bar-n1000-1", "lr1_10_1")]
    return {
        f"1,000 stops, {way}": {
            path.stem: (above_published, path, way, 60, num_routes(path) + 1) for path in paths
        }
        for way in ("no fairness", "fair", "PyVRP")
    }


def measure(groups):
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        running = {
            title: {label: pool.submit(*call) for label, call in calls.items()}
            for title, calls in groups.items()
        }
        for title, futures in running.items():
            results = {label: future.result() for label, future in futures.items()}
            figures = [figure for figure, _ in results.values() if figure is not None]
            print(f"{title}: mean {mean(figures):.2f}" if figures else title)
            for label, (_, text) in results.items():
                print(f"  {label}: {text}", flush=True)


PARTS = {part.__name__: part for part in (minmax, road, windows, large_shipments)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    options = parser.parse_args()
    for name in options.parts or PARTS:
        measure(PARTS[name](options.data))
