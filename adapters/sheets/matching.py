"""What requests ask of drivers: room for their loads, and skills."""

import math
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.adapters.sheets.grid import Labels
from fair_assign_plugin.adapters.sheets.sheet import Row
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.titles import LOAD, LOAD_UNITS
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.numbers import Bools, plain

_SAME_UNIT = {"lbs": "lb", "tonnes": "t", "tons": "t", "cbm": "m3", "litres": "l", "liters": "l"}
_EVERY_SKILL = {"all", "any"}


class Dimension(NamedTuple):
    """The fields of one kind of load on the two sheets. An empty field has no column."""

    demand: str
    capacity: str


def dimensions(requests: Table, fleet: Table) -> list[Dimension]:
    """Pair demands with capacities by name, in the order of the requests' columns."""
    demands = [field for field in requests.loads if field not in fleet.loads]
    capacities = [field for field in fleet.loads if field not in requests.loads]
    partner = {field: field for field in requests.loads if field in fleet.loads}
    if len(demands) == len(capacities) == 1 and LOAD in (*demands, *capacities):
        partner[demands.pop()] = capacities.pop()
    if demands and capacities:
        raise fleet.sheet.error(
            fleet.sheet.header,
            f"cannot tell whether {fleet.title(capacities[0])} limits {requests.title(demands[0])} "
            f'of {requests.sheet.name}; name them alike, as in "weight" and "capacity weight"',
        )
    for table, fields, lack in ((requests, demands, "capacity"), (fleet, capacities, "demand")):
        for field in fields:
            message = f"{table.title(field)} limits nothing: the other sheet has no {lack} for it"
            table.sheet.warn(table.sheet.header, message)
    for demand, capacity in partner.items():
        _require_same_unit(requests, demand, fleet, capacity)
        fleet.warn_of_empty(fleet.rows, capacity, "unlimited")
    paired = [Dimension(field, partner.get(field, "")) for field in requests.loads]
    return paired + [Dimension("", field) for field in capacities]


def demand(requests: Table, row: Row, loads: list[Dimension]) -> tuple[float, ...]:
    """A request's load in each dimension."""
    return tuple(
        plain(requests.required(row, field, requests.numbers.amount))
        if requests.text(row, field)
        else 0
        for field, _ in loads
    )


def capacity(fleet: Table, row: Row, loads: list[Dimension]) -> tuple[float, ...]:
    """A vehicle's room in each dimension."""
    return tuple(fleet.number(row, field, math.inf) for _, field in loads)


def compatibility(
    requests: Table, rows: list[Row], fleet: Table, driver_ids: list[str]
) -> Rows | None:
    """Who may serve each of these rows, by skills and by name. None allows everything."""
    needs = [requests.optional(row, "skills", _skills, frozenset[str]()) for row in rows]
    every_skill = frozenset[str]().union(*needs)
    held = [
        _skills(fleet.text(row, "skills") if fleet.says(row, "skills") else "")
        for row in fleet.rows
    ]
    held = [every_skill if skills & _EVERY_SKILL else skills for skills in held]
    _report_unmatched_skills(requests, rows, needs, fleet, held)
    if not any(needs) and "drivers" not in requests:
        return None
    size_limits.require_within(
        len(held) * len(needs), size_limits.MAX_TABLE_CELLS, "drivers × requests"
    )
    (need_of, needers), (kind_of, holders) = group(needs), group(held)
    suits = np.array([[needs[j] <= held[i] for j in needers] for i in holders], dtype=bool)
    allowed = suits[np.ix_(kind_of, need_of)]
    drivers = Labels(driver_ids)
    for request, row in enumerate(rows):
        names = requests.optional(row, "drivers", str, "")
        if names.casefold() not in ("", "all"):
            allowed[:, request] &= _named_drivers(requests, row, names, drivers)
    return Rows.of(allowed)


def _require_same_unit(requests: Table, demand: str, fleet: Table, capacity: str) -> None:
    units = (requests.columns[demand].unit, fleet.columns[capacity].unit)
    if len({_SAME_UNIT.get(unit, unit) for unit in units if unit in LOAD_UNITS}) > 1:
        raise fleet.sheet.error(
            fleet.sheet.header,
            f"{fleet.title(capacity)} and {requests.title(demand)} of {requests.sheet.name} "
            "are in different units; convert one",
        )


def _skills(text: str) -> frozenset[str]:
    listed = re.split(r"[,;|/+\n]", unicodedata.normalize("NFKC", text).casefold())
    return frozenset(filter(None, (re.sub(r"[-_\s]+", " ", skill).strip(" .") for skill in listed)))


def _report_unmatched_skills(
    requests: Table,
    rows: list[Row],
    needs: list[frozenset[str]],
    fleet: Table,
    held: list[frozenset[str]],
) -> None:
    if any(needs) and "skills" not in fleet.columns:
        raise fleet.sheet.error(
            fleet.sheet.header,
            f'there is no column "skills", but {requests.sheet.name} has {requests.title("skills")}'
            "; add what each driver holds",
        )
    if any(held) and "skills" not in requests.columns:
        message = f'{fleet.title("skills")} limits nothing: the requests have no column "needs"'
        fleet.sheet.warn(fleet.sheet.header, message)
    known = set[str]().union(*held)
    for row, skills in zip(rows, needs, strict=True):
        for skill in sorted(skills - known):
            hint = "; part several skills with semicolons" if " " in skill else ""
            requests.sheet.warn(row, f"no driver has the skill {quoted(skill)}{hint}")
            known.add(skill)


def _named_drivers(requests: Table, row: Row, names: str, drivers: Labels) -> Bools:
    named = np.zeros(len(drivers), dtype=bool)
    listed = [names] if drivers.find(names) is not None else re.split(r"[,;|\n]", names)
    for name in filter(None, map(str.strip, listed)):
        if (position := drivers.find(name)) is None:
            raise requests.error(row, "drivers", f"the fleet has no driver {quoted(name)}")
        named[position] = True
    return named
