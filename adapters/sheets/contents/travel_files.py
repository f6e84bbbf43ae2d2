"""Builds the map from coordinates and matrices, for each kind of vehicle."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from fair_assign_plugin.adapters.sheets.contents.coordinates import kilometres_between
from fair_assign_plugin.adapters.sheets.contents.matrix import Matrix, Quantity, read_matrix
from fair_assign_plugin.adapters.sheets.contents.places import Places
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.text import FilePath, quoted, source_name
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import ROUNDINGS
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.numbers import Floats, show

MatrixFiles: TypeAlias = FilePath | Mapping[str, FilePath] | Sequence[FilePath] | None

_FOR_PROFILE = re.compile(r"([\w -]+)=(.+)", re.DOTALL)
_SAMPLE = 200  # locations
_SLOWEST = 1.5  # km/h as the crow flies; seconds that are read as minutes give less
_LONGEST_DETOUR = 300  # times the straight line; metres that are read as kilometres give more


def files_by_profile(files: MatrixFiles, flag: str) -> dict[str, FilePath]:
    """Each file, by the profile that it is for: "" for every other vehicle."""
    pairs: list[tuple[str, Any]]
    if isinstance(files, Mapping):
        pairs = list(files.items())
    else:
        listed = files if isinstance(files, list | tuple) else [] if files is None else [files]
        pairs = [_with_profile(path) if isinstance(path, str) else ("", path) for path in listed]
    found: dict[str, FilePath] = {}
    for name, path in pairs:
        if not isinstance(name, str) or not isinstance(path, str | os.PathLike):
            raise InputError(f"{flag} takes a path, or paths by profile; got {type(path).__name__}")
        if found.setdefault(name.strip().casefold(), path) is not path:
            whom = f"the profile {name}" if name else "all vehicles; write PROFILE=FILE for others"
            raise InputError(f"{flag} gives two files for {whom}")
    return found


def _with_profile(text: str) -> tuple[str, FilePath]:
    match = None if os.path.lexists(text) else _FOR_PROFILE.fullmatch(text)
    return (match[1], match[2]) if match else ("", text)


class Maps:
    """The matrices, read for these places. `distances` and `durations` are by profile."""

    def __init__(
        self,
        places: Places,
        matrix: Mapping[str, FilePath],
        durations: Mapping[str, FilePath],
        *,
        geographic: bool,
        decimal: str | None,
        encoding: str | None,
    ) -> None:
        def read(files: Mapping[str, FilePath], quantity: Quantity) -> dict[str, Matrix]:
            return {
                name: read_matrix(
                    path, places.labels(), quantity, decimal=decimal, encoding=encoding
                )
                for name, path in files.items()
            }

        self._geographic = geographic
        self.alike: list[str] = []  # the profiles that have no matrix of their own
        self.distances, self.durations = read(matrix, "distance"), read(durations, "duration")
        named = {legs.unit is not None for legs in self.distances.values()}
        if len(named) > 1:
            raise InputError(
                "some distance matrices name their unit and some do not; name it in all"
            )
        self.kilometres = named.pop() if named else geographic
        points = places.points()
        self._points = None if points is None else np.array(points).reshape(-1, 2)
        self.warnings = [
            text
            for legs in (*self.distances.values(), *self.durations.values())
            for text in legs.warnings
        ]
        for name, path in durations.items():
            self._check_minutes(name, source_name(path))
        for name, path in matrix.items():
            self._check_kilometres(name, source_name(path))

    def travel(self, fleet: Table, pace: float, rounding: str | None) -> Travel:
        """The map. A profile with no file of its own travels as the others do."""
        used = {fleet.optional(row, "profile", str.casefold, ""): row for row in fleet.rows}
        given = {*self.distances, *self.durations} - {""}
        if given and not used.keys() - {""}:
            raise fleet.sheet.error(
                fleet.sheet.header,
                f'there is a matrix for the profile {quoted(min(given))}, but no column "profile"',
            )
        for files, flag in ((self.distances, "--matrix"), (self.durations, "--durations")):
            for name in used.keys() - files.keys() if files and "" not in files else ():
                problem = f"{flag} has no file for this driver's profile {quoted(name)}"
                raise fleet.sheet.error(
                    used[name], f"{problem}; add {flag} {name}{'=' * bool(name)}FILE"
                )
        for name in sorted(given - used.keys()):
            self.warnings.append(f"no driver has the profile {quoted(name)}, so its matrix is idle")

        def of(name: str, profiles: dict[str, Travel]) -> Travel:
            distances, durations = (
                (files.get(name) or files.get("") or next(iter(files.values()))).legs
                if files
                else None
                for files in (self.distances, self.durations)
            )
            return Travel(
                coordinates=self._points,
                metric="great_circle" if self._geographic else "euclidean",
                rounding=ROUNDINGS[rounding or "none"],
                distances=distances,
                durations=durations,
                pace=pace,
                profiles=profiles,
            )

        self.alike = sorted(used.keys() - given - {""})
        return of("", {name: of(name, {}) for name in used if name})

    def _straight_lines(self) -> Floats | None:
        if self._points is None or not self._geographic:
            return None
        points = self._points[:_SAMPLE]
        return np.array([kilometres_between(points, point) for point in points])

    def _check_minutes(self, name: str, file: str) -> None:
        distances = self.distances.get(name) or self.distances.get("")
        apart = distances.legs if distances and distances.unit else self._straight_lines()
        if self.durations[name].unit or apart is None:
            return
        if (pace := _typical_ratio(self.durations[name].legs, apart)) > 60 / _SLOWEST:
            raise InputError(
                f"{file}: as minutes these times mean {show(60 / pace, 1)} km/h, so they look like "
                'seconds; write the unit, "s" or "min", in the corner cell or the title'
            )

    def _check_kilometres(self, name: str, file: str) -> None:
        straight = self._straight_lines()
        if self.distances[name].unit or straight is None:
            return
        if _typical_ratio(self.distances[name].legs, straight) > _LONGEST_DETOUR:
            self.warnings.append(
                f"{file}: these distances look like metres, but name no unit, so limits and speeds "
                'take them as kilometres; write "m" in the corner cell or the title'
            )


def _typical_ratio(legs: Floats, kilometres: Floats) -> float:
    legs, kilometres = legs[:_SAMPLE, :_SAMPLE], kilometres[:_SAMPLE, :_SAMPLE]
    usable = np.isfinite(legs) & np.isfinite(kilometres) & (kilometres > 0.2)
    return float(np.median(legs[usable] / kilometres[usable])) if usable.any() else 0
