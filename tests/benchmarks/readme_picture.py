"""Draws docs/plan.png: one day on real roads, with no fairness and fair by hours.

    python tests/benchmarks/readme_picture.py liechtenstein.osm.pbf

The stops are made up, in the villages of an OpenStreetMap extract of Liechtenstein. It needs the
`roads` extra, and prints the figures for the picture's caption.
"""

import argparse
import csv
import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import fair_assign_plugin as fa
from fair_assign_plugin.reports.pictures import side_by_side
from fair_assign_plugin.reports.plan_views import PlanView

PICTURE = Path(__file__).resolve().parents[2] / "docs" / "plan.png"
DEPOT = (47.1700, 9.5100)
DRIVERS = ("Anna", "Ben", "Clara", "David", "Eva")
# Latitude, longitude, and the number of stops.
VILLAGES = {
    "Ruggell": (47.2390, 9.5270, 8),
    "Schellenberg": (47.2310, 9.5470, 4),
    "Mauren": (47.2180, 9.5430, 12),
    "Eschen": (47.2110, 9.5220, 12),
    "Planken": (47.1855, 9.5445, 2),
    "Schaan": (47.1660, 9.5100, 20),
    "Vaduz": (47.1410, 9.5190, 18),
    "Triesenberg": (47.1180, 9.5420, 8),
    "Malbun": (47.1020, 9.6080, 3),
    "Triesen": (47.1070, 9.5280, 12),
    "Balzers": (47.0670, 9.5020, 11),
}


def write_day(folder):
    rng = np.random.default_rng(0)
    stops = [("Order", "Latitude", "Longitude", "Service (min)")]
    for village, (latitude, longitude, count) in VILLAGES.items():
        for number in range(1, count + 1):
            north, east = rng.uniform(-1, 1, 2) * (0.0016, 0.0011) * count**0.5
            place = f"{latitude + north:.5f}", f"{longitude + east:.5f}"
            stops.append((f"{village} {number}", *place, rng.choice([10, 15, 20])))
    drivers = [("Driver", "Latitude", "Longitude", "Shift Start", "Shift End")]
    drivers += [(name, *DEPOT, "08:00", "17:00") for name in DRIVERS]
    for name, rows in (("Liechtenstein", stops), ("drivers", drivers)):
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("roads", type=Path)
    parser.add_argument("--iterations", type=int, default=100_000)
    parser.add_argument("--out", type=Path, default=PICTURE)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        write_day(folder := Path(name))
        sheets = folder / "Liechtenstein.csv"
        problem = fa.read(sheets, fleet=folder / "drivers.csv", roads=options.roads, profit="hours")
    plan = fa.solve(problem, iterations=options.iterations)
    views = [PlanView("No fairness", plan.unfair), PlanView("Fair by hours", plan)]
    picture = Image.open(io.BytesIO(side_by_side(views, "png"))).convert("RGB")
    picture.quantize(256, dither=Image.Dither.NONE).save(options.out, optimize=True)
    print(f"{problem.num_requests} stops, {problem.num_drivers} drivers")
    for view in views:
        hours, distance = sum(view.totals.hours), sum(view.totals.distances)
        print(f"{view.title}: {view.verdict.text}; {view.totals.num_working} at work")
        service = view.units.duration(sum(day.service for day in view.plan.schedules))
        print(f"  {view.ranges}; in all {view.units.effort(hours, distance)}; {service} at stops")


if __name__ == "__main__":
    main()
