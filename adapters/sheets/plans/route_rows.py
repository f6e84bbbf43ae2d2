"""The rows of a workbook's route sheets: start, stops, breaks, reloads and end."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from fair_assign_plugin.adapters.sheets.contents.user_columns import distinct_title, user_columns
from fair_assign_plugin.adapters.stops import Facts, stop_facts, unserved_facts
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.plan import Plan

Value: TypeAlias = str | float | dt.time | None

STOP, DRIVER, RELOAD = "Stop", "Driver", "Reload"
SUMMARY, LEFT_OUT = "Summary", "Left out"
_OURS = (STOP, "Arrive", "Leave", "Action", "Remark", DRIVER)
_UNPRINTED = re.compile(r"(pickup_)?(lat|lon|x|y|lat_lon|lon_lat)|latitude|longitude")
_FACTS = {"request_name", "demand", "collection", "value", "earliest", "latest", "windows"}
_FACTS |= {"latitude", "longitude", "x", "y"}


class RouteRow(NamedTuple):
    """Cells by title. `is_stop` is false for the start, a break, a reload and the end."""

    cells: dict[str, Value]
    is_stop: bool
    broken: bool = False


class RouteRows:
    """Every route sheet has the same columns, so that rows can be moved between them.

    Attributes
    ----------
    titles
        All columns; the first `printed` go on paper.
    days, left_out
        The rows of each driver, and of the requests that are on no trip.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._instance = instance = plan.problem.require_instance()
        self._own = own = user_columns(instance).stops
        taken = {title.casefold() for title in _OURS}
        self._titles = [distinct_title(title, taken) for title in own.titles]
        self._from_sheet = any(own.fields)
        has_id = "id" in own.fields
        self.id_title = (
            self._titles[own.fields.index("id")] if has_id else distinct_title("Request", taken)
        )
        self._fact_titles: dict[str, str] = {}
        self._taken = taken
        self.days = [list(self._day(driver)) for driver in range(len(instance.drivers))]
        self.left_out = [
            self._stop(stop, facts, {})
            for request, facts in unserved_facts(plan)
            for stop in instance.stops_of(request)
        ]
        printed, others = self._arranged()
        self.titles, self.printed = [*printed, DRIVER, *others], len(printed)

    def _arranged(self) -> tuple[list[str], list[str]]:
        """The titles that go on paper, and those of the coordinates, which do not."""
        cells = (row.cells for rows in (*self.days, self.left_out) for row in rows)
        used = {title for row in cells for title, cell in row.items() if cell is not None}
        fields = {self.id_title: "id"} | {title: f for f, title in self._fact_titles.items()}
        fields |= zip(self._titles, self._own.fields, strict=True)
        others = [title for title, field in fields.items() if _UNPRINTED.fullmatch(field)]
        printed = [STOP, *(title for title in ("Arrive", "Leave", "Action") if title in used)]
        printed += [title for title in fields if title not in others]
        return printed + ["Remark"] * ("Remark" in used), others

    def _day(self, driver: int) -> Iterator[RouteRow]:
        plan, vehicle = self._plan, self._instance.drivers[driver]
        day = plan.schedules[driver]
        if not day.visits:
            return
        # Each row with the moment at which it begins; the order below settles ties.
        rows: list[tuple[float, RouteRow]] = []
        if vehicle.start is not None:
            rows.append((day.departure, self._other("Start", None, day.departure)))
        calls = {call.trip: call for call in day.depot_calls}
        for visit, (stop, facts) in zip(day.visits, stop_facts(plan, driver), strict=True):
            call = calls.pop(visit.trip, None)
            if call and (visit.trip or vehicle.loads_at != vehicle.start):
                label = RELOAD if visit.trip else "Load"
                rows.append((call.arrival, self._other(label, call.arrival, call.departure)))
            cells: dict[str, Value] = {STOP: facts["stop"], DRIVER: str(vehicle.id)}
            cells |= {"Arrive": self._moment(visit.start), "Leave": self._moment(visit.departure)}
            rows.append((visit.start, self._stop(stop, facts, cells)))
        if vehicle.end is not None:
            rows.append((day.finish, self._other("End", day.finish, None)))
        for taken in day.breaks:
            name = str(vehicle.breaks[taken.index].id)
            label = name if name.startswith(("Lunch", "Break")) else f"Break {name}".strip()
            rows.append((taken.start, self._other(label, taken.start, taken.end)))
        yield from (row for _, row in sorted(rows, key=lambda timed: timed[0]))

    def _other(self, label: str, arrival: float | None, departure: float | None) -> RouteRow:
        cells = {STOP: label, "Arrive": self._moment(arrival), "Leave": self._moment(departure)}
        return RouteRow(cells, is_stop=False)

    def _stop(self, stop: int, facts: Facts, cells: dict[str, Value]) -> RouteRow:
        own, name = self._own, self._instance.stop_ids[stop]
        for at, title in enumerate(self._titles):
            text = own.cell(name, at)
            cells[title] = plain(float(text)) if own.is_number(text, at) else str(text)
        for fact, value in () if self._from_sheet else facts.items():
            if fact.rstrip("_0123456789") in _FACTS:
                cells[self._title_of(fact)] = value
        cells[self.id_title] = str(name)
        if "kind" in facts:
            is_pickup = stop >= len(self._instance.requests)
            cells["Action"] = "Pickup" if is_pickup else str(facts["kind"]).capitalize()
        cells["Remark"] = facts.get("note")
        return RouteRow(cells, is_stop=True, broken="note" in facts and STOP in cells)

    def _title_of(self, fact: str) -> str:
        if fact not in self._fact_titles:
            title = fact.removeprefix("request_").replace("_", " ").capitalize()
            self._fact_titles[fact] = distinct_title(title, self._taken)
        return self._fact_titles[fact]

    def _moment(self, time: float | None) -> Value:
        return None if time is None else moment(self._instance, time)


def moment(instance: Instance, time: float) -> Value:
    """A real time of day where there is one, and nothing where time does not matter."""
    if not (instance.timed or instance.hour):
        return None
    if instance.clock and round(time) < 24 * 60:
        return dt.time(*divmod(round(time), 60))
    return instance.show_time(time) if instance.hour else plain(round(time, 3))
