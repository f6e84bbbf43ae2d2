"""The roads between an instance's locations, for one kind of vehicle, from cache or engine."""

import datetime
import hashlib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.roads import road_cache
from fair_assign_plugin.adapters.roads.road_engine import RoadEngine, RoadTable, measure, trace
from fair_assign_plugin.adapters.roads.road_networks import RoadNetwork
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.model.progress import Listener, Progress


class RoadMap:
    """The engine is opened only for what the cache lacks.

    It is asked about the distinct points in sorted order, so that the order of rows is no matter.

    Attributes
    ----------
    source
        Where the table came from, in words that hold no secret.
    unsaved
        Whether the table could not be written to the cache.
    """

    def __init__(self, network: RoadNetwork, coordinates: Floats) -> None:
        self._network = network
        self._points, self._point_of = np.unique(coordinates.round(6), axis=0, return_inverse=True)
        points = hashlib.sha256(self._points.tobytes()).hexdigest()
        name = road_cache.key(network.identity, network.vehicle, *network.rivals, points)
        self._path = road_cache.folder() / "tables" / f"{name}.npz"
        self._engine: RoadEngine | None = None
        self._legs: dict[str, Floats] | None = None
        self._gave_up = False
        self.source, self.unsaved = "", False

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_engine": None, "_legs": None}

    def table(self, progress: Listener | None) -> RoadTable:
        """Times and distances by location."""

        def report(fraction: float) -> None:
            if progress:
                progress(Progress(stage="roads", fraction=fraction))

        if stored := road_cache.load_table(self._path, len(self._points)):
            table, self.source = stored
            if not isinstance(self._network.place, Path):  # a server's map may have changed
                day = datetime.date.fromtimestamp(self._path.stat().st_mtime)
                self.source += f", as cached on {day}"
        else:
            engine = self._opened(progress)
            report(0)
            table, self.source = measure(engine, self._points, report), engine.name
            self.unsaved = not road_cache.store_table(self._path, table, engine.name)
        cells = np.ix_(self._point_of, self._point_of)
        return RoadTable(table.seconds[cells], table.metres[cells], table.snapped[self._point_of])

    def streets(self, locations: Sequence[int]) -> Floats:
        """The way through the locations. With no engine to be had, new legs are straight."""
        path = self._path.with_suffix(".json")
        if self._legs is None:
            self._legs = road_cache.load_legs(path)
        stops = [point for point, _ in groupby(self._point_of[list(locations)].tolist())]
        legs = [f"{origin}-{target}" for origin, target in pairwise(stops)]
        if not self._gave_up and any(leg not in self._legs for leg in legs):
            try:
                traced = trace(self._opened(None), self._points[stops])
            except InputError as error:
                # A finished plan is worth more than its picture.
                self._gave_up = True
                warnings.warn(f"some legs are drawn as straight lines: {error}", stacklevel=2)
            else:
                self._legs.update(zip(legs, traced, strict=True))
                road_cache.store_legs(path, self._legs)
        parts = [self._points[stops[:1]]]
        for leg, target in zip(legs, stops[1:], strict=True):
            parts += [self._legs.get(leg, np.empty((0, 2))), self._points[[target]]]
        line = np.concatenate(parts)
        return line[np.diff(line, axis=0, prepend=np.inf).any(axis=1)]

    def _opened(self, progress: Listener | None) -> RoadEngine:
        if self._engine is None:
            self._engine = self._network.open(self._points[0], progress)
        return self._engine


@dataclass(frozen=True)
class StreetShapes:
    """`Travel.shapes`, in a form that can be sent to other processes."""

    maps: Mapping[str, RoadMap]

    def __call__(self, locations: Sequence[int], profile: str = "") -> Floats:
        return self.maps.get(profile, self.maps[""]).streets(locations)
