"""Reads VROOM's input as an instance."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from fair_assign_plugin.adapters.roads.road_networks import Roads
from fair_assign_plugin.adapters.roads.road_travel import with_roads
from fair_assign_plugin.adapters.vroom.input_keys import check_keys
from fair_assign_plugin.adapters.vroom.input_places import STRAIGHT_LINE_SPEED, Places
from fair_assign_plugin.adapters.vroom.input_tasks import Tasks, has_windows
from fair_assign_plugin.adapters.vroom.input_vehicles import HOUR, profile_of, read_vehicle
from fair_assign_plugin.adapters.vroom.json_fields import Field
from fair_assign_plugin.adapters.vroom.origin import Origin
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.progress import Listener


def read_input(
    document: Mapping[str, Any],
    name: str,
    *,
    roads: Roads | None = None,
    progress: Listener | None = None,
) -> Instance:
    """Read parsed JSON, which messages call `name`. `roads` gives the matrices that it lacks."""
    try:
        instance = _instance(Field(document), PurePath(name).stem, on_roads=roads is not None)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    if roads is not None:
        instance = with_roads(instance, roads, progress)
    return _on_base_map(instance, straight=instance.straight_line)


def is_from_vroom(instance: Instance) -> bool:
    return isinstance(instance.origin, Origin)


def _instance(document: Field, name: str, *, on_roads: bool) -> Instance:
    count = document["jobs"].count() + document["shipments"].count()
    size_limits.require_within(count, size_limits.MAX_REQUESTS, "jobs and shipments")
    size_limits.require_within(document["vehicles"].count(), size_limits.MAX_DRIVERS, "vehicles")
    if not (vehicles := list(document["vehicles"].entries())):
        raise document["vehicles"].unexpected("a list of at least one vehicle")
    warnings = check_keys(document)
    if not count:
        raise InputError('there are no "jobs" and no "shipments" to plan')
    dimensions = vehicles[0]["capacity"].count()
    size_limits.require_within(dimensions, size_limits.MAX_LOAD_DIMENSIONS, "load dimensions")

    places, timed = Places(document, on_roads=on_roads), has_windows(document)
    profiles = list(dict.fromkeys(map(profile_of, vehicles)))
    unit = places.distance_unit(profiles)
    drivers, names = [], {}
    for vehicle in vehicles:
        driver, named = read_vehicle(vehicle, places, dimensions=dimensions, unit=unit, timed=timed)
        if driver.id in names:
            raise vehicle["id"].error(f"is {driver.id}, like that of another vehicle")
        drivers.append(driver)
        names[driver.id] = named
    tasks = Tasks(document, places, dimensions)
    maps = {profile: places.travel(profile, unit) for profile in profiles}
    choices = {
        "km": {"speed": f"{STRAIGHT_LINE_SPEED} km/h in straight lines, as there are no matrices"},
        "s": {"distance": "travel time, as the matrices have no distances"},
    }
    return Instance(
        name=name,
        travel=replace(maps[profiles[0]], profiles=maps),
        drivers=tuple(drivers),
        requests=tasks.requests,
        allowed=tasks.allowed(),
        needs=tasks.needs,
        reloads=False,
        hour=HOUR,
        distance_unit=unit,
        limits_first=True,
        choices=choices.get(unit, {}),
        warnings=(*warnings, *places.warnings),
        origin=Origin(stops=tasks.names, vehicles=names, timed=timed),
    )


def _on_base_map(instance: Instance, *, straight: bool) -> Instance:
    """Drop the names of the profiles that equal the base map: most fleets are then of one kind."""
    first = instance.drivers[0].profile
    others = {
        profile: travel
        for profile, travel in instance.travel.profiles.items()
        if profile != first and not straight
    }
    return replace(
        instance,
        travel=replace(instance.travel, profiles=others),
        drivers=tuple(
            d if d.profile in others else replace(d, profile="") for d in instance.drivers
        ),
    )
