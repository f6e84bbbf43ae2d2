"""The map, from coordinates and matrices."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.no_route import mark_no_routes
from fair_assign_plugin.model.given.travel import Travel, as_floats
from fair_assign_plugin.model.numbers import to_fraction


def travel_from(
    distances: Any,
    coordinates: Any,
    metric: str,
    rounding: str,
    durations: Any,
    speed: float | None,
) -> tuple[Travel, list[str]]:
    """The map, and a warning for each matrix in which something but infinity marks no route."""
    if rounding not in ROUNDINGS:
        raise InputError(f"unknown rounding {rounding!r}; choose from {', '.join(ROUNDINGS)}")
    if speed is not None and durations is not None:
        raise InputError("give durations or speed, not both")
    if speed is not None and not to_fraction(speed, "speed"):
        raise InputError("speed is 0; expected a positive number")
    warnings: dict[str, None] = {}

    def matrix(given: Any, what: str, profile: str) -> Any:
        if isinstance(given, Mapping):
            if profile not in given:
                raise InputError(f"{what} has no matrix for the profile {profile}")
            given, what = given[profile], f"{what}[{profile!r}]"
        if given is None:
            return None
        table = as_floats(given, what, copy=False)
        marked, warning = mark_no_routes(table, what)
        if warning and not np.array_equal(marked, table):
            warnings[warning] = None
        return marked

    def travel(profile: str) -> Travel:
        return Travel(
            distances=matrix(distances, "distances", profile),
            coordinates=coordinates,
            metric=metric,
            rounding=ROUNDINGS[rounding],
            durations=matrix(durations, "durations", profile),
            pace=1 / float(speed or 1),
        )

    names = [name for m in (distances, durations) if isinstance(m, Mapping) for name in m]
    if not all(name and isinstance(name, str) for name in names):
        raise InputError("the matrices of profiles must be named by texts, such as 'van'")
    profiles = {name: travel(name) for name in dict.fromkeys(names)}
    base = replace(profiles[names[0]], profiles=profiles) if profiles else travel("")
    return base, list(warnings)
