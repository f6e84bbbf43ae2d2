"""A plan as a workbook: a summary, a route sheet for each driver, and what is left out."""

import datetime as dt
import io
from fractions import Fraction
from typing import Any

from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

from fair_assign_plugin.adapters.sheets.contents.user_columns import distinct_title
from fair_assign_plugin.adapters.sheets.plan_table import STAMP_TITLE
from fair_assign_plugin.adapters.sheets.plans.plan_stamp import stamp_pieces
from fair_assign_plugin.adapters.sheets.plans.route_rows import (
    DRIVER,
    LEFT_OUT,
    SUMMARY,
    RouteRow,
    RouteRows,
    moment,
)
from fair_assign_plugin.adapters.sheets.plans.workbook_pages import Page, new_workbook, tab_name
from fair_assign_plugin.model.numbers import Number, counted, plain
from fair_assign_plugin.model.results.plan import Plan

_STAMP_ROOM = 2**21  # bytes
_MOST_LINES = 20
_NOT_SUMMED = (DRIVER, "Name", "Start", "Finish", "Share")
_HOW_TO_EDIT = (
    "To change the plan, move, reorder or delete rows on the drivers' sheets, or pick another name "
    'under "Driver". The times do not follow: audit or repair the saved workbook for new ones.'
)


def plan_xlsx(plan: Plan) -> bytes:
    """The bytes of an .xlsx file."""
    drivers, routes, book = plan.problem.require_instance().drivers, RouteRows(plan), new_workbook()
    taken = {name.casefold() for name in (SUMMARY, LEFT_OUT, STAMP_TITLE)}
    tabs = [tab_name(driver.name or str(driver.id), taken) for driver in drivers]
    names = _summary(book, plan, tabs)
    for driver, tab in enumerate(tabs):
        _route_sheet(book, tab, routes, routes.days[driver], _heading(plan, driver), names)
    if routes.left_out:
        heading = [(LEFT_OUT, "title"), ('To have one served, pick a name under "Driver".', "text")]
        _route_sheet(book, LEFT_OUT, routes, routes.left_out, heading, names)
    stamp = book.create_sheet(STAMP_TITLE)
    stamp.sheet_state = "hidden"
    owners = {tab: str(driver.id) for tab, driver in zip(tabs, drivers, strict=True)}
    for piece in stamp_pieces(plan, room=_STAMP_ROOM, tabs=owners, id_title=routes.id_title):
        stamp.append([piece])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(book: Any, plan: Plan, tabs: list[str]) -> str:
    """Write the first sheet. Returns the range that lists the drivers."""
    instance = plan.problem.require_instance()
    titles, rows, total = _summary_table(plan)
    page = Page(book, SUMMARY, titles, [*rows, total], len(titles))
    page.say(f"Plan for {instance.name}", "title")
    for text, style in _verdict(plan):
        page.say(text, style)
    page.add([])
    page.header(repeated=False)
    first = page.line + 1
    for values, tab in zip(rows, tabs, strict=True):
        page.add(values)
        cell = page.sheet.cell(page.line, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(tab)}!A1")
    names = f"{SUMMARY}!$A${first}:$A${max(page.line, first)}"
    page.add(total, "total")
    page.add([])
    for text in (*plan.notes, *instance.warnings[:_MOST_LINES]):
        page.say(text)
    page.finish()
    page.say(_HOW_TO_EDIT)
    return names


def _summary_table(plan: Plan) -> tuple[list[str], list[list[Any]], list[Any]]:
    """The titles, a row for each driver, and the totals. Empty columns are left out."""
    drivers = plan.problem.require_instance().drivers
    earned = plan.problem.ledger.earned()
    earlier = tuple(earned.get(str(driver.id), Fraction(0)) for driver in drivers)
    figures = [_figures(plan, driver, earlier) for driver in range(len(drivers))]
    columns = {title: [row[title] for row in figures] for title in next(iter(figures), [DRIVER])}
    taken = {title.casefold() for title in columns}
    for title in dict.fromkeys(title for driver in drivers for title, _ in driver.details):
        columns[distinct_title(title, taken)] = [dict(d.details).get(title) for d in drivers]
    titles = [title for title in columns if title == DRIVER or set(columns[title]) != {None}]
    totals = (None if title in _NOT_SUMMED else _sum(columns[title]) for title in titles[1:])
    rows = [[columns[title][driver] for title in titles] for driver in range(len(drivers))]
    return titles, rows, ["Total", *totals]


def _verdict(plan: Plan) -> list[tuple[str, str]]:
    problem = plan.problem
    served = len({request for bundle in plan.bundles for request in bundle})
    lines = [(str(plan.certificate), "strong" if plan.certificate.fair else "alert")]
    lines.append((f"What is shared out: {problem.profit_label}.", "text"))
    count = f"Serves {served:,} of {counted(problem.num_requests, 'request')}"
    if served < problem.num_requests:
        lines.append((f'{count}; the sheet "{LEFT_OUT}" has the rest.', "alert"))
    elif plan.valid:
        lines.append((f"{count}, within every limit.", "text"))
    if plan.off_duty:
        names = ", ".join(problem.driver_labels[driver] for driver in plan.off_duty)
        lines.append((f"Off duty, as the day does not need them: {names}.", "text"))
    if not plan.valid:
        lines.append((f"Not valid: it breaks {counted(len(plan.violations), 'rule')}.", "alert"))
        lines += [(broken.message, "text") for broken in plan.violations[:_MOST_LINES]]
    return lines + [(text, "text") for text in plan.advice]


