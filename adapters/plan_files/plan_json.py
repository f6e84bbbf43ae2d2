"""Writes the JSON plan file. `plan_reader` reads it."""

import math
import platform
from collections.abc import Iterable, Mapping
from fractions import Fraction
from importlib import metadata
from typing import Any

from fair_assign_plugin import __version__
from fair_assign_plugin.adapters.json_text import json_text
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.certificate import Certificate, Pair
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.recorded_settings import problem_settings
from fair_assign_plugin.model.results.violation import Violation

FORMATS = (1, 2)
_PAIRS_LISTED = 10


def plan_json(plan: Plan) -> str:
    """The text of a plan file."""
    return json_text(plan_fields(plan))


def plan_fields(plan: Plan) -> dict[str, Any]:
    """The keys of a plan file."""
    problem, instance, run = plan.problem, plan.problem.require_instance(), plan.run
    return {
        "format": format_of(plan),
        "instance": problem.name,
        "fairness": plan.fairness,
        "cost": plan.cost,
        "valid": plan.valid,
        "as_asked": plan.as_asked,
        "units": {"hour": instance.hour, "distance": instance.distance_unit or None},
        "drivers": driver_fields(plan),
        **omission_fields(plan),
        "violations": violation_fields(problem, plan.violations),
        "advice": list(plan.advice),
        "notes": list(plan.notes),
        "certificate": certificate_fields(problem, plan.certificate, _PAIRS_LISTED),
        "padding": plain(plan.padding),
        "totals": _totals(plan),
        "unfair": None if plan.unfair is None else _totals(plan.unfair),
        "settings": {
            **problem_settings(problem),
            "tolerance": plain(plan.tolerance),
            "max_price": plan.max_price,
            "keep_limits": plan.keep_limits,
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
        "ledger": [_ledger_entry(problem.ledger, key) for key in problem.ledger.entries],
    }


def format_of(plan: Plan) -> int:
    """1, unless a reader of format 1 would misread the plan.

    It would take pickups for requests, requests left out for ones that nobody can serve, drivers
    off duty for idle ones, and any cost for that of vehicles and distance alone.
    """
    instance = plan.problem.require_instance()
    other_costs = any(
        any(trips)
        and (
            each.time_cost or each.driving_cost or each.service_cost or instance.ticks.has_costs[n]
        )
        for n, (each, trips) in enumerate(zip(instance.drivers, plan.trips, strict=True))
    )
    return 2 if instance.pickups or plan.left_out or plan.off_duty or other_costs else 1


def omission_fields(plan: Plan) -> dict[str, Any]:
    """The requests that are not served and the drivers who have the day off, by id."""
    problem = plan.problem
    return {
        "unassigned": reason_fields(problem, plan.unassigned),
        "left_out": reason_fields(problem, plan.left_out),
        "off_duty": [problem.driver_ids[driver] for driver in plan.off_duty],
    }


def certificate_fields(problem: Problem, certificate: Certificate, pairs: int) -> dict[str, Any]:
    """A verdict, with at most so many of its worst pairs."""
    return {
        "notion": certificate.notion,
        "fair": certificate.fair,
        "gap": plain(certificate.gap),
        "tolerance": plain(certificate.tolerance),
        "within_tolerance": certificate.within_tolerance,
        "feasible": certificate.feasible,
        "complete": certificate.complete,
        "verdict": str(certificate),
        "caveat": certificate.caveat,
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


def reason_fields(problem: Problem, reasons: Mapping[int, str]) -> list[dict[str, Any]]:
    """Requests that are not served, by id, each with its reason."""
    return [
        {"id": problem.request_ids[request], "reason": reason}
        for request, reason in reasons.items()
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


def driver_fields(plan: Plan) -> list[dict[str, Any]]:
    """Each driver's day."""
    return [_day_fields(plan, driver) for driver in range(plan.problem.num_drivers)]


def _day_fields(plan: Plan, driver: int) -> dict[str, Any]:
    instance = plan.problem.require_instance()
    vehicle, day = instance.drivers[driver], plan.schedules[driver]
    trips = [trip for trip in plan.trips[driver] if trip]
    fields: dict[str, Any] = {
        "id": vehicle.id,
        **({"name": vehicle.name} if vehicle.name else {}),
        "profit": plain(plan.profits[driver]),
        "trips": [[instance.stop_ids[stop] for stop in trip] for trip in trips],
        "exact_profit": str(plan.profits[driver]),
        "hours": day.hours,
        "driving": day.driving,
        "waiting": day.waiting,
        "distance": day.distance,
        "cost": plain(day.cost),
        "loads": day.loads,
    }
    if (instance.timed or instance.hour) and trips:
        visits = iter(day.visits)
        by_trip = [[next(visits) for _ in trip] for trip in trips]
        fields |= {
            "departure": day.departure,
            "arrivals": [[visit.arrival for visit in trip] for trip in by_trip],
            "starts": [[visit.start for visit in trip] for trip in by_trip],
            "finish": day.finish,
        }
    if day.breaks:
        fields["breaks"] = [
            {"start": rest.start, "end": rest.end, "after_stops": rest.after_visits}
            for rest in day.breaks
        ]
    return fields


def _totals(plan: Plan) -> dict[str, Any]:
    hours = [day.hours for day in plan.schedules]
    distances = [day.distance for day in plan.schedules]
    return {
        "cost": plan.cost,
        "valid": plan.valid,
        "served": sum(map(len, plan.bundles)),
        "hours": plain(math.fsum(hours)),
        "longest_day": max(hours, default=0),
        "distance": plain(math.fsum(distances)),
        "longest_route": max(distances, default=0),
    }


def _ledger_entry(ledger: Ledger, key: str) -> dict[str, Any]:
    def exact(amounts: Mapping[str, Fraction]) -> dict[str, str]:
        return {name: str(amount) for name, amount in amounts.items()}

    entry = {"day": key, "earnings": exact(ledger.entries[key])}
    if terms := ledger.terms.get(key):
        entry |= {"profit": terms.profit, "shares": exact(terms.shares)}
    return entry


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "numba", "ortools")}
    return {"fair-assign": __version__, "python": platform.python_version(), **libraries}
