"""Any problem as VROOM's input, in its 32-bit integers.

What is spent rounds up and limits round down, so that VROOM's plan is valid in ticks.
"""

import math
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.adapters.vroom.input_tasks import MAX_PRIORITY
from fair_assign_plugin.adapters.vroom.input_vehicles import HOUR
from fair_assign_plugin.adapters.vroom.json_fields import LARGEST
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Driver
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.given.ticks import NOWHERE, UNLIMITED
from fair_assign_plugin.model.numbers import Floats, Ints

_ROOM = 2**31 - 1  # for a day's time, distance or load
_BARRED = _ROOM + 1  # the distance of an impossible leg
_MAX_CELLS = 50_000_000


class PeerInput:
    """A task's id is its node in the fleet, and a vehicle's its position.

    Attributes
    ----------
    matrices
        Durations, distances and costs for the profiles "0", "1" and so on. Vehicles that differ
        in speed or in the price of travel have different profiles.
    """

    def __init__(self, fleet: WholeFleet) -> None:
        self.fleet, self.ticks = fleet, fleet.instance.ticks
        _refuse_what_it_lacks(fleet)
        self._places = np.unique(fleet.places[fleet.places != NOWHERE])
        self._drivers = [fleet.instance.drivers[driver] for driver in fleet.driver_of]
        kinds = ((d.profile, d.speed_factor, d.unit_cost, d.driving_cost) for d in self._drivers)
        self._profile_of, examples = group(kinds)
        if len(examples) * len(self._places) ** 2 > _MAX_CELLS:
            raise InputError(
                f"{fleet.problem.name} has {len(examples):,} kinds of vehicle, "
                "too many to give VROOM matrices for each"
            )
        self._choose_units([self._legs(fleet.driver_of[vehicle]) for vehicle in examples])

    def document(self) -> dict[str, Any]:
        """The input but for its matrices. A set of drivers who can serve a request is a skill."""
        fleet, ticks = self.fleet, self.ticks
        feasible = fleet.problem.feasible
        skill_of, examples = group(column.tobytes() for column in feasible.distinct.T)
        node_of = dict(zip(fleet.positions.tolist(), fleet.nodes, strict=True))
        jobs, shipments = [], []
        for request in np.flatnonzero(fleet.problem.servable).tolist():
            task = self._task(request, node_of[request])
            load = coarsening.spent(ticks.demand[request], self._load_step).tolist()
            shared = {"skills": [int(skill_of[request])], "priority": int(ticks.priority[request])}
            if (pickup := int(ticks.pickup_of[request])) < 0:
                taken = coarsening.spent(ticks.collection[request], self._load_step).tolist()
                jobs.append({**task, **shared, "delivery": load, "pickup": taken})
            else:
                first = self._task(pickup, node_of[pickup])
                shipments.append({"pickup": first, "delivery": task, "amount": load, **shared})
        vehicles = [
            self._vehicle(vehicle) | {"skills": np.flatnonzero(feasible[driver][examples]).tolist()}
            for vehicle, driver in enumerate(fleet.driver_of.tolist())
        ]
        return {"vehicles": vehicles, "jobs": jobs, "shipments": shipments}

    def _legs(self, driver: int) -> tuple[Ints, Ints, Floats]:
        """Durations and distances in ticks, and costs. An impossible leg has distance -1."""
        ticks, vehicle = self.ticks, self.fleet.instance.drivers[driver]
        leg = (self._places[:, None], self._places, driver)
        durations, distances = ticks.duration(*leg), ticks.distance(*leg)
        priced = ticks.leg_cost(*leg) if ticks.has_costs[driver] else None
        costs = distances * float(vehicle.unit_cost) if priced is None else priced
        costs = (costs + durations * float(vehicle.driving_cost)) / ticks.scale
        possible = distances < (ticks.no_route or UNLIMITED)
        return durations * possible, np.where(possible, distances, -1), costs * possible

    def _choose_units(self, legs: list[tuple[Ints, Ints, Floats]]) -> None:
        ticks, fleet = self.ticks, self.fleet
        slowest, longest, dearest = (max(leg[kind].max() for leg in legs) for kind in range(3))
        count = len(fleet.nodes) + 2 * len(self._drivers)
        rests = [rest for breaks in ticks.breaks for rest in breaks]
        windows = (*ticks.windows.values(), *(rows for _, rows in rests))
        openings = (ticks.earliest, ticks.shift_start, *(rows[:, 0] for rows in windows))
        work = int((ticks.service + ticks.setup).sum()) + sum(length for length, _ in rests)
        self._zero = int(ticks.shift_start.min())
        last = max(int(times.max()) for times in openings) - self._zero
        self._time_step = coarsening.step_for(last + work + count * int(slowest), _ROOM)
        self._distance_step = coarsening.step_for(count * int(longest), _ROOM)
        carried = (ticks.demand + ticks.collection).sum(axis=0)
        self._load_step = np.array([coarsening.step_for(sum_, _ROOM) for sum_ in carried], np.int64)
        fixed = max(float(driver.fixed_cost) for driver in self._drivers)
        hourly = max(map(self._service_cost, self._drivers))
        self._per_cost = 10.0 ** math.floor(
            math.log10(_ROOM / (max(count * dearest, fixed, hourly) or 1))
        )
        self._barred = any((distances < 0).any() for _, distances, _ in legs)
        self.matrices = [
            (
                coarsening.spent(durations, self._time_step),
                np.where(distances < 0, _BARRED, coarsening.spent(distances, self._distance_step)),
                np.rint(costs * self._per_cost),
            )
            for durations, distances, costs in legs
        ]

    def _service_cost(self, driver: Driver) -> float:
        """Per hour of VROOM's, which is 3,600 steps of time."""
        return float(driver.service_cost) * HOUR * self._time_step / self.ticks.scale

    def _task(self, stop: int, node: int) -> dict[str, Any]:
        ticks = self.ticks
        hull = np.array([[ticks.earliest[stop], ticks.latest[stop]]])
        windows, early = self._windows(ticks.windows.get(stop, hull))
        return {
            "id": node,
            "location_index": self._index(ticks.location[stop]),
            "setup": int(coarsening.spent(ticks.setup[stop], self._time_step)),
            "service": int(coarsening.spent(ticks.service[stop], self._time_step)) + early,
            "time_windows": windows,
        }

    def _vehicle(self, vehicle: int) -> dict[str, Any]:
        fleet, ticks = self.fleet, self.ticks
        driver, given = fleet.driver_of[vehicle], self._drivers[vehicle]
        shift = np.array([[ticks.shift_start[driver], ticks.shift_end[driver]]])
        fields: dict[str, Any] = {
            "id": vehicle,
            "profile": str(self._profile_of[vehicle]),
            "capacity": (ticks.capacity[driver] // self._load_step).clip(max=LARGEST).tolist(),
            "time_window": self._windows(shift)[0][0],
            "costs": {
                "fixed": 0 if fleet.pooled else round(float(given.fixed_cost) * self._per_cost),
                "per_task_hour": round(self._service_cost(given) * self._per_cost),
            },
            "breaks": [self._break(*numbered) for numbered in enumerate(ticks.breaks[driver])],
        }
        for key, place in (("start_index", given.start), ("end_index", given.end)):
            if place is not None:
                fields[key] = self._index(place)
        for key, limit, step in (
            ("max_tasks", ticks.max_stops[driver], 1),
            ("max_travel_time", ticks.max_driving[driver], self._time_step),
            ("max_distance", ticks.max_distance[driver], self._distance_step),
        ):
            if limit < UNLIMITED or (key == "max_distance" and self._barred):
                fields[key] = min(int(coarsening.limit(limit, step)), _ROOM)
        return fields

    def _break(self, number: int, rest: tuple[int, Ints]) -> dict[str, Any]:
        windows, early = self._windows(rest[1])
        service = int(coarsening.spent(rest[0], self._time_step)) + early
        return {"id": number, "service": service, "time_windows": windows}

    def _windows(self, rows: Ints) -> tuple[list[list[int]], int]:
        """In steps; and 1 if one lies within a step, so opens early and must last longer."""
        rows = rows[rows[:, 1] >= self._zero]
        opens = coarsening.spent((rows[:, 0] - self._zero).clip(min=0), self._time_step)
        closes = np.where(
            rows[:, 1] < UNLIMITED, (rows[:, 1] - self._zero) // self._time_step, LARGEST
        )
        windows = np.column_stack([np.minimum(opens, closes), closes]).clip(max=LARGEST)
        return windows.tolist(), int((opens > closes).any())

    def _index(self, place: int) -> int:
        return int(np.searchsorted(self._places, place))


def _refuse_what_it_lacks(fleet: WholeFleet) -> None:
    instance, ticks = fleet.instance, fleet.instance.ticks
    shifts = np.where(ticks.shift_end < UNLIMITED, ticks.shift_end - ticks.shift_start, UNLIMITED)
    firsts = ([tuple(rows[0]) for _, rows in breaks] for breaks in ticks.breaks)
    lacking = {
        "reloads (try --no-reloads)": fleet.reloads,
        "a depot apart from the driver's start": (ticks.depot != ticks.start).any(),
        "a driver with neither start nor end": ((ticks.start < 0) & (ticks.end < 0)).any(),
        "a limit on the hours worked": (ticks.max_duration < shifts).any(),
        "a cost per hour worked": any(driver.time_cost for driver in instance.drivers),
        "release times": ticks.release.any(),
        "deliveries before collections": instance.deliveries_first and ticks.has_collections,
        "breaks out of the order of their windows": any(own != sorted(own) for own in firsts),
        f"priorities above {MAX_PRIORITY}": (ticks.priority > MAX_PRIORITY).any(),
    }
    if names := [name for name, present in lacking.items() if present]:
        raise InputError(f"the VROOM peer cannot express {'; '.join(names)}")
