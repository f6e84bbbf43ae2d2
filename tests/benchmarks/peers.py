"""Our search beside the peers, on equal hours and on shipments.

    python tests/benchmarks/peers.py [hours] [shipments] [--time-limit S]

It needs the public instances beside the checkout. A line gives each run's cost above the published
plan. A star marks an invalid plan, and a run that aimed at fairness and missed it gives its gap.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import fair_assign_plugin as fa
from fair_assign_plugin.evaluation.metrics import percent_above

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.public import DATA, INSTANCES

# The service time that makes service half of all time.
SERVICE = {"n101-k25": 273, "n157-k13": 107, "n204-k19": 96, "n251-k28": 154}
SERVICE |= {"n303-k21": 72, "n401-k29": 165}
# One more driver than the published plan has.
DRIVERS = {"bar-n100-1": 7, "ber-n100-2": 7, "nyc-n100-1": 7, "poa-n100-1": 13}
DRIVERS |= {"bar-n200-3": 9, "poa-n200-2": 13}


def hours():
    for name, service in SERVICE.items():
        instance = fa.read(INSTANCES / "X" / f"X-{name}.vrp").instance
        requests = tuple(replace(request, service=service) for request in instance.requests)
        problem = fa.Problem("hours", instance=replace(instance, requests=requests))
        yield problem, ["search", "ortools-span"]


def shipments():
    for name, drivers in DRIVERS.items():
        problem = fa.read(DATA / "shipments" / f"{name}.txt", drivers=drivers, profit="stops")
        yield problem, ["search", "ortools", "pyvrp", "vroom"]


def figure(entry, published):
    if entry.plan is None:
        return entry.error
    price = f"{percent_above(entry.plan.cost, published):+.1f}%{'' if entry.plan.valid else '*'}"
    missed = entry.fairness != "none" and not entry.metrics.fair
    return f"{price}, gap {entry.metrics.gap:g}" if missed else price


def main():
    cases = {"hours": hours, "shipments": shipments}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", default=list(cases), help=" or ".join(cases))
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    for problem, methods in (case for name in arguments.cases for case in cases[name]()):
        options = {"fairness": problem.default_fairness, "time_limit": arguments.time_limit}
        published, *entries = fa.compare(problem, method=methods, **options).entries
        assert published.method == "published"
        print(problem.name)
        for entry in entries:
            print(f"  {entry.label:24}{figure(entry, published.plan.cost)}", flush=True)


if __name__ == "__main__":
    main()
