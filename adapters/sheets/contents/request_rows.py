"""Turns the rows of the sheet of requests into deliveries, collections and shipments."""

from decimal import Decimal
from typing import Any

from fair_assign_plugin.adapters.sheets.contents.loads import Loads
from fair_assign_plugin.adapters.sheets.contents.places import Places
from fair_assign_plugin.adapters.sheets.contents.stop_kinds import is_pickup
from fair_assign_plugin.adapters.sheets.contents.times import Times
from fair_assign_plugin.adapters.sheets.contents.windows import ANY_TIME, Windows
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import COLLECTION, LOAD
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Request, Stop

_PRIORITIES = {"low": 0, "no": 0, "normal": 1, "standard": 1, "medium": 1, "high": 2, "yes": 2}
_PRIORITIES |= {"urgent": 3, "critical": 3}
_MOST_WARNINGS = 5


class RequestRows:
    """`requests`, and for each its `rows`: its own, then its pickup's if that has one."""

    def __init__(
        self,
        table: Table,
        places: Places,
        pickup_rows: dict[int, Row],
        loads: Loads,
        times: Times,
        windows: Windows,
    ) -> None:
        self._table, self._places, self._pickup_rows = table, places, pickup_rows
        self._loads, self._times, self._windows = loads, times, windows
        kept = [at for at in range(len(places.ids)) if at not in places.depots]
        own = [table.rows[at] for at in kept]
        self.rows = [[row, *filter(None, [pickup_rows.get(row.line)])] for row in own]
        self._pickup_fields = table.fields("pickup_(earliest|latest|window|service)")
        self._has_times = bool(table.fields(r"(earliest|latest|window|service|setup)(#\d)?"))
        self._has_priorities = bool(table.fields("priority|rank"))
        self._last_rank = max((table.count(row, "rank", 0) for row in own), default=0)
        self._pickup_location = {
            at: location
            for location, at in enumerate(places.pickups, len(places.bases) + len(kept))
        }
        self.requests = tuple(
            self._request(at, location) for location, at in enumerate(kept, len(places.bases))
        )

    def warn(self) -> None:
        """Say how empty cells were read, and which windows no shift meets."""
        table = self._table
        alone = [rows[0] for rows in self.rows if len(rows) == 1]
        collected = table.fields(f"{COLLECTION}.*")
        loaded = [row for row in alone if not any(table.says(row, field) for field in collected)]
        for field in table.fields(f"{LOAD}.*"):
            table.warn_of_empty(loaded, field, "0")
        if "value" in table:
            table.warn_of_empty(alone, "value", "0")
        warned = 0 if self._has_times or self._pickup_fields else _MOST_WARNINGS
        for request, rows in zip(self.requests, self.rows, strict=True):
            for stop, row in ((request, rows[0]), (request.pickup, rows[-1])):
                if stop and warned < _MOST_WARNINGS:
                    windows = stop.windows or [(stop.earliest, stop.latest)]
                    warned += self._windows.warn_if_outside_shifts(table, row, windows)

    def _request(self, at: int, location: int) -> Request:
        table, name = self._table, self._places.ids[at]
        row = table.rows[at]
        rows = [row, *filter(None, [self._pickup_rows.get(row.line)])]
        pickup = self._pickup(at, rows[-1])
        demand, collection = self._load(rows, shipment=pickup is not None)
        fields = self._visit(row, "") if self._has_times else {}
        if "value" in table:
            fields["value"] = self._value(rows)
        if "release" in table:
            fields["release"] = max(self._windows.release(table, own) for own in rows)
        if self._has_priorities:
            fields["priority"] = max(map(self._priority, rows))
        try:
            return Request(
                id=name,
                name=table.name(row),
                location=location,
                demand=demand,
                collection=collection,
                pickup=pickup,
                details=table.details(row),
                **fields,
            )
        except InputError as error:
            raise table.sheet.error(row, str(error)) from None

    def _visit(self, row: Row, prefix: str) -> dict[str, Any]:
        """The times of one stop."""
        table, times = self._table, self._times
        windows = self._windows.of_stop(table, row, prefix)
        earliest, latest = ANY_TIME if windows[1:] else windows[0]
        return {
            "service": times.duration(table, row, prefix + "service", 0),
            "setup": times.duration(table, row, prefix + "setup", 0),
            "earliest": earliest,
            "latest": latest,
            "windows": tuple(windows) if windows[1:] else (),
        }

    def _pickup(self, at: int, row: Row) -> Stop | None:
        table, name = self._table, self._places.ids[at]
        if at not in self._pickup_location:
            for field in self._pickup_fields:
                if table.says(row, field):
                    raise table.error(
                        row, field, 'the row has no pickup place; add "pickup lat" and "pickup lon"'
                    )
            return None
        own_row = row is not table.rows[at]
        own_id = " ".join(table.text(row, "id").split()) if own_row else ""
        return Stop(
            id=own_id if own_id not in ("", name) else f"{name} pickup",
            name=table.name(row) if own_row else self._places.pickups[at].label,
            location=self._pickup_location[at],
            **self._visit(row, "" if own_row else "pickup_"),
        )

    def _load(self, rows: list[Row], *, shipment: bool) -> tuple[tuple[float, ...], ...]:
        """What is delivered, and what is collected."""
        table, loads = self._table, self._loads
        demand, collection = loads.demand(rows[0]), loads.collection(rows[0])
        if not shipment and not is_pickup(table, rows[0]):
            return demand, collection
        written = [read(row) for row in rows for read in (loads.demand, loads.collection)]
        amounts = set(filter(any, written))
        if len(amounts) > 1:
            what = "a shipment delivers what it picks up" if shipment else "a pickup has one load"
            raise table.sheet.error(rows[-1], f"the loads differ, but {what}; give it once")
        load = amounts.pop() if amounts else demand
        return (load, ()) if shipment else ((0,) * len(load), load)

    def _value(self, rows: list[Row]) -> Decimal:
        table = self._table
        values = {
            table.required(row, "value", table.numbers.amount)
            for row in rows
            if table.text(row, "value")
        }
        if len(values - {0}) > 1:
            raise table.error(rows[-1], "value", "a shipment has one value; give it once")
        return max(values, default=Decimal(0))

    def _priority(self, row: Row) -> int:
        table = self._table
        if table.says(row, "rank"):
            return int(self._last_rank + 1 - table.count(row, "rank", 0))
        word = _PRIORITIES.get(table.text(row, "priority").casefold())
        if (
            word is None
            and table.text(row, "priority")[:1].isalpha()
            and table.says(row, "priority")
        ):
            reason = (
                f"expected a number, or low, normal, high or urgent; {table.way_out('priority')}"
            )
            raise table.error(row, "priority", reason)
        return int(table.count(row, "priority", 0)) if word is None else word
