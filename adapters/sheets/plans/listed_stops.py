"""Finds the stops that a plan's CSV file or workbook lists, each with its driver and numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fair_assign_plugin.adapters.sheets.plan_table import STAMP_TITLE
from fair_assign_plugin.adapters.sheets.plans.plan_stamp import Stamp, read_stamp
from fair_assign_plugin.adapters.sheets.plans.route_rows import DRIVER, RELOAD, STOP, SUMMARY
from fair_assign_plugin.adapters.sheets.saved.sheet import (
    HEADER_WITHIN,
    Row,
    Sheet,
    Unreadable,
    Wanted,
    tidy,
)
from fair_assign_plugin.adapters.sheets.saved.sheet_files import Source
from fair_assign_plugin.adapters.sheets.tables.table import cell_error
from fair_assign_plugin.adapters.sheets.tables.titles import REQUESTS
from fair_assign_plugin.adapters.sheets.tables.vocabulary import key
from fair_assign_plugin.adapters.sheets.tables.written_numbers import readings
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

if TYPE_CHECKING:
    from fair_assign_plugin.adapters.sheets.saved.workbook import Workbook

_TITLES = {
    "driver": ("driver", "driverid", "vehicle", "vehicleid", "van", "route"),
    "driver_name": ("drivername",),
    "trip": ("trip",),
    "number": ("stop", "sequence", "seq", "position"),
    "id": ("stopid", "request"),
    "request": ("request",),
}
_EXPECTED = 'a plan\'s columns, such as "driver, stop, request"'


@dataclass
class Listed:
    """A row that names a stop.

    Attributes
    ----------
    tab
        The sheet on which it stands, in a workbook.
    trip
        The cell under "trip", or else the number of reloads above it.
    """

    where: str
    stop: str
    driver: str
    driver_name: str
    tab: str | None
    number: float | None
    trip: float | None
    trip_written: bool


def listed_stops(source: Source) -> tuple[list[Listed], list[str], Stamp | None]:
    """The stops from top to bottom, the drivers who are named with no stop, and the stamp."""
    book = source.workbook
    if book is None:
        sheets = [source.read(_wanted(""))]
        stamp = _stamp_in(sheets, source.name)
    else:
        hidden = book.rows(STAMP_TITLE) if STAMP_TITLE in book.all_tabs else []
        stamp = read_stamp((cell for row in hidden for cell in row.cells), source.name)
        wanted = _wanted(stamp.id_title if stamp else "")
        tabs = [source.tab] if source.tab else _route_tabs(book, wanted, stamp)
        sheets = [book.read(wanted, tab) for tab in tabs]
        stamp = stamp or _stamp_in(sheets, source.name)
    rows = [row for sheet in sheets for row in _rows(sheet, stamp.id_title if stamp else "")]
    idle = [row.driver for row in rows if row.driver and not row.stop]
    return [row for row in rows if row.stop], idle, stamp


def _route_tabs(book: "Workbook", wanted: Wanted, stamp: Stamp | None) -> list[str]:
    """A driver's own sheet is read even if it is hidden, and is refused if it lost its header."""

    def has_header(tab: str) -> bool:
        return any(wanted.score(row.cells) for row in book.rows(tab, HEADER_WITHIN))

    own = stamp.tabs if stamp else {}
    others = {tab for tab in book.tabs if tab not in own and tab != SUMMARY and has_header(tab)}
    if not (tabs := [tab for tab in book.all_tabs if tab in own or tab in others]):
        raise InputError(f"{book.name}: found no sheet with {_EXPECTED}")
    return tabs


def _stamp_in(sheets: list[Sheet], name: str) -> Stamp | None:
    columns = ((s, at) for s in sheets for at, t in enumerate(s.header.cells) if t == STAMP_TITLE)
    return read_stamp((cell for sheet, at in columns for cell in sheet.filled(at)), name)


def _wanted(id_title: str) -> Wanted:
    def score(cells: Sequence[str]) -> float:
        columns = _columns(cells, id_title)
        return len(columns) if "id" in columns and columns.keys() & {"driver", "number"} else 0

    return Wanted("stops", score, _EXPECTED, "")


def _columns(titles: Sequence[str], id_title: str) -> dict[str, int]:
    """A route sheet has the user's columns too, so only our exact titles count there."""
    if id_title:
        exact = {"id": tidy(id_title), "driver": DRIVER, "number": STOP}
        return {role: titles.index(title) for role, title in exact.items() if title in titles}
    # In a file of ours, "Stop ID" is the user's column, and only "stop_id" is our own.
    ours = STAMP_TITLE in titles
    keys = [key(title) if title.islower() or not ours else "" for title in titles]
    found = {}
    for role, names in _TITLES.items():
        if at := [keys.index(name) for name in names if name in keys]:
            found[role] = at[0]
    if "id" not in found:
        meanings = ((at, REQUESTS.meaning(title)) for at, title in enumerate(titles))
        ids = [at for at, m in meanings if m and m.field == "id" and at not in found.values()]
        found |= {"id": ids[0]} if ids else {}
    return found


def _rows(sheet: Sheet, id_title: str) -> Iterator[Listed]:
    columns, reloads = _columns(sheet.header.cells, id_title), 0

    def cell(row: Row, role: str) -> str:
        text = row.cells[columns[role]] if role in columns else ""
        if isinstance(text, Unreadable):
            raise cell_error(sheet, row, columns[role], "")
        return text

    def number(row: Row, role: str) -> float | None:
        if not (text := cell(row, role)):
            return None
        if not (found := readings(text)):
            raise cell_error(sheet, row, columns[role], "expected a number, or nothing")
        return float(min(found.values(), key=abs))

    for row in sheet.rows:
        stop = cell(row, "id") or cell(row, "request")
        reloads += not stop and cell(row, "number").casefold() == RELOAD.casefold()
        if not stop and readings(cell(row, "number")) and cell(row, "driver"):
            title = quoted(sheet.header.cells[columns["id"]])
            raise sheet.error(
                row, f"this stop has nothing under {title}; fill it, or delete the row"
            )
        written = "trip" in columns
        yield Listed(
            where=sheet.where(row, columns["id"]),
            stop=stop,
            driver=cell(row, "driver"),
            driver_name=cell(row, "driver_name"),
            tab=sheet.tab,
            number=number(row, "number") if stop else None,
            trip=number(row, "trip") if written else reloads + 1,
            trip_written=written,
        )
