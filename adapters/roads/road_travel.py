"""Puts an instance with latitudes and longitudes on real roads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fair_assign_plugin.adapters.roads import road_cache
from fair_assign_plugin.adapters.roads.road_engine import MAX_SNAP_METRES, RoadTable
from fair_assign_plugin.adapters.roads.road_map import RoadMap, StreetShapes
from fair_assign_plugin.adapters.roads.road_networks import Roads, networks_by_profile
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Driver
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.progress import Listener

NOTABLE_SNAP_METRES = 250  # further from a road than this, a stop is planned but named
_METRES = {"m": 1, "km": 1000, "mi": 1609.344}
_TIME_UNITS = ("s", "min")  # of a matrix of distances that holds the travel times
_MINUTES_IN_HOUR, _SECONDS_IN_HOUR = 60, 3600
_STOPS_NAMED = 100


def with_roads(instance: Instance, roads: Roads, progress: Listener | None = None) -> Instance:
    """The instance with distances, travel times and shapes from a map file or a server.

    A matrix that the instance already has is kept. Times of no known unit become minutes.
    """
    points = _points_of(instance)
    profiles = list(dict.fromkeys(driver.profile for driver in instance.drivers)) or [""]
    networks = networks_by_profile(roads, profiles)
    maps = {network: RoadMap(network, points) for network in networks.values()}
    hour = instance.hour or _MINUTES_IN_HOUR
    unit = instance.distance_unit or "km"
    tables, travels = {}, {}
    warnings: list[str] = []
    for profile, network in networks.items():
        travels[profile] = travel = instance.travel.profile(profile)
        if travel.distances is None or (travel.durations is None and unit not in _TIME_UNITS):
            if network not in tables:
                tables[network] = maps[network].table(progress)
                drivers = [d for d in instance.drivers if networks[d.profile] == network]
                where = f" for {profile or 'a car'}" if len(maps) > 1 else ""
                warnings += _doubts(instance, drivers, tables[network], where)
            travels[profile] = _filled(travel, tables[network], hour, unit)
    if any(road_map.unsaved for road_map in maps.values()):
        warnings.append(
            f"the travel times cannot be cached in {road_cache.folder()}; "
            f"set {road_cache.VARIABLE} to a folder that you can write to"
        )

    base = "" if "" in travels else profiles[0]
    shapes = StreetShapes({name: maps[networks[name or base]] for name in ("", *profiles)})
    own = instance.travel.profile(base)
    outdated = ("speed", "profiles", *["distance"] * (own.distances is None)) if tables else ()
    choices = {option: text for option, text in instance.choices.items() if option not in outdated}
    choices["roads"] = _described([maps[network].source for network in tables], own, instance)
    return replace(
        instance,
        travel=replace(
            travels[base],
            profiles={name: travel for name, travel in travels.items() if name},
            shapes=shapes,
        ),
        hour=hour if own.durations is None else instance.hour,
        distance_unit=unit if own.distances is None else instance.distance_unit,
        choices=choices,
        warnings=(*instance.warnings, *warnings),
    )


def _points_of(instance: Instance) -> Floats:
    travel = instance.travel
    if travel.coordinates is None or travel.metric != "great_circle":
        raise InputError(
            f"--roads needs the latitude and longitude of every place, and {instance.name} "
            "does not give them"
        )
    size_limits.require_within(travel.size, size_limits.MAX_MATRIX_LOCATIONS, "places for --roads")
    return travel.coordinates[:, :2]


def _filled(travel: Travel, table: RoadTable, hour: float, unit: str) -> Travel:
    """Rounded to about a metre and a second, so that the instance's ticks hold them exactly."""
    distances, durations = travel.distances, travel.durations
    if distances is None:
        if unit not in _METRES:
            raise InputError(f"--roads cannot give distances in {unit}; use {', '.join(_METRES)}")
        distances = np.round(table.metres / _METRES[unit], 3)
    if durations is None:
        decimals = 2 if hour >= _MINUTES_IN_HOUR else 4
        durations = np.round(table.seconds * (hour / _SECONDS_IN_HOUR), decimals)
    return replace(travel, distances=distances, durations=durations, pace=1, profiles={})


def _described(sources: Sequence[str], own: Travel, instance: Instance) -> str:
    if not sources:
        return "only for drawing, as the distances and travel times are given"
    text = ", ".join(dict.fromkeys(sources))
    if own.distances is not None or own.durations is not None:
        text += f"; the given {'travel times' if own.distances is None else 'distances'} are kept"
    if own.durations is None and instance.hour is None and instance.timed:
        text += "; all times are taken as minutes"
    return text


def _doubts(
    instance: Instance, drivers: Sequence[Driver], table: RoadTable, where: str
) -> Iterator[str]:
    """Name the stops that these drivers cannot reach, or not quite. Refuse such a base."""
    points, snapped = _points_of(instance), table.snapped

    def shown(location: int) -> str:
        lon, lat = points[location]
        return f"latitude {lat:g}, longitude {lon:g}"

    def gap(location: int) -> str:
        metres = snapped[location]
        if metres == np.inf:
            return "off the map"
        return f"{metres / 1000:,.1f} km away" if metres >= 1000 else f"{metres:.0f} m away"

    loose: dict[int, str] = {}
    for driver in drivers:
        for role in ("start", "depot", "end"):
            place = getattr(driver, role)
            if place is not None and snapped[place] > MAX_SNAP_METRES:
                raise InputError(
                    f"the {role} of driver {driver.id} ({shown(place)}) is far from any "
                    f"road{where}: {gap(place)}; check that the map covers it, and that latitude "
                    "and longitude are not swapped"
                )
            if place is not None and snapped[place] > NOTABLE_SNAP_METRES:
                loose.setdefault(place, f"the {role} of driver {driver.id} ({gap(place)})")

    connected = np.zeros(len(points), dtype=bool)
    for depot, end in {(driver.loads_at, driver.end) for driver in drivers}:
        there = True if depot is None else np.isfinite(table.seconds[depot])
        connected |= there & (True if end is None else np.isfinite(table.seconds[:, end]))
    far, cut_off, near = [], [], list(loose.values())
    for position in range(instance.num_stops):
        stop = instance.stop(position)
        name, place = f"{stop.id} {stop.name}".strip(), stop.location
        if snapped[place] > MAX_SNAP_METRES:
            far.append(f"{name} ({shown(place)}: {gap(place)})")
        elif drivers and not connected[place]:
            cut_off.append(f"{name} ({shown(place)})")
        elif snapped[place] > NOTABLE_SNAP_METRES:
            near.append(f"{name} ({gap(place)})")
    for names, what in (
        (far, f"far from any road{where}, and so not driven to"),
        (cut_off, f"no road{where} leads there and back"),
        (near, f"off the road{where}, and planned as if at its nearest point"),
    ):
        if names:
            more = f", and {len(names) - _STOPS_NAMED:,} more" if names[_STOPS_NAMED:] else ""
            yield f"{what}: {', '.join(names[:_STOPS_NAMED])}{more}"
