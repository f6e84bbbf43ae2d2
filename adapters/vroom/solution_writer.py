"""Writes a plan as VROOM's output, with our plan file as one extra key."""

from collections.abc import Iterable, Sequence
from typing import Any

from fair_assign_plugin.adapters.plan_files.plan_json import plan_fields
from fair_assign_plugin.adapters.roads import polylines
from fair_assign_plugin.adapters.vroom.origin import CERTIFICATE_KEY, Origin
from fair_assign_plugin.adapters.vroom.route_costs import route_cost
from fair_assign_plugin.adapters.vroom.route_steps import route_steps
from fair_assign_plugin.adapters.vroom.route_violations import mark_violations, merged
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.results.plan import Plan

_TOTALS = ("setup", "service", "duration", "waiting_time", "priority")
_GEOMETRY_DECIMALS = 5
_INPUT_ERROR = 2


def solution_fields(plan: Plan) -> dict[str, Any]:
    """The keys of VROOM's output."""
    instance = plan.problem.require_instance()
    if not isinstance(origin := instance.origin, Origin):
        raise InputError(
            f"VROOM's output answers only VROOM's input, which {instance.name} is not; "
            "write a .json plan"
        )
    if instance.may_reload:
        raise InputError(
            "VROOM's output cannot hold reloads; drop --reloads, or write a .json plan"
        )
    busy = [driver for driver, day in enumerate(plan.schedules) if day.visits]
    routes = [_route(plan, origin, driver) for driver in busy]
    served = {visit.stop for driver in busy for visit in plan.schedules[driver].visits}
    unassigned = [
        {key: list(value) if key == "location" else value for key, value in names.items()}
        for request in range(len(instance.requests))
        for stop in instance.stops_of(request)
        if stop not in served and (names := origin.stops[instance.stop_ids[stop]])
    ]
    totals = (*_TOTALS, *["distance"] * (instance.distance_unit != "s"))
    summary = {
        "cost": sum(route["cost"] for route in routes),
        "routes": len(routes),
        "unassigned": len(unassigned),
        **_amounts(instance, served),
        **{key: sum(route[key] for route in routes) for key in totals},
        "violations": merged(route["violations"] for route in routes),
        "computing_times": {"loading": 0, "solving": round(plan.run.seconds * 1000), "routing": 0},
    }
    return {
        "code": 0,
        "summary": summary,
        "unassigned": unassigned,
        "routes": routes,
        CERTIFICATE_KEY: plan_fields(plan),
    }


def error_fields(message: str) -> dict[str, Any]:
    """VROOM's output for an input that it refuses."""
    return {"code": _INPUT_ERROR, "error": message}


def _route(plan: Plan, origin: Origin, driver: int) -> dict[str, Any]:
    instance = plan.problem.require_instance()
    vehicle, day = instance.drivers[driver], plan.schedules[driver]
    steps = route_steps(instance, origin, driver, day)
    mark_violations(instance, driver, day, steps)
    route: dict[str, Any] = {
        "vehicle": vehicle.id,
        "cost": route_cost(instance, origin, driver, day, steps[-1]["duration"]),
        **({"description": vehicle.name} if vehicle.name else {}),
        **_amounts(instance, [visit.stop for visit in day.visits]),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        # VROOM counts the priority of a shipment at both of its stops.
        "priority": sum(instance.requests[visit.request].priority for visit in day.visits),
        "steps": steps,
        "violations": merged(step["violations"] for step in steps),
    }
    if shapes := instance.travel.shapes:
        way = (vehicle.start, *(instance.stop(v.stop).location for v in day.visits), vehicle.end)
        streets = shapes([place for place in way if place is not None], vehicle.profile)
        route["geometry"] = polylines.encode(streets, _GEOMETRY_DECIMALS)
    return route


def _amounts(instance: Instance, stops: Iterable[int]) -> dict[str, list[int]]:
    """What is dropped and what is picked up at these stops. "amount" is VROOM's older name."""
    dimensions = instance.ticks.demand.shape[1]
    dropped: list[Sequence[float]] = []
    taken: list[Sequence[float]] = []
    for stop in stops:
        request = instance.requests[instance.ticks.request_of[stop]]
        if stop < len(instance.requests):
            dropped.append(request.demand)
        taken.append(request.collection if stop < len(instance.requests) else request.demand)
    return {
        key: [int(sum(load[at] for load in loads if load)) for at in range(dimensions)]
        for key, loads in (("delivery", dropped), ("amount", dropped), ("pickup", taken))
        if dimensions
    }
