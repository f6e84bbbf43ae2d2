"""Reads VROOM's output, its own or ours, as a plan to audit, repair or carry."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from fair_assign_plugin.adapters.plan_files.plan_reader import read_plan
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.adapters.vroom.json_fields import LARGEST_ID, Field
from fair_assign_plugin.adapters.vroom.origin import CERTIFICATE_KEY, stop_id
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Id, require_distinct
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord, StatedStep

_TASKS = ("job", "pickup", "delivery")
_OTHER_STEPS = ("start", "break", "end")


def read_solution(document: Mapping[str, Any], name: str) -> PlanRecord:
    """Read parsed JSON, which messages call `name`. Its times and cost are only claims."""
    try:
        record = _record(Field(document), name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    if CERTIFICATE_KEY not in document:
        return record
    return _joined(record, read_plan(document[CERTIFICATE_KEY], f"{name}, {CERTIFICATE_KEY}"))


def _record(document: Field, name: str) -> PlanRecord:
    if document["code"].whole(0):
        raise InputError(f"it holds no routes, but an error: {quoted(document['error'].text())}")
    routes, cost = document["routes"], document["summary"]["cost"]
    if not routes:
        raise routes.unexpected("a list")
    size_limits.require_within(routes.count(), size_limits.MAX_DRIVERS, "routes")
    drivers = tuple(map(_driver, routes.entries()))
    require_distinct((driver.id for driver in drivers), "vehicle")
    return PlanRecord(
        name=name,
        drivers=drivers,
        cost=cost.whole(most=LARGEST_ID) if cost else None,
        left_out={
            _task(task): f"{name} lists it as unassigned"
            for task in document["unassigned"].entries()
        },
    )


def _driver(route: Field) -> DriverRecord:
    if not route["steps"]:
        raise route["steps"].unexpected("a list")
    steps = (step for step in route["steps"].entries() if step["type"].text() not in _OTHER_STEPS)
    trip = tuple(map(_task, steps))
    vehicle = route["vehicle"].whole(most=LARGEST_ID)
    if not trip:
        return DriverRecord(vehicle, ())
    every_step = list(route["steps"].entries())
    return DriverRecord(
        vehicle, (trip,), hours=_stated_hours(every_step), steps=_stated_steps(every_step)
    )


def _stated_hours(steps: Sequence[Field]) -> float | None:
    """From the start to the end, less the breaks, if the route gives those times."""
    first, last = steps[0], steps[-1]
    if not (first["arrival"] and last["arrival"] and last["type"].text() == "end"):
        return None
    resting = sum(step["service"].whole(0) for step in steps if step["type"].text() == "break")
    return last["arrival"].number() - first["arrival"].number() - resting


def _stated_steps(steps: Sequence[Field]) -> tuple[StatedStep, ...]:
    """The route's timetable, if it is complete from the start to the end."""
    kinds = [step["type"].text() for step in steps]
    if (kinds[0], kinds[-1]) != ("start", "end") or not all(step["arrival"] for step in steps):
        return ()
    stated = []
    for kind, step in zip(kinds, steps, strict=True):
        arrival = math.floor(step["arrival"].number())
        waiting = step["waiting_time"].number() if step["waiting_time"] else 0
        break_id = step.id() if kind == "break" and step["id"] else None
        stated.append(StatedStep(arrival, arrival + math.floor(waiting), break_id))
    return tuple(stated)


def _task(step: Field) -> Id:
    """Early releases of VROOM had only jobs, gave unassigned ones no type, and wrote "job"."""
    kind = step["type"].text() or "job"
    if kind not in _TASKS:
        raise step["type"].unexpected("job, pickup or delivery")
    number = step["job"] if step["job"] and not step["id"] else step["id"]
    return stop_id(kind, number.whole(most=LARGEST_ID))


def _joined(routes: PlanRecord, ours: PlanRecord) -> PlanRecord:
    """The routes count. A stated profit is kept only for a route that has not been edited."""
    driven = {driver.id: driver for driver in routes.drivers}
    drivers = {}
    for driver in ours.drivers:
        route = driven.get(driver.id, DriverRecord(driver.id, ()))
        listed = driver if driver.trips == route.trips else DriverRecord(driver.id, route.trips)
        drivers[driver.id] = listed._replace(steps=route.steps)
    added = (driver for driver in routes.drivers if driver.id not in drivers)
    return replace(
        ours,
        name=routes.name,
        drivers=(*drivers.values(), *added),
        cost=routes.cost,
        left_out={stop: ours.left_out.get(stop, why) for stop, why in routes.left_out.items()},
    )
