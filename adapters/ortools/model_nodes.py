"""Which nodes of a user's `RoutingModel` stand for a problem's stops and reloads."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.model.results.schedule import Trips

_SAMPLE = 40  # stops by which to tell where a reload node lies


class ModelNodes:
    """The model's indices for the `stops` and `reloads`. OR-Tools would abort on a wrong one.

    `names` and `request_of` are by stop too. `numbers` gives each index its stop, and the reloads
    the numbers after those.
    """

    def __init__(
        self,
        problem: Problem,
        routing: Any,
        manager: Any,
        nodes: Sequence[int] | None,
        reload_nodes: Sequence[int],
    ) -> None:
        self.problem, self.routing, self.manager = problem, routing, manager
        if not (hasattr(routing, "VehicleVar") and hasattr(manager, "NodeToIndex")):
            raise InputError("expected a RoutingModel, and then its RoutingIndexManager")
        if routing.vehicles() != problem.num_drivers:
            raise InputError(
                f"the model has {counted(routing.vehicles(), 'vehicle')}, "
                f"but the problem has {counted(problem.num_drivers, 'driver')}"
            )
        pickups = problem.instance.pickups if problem.instance else ()
        self.names = [f"request {name}" for name in problem.request_ids]
        self.names += [f"pickup {pickup.id}" for pickup in pickups]
        self.request_of: Sequence[int] = range(problem.num_requests)
        if pickups:
            self.request_of = problem.require_instance().ticks.request_of.tolist()
        if nodes is None:
            nodes = self._locations()
        if len(nodes) != len(self.names):
            then = f" and, after them, {counted(len(pickups), 'pickup')}" if pickups else ""
            raise InputError(
                f"{len(nodes)} nodes were given for {problem.num_requests} requests{then}"
            )
        if repeated := [
            node for node, uses in Counter([*nodes, *reload_nodes]).items() if uses > 1
        ]:
            raise InputError(
                f"node {repeated[0]} stands for more than one stop or reload; "
                "give each stop its own with nodes="
            )
        self.stops = list(map(self._index, nodes, self.names))
        self.reloads = [self._index(node, "a reload") for node in reload_nodes]
        self.numbers = {index: at for at, index in enumerate([*self.stops, *self.reloads])}

    def may_visit(self, vehicle: int, index: int) -> bool:
        """Whether the model lets this vehicle go there."""
        routing = self.routing
        return bool(
            routing.VehicleVar(index).Contains(vehicle)
            and routing.IsVehicleAllowedForIndex(vehicle, index)
            and routing.ActiveVar(index).Max()
        )

    def starts_from_home(self, vehicle: int) -> bool:
        """Whether the vehicle has yet to drive to its depot, and so to a reload node, at first."""
        if self.problem.instance is None:
            return False
        driver = self.problem.instance.drivers[vehicle]
        first = self.manager.IndexToNode(self.routing.Start(vehicle))
        return driver.loads_at not in (driver.start, first)

    def routes(self, days: Sequence[Trips]) -> list[list[int]]:
        """Each vehicle's indices in a closed model. Without reload nodes, trips are joined."""
        free = list(self.reloads)
        routes: list[list[int]] = [[] for _ in days]
        for vehicle, (route, day) in enumerate(zip(routes, days, strict=True)):
            for trip in filter(None, day):
                if (route and self.reloads) or (not route and self.starts_from_home(vehicle)):
                    route.append(self._take_reload(free, vehicle))
                route += [self.stops[stop] for stop in trip]
        return routes

    def is_at_depot(self, vehicle: int, reload: int) -> bool:
        """Whether a reload node lies where this vehicle loads.

        A model knows no places, only costs, and those once it is closed. A node lies at the start
        if the stops cost the same from both, but for a fee that is not the way between them.
        """
        routing, start = self.routing, self.routing.Start(vehicle)
        sample = np.arange(0, len(self.stops), 1 + len(self.stops) // _SAMPLE)

        def costs_from(origin: int) -> Any:
            legs = ((origin, self.stops[stop], vehicle) for stop in sample)
            return np.array([routing.GetArcCostForVehicle(*leg) for leg in legs], dtype=float)

        if self.starts_from_home(vehicle):
            return self._fits_own_depot(vehicle, sample, costs_from(reload))
        fixed = routing.GetFixedCostOfVehicle(vehicle)
        fees = set((costs_from(reload) - costs_from(start) + fixed).tolist())
        between = routing.GetArcCostForVehicle(start, reload, vehicle) - fixed
        return fees <= {0} or (len(fees) == 1 and abs(fees.pop()) != between)

    def _fits_own_depot(self, vehicle: int, stops: Any, costs: Any) -> bool:
        """Whether no other depot's distances to these stops explain the costs better."""
        ticks = self.problem.require_instance().ticks

        def misfit(depot: int) -> float:
            legs = ticks.distance(depot, ticks.location[stops], vehicle) / ticks.scale
            line = np.column_stack([legs, np.ones(len(legs))])
            return float(abs(line @ np.linalg.lstsq(line, costs)[0] - costs).mean())

        return misfit(ticks.depot[vehicle]) <= min(map(misfit, np.unique(ticks.depot))) + 1

    def _take_reload(self, free: list[int], vehicle: int) -> int:
        for index in free:
            if self.may_visit(vehicle, index) and self.is_at_depot(vehicle, index):
                free.remove(index)
                return index
        raise InputError(
            f"driver {self.problem.driver_ids[vehicle]} needs a reload, and the model has no "
            "reload node left at that vehicle's depot; add more, and name them in reload_nodes="
        )

    def _locations(self) -> list[int]:
        instance = self.problem.instance
        if instance is None:
            raise InputError("this problem has no map; give each request's node with nodes=")
        for vehicle, driver in enumerate(instance.drivers):
            ends = (
                ("starts", driver.start, driver.loads_at, self.routing.Start(vehicle)),
                ("ends", driver.end, None, self.routing.End(vehicle)),
            )
            for verb, ours, also, index in ends:
                theirs = self.manager.IndexToNode(index)
                if ours is not None and theirs not in (ours, also):
                    raise InputError(
                        f"vehicle {vehicle} {verb} at node {theirs}, but driver {driver.id} at "
                        f"{ours}; if the model numbers its nodes differently, pass nodes="
                    )
        locations: list[int] = instance.ticks.location.tolist()
        return locations

    def _index(self, node: int, what: str) -> int:
        size = self.manager.GetNumberOfNodes()
        if node not in range(size):
            raise InputError(f"{what} is at node {node}; the model has nodes 0 to {size - 1}")
        index: int = self.manager.NodeToIndex(int(node))
        if index < 0 or self.routing.IsStart(index) or self.routing.IsEnd(index):
            raise InputError(f"{what} is at node {node}, which is a depot of the model")
        return index
