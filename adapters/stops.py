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
    if (instance.timed or instance.hour) and day.visits:
        facts |= times(instance, driver_start=day.departure, driver_finish=day.finish)
    if instance.hour:
        facts["driver_hours"] = plain(round(day.hours / instance.hour, 3))
    distance, profit = plain(round(day.distance, 3)), plain(plan.profits[driver])
    return facts | {"driver_distance": distance, "driver_profit": profit}


def stop_facts(plan: Plan, driver: int) -> Iterator[tuple[int, Facts]]:
    """The position of each stop that a driver makes, in driving order, with its facts.

    A limit that the day as a whole breaks is noted at its last stop.
    """
    instance, profits = plan.problem.require_instance(), plan.problem.profits
    day = plan.schedules[driver]
    messages: dict[int | None, list[str]] = {}
    for broken in day.violations:
        messages.setdefault(broken.request, []).append(broken.message)
    late_requests = {broken.request for broken in day.violations if broken.cause == "late"}
    for number, visit in enumerate(day.visits, 1):
        facts: Facts = {"trip": visit.trip + 1, "stop": number}
        facts |= _stop_facts(instance, visit.stop)
        late = visit.request in late_requests and visit.start > instance.stop(visit.stop).latest
        facts["status"] = "late" if late else "served"
        own = visit.stop == visit.request
        if own and isinstance(profits, SummedProfits):
            value = int(profits.values[driver][visit.request])
            facts["value"] = plain(Fraction(value, profits.scale))
        if instance.timed or instance.hour:
            facts |= times(
                instance,
                arrival=visit.arrival,
                service_start=visit.start,
                departure=visit.departure,
            )
        notes = messages.pop(visit.request, []) if own or late else []
        if notes := notes + (messages.get(None, []) if number == len(day.visits) else []):
            facts["note"] = " ".join(notes)
        yield visit.stop, facts


def unserved_facts(plan: Plan) -> Iterator[tuple[int, Facts]]:
    """Each request that is on no trip, with the reason."""
    instance = plan.problem.require_instance()
    served = {request for bundle in plan.bundles for request in bundle}
    for request in sorted(set(range(len(instance.requests))) - served):
        note = plan.unassigned.get(request, "the plan leaves it out")
        yield request, _stop_facts(instance, request) | {"status": "unassigned", "note": note}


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


def _stop_facts(instance: Instance, stop: int) -> Facts:
    """What is known of a stop before it is planned. A pickup bears its request's id and load."""
    ticks, place = instance.ticks, instance.stop(stop)
    wanted = instance.requests[ticks.request_of[stop]]
    facts: Facts = {"request": wanted.id}
    if name := place.name or wanted.name:
        facts["request_name"] = name
    if ticks.has_shipments or ticks.has_collections:
        only_collects = any(wanted.collection) and not any(wanted.demand)
        own_kind = "collection" if only_collects else "delivery"
        facts |= {"kind": own_kind if place is wanted else "pickup", "stop_id": place.id}
    axes = ("longitude", "latitude") if on_globe(instance.travel) else ("x", "y")
    facts.update(zip(axes, position(instance.travel, place.location), strict=False))
    for title, amounts in (("demand", wanted.demand), ("collection", wanted.collection)):
        for number, amount in enumerate(amounts, 1):
            facts[title if number == 1 else f"{title}_{number}"] = plain(amount)
    if place.earliest > 0 or place.latest < math.inf:
        facts |= times(instance, earliest=place.earliest, latest=place.latest)
    if place.windows:
        ends = (times(instance, first=first, last=last) for first, last in place.windows)
        facts["windows"] = ", ".join(f"{end['first']}-{end.get('last', '')}" for end in ends)
    return facts


def times(instance: Instance, **moments: float) -> Facts:
    """These moments by title: clock times as text, and any others as numbers."""
    return {
        title: instance.show_time(moment) if instance.clock else plain(round(moment, 3))
        for title, moment in moments.items()
        if moment < math.inf
    }
