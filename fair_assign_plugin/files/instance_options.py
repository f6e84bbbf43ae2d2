"""Applies the options of `read` that hold for every format, and records each default chosen."""

import datetime
import math
import os
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.files.formats import Format
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.measures import default_measure
from fair_assign_plugin.model.numbers import to_fraction

NEEDED = "needed"
_PATH = (str, os.PathLike)
_SEVERAL = (Mapping, list, tuple)
_KINDS: dict[str, tuple[Any, str]] = {
    "fleet": (_PATH, "a path"),
    "roads": ((*_PATH, Mapping), "a path or a URL, or one by profile"),
    "matrix": ((*_PATH, *_SEVERAL), "a path, or one by profile"),
    "durations": ((*_PATH, *_SEVERAL), "a path, or one by profile"),
    "speed": ((Real, Decimal), "a number"),
    "depot": ((str, int), "an id, a name or 'LAT,LON'"),
    "date": ((str, datetime.date), "a date"),
    "columns": ((str, *_SEVERAL), "meanings by title"),
}
_WHY_MEASURE = {
    "prize": "the file gives a value for each request",
    "demand": "the file has no prizes",
    "stops": "the file has no prizes or demands",
}


def require_options(drivers: object, reloads: object, cost_per_hour: object) -> None:
    """Refuse values of the wrong kind, before any file is read."""
    whole = hasattr(drivers, "__index__") and not isinstance(drivers, bool)
    if not (whole or drivers is None or (isinstance(drivers, str) and drivers == NEEDED)):
        raise InputError(f'drivers is {drivers!r}; expected a whole number, or "{NEEDED}"')
    if reloads not in (None, True, False):
        raise InputError(f"reloads is {reloads!r}; expected True, False or None")
    if cost_per_hour is not None:
        to_fraction(cost_per_hour, "the cost per hour")


def require_kinds(**options: object) -> None:
    """Refuse a reader's option of the wrong type. The reader judges its value."""
    for name, value in options.items():
        kinds, expected = _KINDS.get(name, (str, "text"))
        if value is not None and (isinstance(value, bool) or not isinstance(value, kinds)):
            raise InputError(f"{name} is of type {type(value).__name__}; expected {expected}")


def with_options(
    instance: Instance,
    *,
    drivers: int | str | None,
    reloads: bool | None,
    cost_per_hour: float | None,
    why_profit: str | None,
    fixed_fleet: bool,
) -> Instance:
    """The instance under these options.

    Parameters
    ----------
    why_profit
        The default profit and its reason, or None where a profit was given.
    fixed_fleet
        The options name the drivers, so an audit may not take them from a plan.
    """
    choices = dict(instance.choices)
    changes: dict[str, Any] = {"names_fleet": instance.names_fleet or fixed_fleet}
    if drivers is None:
        choices.setdefault("drivers", f"{len(instance.drivers)}, the whole fleet")
    elif drivers == NEEDED:
        changes["drivers_needed"] = True
    if why_profit is not None:
        choices["profit"] = why_profit
    if reloads is not None:
        choices.pop("reloads", None)
        changes["reloads"] = reloads
    elif instance.reloads is None:
        choices.setdefault("reloads", instance.default_reloads[1])
    if cost_per_hour is not None:
        rate = float(cost_per_hour) / (instance.hour or 1)
        changes["drivers"] = tuple(replace(each, time_cost=rate) for each in instance.drivers)
    return replace(instance, choices=choices, **changes)


def default_profit(instance: Instance, found: Format) -> tuple[str | None, str]:
    """The measure, or None for the one that `Problem` chooses; and the choice in words."""
    if found.default_profit:
        return found.default_profit, f"{found.default_profit}, the default for this format"
    if found.hours_with_shifts and _has_shifts(instance) and not instance.value_name:
        return "hours", "hours, as the drivers have shifts; --profit names another measure"
    measure = default_measure(instance)
    column = {"prize": instance.value_name, "demand": (*instance.load_names, "")[0]}.get(measure)
    reason = f'from the column "{column}"' if column else f"as {_WHY_MEASURE[measure]}"
    advice = "; for equal working time, use --profit hours" if instance.hour else ""
    return None, f"{measure}, {reason}{advice}"


def _has_shifts(instance: Instance) -> bool:
    return bool(instance.hour) and any(
        driver.earliest > 0 or min(driver.latest, driver.max_duration) < math.inf
        for driver in instance.drivers
    )
