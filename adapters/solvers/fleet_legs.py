"""The legs between a peer's nodes: their distances, times and costs, as small integers."""

import math

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.numbers import Bools, Floats, Ints, decimal_scale, finest_scale
from fair_assign_plugin.model.routing_task import leg_costs

MAX_MATRIX_CELLS = 50_000_000
HIGHEST_UNIT_COST = 10**4
HIGHEST_FIXED_COST = 10**11


class FleetLegs:
    """Matrices for each kind of vehicle, with 0 on an impossible leg.

    Attributes
    ----------
    distances, durations, impossible
        Matrices, of which vehicle v uses number `map_of[v]`.
    costs
        Matrices too. A leg costs `unit_cost[v]` times its entry in number `costs_of[v]`.
    costs_are_distances
        Whether those are the matrices of `distances`.
    time_cost, fixed_cost
        By vehicle, for a step of time, and for working at all.
    distance_step, time_step
        Ticks to a step.
    dearest
        The cost of the dearest leg, outliers aside.
    """

    def __init__(
        self, instance: Instance, drivers: Ints, places: Ints, service: Ints, depots: int
    ) -> None:
        self.instance, self.drivers, self.places, self.depots = instance, drivers, places, depots
        ticks = instance.ticks
        kinds = zip(ticks.profile_of[drivers], ticks.speed_factor[drivers], strict=True)
        self.map_of, examples = group(kinds)
        self.require_room(len(examples))
        legs = [(places[:, None], places, driver) for driver in drivers[examples].tolist()]
        distances = [ticks.distance(*each) for each in legs]
        self.impossible: list[Bools] = [
            (matrix >= ticks.no_route) & bool(ticks.no_route) for matrix in distances
        ]
        distances = self._without_impossible(distances)
        self.distance_step = coarsening.step_for(self.longest(distances), coarsening.LONGEST_LEG)
        self.distances = _in_steps(distances, self.distance_step, coarsening.FARTHEST)
        durations = self._without_impossible([ticks.duration(*each) for each in legs])
        openings = ticks.earliest, ticks.shift_start, ticks.release
        self.time_step = coarsening.time_step(self.longest(durations), service, *openings)
        self.durations = _in_steps(durations, self.time_step, coarsening.SLOWEST)
        self._set_costs(service)

    def require_room(self, matrices: int) -> None:
        """Refuse a fleet whose kinds of vehicle need more matrices than memory holds."""
        if matrices * len(self.places) ** 2 > MAX_MATRIX_CELLS:
            raise InputError(
                f"{self.instance.name} has {matrices:,} kinds of vehicle, "
                "too many to give another solver a matrix for each"
            )

    def longest(self, matrices: list[Ints] | list[Floats]) -> float:
        """The longest leg of any of these matrices, outliers aside."""
        return max(coarsening.longest_ordinary(matrix, self.depots) for matrix in matrices)

    def _without_impossible(self, matrices: list[Ints]) -> list[Ints]:
        for matrix, impossible in zip(matrices, self.impossible, strict=True):
            matrix[impossible] = 0
        return matrices

    def _set_costs(self, service: Ints) -> None:
        ticks = self.instance.ticks
        vehicles = [self.instance.drivers[driver] for driver in self.drivers]
        self.costs_are_distances = not ticks.has_costs.any() and not any(
            vehicle.driving_cost or vehicle.service_cost for vehicle in vehicles
        )
        if self.costs_are_distances:
            self.costs, self.costs_of = self.distances, self.map_of
            per_leg = [vehicle.unit_cost * self.distance_step for vehicle in vehicles]
        else:
            per_leg = [self._price_each_leg(service)] * len(vehicles)
        per_time = [vehicle.time_cost * self.time_step for vehicle in vehicles]
        rates = np.array([per_leg, per_time], dtype=float)
        cheapest = min(rates[rates > 0], default=self.distance_step)
        rates = np.round(rates / cheapest, 9)
        scale = decimal_scale(rates, finest_scale(rates.max(), HIGHEST_UNIT_COST))
        self.unit_cost, self.time_cost = _whole(rates * scale, HIGHEST_UNIT_COST)
        fixed = np.array([self._cost_of_setting_out(driver) for driver in self.drivers.tolist()])
        self.fixed_cost = _whole(fixed * scale / cheapest, HIGHEST_FIXED_COST)
        self.dearest = int(self.longest(self.costs) * self.unit_cost.max()) + 1
        if self.time_cost.any():
            longest = self.longest(self.durations) + service.max() / self.time_step
            self.dearest += int(longest * self.time_cost.max())

    def _price_each_leg(self, service: Ints) -> float:
        """Set `costs`, with the service at a leg's end, and return the size of their step."""
        vehicles = [self.instance.drivers[driver] for driver in self.drivers]
        prices = [(each.unit_cost, each.driving_cost, each.service_cost) for each in vehicles]
        self.costs_of, examples = group(zip(self.map_of, prices, strict=True))
        self.require_room(len(examples))
        costs = []
        for vehicle in examples:
            legs = int(self.drivers[vehicle]), self.places[:, None], self.places
            serving = float(vehicles[vehicle].service_cost) * service
            matrix = leg_costs(self.instance, *legs) + serving
            np.fill_diagonal(matrix, 0)
            costs.append(np.where(self.impossible[self.map_of[vehicle]], 0, matrix))
        step = 10.0 ** math.ceil(math.log10((self.longest(costs) or 1) / coarsening.LONGEST_LEG))
        self.costs = [_whole(matrix / step, coarsening.FARTHEST) for matrix in costs]
        return step

    def _cost_of_setting_out(self, driver: int) -> float:
        """The fixed cost and the way from home to the depot, `ticks.scale` to the unit."""
        ticks, vehicle = self.instance.ticks, self.instance.drivers[driver]
        home, depot = ticks.start[driver], ticks.depot[driver]
        on_time = float(vehicle.time_cost) * int(ticks.duration(home, depot, driver))
        on_leg = float(leg_costs(self.instance, driver, home, depot))
        return float(vehicle.fixed_cost) * ticks.scale + on_leg + on_time


def _in_steps(matrices: list[Ints], step: int, most: int) -> list[Ints]:
    return [np.minimum(coarsening.spent(matrix, step), most) for matrix in matrices]


def _whole(amounts: Floats, most: int) -> Ints:
    return np.rint(np.minimum(amounts, most)).astype(np.int64)
