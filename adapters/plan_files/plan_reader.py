"""Reads a JSON plan file as it is written. Whether it is true is for an audit to say."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeVar

from fair_assign_plugin.adapters.json_text import parse_json
from fair_assign_plugin.adapters.plan_files.plan_json import FORMATS
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Id, require_distinct
from fair_assign_plugin.model.given.ledger import DayTerms, Ledger
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.numbers import plain, to_fraction

T = TypeVar("T")

_EXACT = re.compile(r"\d{1,1000}(/[1-9]\d{0,999})?", re.ASCII)
_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "text"}


def parse_plan(text: str, name: str) -> PlanRecord:
    """Read the text of a plan file. `name` is for messages."""
    return read_plan(parse_json(text, name), name)


def read_plan(document: Any, name: str) -> PlanRecord:
    """Read the parsed JSON of a plan file. `name` is for messages."""
    try:
        return _record(document, name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{name}: a number is too long, or lists are nested too deep") from error


def _record(document: Any, name: str) -> PlanRecord:
    fields = _expect(document, dict, "the top level")
    _require_format(fields)
    listed = _expect(fields.get("drivers"), list, '"drivers"')
    size_limits.require_within(len(listed), size_limits.MAX_DRIVERS, "drivers")
    drivers = tuple(_driver(item, number) for number, item in enumerate(listed, 1))
    require_distinct((driver.id for driver in drivers), "driver")
    instance, cost = _optional(fields, "instance", str), fields.get("cost")
    return PlanRecord(
        name=name,
        drivers=drivers,
        instance=instance,
        fairness=_optional(fields, "fairness", str),
        cost=None if cost is None else _number(cost, '"cost"'),
        settings=_optional(fields, "settings", dict) or {},
        day=_optional(fields, "day", str) or _content_key(instance, drivers),
        ledger=_ledger(_optional(fields, "ledger", list) or []),
        left_out=dict(map(_left_out, _optional(fields, "left_out", list) or [])),
        off_duty=tuple(
            _id(item, 'an entry of "off_duty"')
            for item in _optional(fields, "off_duty", list) or []
        ),
    )


def _left_out(item: Any) -> tuple[Id, str]:
    fields = _expect(item, dict, 'an entry of "left_out"')
    reason = _optional(fields, "reason", str) or "the plan leaves it out"
    return _id(fields.get("id"), 'an "id" in "left_out"'), reason


def _require_format(fields: Mapping[str, Any]) -> None:
    version: Any = fields.get("format")
    if type(version) in (int, float) and version > (newest := FORMATS[-1]):
        raise InputError(
            f"its format is {version}, and this version reads up to {newest}; upgrade fair-assign"
        )
    if type(version) is bool or version not in FORMATS:
        raise InputError(f'"format" is {_shown(version)}; a plan file has "format": 1 or 2')
    if fields.get("kind", "plan") != "plan":
        raise InputError(f'"kind" is {_shown(fields["kind"])}: this is a report, not a plan file')


def _driver(item: Any, number: int) -> DriverRecord:
    fields = _expect(item, dict, f'entry {number} of "drivers"')
    name = _id(fields.get("id"), f'the "id" in entry {number} of "drivers"')
    trips = []
    for count, trip in enumerate(
        _expect(fields.get("trips"), list, f'"trips" of driver {name}'), 1
    ):
        place = f"trip {count} of driver {name}"
        trips.append(tuple(_id(stop, f"a stop in {place}") for stop in _expect(trip, list, place)))
    return DriverRecord(name, tuple(trips), _profit(fields, name))


def _profit(fields: Mapping[str, Any], driver: Id) -> Fraction | None:
    """The exact profit, unless somebody has since edited the plain one."""
    if fields.get("profit") is None:
        return None
    what = f'"profit" of driver {driver}'
    profit = _number(fields["profit"], what)
    if fields.get("exact_profit") is not None:
        exact = _amount(fields["exact_profit"], f'"exact_profit" of driver {driver}')
        if plain(exact) == profit:
            return exact
    return to_fraction(profit, what)


def _ledger(listed: list[Any]) -> Ledger:
    entries = []
    for number, item in enumerate(listed, 1):
        place = f'entry {number} of "ledger"'
        fields = _expect(item, dict, place)
        earnings = _amounts(fields.get("earnings"), "earnings", place)
        day = _expect(fields.get("day"), str, f'"day" in {place}')
        terms = None
        if fields.get("profit") is not None:
            shares = _amounts(fields.get("shares") or {}, "shares", place)
            if not all(shares.values()):
                raise InputError(f"a share in {place} is 0; expected a positive number")
            terms = DayTerms(_expect(fields["profit"], str, f'"profit" in {place}'), shares)
        entries.append((place, Ledger().plus(day, earnings, terms)))
    return Ledger.merged(entries)


def _amounts(value: Any, key: str, place: str) -> dict[str, Fraction]:
    by_driver = _expect(value, dict, f'"{key}" in {place}')
    return {
        str(who): _amount(n, f"driver {who}'s amount in {place}") for who, n in by_driver.items()
    }


def _content_key(instance: str | None, drivers: tuple[DriverRecord, ...]) -> str:
    """The day of a file that names none: the same for a copy, however that is laid out."""
    content = [instance, sorted((str(d.id), d.trips, str(d.profit)) for d in drivers)]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]


def _id(value: Any, what: str) -> Id:
    if type(value) is float and value.is_integer():
        return int(value)
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise InputError(f"{what} is {_shown(value)}; expected a whole number or text")
    return value


def _number(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{what} is {_shown(value)}; expected a number")
    return value


def _amount(value: Any, what: str) -> Fraction:
    if isinstance(value, str) and _EXACT.fullmatch(value):
        return Fraction(value)
    return to_fraction(_number(value, what), what)


def _optional(fields: Mapping[str, Any], key: str, kind: type[T]) -> T | None:
    return None if fields.get(key) is None else _expect(fields[key], kind, f'"{key}"')


def _expect(value: Any, kind: type[T], what: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{what} is {_shown(value)}; expected {_KINDS[kind]}")
    return value


def _shown(value: Any) -> str:
    text = "missing" if value is None else json.dumps(value, default=repr)
    return text if len(text) <= 40 else f"{text[:37]}..."
