"""The figures against VROOM, and on real roads.

    python tests/benchmarks/against_vroom.py DATA [road] [shipments] [large] [sheet] [--most 5]

DATA has the folders road, shipments and maps. "road" and "shipments" run VROOM's deepest search to
its end on one thread. Ours then gets as long as VROOM took, but at most --most seconds: with no
fairness, and fair by stops and by hours. "large" is the shipment instances of over 200 stops, where
VROOM is stopped after a minute. "sheet" times the command line from 300 stops in Liechtenstein to a
fair plan. Run it on idle cores.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import numpy as np

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.roads.road_networks import networks_by_profile
from fair_assign_plugin.adapters.vroom.peer import require_vroom, solve_fleet
from fair_assign_plugin.model.results.schedule import schedule

ROAD_DRIVERS = (10, 14, 17, 16)  # enough for each file of the set, in order of name
OURS = {"no fairness": ("stops", "none"), "by stops": ("stops", None), "by hours": ("hours", None)}
LARGE_STOPS = 200
STOPS, DRIVERS = 300, 10


def is_large(problem):
    return 2 * len(problem.instance.pickups) > LARGE_STOPS


def race(path, drivers, most):
    """VROOM's seconds, cost and unserved requests, and our plans' costs and verdicts."""
    problem = fa.read(path, drivers=drivers, profit="stops")
    require_vroom()
    began = time.perf_counter()
    trips = solve_fleet(problem, time_limit=60 if is_large(problem) else None)
    seconds = time.perf_counter() - began
    days = [schedule(problem.instance, *day) for day in enumerate(trips)]
    assert not any(day.violations for day in days)
    unserved = int(problem.servable.sum()) - len({v.request for day in days for v in day.visits})
    ours = {}
    for label, (profit, fairness) in OURS.items():
        posed = fa.read(path, drivers=drivers, profit=profit)
        plan = fa.solve(posed, fairness=fairness, time_limit=min(seconds, most))
        ours[label] = plan.cost, plan.as_asked
    return seconds, float(sum(day.cost for day in days)), unserved, ours


def report(title, cases, most):
    """A mean counts only the instances where both plans are valid and complete."""
    above = {label: [] for label in OURS}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        results = pool.map(partial(race, most=most), *zip(*cases, strict=True))
        for (path, drivers), (seconds, cost, unserved, ours) in zip(cases, results, strict=True):
            line = f"{path.stem}, {drivers} drivers, {seconds:.1f} s: VROOM {cost:.1f}"
            line += f" ({unserved} requests unassigned)" * bool(unserved)
            for label, (own, sound) in ours.items():
                fault = "" if sound else ", NOT AS ASKED"
                line += f"; {label} {own:.1f} ({own / cost - 1:+.1%}{fault})"
                above[label] += [own / cost - 1] * (sound and not unserved)
            print(line, flush=True)
    for label, shares in above.items():
        figure = f"{mean(shares):+.2%}" if shares else "nothing"
        print(f"{title}, {label}: {figure} against VROOM, on {len(shares)} of {len(cases)}")


def road(data, most):
    paths = sorted((data / "road").glob("*.txt"))
    report("road", list(zip(paths, ROAD_DRIVERS, strict=True)), most)


def shipments(data, most, large=False):
    """With one driver more than the best known plan has."""
    cases = []
    for path in sorted((data / "shipments").glob("*.txt")):
        best = path.with_suffix(".sol")
        plan = fa.audit(fa.read(path, for_plan=best), best).plan
        if is_large(plan.problem) == large:
            cases.append((path, sum(map(any, plan.trips)) + 1))
    report("large shipments" if large else "shipments", cases, most)


def sheet(data, _):
    extract = data / "maps" / "liechtenstein.osm.pbf"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FAIR_ASSIGN_CACHE"] = folder
        network = networks_by_profile(extract, [""])[""]
        began = time.perf_counter()
        engine = network.open(None)
        print(f"Liechtenstein's tiles: {time.perf_counter() - began:.1f} s")
        points = np.random.default_rng(0).uniform((9.48, 47.05), (9.58, 47.25), (4000, 2))
        points = points[engine.snap(points) < 40][: STOPS + 1]
        assert len(points) == STOPS + 1
        stops = [f"{n},{lat:.6f},{lon:.6f},1,5" for n, (lon, lat) in enumerate(points[1:], 1)]
        lon, lat = points[0]
        fleet = [f"{n},{lat:.6f},{lon:.6f},60,08:00,17:00" for n in range(1, DRIVERS + 1)]
        Path(folder, "stops.csv").write_text("\n".join(["id,lat,lon,demand,service (min)", *stops]))
        Path(folder, "fleet.csv").write_text("\n".join(["id,lat,lon,capacity,from,until", *fleet]))
        command = [sys.executable, "-m", "fair_assign_plugin", "solve", "stops.csv"]
        command += ["--fleet", "fleet.csv", "--roads", extract.resolve(), "--profit", "hours"]
        command += ["--time-limit", "10", "--out", "plan.json", "--out", "plan.geojson"]
        for label in ("with tiles", "with the table cached too"):
            began = time.perf_counter()
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            verdict = "fair and valid" if done.returncode == 0 else done.stdout + done.stderr
            print(f"{STOPS} stops, {label}: {time.perf_counter() - began:.1f} s, {verdict}")


if __name__ == "__main__":
    parts = {"road": road, "shipments": shipments, "sheet": sheet}
    parts["large"] = partial(shipments, large=True)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; by default all but large")
    parser.add_argument("--most", type=float, default=5, help="our limit, in seconds")
    given = parser.parse_args()
    for part in given.parts or ("road", "shipments", "sheet"):
        parts[part](given.data, given.most)
