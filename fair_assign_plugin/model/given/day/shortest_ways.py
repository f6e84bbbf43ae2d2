"""Shortest ways over a matrix, where a vehicle can only turn at a stop."""

from typing import NamedTuple

import numpy as np

from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Floats, Ints

TIME, DISTANCE = range(2)
_ROW_OVERHEAD = 3000  # what handling one row costs, in cells


class Ways(NamedTuple):
    """By location: the least ticks between it and one place, and the next location towards that."""

    ticks: Floats
    towards: Ints

    def through(self, location: int) -> list[int]:
        """The locations on the way from this one to the place."""
        passed = []
        while (location := int(self.towards[location])) != NOWHERE:
            passed.append(location)
        return passed


class ShortestWays:
    """Finds and keeps them. `effort` counts the cells that it has looked at."""

    def __init__(self, ticks: Ticks) -> None:
        self.ticks, self.effort = ticks, 0
        self._known: dict[tuple[object, ...], Ways] = {}
        self._service = np.full(ticks.travel.size, np.inf)
        np.minimum.at(self._service, ticks.location, ticks.service)

    @property
    def effort_per_place(self) -> int:
        return self.ticks.travel.size * (self.ticks.travel.size + _ROW_OVERHEAD)

    def to(self, place: int, driver: int, measure: int, outward: bool = False) -> Ways:
        """The ways to `place`, or from it. Time includes service, unless driving has a limit."""
        ticks = self.ticks
        with_service = measure == TIME and ticks.max_driving[driver] == UNLIMITED
        vehicle = (ticks.profile_of[driver], ticks.speed_factor[driver])
        key = (*vehicle, int(place), measure, outward, with_service)
        if key not in self._known:
            stay = self._service if with_service else np.where(self._service < np.inf, 0, np.inf)
            self._known[key] = self._dijkstra(place, driver, measure, outward, stay)
        return self._known[key]

    def over_one_stop(self, origin: int, target: int, driver: int, measure: int) -> float:
        """A cheap guess at the shortest way between two places, and 0 where there is none."""
        matrix, per_unit = self._matrix(driver, measure)
        impossible, places = self.ticks.map_of(driver).impossible, self.ticks.location
        if matrix is None or (impossible is not None and impossible[origin, target]):
            return 0
        self.effort += len(places) + _ROW_OVERHEAD
        return float(np.floor((matrix[origin, places] + matrix[places, target]).min() * per_unit))

    def _matrix(self, driver: int, measure: int) -> tuple[Floats | None, float]:
        """The matrix behind a measure, if there is one, and the ticks to each of its units."""
        ticks, travel = self.ticks, self.ticks.map_of(driver)
        if measure == DISTANCE:
            return travel.distances, ticks.scale
        per_unit = ticks.scale / ticks.speed_factor[driver]
        if travel.durations is None:
            return travel.distances if travel.pace else None, per_unit * travel.pace
        return travel.durations, per_unit

    def _dijkstra(self, place: int, driver: int, measure: int, outward: bool, stay: Floats) -> Ways:
        ticks, locations = self.ticks, np.arange(self.ticks.travel.size)
        between = ticks.duration if measure == TIME else ticks.distance
        direct = between(place, locations, driver) if outward else between(locations, place, driver)
        matrix, per_unit = self._matrix(driver, measure)
        best = np.where(
            direct < (ticks.no_route or UNLIMITED), direct, 0 if matrix is None else np.inf
        )
        towards = np.full(len(locations), NOWHERE)
        if matrix is None or place == NOWHERE:
            return Ways(best, towards)
        self.effort += self.effort_per_place
        gaps = ticks.map_of(driver).impossible
        stay = np.where(locations == place, np.inf, stay)
        while True:
            leaving = best + stay
            if leaving[here := int(leaving.argmin())] == np.inf:
                return Ways(np.floor(best), towards)
            legs = np.s_[here, :] if outward else np.s_[:, here]
            onward = leaving[here] + matrix[legs] * per_unit
            shorter = onward < best if gaps is None else (onward < best) & ~gaps[legs]
            best[shorter], towards[shorter], stay[here] = onward[shorter], here, np.inf
