"""Reads a plan from a file, a dict, a `Plan` or lists of trips, into one form."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.text import FilePath
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files import formats
from fair_assign_plugin.files.recognition import Document, Input, recognise
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.recorded_settings import problem_settings

__all__ = ["FilePath", "PlanSource", "record_of"]

PlanSource: TypeAlias = FilePath | Document | Plan | PlanRecord | Sequence[Sequence[Any]]


def record_of(source: PlanSource, **spelling: str | None) -> PlanRecord:
    """Read a plan file, its parsed JSON, a plan, or each driver's trips as positions.

    `spelling` is the `decimal` and `encoding` of a sheet.
    """
    if isinstance(source, PlanRecord):
        return source
    if isinstance(source, str | os.PathLike | Mapping):
        return _from_input(recognise(source), spelling)
    if isinstance(source, Plan):
        return _from_plan(source)
    drivers = (
        DriverRecord(number, _trips(day, number)) for number, day in enumerate(_listed(source), 1)
    )
    return PlanRecord(name="the plan", drivers=tuple(drivers), terms="positions")


def _from_input(given: Input, spelling: Mapping[str, str | None]) -> PlanRecord:
    found = given.format or (formats.SOLUTION_FILE if given.document is None else formats.PLAN_JSON)
    if not found.plan_reader:
        raise InputError(f"{given.name} is {found.title}, which is not read as a plan")
    options = {name: spelling.get(name) for name in found.plan_options}
    record: PlanRecord = given.read_with(found.plan_reader, **options)
    return record


def _from_plan(plan: Plan) -> PlanRecord:
    problem, ids = plan.problem, plan.problem.require_instance().stop_ids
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
        left_out={ids[request]: reason for request, reason in plan.left_out.items()},
        off_duty=tuple(problem.driver_ids[driver] for driver in plan.off_duty),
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
