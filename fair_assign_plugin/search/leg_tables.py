"""The map as the kernel reads it: coordinates where a formula is quick, and otherwise matrices."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fair_assign_plugin.model.given.distance_formulas import NEAREST, UP, whole
from fair_assign_plugin.model.given.ticks import Ticks
from fair_assign_plugin.model.numbers import Floats, Ints
from fair_assign_plugin.search.kernel.state import FORMULA, MATRIX, PLANE
from fair_assign_plugin.search.neighbourhood import blocks

_MOST_TABULATED = 1500  # places for which a slow formula is worked out in advance


class LegTables(NamedTuple):
    """By profile, origin and target. A table that is not needed is empty."""

    geometry: int
    distances: Floats
    durations: Floats  # before the driver's speed factor
    leg_costs: Floats


# One run searches the same map many times.
_known: WeakKeyDictionary[Ticks, LegTables] = WeakKeyDictionary()


def leg_tables(ticks: Ticks) -> LegTables:
    if ticks not in _known:
        _known[ticks] = _tabulate(ticks)
    return _known[ticks]


def _tabulate(ticks: Ticks) -> LegTables:
    geometry, profiles = _geometry(ticks), ticks.profiles
    users = {profile: driver for driver, profile in enumerate(ticks.profile_of.tolist())}

    def durations(origin: Ints, target: Ints, driver: int) -> Floats:
        travel = ticks.map_of(driver)
        if travel.durations is None:
            times = ticks.distance(origin, target, driver) * float(travel.pace)
        else:
            times = travel.durations[origin, target] * ticks.scale
        if travel.impossible is not None:
            times = np.where(travel.impossible[origin, target], ticks.no_route, times)
        return np.where(origin == target, 0, whole(times, NEAREST))

    def table(between: Callable[..., Ints | Floats], drivers: dict[int, int]) -> Floats:
        size = ticks.travel.size
        matrices = np.zeros((len(profiles) if drivers else 0, size, size))
        for profile, driver in drivers.items():
            for rows in blocks(size, size):
                matrices[profile, rows] = between(rows[:, None], np.arange(size), driver)
        return matrices

    has_times = len(profiles) > 1 or ticks.travel.durations is not None
    priced = {profile: driver for profile, driver in users.items() if ticks.has_costs[driver]}
    return LegTables(
        geometry,
        table(ticks.distance, users if geometry == MATRIX else {}),
        table(durations, users if has_times else {}),
        table(ticks.leg_cost, priced),
    )


def _geometry(ticks: Ticks) -> int:
    travel = ticks.travel
    if travel.distances is not None or len(ticks.profiles) > 1 or ticks.no_route:
        return MATRIX
    flat = not travel.points[:, 2].any()
    if travel.metric == "euclidean" and flat and travel.rounding.direction != UP:
        return PLANE
    return MATRIX if travel.size <= _MOST_TABULATED else FORMULA
