"""The size of a large plan's page, and how long it takes to write, open and use.

    python tests/benchmarks/large_page.py [REQUESTS DRIVERS] [--out FILE]

The requests have latitudes, windows, loads and three columns of their own. It needs chromium.
"""

import argparse
import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.checker import certify

QUIET = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update"
TWO_FRAMES = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def large_plan(requests, drivers):
    """Each driver has an equal part of a snake through the city."""
    points = np.random.default_rng(0).random((requests + 1, 2))
    points[0] = 0.5
    problem = fa.from_arrays(
        coordinates=points * (0.5, 0.3) + (4.2, 50.7),
        metric="great_circle",
        drivers=drivers,
        demands=1,
        capacities=requests,
        time_windows=[(480, 600 + 20 * requests // drivers)] * (requests + 1),
        profit="stops",
    )
    named = tuple(
        replace(
            request,
            name=f"Customer {request.id}",
            service=10,
            details=(("Address", "12 Market Street"), ("Postcode", "1000"), ("Notes", "Ring")),
        )
        for request in problem.instance.requests
    )
    problem = problem.replace(instance=replace(problem.instance, requests=named, clock=True))
    strip = (points[1:, 0] * (requests / 8) ** 0.5).astype(int)
    order = np.lexsort((points[1:, 1] * (-1) ** strip, strip))
    trips = tuple((tuple(part.tolist()),) for part in np.array_split(order, drivers))
    certificate = certify(problem, trips, "feq1")
    return fa.Plan(problem=problem, trips=trips, fairness="feq1", certificate=certificate)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("requests", type=int, nargs="?", default=30_000)
    parser.add_argument("drivers", type=int, nargs="?", default=1_000)
    parser.add_argument("--out", type=Path)
    options = parser.parse_args()
    plan = large_plan(options.requests, options.drivers)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        path, start = (options.out or Path(folder) / "plan.html").resolve(), time.process_time()
        fa.write(plan, path)
        print(f"write: {time.process_time() - start:.1f} s of CPU, {path.stat().st_size:,} bytes")
        chromium = shutil.which("chromium")
        page = driver.chromium.launch(executable_path=chromium, args=QUIET.split()).new_page()
        for name, action in {
            "open": lambda: page.goto(path.as_uri(), timeout=0),
            "zoom": lambda: page.evaluate("document.querySelector('[data-zoom]').click()"),
            "choose": lambda: page.evaluate("document.querySelector('.roster a + a').click()"),
        }.items():
            start = time.perf_counter()
            action()
            page.evaluate(TWO_FRAMES)
            print(f"{name}: {time.perf_counter() - start:.2f} s")


if __name__ == "__main__":
    main()
