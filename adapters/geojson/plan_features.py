"""A plan as GeoJSON (RFC 7946): a line per trip, and a point per stop, break and depot."""

import colorsys
import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from fair_assign_plugin.adapters.stops import (
    Facts,
    driver_facts,
    on_globe,
    position,
    stop_facts,
    times,
    unserved_facts,
)
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Details
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.results.plan import Plan

_GOLDEN_TURN = 0.381966  # successive hues stay far apart
_DECIMALS = 6  # of a degree: about 10 cm
_MARKUP = {ord(char): f"\\u{ord(char):04x}" for char in "<>&"}


def plan_geojson(plan: Plan) -> str:
    """The plan's map. Plain x and y are written as they are, and marked as planar."""
    instance = plan.problem.require_instance()
    require_coordinates(instance)
    collection = {
        "type": "FeatureCollection",
        "name": instance.name,
        "coordinate_system": "WGS 84" if on_globe(instance.travel) else "planar",
        "verdict": str(plan.certificate),
        "notes": list(plan.notes),
        "features": [*_trips(plan, instance), *_points(plan, instance)],
    }
    # Escaped, names cannot close a script element that the file is pasted into.
    return json.dumps(collection, allow_nan=False).translate(_MARKUP) + "\n"


def require_coordinates(instance: Instance) -> None:
    """Refuse an instance that has no map to draw on."""
    if instance.travel.coordinates is None:
        raise InputError(
            f"{instance.name} has no coordinates, which GeoJSON needs; write .csv or .json instead"
        )


def _trips(plan: Plan, instance: Instance) -> Iterator[dict[str, Any]]:
    for driver, vehicle in enumerate(instance.drivers):
        trips = [trip for trip in plan.trips[driver] if trip]
        for number, trip in enumerate(trips, 1):
            first, last = number == 1, number == len(trips)
            path = [
                vehicle.start if first and vehicle.start != vehicle.loads_at else None,
                vehicle.loads_at,
                *(instance.stop(stop).location for stop in trip),
                vehicle.end if last else vehicle.loads_at,
            ]
            line = _line(instance.travel, [p for p in path if p is not None], vehicle.profile)
            parts = _cut_at_antimeridian(line) if on_globe(instance.travel) else [line]
            facts: Facts = {"trip": number, "stops": len(trip), "stroke": _colour(driver)}
            facts = {"kind": "trip"} | driver_facts(plan, driver) | facts
            if len(parts) == 1:
                yield _feature("LineString", line, facts)
            else:
                yield _feature("MultiLineString", parts, facts)


def _line(travel: Travel, path: list[int], profile: str) -> list[list[float]]:
    """Along the streets where those are known. A line has two points at least."""
    line = [position(travel, place) for place in path]
    if travel.shapes and len(path) > 1:
        line = travel.shapes(path, profile).round(_DECIMALS).tolist() or line
    return line if len(line) > 1 else line * 2


def _points(plan: Plan, instance: Instance) -> Iterator[dict[str, Any]]:
    def point(kind: str, location: int, facts: Facts, details: Details = ()) -> dict[str, Any]:
        properties = {"kind": kind, **facts}
        for title, text in details:
            while title in properties:
                title += "_"
            properties[title] = text
        return _feature("Point", position(instance.travel, location), properties)

    def stop_point(stop: int, facts: Facts) -> dict[str, Any]:
        # Every request has one point of the kind "request", whatever is done there.
        kind = str(facts.pop("kind", ""))
        details = instance.requests[instance.ticks.request_of[stop]].details
        kind = kind if kind == "pickup" else "request"
        return point(kind, instance.stop(stop).location, facts, details)

    for driver, vehicle in enumerate(instance.drivers):
        day = driver_facts(plan, driver) | (
            {"status": "off duty"} if driver in plan.off_duty else {}
        )
        for kind, place in (
            ("start", vehicle.start),
            ("depot", vehicle.depot),
            ("end", vehicle.end),
        ):
            if place is not None and (kind == "start" or place != vehicle.start):
                yield point(kind, place, day, vehicle.details)
        whose: Facts = {"driver": vehicle.id, "marker-color": _colour(driver)}
        for stop, facts in stop_facts(plan, driver):
            yield stop_point(stop, whose | facts)
        for place, facts in _breaks(plan, instance, driver):
            yield point("break", place, whose | facts)
    for request, facts in unserved_facts(plan):
        yield stop_point(request, facts)


def _breaks(plan: Plan, instance: Instance, driver: int) -> Iterator[tuple[int, Facts]]:
    """Each break, at the last place that the driver left before it."""
    day, start = plan.schedules[driver], instance.drivers[driver].start
    for rest in day.breaks:
        place = instance.stop(day.visits[max(rest.after_visits - 1, 0)].stop).location
        facts = times(instance, break_start=rest.start, break_end=rest.end)
        facts["after_stop"] = rest.after_visits
        yield place if rest.after_visits or start is None else start, facts


def _feature(shape: str, coordinates: list[Any], properties: Facts) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """Split a line where it crosses 180°, or maps would draw it the long way round."""
    parts = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge, span = math.copysign(180, lon), 360 - abs(next_lon - lon)
            crossing = lat + (next_lat - lat) * (abs(edge - lon) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts


def _colour(driver: int) -> str:
    channels = colorsys.hls_to_rgb(driver * _GOLDEN_TURN % 1, 0.42, 0.75)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
