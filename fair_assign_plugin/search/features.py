"""What a problem asks of the kernel. That decides which variant of it is compiled and run."""

from dataclasses import dataclass

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED
from fair_assign_plugin.search.kernel.state import VARIANTS, State


@dataclass(frozen=True, kw_only=True)
class Features:
    """The switches of `kernel.state.RUN`, which explains them, and the variant."""

    variant: type[State]
    counts_hours: bool
    timed: bool
    has_windows: bool
    has_cargo: bool
    has_timetable: bool
    blends_costs: bool
    by_distance: bool


def features_of(problem: Problem, *, is_fair: bool = True) -> Features:
    """Hours count only in a fair search. The variant is the same either way."""
    instance = problem.require_instance()
    ticks, drivers = instance.ticks, instance.drivers
    has_cargo = ticks.has_shipments or ticks.has_collections
    blends_costs = bool(ticks.has_costs.any()) or any(driver.driving_cost for driver in drivers)
    has_timetable = bool(
        any(ticks.breaks)
        or ticks.windows
        or ticks.setup.any()
        or ticks.release.any()
        or (ticks.max_driving < UNLIMITED).any()
        or (blends_costs and (ticks.no_route or (ticks.max_distance < UNLIMITED).any()))
    )
    rich = bool(
        has_cargo
        or has_timetable
        or blends_costs
        or len(ticks.profiles) > 1
        or (ticks.speed_factor != 1).any()
        or (ticks.depot == NOWHERE).any()
        or (ticks.max_stops < UNLIMITED).any()
        or any(driver.service_cost for driver in drivers)
    )
    counts_hours = is_fair and problem.measures_days and problem.profit_name == "hours"
    pays_for_time = counts_hours or any(driver.time_cost for driver in drivers)
    timed = ticks.timed or pays_for_time or has_timetable or ticks.has_shipments
    has_windows = timed and bool(np.any((ticks.latest < UNLIMITED) | (ticks.earliest > 0)))
    return Features(
        variant=next(
            variant
            for variant in VARIANTS
            if (variant.measures_days, variant.rich) == (problem.measures_days, rich)
        ),
        counts_hours=counts_hours,
        timed=timed,
        has_windows=has_windows,
        has_cargo=has_cargo,
        has_timetable=has_timetable,
        blends_costs=blends_costs,
        by_distance=not (blends_costs or len(ticks.profiles) > 1 or has_windows),
    )
