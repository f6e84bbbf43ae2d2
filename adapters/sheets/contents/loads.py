"""Pairs what requests deliver and collect with the room in the vehicles."""

import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_names import option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import COLLECTION, LOAD, LOAD_UNITS
from fair_assign_plugin.adapters.sheets.tables.written_numbers import CellError, without_unit
from fair_assign_plugin.model.numbers import plain

_SAME_UNIT = {"lbs": "lb", "tonnes": "t", "tons": "t", "cbm": "m3", "litres": "l", "liters": "l"}
_SAME_UNIT |= {"kgs": "kg", "kilos": "kg"}
_SIZE = {"g": "0.001", "kg": "1", "t": "1000", "lb": "0.45359237"}
_SIZE |= {"l": "1", "m3": "1000", "ft3": "28.316846592"}
_PIECES = ("pc", "pcs", "pieces", "unit", "units", "item", "items", "x")
_SMALL_THINGS = (LOAD + "parcels", LOAD + "packages")


class Dimension(NamedTuple):
    """The fields of one kind of load on the two sheets. An empty field has no column."""

    demand: str
    collection: str
    capacity: str


class Loads:
    """The load dimensions, in the order of the requests' columns.

    `only_counted` has the titles of parcels that no capacity limits, beside a load that one does.
    """

    def __init__(self, requests: Table, fleet: Table) -> None:
        self._requests, self._fleet = requests, fleet
        capacities = fleet.fields(f"{LOAD}.*")
        carried = self._carried(capacities)
        partner = self._partners(carried, capacities)
        self.dimensions = [Dimension(*carried[name], partner.get(name, "")) for name in carried]
        self.dimensions += [Dimension("", "", f) for f in capacities if f not in partner.values()]
        self._collects = any(dimension.collection for dimension in self.dimensions)
        self.only_counted: list[str] = []
        for dimension in self.dimensions:
            self._check(dimension, any_limit=bool(partner))

    @property
    def names(self) -> tuple[str, ...]:
        """The user's title for each dimension."""
        return tuple(
            (self._requests.columns.get(demand or collection) or self._fleet.columns[room]).title
            for demand, collection, room in self.dimensions
        )

    def demand(self, row: Row) -> tuple[float, ...]:
        """A row's load in each dimension."""
        return tuple(self._load(row, dimension.demand) for dimension in self.dimensions)

    def collection(self, row: Row) -> tuple[float, ...]:
        """What a row's columns of collections hold; nothing at all if that is nothing."""
        if not self._collects:
            return ()
        amounts = tuple(self._load(row, dimension.collection) for dimension in self.dimensions)
        return amounts if any(amounts) else ()

    def capacity(self, row: Row) -> tuple[float, ...]:
        """A vehicle's room in each dimension."""
        fleet = self._fleet
        return tuple(
            fleet.optional(row, field, partial(_amount, fleet, field), math.inf)
            for *_, field in self.dimensions
        )

    def _load(self, row: Row, field: str) -> float:
        table = self._requests
        if not table.says(row, field):
            return 0
        return table.required(row, field, partial(_amount, table, field))

    def _carried(self, capacities: list[str]) -> dict[str, tuple[str, str]]:
        """By dimension, the fields of its demand and of its collection."""
        table = self._requests
        carried = {field: (field, "") for field in table.fields(f"{LOAD}.*")}
        for field in table.fields(f"{COLLECTION}.*"):
            name = LOAD + field.removeprefix(COLLECTION)
            if carried and name not in carried and (name == LOAD or name not in capacities):
                if len(carried) > 1 or LOAD not in (name, *carried):
                    naming = option(table.columns[field].title, "collect weight")
                    raise table.sheet.error(
                        table.sheet.header,
                        f"cannot tell which load {table.title(field)} is; name it, as in {naming}",
                    )
                name = next(iter(carried))
            carried[name] = (carried.get(name, ("", ""))[0], field)
        return carried

    def _partners(self, carried: dict[str, tuple[str, str]], rooms: list[str]) -> dict[str, str]:
        requests, fleet = self._requests, self._fleet
        partner = {name: name for name in carried if name in rooms}
        demands = [name for name in carried if name not in rooms]
        capacities = [field for field in rooms if field not in carried]
        if len(demands) == len(capacities) == 1 and LOAD in (*demands, *capacities):
            partner[demands.pop()] = capacities.pop()
        if demands and capacities:
            load = requests.title(max(carried[demands[0]]))
            naming = option(fleet.columns[capacities[0]].title, "capacity weight")
            raise fleet.sheet.error(
                fleet.sheet.header,
                f"cannot tell whether {fleet.title(capacities[0])} limits {load} of "
                f'{requests.sheet.name}; name them alike, as in "weight" and {naming}',
            )
        return partner

    def _check(self, dimension: Dimension, *, any_limit: bool) -> None:
        requests, fleet = self._requests, self._fleet
        fields = list(filter(None, dimension[:2]))
        if not fields:
            _warn_of_no_partner(fleet, dimension.capacity, "demand")
        elif dimension.capacity:
            for field in fields:
                _require_same_unit(requests, field, fleet, dimension.capacity)
            fleet.warn_of_empty(fleet.rows, dimension.capacity, "unlimited")
        elif requests.columns[fields[0]].named or (any_limit and fields[0] in _SMALL_THINGS):
            self.only_counted.append(requests.title(fields[0]))
        else:
            _warn_of_no_partner(requests, fields[0], "capacity")


def _warn_of_no_partner(table: Table, field: str, lack: str) -> None:
    message = f"{table.title(field)} limits nothing: the other sheet has no {lack} for it"
    table.warn(table.sheet.header, field, message)


def _amount(table: Table, field: str, text: str) -> float:
    """A number in the column's unit. The cell may repeat that unit, or name another of its kind."""
    number, written = without_unit(text)
    if not written:
        return plain(table.numbers.amount(number))
    unit, own = (_SAME_UNIT.get(name, name) for name in (written, table.columns[field].unit))
    if unit == own or (not own and (unit in _PIECES or f":{unit}" in field)):
        return plain(table.numbers.amount(number))
    if unit not in _SIZE or own not in _SIZE or LOAD_UNITS[unit] != LOAD_UNITS[own]:
        raise CellError("expected a number" + (f" of {own}" if own else ""))
    factor = Fraction(_SIZE[unit]) / Fraction(_SIZE[own])
    return plain(Fraction(table.numbers.amount(number)) * factor)


def _require_same_unit(requests: Table, demand: str, fleet: Table, capacity: str) -> None:
    units = (requests.columns[demand].unit, fleet.columns[capacity].unit)
    if len({_SAME_UNIT.get(unit, unit) for unit in units if unit in LOAD_UNITS}) > 1:
        raise fleet.sheet.error(
            fleet.sheet.header,
            f"{fleet.title(capacity)} and {requests.title(demand)} of {requests.sheet.name} "
            "are in different units; convert one",
        )
