"""The facts about a plan's drivers and stops that spreadsheets and maps both list."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.plan import Plan

Facts: TypeAlias = dict[str, str | float]


def driver_facts(plan: Plan, driver: int) -> Facts:
    """Who a driver is, and the totals of the day."""
    instance, day = plan.problem.require_instance(), plan.schedules[driver]
    facts: Facts = {"driver": instance.drivers[driver].id}
    if name := instance.drivers[driver].name:
        facts["driver_name"] = name
    if instance.timed and day.visits:
        facts |= _times(instance, driver_start=day.departure, driver_finish=day.finish)
    distance, profit = plain(round(day.distance, 3)), plain(plan.profits[driver])
    return facts | {"driver_distance": distance, "driver_profit": profit}


def stop_facts(plan: Plan, driver: int) -> Iterator[tuple[int, Facts]]:
    """Each request that a driver serves, in driving order, with the facts of that stop.

    A limit that the day as a whole breaks is noted at its last stop.
    """
    instance, profits = plan.problem.require_instance(), plan.problem.profits
    day = plan.schedules[driver]
    late = {broken.request for broken in day.violations if broken.cause == "late"}
    for number, visit in enumerate(day.visits, 1):
        facts: Facts = {"trip": visit.trip + 1, "stop": number}
        facts |= _request_facts(instance, visit.request)
        facts["status"] = "late" if visit.request in late else "served"
        if isinstance(profits, SummedProfits):
            value = int(profits.values[driver][visit.request])
            facts["value"] = plain(Fraction(value, profits.scale))
        if instance.timed:
            departure = visit.start + instance.requests[visit.request].service
            facts |= _times(
                instance, arrival=visit.arrival, service_start=visit.start, departure=departure
            )
        about = (visit.request, None) if number == len(day.visits) else (visit.request,)
        if notes := [broken.message for broken in day.violations if broken.request in about]:
            facts["note"] = " ".join(notes)
        yield visit.request, facts


def unserved_facts(plan: Plan) -> Iterator[tuple[int, Facts]]:
    """Each request that is on no trip, with the reason."""
    instance = plan.problem.require_instance()
    served = {request for bundle in plan.bundles for request in bundle}
    for request in sorted(set(range(len(instance.requests))) - served):
        note = plan.unassigned.get(request, "the plan leaves it out")
        yield request, _request_facts(instance, request) | {"status": "unassigned", "note": note}


def on_globe(travel: Travel) -> bool:
    """Whether the coordinates are latitudes and longitudes."""
    return travel.metric in ("geo", "great_circle")


def position(travel: Travel, location: int) -> list[float]:
    """Longitude and latitude in degrees, or x and y. Empty where there are no coordinates."""
    if travel.coordinates is None:
        return []
    point = travel.coordinates[location, :2]
    if travel.metric == "geo":
        degrees = np.trunc(point)
        point = np.round(degrees + (point - degrees) * 100 / 60, 6)[::-1]
    return [plain(axis) for axis in point.tolist()]


def _request_facts(instance: Instance, request: int) -> Facts:
    wanted = instance.requests[request]
    facts: Facts = {"request": wanted.id}
    if wanted.name:
        facts["request_name"] = wanted.name
    axes = ("longitude", "latitude") if on_globe(instance.travel) else ("x", "y")
    facts.update(zip(axes, position(instance.travel, wanted.location), strict=False))
    for number, amount in enumerate(wanted.demand, 1):
        facts["demand" if number == 1 else f"demand_{number}"] = plain(amount)
    if wanted.earliest > 0 or wanted.latest < math.inf:
        facts |= _times(instance, earliest=wanted.earliest, latest=wanted.latest)
    return facts


def _times(instance: Instance, **moments: float) -> Facts:
    return {
        title: instance.show_time(moment) if instance.clock else plain(round(moment, 3))
        for title, moment in moments.items()
        if moment < math.inf
    }
