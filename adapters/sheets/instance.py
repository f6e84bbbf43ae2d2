"""An instance from a sheet of requests and a sheet of drivers."""

import math
from pathlib import Path

import numpy as np

from fair_assign_plugin.adapters.sheets.matrix import Quantity, read_matrix
from fair_assign_plugin.adapters.sheets.records import Records
from fair_assign_plugin.adapters.sheets.sheet import FilePath, quoted, read_sheet
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.titles import DRIVERS, REQUESTS, Vocabulary
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import limits
from fair_assign_plugin.model.exact import Floats
from fair_assign_plugin.model.instance import Instance
from fair_assign_plugin.model.metrics import ROUNDINGS
from fair_assign_plugin.model.travel import Travel

DEFAULT_SPEED = 30  # km/h, low because roads are longer than straight lines


def read_sheets(
    requests: FilePath,
    *,
    fleet: FilePath,
    matrix: FilePath | None = None,
    durations: FilePath | None = None,
    speed: float | None = None,
    rounding: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read requests and drivers from CSV files.

    Parameters
    ----------
    matrix, durations
        Files of distances, and of travel times in minutes, between the places.
    speed
        Distance per hour, where there are no `durations`.
    rounding
        How each leg is rounded. By default it is not.
    decimal
        "." or ",", for files whose own numbers do not show which it is.
    encoding
        The code page of files that do not show theirs.
    """
    _check_options(speed, durations, rounding)
    drivers = _read_table(fleet, DRIVERS, "drivers", decimal, encoding)
    stops = _read_table(requests, REQUESTS.with_loads(drivers.loads), "requests", decimal, encoding)
    in_minutes = speed is not None or durations is not None
    records = Records(stops, drivers, matrix=matrix is not None, clock=in_minutes)
    warnings: list[str] = []

    def legs(path: FilePath | None, quantity: Quantity) -> Floats | None:
        if path is None:
            return None
        labels = records.places.labels(records.locations)
        table, found = read_matrix(path, labels, quantity, decimal=decimal, encoding=encoding)
        warnings.extend(found)
        return table

    points = records.places.points(records.locations)
    travel = Travel(
        coordinates=None if points is None else np.array(points),
        metric="great_circle" if records.places.geographic else "euclidean",
        rounding=ROUNDINGS[rounding or "none"],
        distances=legs(matrix, "distance"),
        durations=legs(durations, "duration"),
        pace=60 / (speed or DEFAULT_SPEED) if records.clock else 1,
    )
    choices = _choices(records, travel, rounding)
    instance = Instance(
        name=Path(stops.sheet.name).stem,
        travel=travel,
        drivers=records.drivers,
        requests=records.requests,
        allowed=records.allowed,
        clock=records.clock,
        source=None if str(requests) == "-" else Path(requests),
        choices=choices,
        warnings=tuple(dict.fromkeys([*stops.sheet.warnings, *drivers.sheet.warnings, *warnings])),
    )
    if instance.timed and not in_minutes:
        choices["speed"] = _default_speed(records, travel)
    return instance


def _check_options(speed: float | None, durations: FilePath | None, rounding: str | None) -> None:
    if speed is not None and not 0 < speed < math.inf:
        raise InputError(f"the speed is {speed}; expected a distance per hour, above 0")
    if speed is not None and durations is not None:
        raise InputError("--speed and --durations both set the travel times; give only one")
    if rounding is not None and rounding not in ROUNDINGS:
        raise InputError(f"unknown rounding {rounding!r}; choose from {', '.join(ROUNDINGS)}")


def _read_table(
    path: FilePath, vocabulary: Vocabulary, kind: str, decimal: str | None, encoding: str | None
) -> Table:
    example, most = {
        "requests": ("id, lat, lon, demand", limits.MAX_LOCATIONS),
        "drivers": ("id, lat, lon, capacity", limits.MAX_DRIVERS),
    }[kind]
    sheet = read_sheet(path, vocabulary.score, f'columns such as "{example}"', encoding)
    if not sheet.rows:
        raise sheet.error(sheet.header, f"there are no {kind} under this header")
    limits.require_within(len(sheet.rows), most, f"{kind} in {sheet.name}")
    return Table(sheet, vocabulary, decimal)


def _choices(records: Records, travel: Travel, rounding: str | None) -> dict[str, str]:
    choices = {}
    if travel.distances is None:
        globe = records.places.geographic
        choices["distance"] = "great-circle kilometres" if globe else "straight lines in x and y"
    if rounding is None:
        choices["rounding"] = "none, as for every spreadsheet"
    if ids := records.depot_ids:
        listed = ", ".join(map(quoted, ids[:5])) + (", …" if ids[5:] else "")
        choices["depots"] = f"{listed}, not counted among the requests"
    return choices


def _default_speed(records: Records, travel: Travel) -> str:
    if not records.clock:
        return "one unit of distance per unit of time, as there are no clock times"
    known = records.places.geographic and travel.distances is None
    return f"{DEFAULT_SPEED} km/h" + ("" if known else ", taking the distances as kilometres")
