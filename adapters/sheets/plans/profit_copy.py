"""A copy, as JSON, of all that decides the profits, so that an edited day can be measured again."""

import dataclasses
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.hours_and_driven import day_measure
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.pay import parse_curve
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import DayProfits, SummedProfits
from fair_assign_plugin.model.given.travel import Travel

# Takes a driver's position and trips of stops' ids.
Measure: TypeAlias = Callable[[int, Sequence[Sequence[str]]], Fraction]

_MOST_NUMBERS = 400_000
_KINDS: dict[str, Any] = {kind.__name__: kind for kind in (Break, Driver, Request, Stop)}
_DESCRIPTIVE = ("name", "details", "value", "share")
_TABLES = ("coordinates", "distances", "durations", "costs")


def copy_of_profits(problem: Problem) -> dict[str, Any] | None:
    """None for the user's own function, and for tables that are too large."""
    profits, instance = problem.profits, problem.require_instance()
    if isinstance(profits, SummedProfits) and profits.values.distinct.size <= _MOST_NUMBERS:
        copy: dict[str, Any] = {
            "stops": list(map(str, instance.stop_ids)),
            "values": profits.values.distinct.tolist(),
            "row_of": profits.values.row_of.tolist(),
            "scale": profits.scale,
        }
    elif isinstance(profits, DayProfits) and _numbers_in(instance.travel) <= _MOST_NUMBERS:
        copy = {
            "measure": profits.name,
            "travel": _travel_fields(instance.travel),
            "drivers": _encoded(instance.drivers),
            "requests": _encoded(instance.requests),
        }
    else:
        return None
    return copy | {"pay": [str(curve) if curve else None for curve in profits.curves]}


def measure_of(copy: dict[str, Any]) -> Measure:
    """The profit of any day. A stop that the copy lacks raises KeyError."""
    curves = [parse_curve(text) if text else None for text in copy["pay"]]
    instance = None
    if "measure" in copy:
        drivers, requests = _decoded(copy["drivers"]), _decoded(copy["requests"])
        travel = _travel(copy["travel"])
        instance = Instance(name="", travel=travel, drivers=drivers, requests=requests)
    names = instance.stop_ids if instance else copy["stops"]
    position = {str(name): stop for stop, name in enumerate(names)}

    def measure(driver: int, trips: Sequence[Sequence[str]]) -> Fraction:
        day = [[position[name] for name in trip] for trip in trips]
        if instance:
            amount = Fraction(
                day_measure(instance, driver, day, copy["measure"]), instance.ticks.scale
            )
        else:
            values = copy["values"][copy["row_of"][driver]]
            own = (stop for trip in day for stop in trip if stop < len(values))
            amount = Fraction(sum(values[stop] for stop in own), copy["scale"])
        curve = curves[driver]
        return curve(amount) if curve else amount

    return measure


def _numbers_in(travel: Travel) -> int:
    tables = (getattr(travel, name) for name in _TABLES)
    own = sum(table.size for table in tables if table is not None)
    return int(own + sum(map(_numbers_in, travel.profiles.values())))


def _travel_fields(travel: Travel) -> dict[str, Any]:
    tables = {name: getattr(travel, name) for name in _TABLES}
    return {
        "tables": {name: table.tolist() for name, table in tables.items() if table is not None},
        "metric": travel.metric,
        "rounding": travel.rounding.name,
        "pace": float(travel.pace),
        "profiles": {name: _travel_fields(other) for name, other in travel.profiles.items()},
    }


def _travel(fields: dict[str, Any]) -> Travel:
    tables: dict[str, Any] = {name: np.array(rows) for name, rows in fields["tables"].items()}
    return Travel(
        metric=fields["metric"],
        rounding=ROUNDINGS[fields["rounding"]],
        pace=fields["pace"],
        profiles={name: _travel(other) for name, other in fields["profiles"].items()},
        **tables,
    )


def _encoded(item: Any) -> Any:
    if isinstance(item, tuple):
        return list(map(_encoded, item))
    if isinstance(item, Fraction | Decimal):
        return {"": "Fraction", "ratio": list(Fraction(item).as_integer_ratio())}
    if not dataclasses.is_dataclass(item):
        return item
    fields = (field for field in dataclasses.fields(item) if field.name not in _DESCRIPTIVE)
    own = ((field, getattr(item, field.name)) for field in fields)
    given = {field.name: _encoded(value) for field, value in own if value != field.default}
    return {"": type(item).__name__, **given}


def _decoded(item: Any) -> Any:
    if isinstance(item, list):
        return tuple(map(_decoded, item))
    if not isinstance(item, dict):
        return item
    if item[""] == "Fraction":
        return Fraction(*map(int, item["ratio"]))
    return _KINDS[item[""]](**{name: _decoded(value) for name, value in item.items() if name})
