"""Writes the JSON plan file. `plan_reader` reads it."""

import json
import math
import platform
from collections.abc import Iterable, Mapping
from fractions import Fraction
from importlib import metadata
from typing import Any

from fair_assign_plugin import __version__
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.certificate import Certificate, Pair
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.violation import Violation

FORMAT = 1
_PAIRS_LISTED = 10


def plan_json(plan: Plan) -> str:
    """The text of a plan file."""
    return json_text(plan_fields(plan))


def json_text(fields: Mapping[str, Any]) -> str:
    """JSON in ASCII, with a line per key, and a line per item of a list."""
    lines = []
    for key, value in fields.items():
        if isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"    {_dumps(item)}" for item in value) + "\n  ]"
        else:
            text = _dumps(value)
        lines.append(f"  {_dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def plan_fields(plan: Plan) -> dict[str, Any]:
    """The keys of a plan file."""
    problem, run = plan.problem, plan.run
    return {
        "format": FORMAT,
        "instance": problem.name,
        "fairness": plan.fairness,
        "cost": plan.cost,
        "valid": plan.valid,
        "drivers": [_driver_fields(plan, driver) for driver in range(problem.num_drivers)],
        "unassigned": unassigned_fields(problem),
        "violations": violation_fields(problem, plan.violations),
        "advice": list(plan.advice),
        "certificate": certificate_fields(problem, plan.certificate, _PAIRS_LISTED),
        "settings": {
            **problem_settings(problem),
            "method": run.method,
            "router": run.router,
            "seed": run.seed,
            "threads": run.threads,
            "time_limit": run.time_limit if run.time_limit != math.inf else None,
            "iterations": run.iteration_limit,
        },
        "run": {
            "seconds": round(run.seconds, 3),
            "iterations": run.iterations,
            "interrupted": run.interrupted,
            "unrouted": run.unrouted,
        },
        "versions": _versions(),
        "day": plan.day,
        "ledger": [
            {"day": day, "earnings": {name: str(amount) for name, amount in earnings.items()}}
            for day, earnings in problem.ledger.entries.items()
        ],
    }


def problem_settings(problem: Problem) -> dict[str, Any]:
    """The options that decide a verdict. Those by driver are None where they do nothing."""
    instance, profits = problem.require_instance(), problem.profits
    names = list(map(str, problem.driver_ids))
    curves = profits.curves if isinstance(profits, SummedProfits) else ()

    def by_driver(amounts: Iterable[Fraction]) -> dict[str, float]:
        return dict(zip(names, map(plain, amounts), strict=True))

    return {
        "profit": problem.profit_name,
        "rounding": instance.travel.rounding.name,
        "reloads": instance.may_reload,
        "shares": by_driver(problem.shares) if set(problem.shares) - {1} else None,
        "carry": by_driver(problem.carry) if any(problem.carry) else None,
        "pay": {names[driver]: str(curve) for driver, curve in enumerate(curves) if curve} or None,
    }


def certificate_fields(problem: Problem, certificate: Certificate, pairs: int) -> dict[str, Any]:
    """A verdict, with at most so many of its worst pairs."""
    return {
        "notion": certificate.notion,
        "fair": certificate.fair,
        "feasible": certificate.feasible,
        "complete": certificate.complete,
        "verdict": str(certificate),
        "num_unfair_pairs": certificate.num_unfair_pairs,
        "unfair_pairs": pair_fields(problem, certificate.unfair_pairs(limit=pairs)),
    }


def pair_fields(problem: Problem, pairs: Iterable[Pair]) -> list[dict[str, Any]]:
    """Drivers' claims, by id."""
    return [
        {
            "driver": problem.driver_ids[pair.driver],
            "other": problem.driver_ids[pair.other],
            "own": plain(pair.own),
            "whole": plain(pair.whole),
            "reduced": plain(pair.reduced),
            "removed": None if pair.removed is None else problem.request_ids[pair.removed],
            "shortfall": plain(pair.shortfall),
        }
        for pair in pairs
    ]


def unassigned_fields(problem: Problem) -> list[dict[str, Any]]:
    """The requests that nobody can serve, by id."""
    return [
        {"id": problem.request_ids[request], "reason": reason}
        for request, reason in problem.unservable.items()
    ]


def violation_fields(problem: Problem, violations: Iterable[Violation]) -> list[dict[str, Any]]:
    """Broken rules, by id."""
    return [
        {
            "cause": broken.cause,
            "driver": None if broken.driver is None else problem.driver_ids[broken.driver],
            "request": None if broken.request is None else problem.request_ids[broken.request],
            "amount": plain(broken.amount),
            "message": broken.message,
        }
        for broken in violations
    ]


def _driver_fields(plan: Plan, driver: int) -> dict[str, Any]:
    instance, ids = plan.problem.require_instance(), plan.problem.request_ids
    vehicle, day = instance.drivers[driver], plan.schedules[driver]
    trips = [trip for trip in plan.trips[driver] if trip]
    fields: dict[str, Any] = {
        "id": vehicle.id,
        **({"name": vehicle.name} if vehicle.name else {}),
        "profit": plain(plan.profits[driver]),
        "trips": [[ids[request] for request in trip] for trip in trips],
        "exact_profit": str(plan.profits[driver]),
        "distance": day.distance,
        "cost": plain(day.cost),
        "loads": day.loads,
    }
    if instance.timed and trips:
        visits = iter(day.visits)
        by_trip = [[next(visits) for _ in trip] for trip in trips]
        fields |= {
            "departure": day.departure,
            "arrivals": [[visit.arrival for visit in trip] for trip in by_trip],
            "starts": [[visit.start for visit in trip] for trip in by_trip],
            "finish": day.finish,
        }
    return fields


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "ortools")}
    return {"fair-assign": __version__, "python": platform.python_version(), **libraries}


def _dumps(value: Any) -> str:
    # NumPy's scalars reach us through users' ids and seeds.
    return json.dumps(value, allow_nan=False, default=lambda scalar: scalar.item())
