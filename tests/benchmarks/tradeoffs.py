"""The figures of docs/benchmarks.md on trade-offs, rosters and short limits.

    python tests/benchmarks/tradeoffs.py SHARED [PART ...]

SHARED is a folder with instances/ and data/. Run it on an idle core.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import fair_assign_plugin as fa


def x_n204(shared):
    """X-n204-k19 by hours, with a service time that makes up half of all time."""
    problem = fa.read(next(shared.rglob("X-n204-k19.vrp")))
    requests = tuple(replace(request, service=96) for request in problem.instance.requests)
    return problem.replace(instance=replace(problem.instance, requests=requests), profit="hours")


def percent(plan):
    return 100 * (plan.cost / plan.unfair.cost - 1)


def describe(plan):
    return (
        f"gap {float(plan.certificate.gap):7.0f}  cost {plan.cost:9,.0f}  "
        f"padding {float(plan.padding):.0f}  as asked {plan.as_asked}  {plan.run.seconds:.1f} s"
    )


def curve(shared, limits):
    """The price is above the best known plan, which costs 19,565."""
    for plan in fa.price_curve(x_n204(shared), tolerances=[250, 500, 1000], **limits(40)):
        print(f"{100 * (plan.cost / 19_565 - 1):5.1f}%  {describe(plan)}")


def price(shared, limits):
    for most in (2, 5, 8):
        plan = fa.solve(x_n204(shared), max_price=most, **limits(10))
        print(f"at most {most}%: {percent(plan):4.1f}%  {describe(plan)}")


def needed(shared, limits):
    for path in sorted((shared / "data/road").glob("*.txt")):
        for profit in ("stops", "hours"):
            plan = fa.solve(fa.read(path, drivers="needed", profit=profit), **limits(10))
            fleet = plan.problem.num_drivers
            print(
                f"{path.stem} {profit}: {fleet - len(plan.off_duty)} of {fleet}  {describe(plan)}"
            )


def waste(shared, limits):
    problem = fa.read(shared / "data/minmax/kroa200.tsp", drivers=10, profit="driven")
    plan = fa.solve(problem, **limits(10))
    print(describe(plan), *plan.notes, sep="\n")


def hurried(*_):
    """The time of the call, beside the time that the plan records."""
    for requests, drivers, profit, limit in (10_000, 100, "hours", 0), (100_000, 1000, "demand", 1):
        chance = np.random.default_rng(0)
        problem = fa.from_arrays(
            coordinates=chance.integers(0, 10_000, (requests + 1, 2)),
            demands=np.r_[0, chance.integers(1, 10, requests)],
            service_times=100,
            capacities=520,
            drivers=drivers,
            profit=profit,
        )
        fa.solve(fa.read("sample", profit=profit), iterations=1)
        began, worked = time.perf_counter(), time.process_time()
        plan = fa.solve(problem, time_limit=limit)
        print(
            f"{requests:,} by {profit}, limit {limit}: {time.perf_counter() - began:.1f} s, "
            f"{time.process_time() - worked:.1f} s of CPU  {describe(plan)}"
        )


PARTS = {part.__name__: part for part in (curve, price, needed, waste, hurried)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument(
        "--speed", type=int, help="iterations that stand for a second, on a busy machine"
    )
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    def limits(seconds):
        speed = arguments.speed
        limit = {"iterations": speed * seconds} if speed else {"time_limit": seconds}
        return {**limit, "seed": arguments.seed}

    for name in arguments.parts or PARTS:
        print(f"# {name}")
        PARTS[name](arguments.shared, limits)
