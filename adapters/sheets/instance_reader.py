"""An instance from a sheet of requests and a sheet of drivers."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from fair_assign_plugin.adapters.sheets.decoding import FilePath
from fair_assign_plugin.adapters.sheets.matrix import Matrix, Quantity, read_matrix
from fair_assign_plugin.adapters.sheets.places import Places
from fair_assign_plugin.adapters.sheets.records import Records
from fair_assign_plugin.adapters.sheets.sheet import read_sheet
from fair_assign_plugin.adapters.sheets.table import Table
from fair_assign_plugin.adapters.sheets.titles import DRIVERS, REQUESTS, Vocabulary
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel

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
        "point" or "comma", for files whose own numbers do not show which it is.
    encoding
        The code page of files that do not show theirs.
    """
    _check_options(speed, durations, rounding)
    drivers = _read_table(fleet, DRIVERS, "drivers", decimal, encoding)
    stops = _read_table(requests, REQUESTS.with_loads(drivers.loads), "requests", decimal, encoding)
    places = Places(stops, drivers, matrix=matrix is not None)

    def read_legs(path: FilePath | None, quantity: Quantity) -> Matrix | None:
        if path is None:
            return None
        return read_matrix(path, places.labels(), quantity, decimal=decimal, encoding=encoding)

    distances, times = read_legs(matrix, "distance"), read_legs(durations, "duration")
    kilometres = distances.unit is not None if distances else places.geographic
    in_minutes = speed is not None or times is not None
    records = Records(stops, drivers, places, clock=in_minutes, kilometres=kilometres)
    points = places.points()
    travel = Travel(
        coordinates=None if points is None else np.array(points),
        metric="great_circle" if places.geographic else "euclidean",
        rounding=ROUNDINGS[rounding or "none"],
        distances=distances.legs if distances else None,
        durations=times.legs if times else None,
        pace=60 / (speed or DEFAULT_SPEED) if records.clock else 1,
    )
    warnings = [*stops.sheet.warnings, *drivers.sheet.warnings]
    warnings += [text for legs in (distances, times) if legs for text in legs.warnings]
    instance = Instance(
        name=Path(stops.sheet.name).stem,
        travel=travel,
        drivers=records.drivers,
        requests=records.requests,
        allowed=records.allowed,
        clock=records.clock,
        source=None if str(requests) == "-" else Path(requests),
        choices=_choices(places, distances, rounding, [*stops.left_out, *drivers.left_out]),
        warnings=tuple(dict.fromkeys(warnings)),
    )
    if in_minutes or not instance.timed:
        return instance
    return _with_default_speed(instance, distances, kilometres)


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
        "requests": ("id, lat, lon, demand", size_limits.MAX_LOCATIONS),
        "drivers": ("id, lat, lon, capacity", size_limits.MAX_DRIVERS),
    }[kind]
    sheet = read_sheet(path, vocabulary.score, f'columns such as "{example}"', encoding)
    if not sheet.rows:
        raise sheet.error(sheet.header, f"there are no {kind} under this header")
    size_limits.require_within(len(sheet.rows), most, f"{kind} in {sheet.name}")
    return Table(sheet, vocabulary, decimal)


def _choices(
    places: Places, distances: Matrix | None, rounding: str | None, left_out: list[str]
) -> dict[str, str]:
    choices = {}
    if distances is None:
        globe = places.geographic
        choices["distance"] = "great-circle kilometres" if globe else "straight lines in x and y"
    elif distances.unit:
        choices["distance"] = f"kilometres, from the matrix in {distances.unit}"
    if rounding is None:
        choices["rounding"] = "none, as for every spreadsheet"
    if ids := [places.ids[row] for row in sorted(places.depots)]:
        listed = ", ".join(map(quoted, ids[:5])) + (", …" if ids[5:] else "")
        choices["depots"] = f"{listed}, not counted among the requests"
    if left_out:
        choices["columns left out"] = f"{', '.join(map(quoted, left_out))}, for their #"
    return choices


def _with_default_speed(instance: Instance, distances: Matrix | None, kilometres: bool) -> Instance:
    speed = f"{DEFAULT_SPEED} km/h" + ("" if kilometres else ", taking the distances as kilometres")
    if not instance.clock:
        speed = "one unit of distance per unit of time, as there are no clock times"
    warnings = instance.warnings
    if distances and distances.lists_durations:
        warnings += ("the travel times in --matrix are not used; give the file as --durations too",)
    return replace(instance, choices={**instance.choices, "speed": speed}, warnings=warnings)
