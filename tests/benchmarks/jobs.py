"""How much faster a sweep is with --jobs 2 than with --jobs 1, start-up included.

    python tests/benchmarks/jobs.py [PATH-OR-SET] [--iterations N] [--seeds 0-1]

Iterations are fixed, so both sweeps do the same work, and must give the same plans.
Run it on two idle cores. The exit status is 1 if the target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fair_assign_plugin.search.compiling import prepare

TARGET = 1.7


def timed_sweep(arguments, jobs):
    """The seconds taken, and each plan's drivers by file."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "fair_assign_plugin", "bench", arguments.place]
        command += ["--out", out, "--method", "search", "--fairness", "feq1", "--jobs", str(jobs)]
        command += ["--iterations", arguments.iterations, "--seeds", arguments.seeds]
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - started
        return seconds, {
            path.relative_to(out): json.loads(path.read_text())["drivers"]
            for path in Path(out).glob("plans/*/*.json")
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("place", nargs="?", default="samples")
    parser.add_argument("--iterations", default="200000")
    parser.add_argument("--seeds", default="0-1")
    arguments = parser.parse_args()
    prepare(None, None)
    one, plans = timed_sweep(arguments, 1)
    two, again = timed_sweep(arguments, 2)
    print(f"{len(plans)} runs: {one:.1f} s with one job, {two:.1f} s with two")
    print(f"{one / two:.2f} times as fast (target {TARGET}); same plans: {plans == again}")
    return 0 if one / two >= TARGET and plans == again else 1


if __name__ == "__main__":
    sys.exit(main())
