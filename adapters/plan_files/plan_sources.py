"""Reads a plan from a file, a `Plan` or lists of trips, into one form."""

import os
from collections.abc import Iterable, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.plan_files.plan_json import problem_settings
from fair_assign_plugin.adapters.plan_files.plan_reader import parse_plan
from fair_assign_plugin.adapters.text import read_text, source_name
from fair_assign_plugin.adapters.vrplib.solution import parse_solution
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.results.plan import Plan

FilePath: TypeAlias = str | os.PathLike[str]
PlanSource: TypeAlias = FilePath | Plan | PlanRecord | Sequence[Sequence[Any]]


def record_of(source: PlanSource) -> PlanRecord:
    """Read a plan file, a plan, or each driver's trips as positions."""
    if isinstance(source, PlanRecord):
        return source
    if isinstance(source, str | os.PathLike):
        return _from_file(source)
    if isinstance(source, Plan):
        return _from_plan(source)
    drivers = (
        DriverRecord(number, _trips(day, number)) for number, day in enumerate(_listed(source), 1)
    )
    return PlanRecord(name="the plan", drivers=tuple(drivers), terms="positions")


def _from_file(path: FilePath) -> PlanRecord:
    text, name = read_text(path), source_name(path)
    if Path(path).suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return parse_plan(text, name)
    solution = parse_solution(text, name)
    drivers = tuple(DriverRecord(route.number, (route.visits,)) for route in solution.routes)
    return PlanRecord(name=name, drivers=drivers, terms="locations", cost=solution.cost)


def _from_plan(plan: Plan) -> PlanRecord:
    problem, ids = plan.problem, plan.problem.request_ids
    drivers = (
        DriverRecord(name, tuple(tuple(ids[stop] for stop in trip) for trip in trips), profit)
        for name, trips, profit in zip(problem.driver_ids, plan.trips, plan.profits, strict=True)
    )
    return PlanRecord(
        name="the plan",
        drivers=tuple(drivers),
        instance=problem.name,
        fairness=plan.fairness,
        settings=problem_settings(problem),
        day=plan.day,
        ledger=problem.ledger,
    )


def _trips(day: Any, number: int) -> tuple[tuple[int, ...], ...]:
    """A driver's trips; a flat list of requests is one trip."""
    items = _listed(day)
    trips = list(map(_listed, items)) if any(isinstance(i, Iterable) for i in items) else [items]
    for stop in (stop for trip in trips for stop in trip):
        if not isinstance(stop, Integral):
            raise InputError(f"entry {number} of the plan holds {stop!r}; requests are positions")
    return tuple(tuple(map(int, trip)) for trip in trips)


def _listed(items: Any) -> list[Any]:
    if not isinstance(items, Iterable) or isinstance(items, str | bytes | dict):
        raise InputError(
            f"expected a plan, its path, or a list of trips for each driver; "
            f"got {type(items).__name__}"
        )
    return list(items)
