"""VROOM's vehicles as drivers."""

import math
from fractions import Fraction
from typing import Any

from fair_assign_plugin.adapters.vroom.input_places import DEFAULT_PROFILE, Places
from fair_assign_plugin.adapters.vroom.input_tasks import read_amounts, read_window, read_windows
from fair_assign_plugin.adapters.vroom.json_fields import Field
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Break, Driver

HOUR = 3600
HUNDREDTHS = 100  # VROOM keeps time in hundredths of a second
_DEFAULT_PER_HOUR = 3600
_SLOWEST, _FASTEST = 0.01, 5
_UNITS_IN_KM = {"m": 1000, "km": 1}


def profile_of(vehicle: Field) -> str:
    return vehicle["profile"].text() or DEFAULT_PROFILE


def read_vehicle(
    vehicle: Field, places: Places, *, dimensions: int, unit: str, timed: bool
) -> tuple[Driver, dict[str, dict[str, Any]]]:
    """A driver, and how the output names their start, end and breaks.

    `unit` is that of the distances. `timed` says whether the input has any window or break.
    """
    if any(step["type"].text() not in ("start", "end") for step in vehicle["steps"].entries()):
        raise vehicle["steps"].error(
            "is not supported; remove it, and give the routes in VROOM's output format to "
            "`fair-assign repair` to start from them, or to `fair-assign audit` to time them"
        )
    ends = {
        key: places.add(vehicle, key)
        for key in ("start", "end")
        if vehicle[key] or vehicle[f"{key}_index"]
    }
    if not ends:
        raise vehicle.error("has neither a start nor an end")
    names = {key: named for key, (_, named) in ends.items()}
    capacity = read_amounts(vehicle["capacity"], dimensions, required=True)
    breaks = _breaks(vehicle, capacity, names)
    shift = read_window(vehicle["time_window"]) if vehicle["time_window"] else (0, math.inf)
    speed = vehicle["speed_factor"].number() if vehicle["speed_factor"] else 1
    if not _SLOWEST <= speed <= _FASTEST:
        raise vehicle["speed_factor"].unexpected(f"a number from {_SLOWEST} to {_FASTEST}")
    if unit == "s":
        for field in (vehicle["max_distance"], vehicle["costs"]["per_km"]):
            if field and (field.whole() or field.path.endswith("max_distance")):
                raise field.error(
                    'needs distances; add "distances" to the matrices, or use --roads'
                )
    fields = {
        "id": vehicle.id(),
        "name": vehicle["description"].text(),
        "max_stops": vehicle["max_tasks"].limit(),
        "max_driving": vehicle["max_travel_time"].limit(),
        "max_distance": vehicle["max_distance"].limit() / (1000 if unit == "km" else 1),
        "profile": profile_of(vehicle),
        **_costs(vehicle, places, speed, sum(rest.length for rest in breaks), unit, timed),
    }
    try:
        driver = Driver(
            start=ends["start"][0] if "start" in ends else None,
            end=ends["end"][0] if "end" in ends else None,
            capacity=capacity,
            earliest=shift[0],
            latest=shift[1],
            breaks=breaks,
            speed_factor=HUNDREDTHS / _nearest(1 / speed * HUNDREDTHS),
            **fields,
        )
    except InputError as error:
        raise InputError(f"{vehicle.path}: {error}") from error
    return driver, names


def _breaks(
    vehicle: Field, capacity: tuple[int, ...], names: dict[str, dict[str, Any]]
) -> tuple[Break, ...]:
    """In the order of their first windows, as VROOM takes them."""
    breaks = []
    for rest in vehicle["breaks"].entries():
        if (key := f"break {rest.id()}") in names:
            raise rest["id"].error(f"is {rest.id()}, like that of another break of this vehicle")
        names[key] = {"description": text} if (text := rest["description"].text()) else {}
        most = read_amounts(rest["max_load"], len(capacity)) if rest["max_load"] else capacity
        if any(allowed < room for allowed, room in zip(most, capacity, strict=True)):
            raise rest["max_load"].error("is not supported: a break cannot depend on the load")
        windows = read_windows(rest["time_windows"]) or ((0, math.inf),)
        breaks.append((min(windows), Break(rest["service"].whole(0), windows, rest.id())))
    return tuple(rest for _, rest in sorted(breaks, key=lambda pair: pair[0]))


def _costs(
    vehicle: Field, places: Places, speed: float, resting: float, unit: str, timed: bool
) -> dict[str, Any]:
    costs = vehicle["costs"]
    per_hour, per_km = costs["per_hour"].whole(_DEFAULT_PER_HOUR), costs["per_km"].whole(0)
    service_cost = Fraction(costs["per_task_hour"].whole(0), HOUR)
    # VROOM counts breaks as service, and a vehicle that works takes them all.
    fixed_cost = float(costs["fixed"].whole(0) + service_cost * Fraction(resting))
    fields: dict[str, Any] = {"fixed_cost": fixed_cost, "service_cost": service_cost}
    if places.matrix(profile_of(vehicle), "costs"):  # it replaces the other costs of travel
        if per_hour != _DEFAULT_PER_HOUR:
            raise costs["per_hour"].error("cannot be used with a matrix of costs, as in VROOM")
        return fields
    driving_cost = Fraction(per_hour, HOUR)
    if not timed:  # then VROOM prices travel time by a finer speed factor than it keeps time by
        slowness = 1 / speed * HUNDREDTHS
        driving_cost = Fraction(_nearest(slowness * per_hour), _nearest(slowness) * HOUR)
    if unit != "s":
        return fields | {"unit_cost": per_km / _UNITS_IN_KM[unit], "driving_cost": driving_cost}
    if speed == driving_cost == 1:  # the distances are the travel times
        return fields
    return fields | {"unit_cost": 0, "driving_cost": driving_cost}


def _nearest(number: float) -> int:
    return math.floor(number + 0.5)
