"""An instance from a sheet of requests and a sheet of drivers."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fair_assign_plugin.adapters.sheets.contents import stop_kinds
from fair_assign_plugin.adapters.sheets.contents.coordinates import Coordinates
from fair_assign_plugin.adapters.sheets.contents.dates import keep_one_day
from fair_assign_plugin.adapters.sheets.contents.driver_rows import DriverRows
from fair_assign_plugin.adapters.sheets.contents.loads import Loads
from fair_assign_plugin.adapters.sheets.contents.other_columns import judge_other_columns
from fair_assign_plugin.adapters.sheets.contents.places import Places
from fair_assign_plugin.adapters.sheets.contents.request_rows import RequestRows
from fair_assign_plugin.adapters.sheets.contents.skills import Skills
from fair_assign_plugin.adapters.sheets.contents.times import Times
from fair_assign_plugin.adapters.sheets.contents.travel_files import (
    Maps,
    MatrixFiles,
    files_by_profile,
)
from fair_assign_plugin.adapters.sheets.contents.user_columns import SheetOrigin, UserColumns
from fair_assign_plugin.adapters.sheets.contents.windows import Windows
from fair_assign_plugin.adapters.sheets.saved.sheet_files import file_of
from fair_assign_plugin.adapters.sheets.tables.column_names import ColumnNames
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.table_pair import read_tables
from fair_assign_plugin.adapters.text import FilePath, quoted, source_name
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import counted

DEFAULT_SPEED = 30  # km/h, low because roads are longer than straight lines


def read_sheets(
    requests: FilePath,
    *,
    fleet: FilePath | None = None,
    matrix: MatrixFiles = None,
    durations: MatrixFiles = None,
    speed: float | None = None,
    rounding: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    columns: ColumnNames = None,
    depot: str | None = None,
    date: str | dt.date | None = None,
    timezone: str | None = None,
) -> Instance:
    """Read requests and drivers from CSV files or workbooks.

    Parameters
    ----------
    fleet
        The drivers, unless they are in the workbook of the requests.
    matrix, durations
        Files of distances, and of travel times in minutes: one for all, or one by profile.
    speed
        Distance per hour, where there are no `durations`.
    rounding
        How each leg is rounded. By default it is not.
    decimal, encoding
        "point" or "comma", and the code page, for files that do not show theirs.
    columns
        What the user's own titles mean: one of our titles, "skill NAME", "note" or "ignore".
    depot
        Where everybody loads: a row's id or name, or coordinates.
    date
        The day to plan, where the sheets have several.
    timezone
        The zone of the day's clock, for timestamps and times in UTC.
    """
    matrices, timings = (
        files_by_profile(matrix, "--matrix"),
        files_by_profile(durations, "--durations"),
    )
    _check_options(speed, timings, rounding, date)
    stops, drivers, choices = read_tables(requests, fleet, columns, decimal, encoding)
    coordinates = Coordinates(stops, drivers, matrix=bool(matrices), speed=speed is not None)
    in_minutes = speed is not None or bool(timings)
    times = Times([stops, drivers], clock=in_minutes or coordinates.geographic, timezone=timezone)
    windows = Windows(times, drivers)
    choices["date"] = keep_one_day(stops, drivers, windows.day_of, times.calendar, date) or ""
    windows.look_at_shifts()

    skills = Skills(stops, drivers)
    judge_other_columns(stops, drivers, skills)
    stop_kinds.check_kinds(stops, skills)
    loads = Loads(stops, drivers)
    pickup_rows = stop_kinds.take_out_pickups(stops)
    places = Places(stops, drivers, coordinates, pickup_rows, matrix=bool(matrices), depot=depot)
    maps = Maps(
        places,
        matrices,
        timings,
        geographic=coordinates.geographic,
        decimal=decimal,
        encoding=encoding,
    )
    if not matrices:
        places.check_spread()

    work = RequestRows(stops, places, pickup_rows, loads, times, windows)
    roster = DriverRows(drivers, stops, places, loads, times, windows, kilometres=maps.kilometres)
    allowed, asks = skills.compatibility(
        work.rows, roster.row_of, [str(d.id) for d in roster.drivers]
    )
    times.require_clear()
    work.warn()
    roster.warn()
    travel = maps.travel(drivers, 60 / (speed or DEFAULT_SPEED) if times.clock else 1, rounding)
    choices = {
        **_map_choices(maps, rounding, geographic=coordinates.geographic),
        **_work_choices(stops, places, work, loads, skills, times),
        **_fleet_choices(drivers, roster),
        **choices,
    }
    warnings = (*stops.sheet.warnings, *drivers.sheet.warnings, *maps.warnings)
    instance = Instance(
        name=_name(requests),
        travel=travel,
        drivers=roster.drivers,
        requests=work.requests,
        allowed=allowed,
        clock=times.clock,
        source=None if str(requests) == "-" else Path(file_of(requests)),
        choices={option: choice for option, choice in choices.items() if choice},
        warnings=tuple(dict.fromkeys(warnings)),
        distance_unit="km" if maps.kilometres else "",
        load_names=loads.names,
        value_name=stops.columns["value"].title if "value" in stops else "",
        needs={item.id: ask for item, ask in zip(work.requests, asks, strict=True) if ask},
        origin=_origin(stops, drivers, work, roster),
    )
    if in_minutes or not instance.timed:
        return instance
    return _with_default_speed(instance, maps)


def _check_options(
    speed: float | None, durations: Mapping[str, FilePath], rounding: str | None, date: object
) -> None:
    if speed is not None and not 0 < speed < math.inf:
        raise InputError(f"the speed is {speed}; expected a distance per hour, above 0")
    if speed is not None and durations:
        raise InputError("--speed and --durations both set the travel times; give only one")
    if rounding is not None and rounding not in ROUNDINGS:
        raise InputError(f"unknown rounding {rounding!r}; choose from {', '.join(ROUNDINGS)}")
    if not isinstance(date, str | dt.date | None):
        raise InputError(f"the date is {date!r}; expected one such as 2025-03-04")


def _name(path: FilePath) -> str:
    """The file's stem, and the sheet's name if the path gives one."""
    file = file_of(path)
    return f"{Path(source_name(file)).stem} {str(path)[len(str(file)) + 1 :]}".strip()


def _origin(stops: Table, fleet: Table, work: RequestRows, roster: DriverRows) -> SheetOrigin:
    both = list(zip(work.requests, work.rows, strict=True))
    rows = [(request.id, own[0]) for request, own in both]
    rows += [(request.pickup.id, own[-1]) for request, own in both if request.pickup]
    drivers = ((d.id, fleet.rows[at]) for d, at in zip(roster.drivers, roster.row_of, strict=True))
    return SheetOrigin(UserColumns.of(stops, rows), UserColumns.of(fleet, drivers))


def _map_choices(maps: Maps, rounding: str | None, *, geographic: bool) -> dict[str, str]:
    choices = {}
    if not maps.distances:
        choices["distance"] = (
            "great-circle kilometres" if geographic else "straight lines in x and y"
        )
    elif unit := next(iter(maps.distances.values())).unit:
        choices["distance"] = f"kilometres, from the matrix in {unit}"
    if rounding is None:
        choices["rounding"] = "none, as for every spreadsheet"
    if maps.alike:
        choices["profiles"] = f"{_some(maps.alike)}: no matrix of their own, so they travel alike"
    return choices


def _work_choices(
    table: Table, places: Places, work: RequestRows, loads: Loads, skills: Skills, times: Times
) -> dict[str, str]:
    choices = {"skills": ", ".join(skills.pairs())}
    if ids := [places.ids[row] for row in sorted(places.depots)]:
        choices["depots"] = f"{_some(ids)}, not counted among the requests"
    if loaders := sum(place is not None for place in places.loads):
        choices["loading"] = f"at the depot, for {counted(loaders, 'driver')} starting elsewhere"
    if loads.only_counted:
        choices["loads"] = f"no capacity limits {', '.join(loads.only_counted)}"
    shipments = sum(request.pickup is not None for request in work.requests)
    collections = sum(any(request.collection) for request in work.requests)
    if shipments or collections:
        choices["pickups"] = (
            f"{counted(shipments, 'shipment')}, {counted(collections, 'collection')}"
        )
    if "priority" in table and any(map(str.isdigit, table.cells("priority"))):
        choices["priority"] = f"a higher number under {table.title('priority')} comes first"
    if times.style != "minutes":
        choices["times"] = f"{'0830' if times.style == 'hhmm' else '8.30'} is 08:30"
    return choices


def _fleet_choices(fleet: Table, roster: DriverRows) -> dict[str, str]:
    choices = {}
    if roster.by_contract:
        choices["shares"] = f"by {fleet.title('contract')}"
    if len(roster.drivers) != len(fleet.rows):
        choices["drivers"] = f"{len(roster.drivers)}, as counted under {fleet.title('count')}"
    if roster.breaks.placed:
        choices["breaks"] = "in the middle third of the shift, where only a length is given"
    return choices


def _some(listed: Sequence[str]) -> str:
    return ", ".join(map(quoted, listed[:5])) + (", …" if listed[5:] else "")


def _with_default_speed(instance: Instance, maps: Maps) -> Instance:
    guess = "" if maps.kilometres else ", taking the distances as kilometres"
    speed = f"{DEFAULT_SPEED} km/h{guess}"
    if not instance.clock:
        speed = "one unit of distance per unit of time, as there are no clock times"
    warnings = instance.warnings
    if any(legs.lists_durations for legs in maps.distances.values()):
        warnings += ("the travel times in --matrix are not used; give the file as --durations too",)
    return replace(instance, choices={**instance.choices, "speed": speed}, warnings=warnings)
