"""Plans from anywhere, in one form, and the fleet that such a plan implies."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.plan_json import problem_settings
from fair_assign_plugin.adapters.plan_reader import DriverRecord, PlanRecord, parse_plan
from fair_assign_plugin.adapters.text import read_text, source_name
from fair_assign_plugin.adapters.vrp.solution import parse_solution
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.exact import counted
from fair_assign_plugin.model.instance import Instance
from fair_assign_plugin.model.plan import Plan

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


def with_fleet_of(instance: Instance, record: PlanRecord) -> Instance:
    """Where the number of drivers was only a guess, the instance with the plan's drivers."""
    if instance.names_fleet or not record.drivers:
        return instance
    sized = instance.with_fleet_size(len(record.drivers))
    drivers = sized.drivers
    if record.terms == "ids":
        pairs = zip(drivers, record.drivers, strict=True)
        drivers = tuple(replace(driver, id=listed.id) for driver, listed in pairs)
    origin = "one for each route of" if record.terms == "locations" else "as in"
    choices = {**instance.choices, "drivers": f"{len(drivers)}, {origin} {record.name}"}
    return replace(sized, drivers=drivers, choices=choices)


def match_drivers(instance: Instance, record: PlanRecord) -> list[int | None]:
    """For each driver of the record, the position in the fleet; None if there is no such driver."""
    position_of = {str(driver.id): position for position, driver in enumerate(instance.drivers)}
    by_id = [position_of.get(str(listed.id)) for listed in record.drivers]
    if record.terms == "ids":
        return by_id

    def covers(positions: list[int | None]) -> bool:
        pairs = zip(positions, record.drivers, strict=True)
        return all(position is not None for position, listed in pairs if listed.busy)

    # Route k is the k-th driver's, unless the file is numbered for a fleet larger than this one.
    size = len(instance.drivers)
    by_place = [int(listed.id) - 1 if int(listed.id) <= size else None for listed in record.drivers]
    if record.terms == "locations" and None in by_place and covers(by_id):
        return by_id
    if covers(by_place) or not instance.uniform_fleet:
        return by_place
    # Among equal vehicles, any numbering will do.
    free = iter(range(size))
    return [next(free, None) if listed.busy else None for listed in record.drivers]


def with_roster(instance: Instance, record: PlanRecord) -> Instance:
    """The instance with only the drivers who work in this plan."""
    instance = with_fleet_of(instance, record)
    working = set()
    for listed, position in zip(record.drivers, match_drivers(instance, record), strict=True):
        if not listed.busy:
            continue
        if position is None:
            raise InputError(
                f"{record.name} uses driver {listed.id}, who is not among the "
                f"{counted(len(instance.drivers), 'driver')} of {instance.name}"
            )
        working.add(position)
    if not working:
        raise InputError(f"{record.name} uses no drivers, so it cannot be a roster")
    return replace(
        instance.with_only(sorted(working)),
        names_fleet=True,
        choices={**instance.choices, "drivers": f"{len(working)}, those who work in {record.name}"},
        # The reader's warning about a large fleet has been heeded.
        warnings=tuple(warning for warning in instance.warnings if "--roster PLAN" not in warning),
    )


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
