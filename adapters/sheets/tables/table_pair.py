"""Finds the table of requests and the table of drivers, in one file or in two."""

from collections.abc import Callable, Mapping, Sequence

from fair_assign_plugin.adapters.sheets.saved.sheet import Wanted
from fair_assign_plugin.adapters.sheets.saved.sheet_files import Source
from fair_assign_plugin.adapters.sheets.tables.column_names import (
    ColumnNames,
    meanings_for,
    title_key,
)
from fair_assign_plugin.adapters.sheets.tables.statuses import drop_by_status
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.titles import DRIVERS, REQUESTS
from fair_assign_plugin.adapters.sheets.tables.unit_row import take_unit_row
from fair_assign_plugin.adapters.sheets.tables.vocabulary import LOAD, Vocabulary
from fair_assign_plugin.adapters.text import FilePath, quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.numbers import counted

_KINDS = {
    "requests": (
        "id, lat, lon, demand",
        "request|stop|order|job|deliver|shipment|task|drop",
        size_limits.MAX_LOCATIONS,
    ),
    "drivers": (
        "id, lat, lon, capacity",
        "driver|fleet|vehicle|van|truck|courier|staff|roster",
        size_limits.MAX_DRIVERS,
    ),
}


def read_tables(
    requests: FilePath,
    fleet: FilePath | None,
    columns: ColumnNames,
    decimal: str | None,
    encoding: str | None,
) -> tuple[Table, Table, dict[str, str]]:
    """The requests, the drivers who are available, and what was chosen on the way."""
    names = {kind: meanings_for(columns, kind) for kind in _KINDS}
    scores = {
        "requests": _score(REQUESTS, names["requests"]),
        "drivers": _score(DRIVERS, names["drivers"]),
    }
    source = Source(requests, encoding)
    if fleet is None and (source.workbook is None or len(source.workbook.tabs) < 2):
        raise InputError(
            f"{source.name}: a sheet of requests needs a sheet of drivers; add --fleet FILE"
        )

    def read(source: Source, kind: str, vocabulary: Vocabulary) -> Table:
        example, tabs, most = _KINDS[kind]
        rival = next(score for other, score in scores.items() if other != kind)
        expected = f'columns such as "{example}" (name other titles with --column "TITLE=lat")'
        sheet = source.read(Wanted(kind, scores[kind], expected, tabs, rival))
        size_limits.require_within(len(sheet.rows), most, f"{kind} in {sheet.name}")
        table = Table(sheet, vocabulary, decimal, take_unit_row(sheet, names[kind]))
        table.drop_totals()
        if not table.rows:
            raise sheet.error(sheet.header, f"there are no {kind} under this header")
        drop_by_status(table, kind)
        table.require_readable()
        return table

    drivers = read(source.rest() if fleet is None else Source(fleet, encoding), "drivers", DRIVERS)
    stops = read(source, "requests", REQUESTS.with_loads(drivers.fields(f"{LOAD}.*")))
    choices = {"not available": _keep_available(drivers)}
    if source.workbook and len(source.workbook.tabs) > 1:
        unread = [quoted(tab) for tab in source.workbook.tabs if tab not in source.workbook.used]
        choices["sheets"] = f"requests from {quoted(stops.sheet.tab or '')}"
        if fleet is None:
            choices["sheets"] += f", drivers from {quoted(drivers.sheet.tab or '')}"
        if unread:
            choices["sheets"] += f"; not from {', '.join(unread[:8])}"
    left_out = [
        table.sheet.header.cells[at]
        for table in (stops, drivers)
        for at in table.ignored
        if any(table.sheet.filled(at))
    ]
    if left_out:
        why = "for their #" if all(title.startswith("#") for title in left_out) else "as asked"
        choices["columns left out"] = f"{', '.join(map(quoted, left_out))}, {why}"
    return stops, drivers, choices


def _score(vocabulary: Vocabulary, names: Mapping[str, str]) -> Callable[[Sequence[str]], float]:
    """How many fields a row would name as a header, the user's own titles included."""
    if not names:
        return vocabulary.score
    return lambda cells: vocabulary.score([names.get(title_key(cell), cell) for cell in cells])


def _keep_available(fleet: Table) -> str:
    before = len(fleet.rows)
    fleet.keep(row for row in fleet.rows if fleet.answer(row, "available", default=True))
    if not fleet.rows:
        raise fleet.sheet.error(fleet.sheet.header, "no driver is available")
    absent = before - len(fleet.rows)
    return f"{counted(absent, 'driver')}, by {fleet.title('available')}" if absent else ""
