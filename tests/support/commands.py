"""Runs the command line, on a town that is small enough to check by eye."""

import json
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from fair_assign_plugin.cli import main

# Requests 1 to 3 lie east of the depot and 4 to 6 north, 10 apart. Each arm weighs 9.
TOWN = """NAME: town
TYPE: CVRP
DIMENSION: 7
EDGE_WEIGHT_TYPE: EUC_2D
CAPACITY: 10
NODE_COORD_SECTION
1 0 0
2 10 0
3 20 0
4 30 0
5 0 10
6 0 20
7 0 30
DEMAND_SECTION
1 0
2 4
3 3
4 2
5 5
6 2
7 2
EOF
"""
# The same, with two vehicles. The second may not serve request 1, which is node 2.
FLEET = TOWN.replace("CAPACITY", "VEHICLES: 2\nCAPACITY").replace(
    "EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3 4 5 6 7\n2 3 4 5 6 7\nEOF"
)
# VROOM's input: places along a street, 10 minutes and 5 km apart. Job 3 is too far for the shifts.
_STREET = (0, 1, 2, 3, 4, 20)
COURIERS = {
    "vehicles": [
        {"id": n, "start_index": 0, "end_index": 0, "capacity": [4], "time_window": [28800, 43200]}
        for n in (1, 2, 3)
    ],
    "jobs": [
        {"id": 1, "location_index": 1, "delivery": [1], "service": 300},
        {"id": 2, "location_index": 2, "pickup": [2], "service": 300},
        {"id": 3, "location_index": 5, "delivery": [1]},
    ],
    "shipments": [
        {
            "amount": [3],
            "pickup": {"id": 4, "location_index": 3},
            "delivery": {"id": 5, "location_index": 4},
        }
    ],
    "matrices": {
        "car": {
            "durations": [[600 * abs(a - b) for b in _STREET] for a in _STREET],
            "distances": [[5000 * abs(a - b) for b in _STREET] for a in _STREET],
        }
    },
}
ARMS = ([[1, 2, 3]], [[4, 5, 6]])
LOPSIDED = ([[1, 2, 3], [4, 5]], [[6]])
COMMAND = (sys.executable, "-m", "fair_assign_plugin")


def save(name, text):
    """Write a file in the current folder, and return its name."""
    Path(name).write_text(text, encoding="utf-8")
    return name


def load(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def plan_file(days, name="plan.json", **keys):
    """A plan file with only what an audit requires, and these keys."""
    drivers = [{"id": number, "trips": trips} for number, trips in enumerate(days, 1)]
    return save(name, json.dumps({"format": 1, "drivers": drivers, **keys}))


def run(*arguments, status=0, stdin=None):
    """Run a command in this process, and require its exit status."""
    words = list(map(str, arguments))
    result = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def refusal(*arguments, **options):
    """The one line with which a command refuses its input."""
    result = run(*arguments, status=2, **options)
    assert not result.stdout
    (line,) = result.stderr.splitlines()
    assert line.startswith("Error: ")
    return line


def modules_loaded(*arguments):
    """The top-level modules that a command imports, in a process of its own."""
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
