"""Times reading, feasibility and the exact schedule on large problems, in CPU seconds.

Run: python tests/benchmarks/model_speed.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.hours_and_driven import day_measure_without_each
from fair_assign_plugin.model.results.schedule import schedule

REQUESTS, DRIVERS = 100_000, 1_000
STOPS = REQUESTS // DRIVERS


def timed(label, action):
    began = time.process_time()
    result = action()
    print(f"{label:<70}{time.process_time() - began:8.3f}")
    return result


def instance_text(points, demands):
    lines = [f"DIMENSION : {len(points)}", "CAPACITY : 100", f"VEHICLES : {DRIVERS}"]
    lines += ["NODE_COORD_SECTION", *(f"{n} {x} {y}" for n, (x, y) in enumerate(points, 1))]
    lines += ["DEMAND_SECTION", *(f"{n} {demand}" for n, demand in enumerate(demands, 1))]
    return "\n".join([*lines, "EOF"])


def large_problem(points, demands):
    build, size = fa.from_arrays, f"{REQUESTS:,} requests, {DRIVERS:,} drivers"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.vrp")
        path.write_text(instance_text(points, demands))
        instance = timed(f"Read a VRPLIB file: {size}", lambda: fa.read(path)).instance
    given = {"coordinates": points, "demands": demands}
    timed("from_arrays", lambda: build(**given, capacities=100, drivers=DRIVERS))
    fleet = np.arange(DRIVERS)
    mixed = {"capacities": 100 + fleet % 7, "shifts": [(0, 1e6 + d % 13) for d in fleet]}
    timed("from_arrays, 91 kinds of driver", lambda: build(**given, **mixed))
    days = np.arange(REQUESTS).reshape(DRIVERS, -1, 10).tolist()
    timed("Every schedule", lambda: [schedule(instance, *day) for day in enumerate(days)])


def one_long_day(points):
    in_turn = [(0, 1e7), *((1e4 * stop, 1e4 * stop + 3e4) for stop in range(1, STOPS + 1))]
    lunch = [(1e3, 4e5, 5e5)]
    for label, options in {
        "no clock": {},
        "windows": {"time_windows": in_turn},
        "windows and a break": {"time_windows": in_turn, "breaks": lunch},
        "a break, and late": {"time_windows": in_turn, "breaks": lunch, "speed": 0.3},
    }.items():
        instance = fa.from_arrays(coordinates=points[: STOPS + 1], drivers=1, **options).instance
        timed(
            f"Hours of a day without each of its {STOPS} stops: {label}",
            lambda i=instance: day_measure_without_each(i, 0, [range(STOPS)], "hours"),
        )


if __name__ == "__main__":
    chance = np.random.default_rng(0)
    places = chance.integers(0, 10_000, (REQUESTS + 1, 2))
    fa.read("sample")  # the imports are not timed
    large_problem(places, [0, *chance.integers(1, 10, REQUESTS)])
    one_long_day(places)