def _figures(plan: Plan, driver: int, earlier: tuple[Fraction, ...]) -> dict[str, Any]:
    """One driver's row of the summary, with None for what does not apply.

    `earlier` is what each driver really had on the carried days, without credits.
    """
    problem, day = plan.problem, plan.schedules[driver]
    instance, works = problem.require_instance(), bool(day.visits)
    vehicle, unit = instance.drivers[driver], instance.distance_unit
    distance = f"Distance ({unit})" if unit else "Distance"

    def length(time: Number) -> dt.timedelta | float:
        if not instance.hour:
            return _rounded(time)
        return dt.timedelta(minutes=round(60 * float(time) / instance.hour))

    def earned(amount: Number) -> dt.timedelta | float:
        return length(amount) if problem.unit.name in ("hours", "service") else _rounded(amount)

    timed = instance.timed or instance.hour
    facts: dict[str, Any] = {
        DRIVER: str(vehicle.id),
        "Name": vehicle.name or None,
        "Stops": len(day.visits),
        "Trips": len(day.loads) if any(len(other.loads) > 1 for other in plan.schedules) else None,
        "Start": moment(instance, day.departure) if works else None,
        "Finish": moment(instance, day.finish) if works else None,
        "Hours" if instance.hour else "Time": length(day.hours) if timed else None,
        "Driving": length(day.driving) if timed else None,
        "Waiting": length(day.waiting) if timed else None,
        distance: round(day.distance, 1),
    }
    later = ("Profit", "Share", "Earlier days", "So far", "Counted as")
    taken = {title.casefold() for title in (*facts, *later)}
    for dimension, title in enumerate(instance.load_names):
        carried = (instance.requests[request] for request in plan.bundles[driver])
        amounts = (load[dimension] for r in carried for load in (r.demand, r.collection) if load)
        facts[distinct_title(title, taken)] = _rounded(sum(amounts))
    shown = problem.unit.name in ("hours", "driven", "stops") or (
        problem.unit.name == "demand" and instance.load_names
    )
    before = earlier[driver] if problem.ledger.entries else None
    today, is_credited = plan.profits[driver], earlier != problem.carry
    return facts | {
        "Profit": None if shown else earned(plan.profits[driver]),
        "Share": _rounded(problem.shares[driver]) if len(set(problem.shares)) > 1 else None,
        "Earlier days": None if before is None else earned(before),
        "So far": None if before is None else earned(before + today),
        "Counted as": earned(problem.carry[driver] + today) if is_credited else None,
    }


def _rounded(amount: Number) -> float:
    return plain(round(float(amount), 3))


def _sum(values: list[Any]) -> Any:
    if all(isinstance(value, dt.timedelta) for value in values):
        return sum(values, dt.timedelta())
    return _rounded(sum(values)) if all(isinstance(v, int | float) for v in values) else None


def _heading(plan: Plan, driver: int) -> list[tuple[str, str]]:
    instance, day = plan.problem.require_instance(), plan.schedules[driver]
    vehicle = instance.drivers[driver]
    who = f"{vehicle.name} ({vehicle.id})" if vehicle.name else str(vehicle.id)
    who = f"Driver {who}" if who.isdigit() else who
    distance = "distance " * (not instance.distance_unit) + instance.show_distance(day.distance)
    parts = [counted(len(day.visits), "stop"), distance]
    if instance.hour:
        span = f"{instance.show_time(day.departure)} to {instance.show_time(day.finish)}"
        parts += [span, f"{instance.show_duration(day.hours)} of work"]
    if not day.visits:
        parts = ["Day off" if driver in plan.off_duty else "No stops"]
    parts += [f"{title}: {text}" for title, text in vehicle.details]
    return [(f"{who}: {instance.name}", "title"), ("  ·  ".join(parts), "text")]


def _route_sheet(
    book: Any,
    tab: str,
    routes: RouteRows,
    rows: list[RouteRow],
    heading: list[tuple[str, str]],
    names: str,
) -> None:
    cells = [[row.cells.get(title) for title in routes.titles] for row in rows]
    page = Page(book, tab, routes.titles, cells, routes.printed)
    for text, style in heading:
        page.say(text, style)
    page.header(repeated=True)
    first = page.line + 1
    for row, values in zip(rows, cells, strict=True):
        page.add(values, "broken" if row.broken else "row" if row.is_stop else "pause")
    page.finish(spare_rows=3)  # for stops that are pasted under the last row
    column = get_column_letter(routes.titles.index(DRIVER) + 1)
    choice = DataValidation(type="list", formula1=names, allow_blank=True)
    choice.add(f"{column}{first}:{column}{max(page.line, first)}")
    page.sheet.add_data_validation(choice)
