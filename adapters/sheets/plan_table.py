"""A plan as a spreadsheet: a row per stop."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal

from fair_assign_plugin.adapters.stops import Facts, driver_facts, stop_facts, unserved_facts
from fair_assign_plugin.model.results.plan import Plan

# Where Excel parts cells at semicolons or tabs, the text after one begins a cell too.
_FORMULA = re.compile(r"(^|[;\t\n\r])(?=[ \"]*[-=+@\uff1d\uff0b\uff0d\uff20])|^(?=\s)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_ALWAYS = ("driver", "trip", "stop", "request", "status")
_ORDER = (
    *("driver", "driver_name", "trip", "stop", "request", "request_name", "status"),
    *("latitude", "longitude", "x", "y", "demand", "value"),
    *("earliest", "latest", "arrival", "service_start", "departure"),
    *("driver_start", "driver_finish", "driver_distance", "driver_profit", "note"),
)


def plan_csv(plan: Plan) -> bytes:
    """A row per stop, then per idle driver and unassigned request, in UTF-8 that Excel detects."""
    rows = list(_rows(plan))
    used = dict.fromkeys([*_ALWAYS, *(title for row in rows for title in row)])
    titles = sorted(used, key=lambda title: _ORDER.index(title.rstrip("_0123456789")))
    text = io.StringIO()
    writer = csv.DictWriter(text, titles)
    writer.writeheader()
    writer.writerows({title: _cell(fact) for title, fact in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def safe_cell(text: str) -> str:
    """Text that no spreadsheet runs as a formula: an apostrophe goes before =, +, - and @."""
    return _FORMULA.sub(r"\1'", _CONTROL.sub("\ufffd", text))


def _rows(plan: Plan) -> Iterator[Facts]:
    drivers = range(plan.problem.num_drivers)
    for driver in drivers:
        whose = driver_facts(plan, driver)
        yield from (whose | stop for _, stop in stop_facts(plan, driver))
    for driver in drivers:
        if not plan.bundles[driver]:
            yield driver_facts(plan, driver) | {"status": "idle"}
    yield from (facts for _, facts in unserved_facts(plan))


def _cell(fact: str | float) -> str:
    return safe_cell(fact) if isinstance(fact, str) else f"{Decimal(str(fact)):f}"
