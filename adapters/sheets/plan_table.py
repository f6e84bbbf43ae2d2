"""A plan as a CSV file: a row per stop."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal

from fair_assign_plugin.adapters.sheets.contents.user_columns import (
    UserColumns,
    distinct_title,
    user_columns,
)
from fair_assign_plugin.adapters.stops import (
    Facts,
    driver_facts,
    stop_facts,
    times,
    unserved_facts,
)
from fair_assign_plugin.model.results.plan import Plan

STAMP_TITLE = "plan_stamp"

# Where Excel parts cells at semicolons or tabs, the text after one begins a cell too.
_FORMULA = re.compile(r"(^|[;\t\n\r])(?=[ \"]*[-=+@\uff1d\uff0b\uff0d\uff20])|^(?=\s)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_ALWAYS = ("driver", "trip", "stop", "request", "status")
_READ_BACK = ("driver_name", "stop_id")  # no column of the user's may pass for these
_ORDER = (
    *("driver", "driver_name", "trip", "stop", "request", "request_name", "status"),
    *("kind", "stop_id", "latitude", "longitude", "x", "y", "demand", "collection", "value"),
    *("earliest", "latest", "windows", "arrival", "service_start", "departure"),
    *("driver_start", "driver_finish", "driver_distance", "driver_profit", "note"),
    "driver_hours",  # newer columns go last, as programs may read the older ones by position
)
# The user's column is not repeated where ours has the same title and says the same.
_SAME = {"request": "id", "latitude": "lat", "longitude": "lon", "demand": "load:"}
_SAME |= {title: title for title in ("x", "y", "value", "earliest", "latest")}
_STAMP_COPIES = 3
_STAMP_ROOM, _STAMP_ROOM_PER_ROW = 20_000, 40  # bytes


def plan_csv(plan: Plan) -> bytes:
    """A row per stop and break, then per idle driver and unassigned request.

    It is in UTF-8 that Excel detects.
    """
    listed = list(_rows(plan))
    rows = [facts for *_, facts in listed]
    if rows and plan.notes:
        rows[0]["plan_notes"] = " ".join(plan.notes)
    used = dict.fromkeys([*_ALWAYS, *(title for row in rows for title in row)])
    titles = sorted(used, key=_rank)
    origin = user_columns(plan.problem.require_instance())
    taken = {*titles, *_READ_BACK, STAMP_TITLE}
    columns = [
        (sheet, at, distinct_title(sheet.titles[at], taken))
        for sheet in (origin.stops, origin.drivers)
        for at, field in enumerate(sheet.fields)
        if (sheet is origin.stops or not field) and not _is_repeated(sheet, at, used)
    ]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*titles, *(safe_cell(title) for *_, title in columns), STAMP_TITLE])
    for (stop, driver, facts), stamp in zip(listed, _stamps(plan, len(rows)), strict=True):
        own = (
            _own(sheet, stop if sheet is origin.stops else driver, at) for sheet, at, _ in columns
        )
        writer.writerow([*(_cell(facts.get(title, "")) for title in titles), *own, stamp])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def safe_cell(text: str) -> str:
    """Text that no spreadsheet runs as a formula: an apostrophe goes before =, +, - and @."""
    return _FORMULA.sub(r"\1'", _CONTROL.sub("\ufffd", text))


def _rank(title: str) -> int:
    plain = title.rstrip("_0123456789")
    return _ORDER.index(plain) if plain in _ORDER else len(_ORDER)


def _is_repeated(sheet: UserColumns, column: int, used: dict[str, None]) -> bool:
    title = sheet.titles[column].casefold()
    return title in used and _SAME.get(title) == sheet.fields[column]


def _rows(plan: Plan) -> Iterator[tuple[object, object, Facts]]:
    """The id of each row's stop and driver, and its facts."""
    instance = plan.problem.require_instance()
    for driver, vehicle in enumerate(instance.drivers):
        whose, stops = driver_facts(plan, driver), list(stop_facts(plan, driver))
        rows: list[tuple[object, Facts]] = [(instance.stop_ids[at], facts) for at, facts in stops]
        for taken in reversed(plan.schedules[driver].breaks):
            facts = times(instance, service_start=taken.start, departure=taken.end)
            facts |= {"status": "break", "note": str(vehicle.breaks[taken.index].id)}
            rows.insert(taken.after_visits, (None, facts))
        yield from ((stop, vehicle.id, whose | facts) for stop, facts in rows)
    for driver, vehicle in enumerate(instance.drivers):
        if not any(plan.trips[driver]):
            note: Facts = {"note": "day off"} if driver in plan.off_duty else {}
            yield None, vehicle.id, driver_facts(plan, driver) | {"status": "idle"} | note
    for request, facts in unserved_facts(plan):
        if pickup := instance.requests[request].pickup:
            shared = {title: facts[title] for title in ("request", "status", "note")}
            yield pickup.id, None, shared | {"kind": "pickup", "stop_id": pickup.id}
        yield instance.stop_ids[request], None, facts


def _stamps(plan: Plan, rows: int) -> list[str]:
    """The stamp's pieces, a few times each and far apart, so that deleting rows loses none."""
    from fair_assign_plugin.adapters.sheets.plans.plan_stamp import stamp_pieces

    pieces = stamp_pieces(plan, room=_STAMP_ROOM + _STAMP_ROOM_PER_ROW * rows)
    cells, copies = [""] * rows, (pieces * _STAMP_COPIES)[:rows]
    for number, piece in enumerate(copies):
        cells[number * (rows - 1) // max(len(copies) - 1, 1)] = piece
    return cells


def _own(sheet: UserColumns, name: object, column: int) -> str:
    text = "" if name is None else sheet.cell(name, column)
    return text if sheet.is_number(text, column) else safe_cell(text)


def _cell(fact: str | float) -> str:
    return safe_cell(fact) if isinstance(fact, str) else f"{Decimal(str(fact)):f}"
