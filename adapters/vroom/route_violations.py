"""Broken limits, under the causes that VROOM's output has for them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.results.schedule import Schedule

# Limits of the whole day, which the last step reports.
_OF_THE_DAY = {
    "too_far": "max_distance",
    "too_many_stops": "max_tasks",
    "no_route": "max_travel_time",
}


def mark_violations(
    instance: Instance, driver: int, day: Schedule, steps: Sequence[dict[str, Any]]
) -> None:
    """Fill in each step's "violations". Only a plan that puts fairness before limits has any."""
    vehicle = instance.drivers[driver]
    visits, breaks = iter(day.visits), {rest.id: rest for rest in vehicle.breaks}
    out_of_order = {broken.request for broken in day.violations if broken.cause == "order"}
    for step in steps:
        causes, latest = [], math.inf
        loads = zip(step.get("load", ()), vehicle.capacity, strict=True)
        if any(load > room for load, room in loads):
            causes.append("load")
        if step["type"] == "end":
            latest = vehicle.latest
            causes += [_OF_THE_DAY[v.cause] for v in day.violations if v.cause in _OF_THE_DAY]
            if day.driving > vehicle.max_driving:
                causes.append("max_travel_time")
        elif step["type"] == "break":
            latest = breaks[step["id"]].windows[-1][1]
        elif step["type"] != "start":
            visit = next(visits)
            latest = instance.stop(visit.stop).latest
            if instance.allowed is not None and not instance.allowed[driver][visit.request]:
                causes.append("skills")
            if visit.request in out_of_order:
                causes.append("precedence")
        step["violations"] = [{"cause": cause} for cause in dict.fromkeys(causes)]
        if (delay := step["arrival"] + step["waiting_time"] - latest) > 0:
            step["violations"].append({"cause": "delay", "duration": int(delay)})


def merged(lists: Iterable[Sequence[dict[str, Any]]]) -> list[dict[str, Any]]:
    """Each cause once, with the sum of its durations."""
    by_cause: dict[str, dict[str, Any]] = {}
    for violations in lists:
        for violation in violations:
            total = by_cause.setdefault(violation["cause"], {"cause": violation["cause"]})
            if "duration" in violation:
                total["duration"] = total.get("duration", 0) + violation["duration"]
    return list(by_cause.values())
