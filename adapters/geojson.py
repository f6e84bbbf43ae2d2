"""A plan as GeoJSON (RFC 7946): a line per trip, and a point per request, start and end."""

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
    unserved_facts,
)
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.results.plan import Plan

_GOLDEN_TURN = 0.381966  # successive hues stay far apart
_MARKUP = {ord(char): f"\\u{ord(char):04x}" for char in "<>&"}


def plan_geojson(plan: Plan) -> str:
    """The plan's map. Plain x and y are written as they are, and marked as planar."""
    instance = plan.problem.require_instance()
    require_coordinates(instance)
    collection = {
        "type": "FeatureCollection",
        "name": instance.name,
        "coordinate_system": "WGS 84" if on_globe(instance.travel) else "planar",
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
            end = vehicle.end if number == len(trips) else vehicle.start
            path = [vehicle.start, *(instance.requests[request].location for request in trip), end]
            line = [position(instance.travel, place) for place in path if place is not None]
            parts = _cut_at_antimeridian(line) if on_globe(instance.travel) else [line]
            facts: Facts = {"trip": number, "stops": len(trip), "stroke": _colour(driver)}
            facts = {"kind": "trip"} | driver_facts(plan, driver) | facts
            if len(parts) == 1:
                yield _feature("LineString", line, facts)
            else:
                yield _feature("MultiLineString", parts, facts)


def _points(plan: Plan, instance: Instance) -> Iterator[dict[str, Any]]:
    def point(kind: str, location: int, facts: Facts) -> dict[str, Any]:
        return _feature("Point", position(instance.travel, location), {"kind": kind, **facts})

    for driver, vehicle in enumerate(instance.drivers):
        yield point("start", vehicle.start, driver_facts(plan, driver))
        if vehicle.end is not None and vehicle.end != vehicle.start:
            yield point("end", vehicle.end, driver_facts(plan, driver))
        whose: Facts = {"driver": vehicle.id, "marker-color": _colour(driver)}
        for request, facts in stop_facts(plan, driver):
            yield point("request", instance.requests[request].location, whose | facts)
    for request, facts in unserved_facts(plan):
        yield point("request", instance.requests[request].location, facts)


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
