"""The rules of the stops as OR-Tools constraints, for the router and the peer alike."""

from typing import Any

import numpy as np

from fair_assign_plugin.adapters.solvers.stop_table import StopTable
from fair_assign_plugin.model.numbers import Ints


class StopRules:
    """Adds rules to a model whose nodes are the table's, and after them the reloads.

    `has_side_constraints` says whether a rule ties two dimensions together. OR-Tools checks such
    a rule only on a finished solution, so its ways of building a first one are blind to it.
    """

    def __init__(self, routing: Any, manager: Any, table: StopTable) -> None:
        self.routing, self.table, self.solver = routing, table, routing.solver()
        self.index = manager.NodeToIndex
        self.reloads = list(map(self.index, range(len(table.service), manager.GetNumberOfNodes())))
        self.starts = list(map(routing.Start, range(routing.vehicles())))
        self.has_side_constraints = False

    def add_cargo(self, capacities: Ints) -> None:
        """Loads, shipments and the order of backhauls. `capacities` has a row for each vehicle."""
        table = self.table
        columns = table.demands.T, table.from_depot.T, table.taken_on.T, capacities.T
        for demands, from_depot, taken_on, capacity in zip(*columns, strict=True):
            self._add_load(demands, from_depot, taken_on, capacity)
        if table.shipments:
            self._add_shipments()
        collecting, delivering = table.backhaul_sides
        if delivering.any():
            collected = self._add_count(collecting.astype(np.int64), len(collecting))
            for node in np.flatnonzero(delivering).tolist():
                collected.CumulVar(self.index(node)).SetMax(0)

    def add_closed_times(self, clock: Any, horizon: int) -> None:
        """The times between a stop's windows.

        Not for a clock with breaks, or a cost or bound on its span: OR-Tools would then look for
        the shortest wait one tick at a time.
        """
        for node, rows in self.table.windows.items():
            # RemoveInterval would take a step for each tick.
            shut = rows[rows[:, 0] <= horizon]
            firsts, lasts = (shut[:-1, 1] + 1), (shut[1:, 0] - 1)
            if (real := firsts <= lasts).any():
                start = clock.CumulVar(self.index(node))
                spans = firsts[real].tolist(), lasts[real].tolist()
                self.solver.Add(self.solver.NotMemberCt(start, *spans))

    def add_release(self, clock: Any, horizon: int) -> None:
        """No trip leaves before its goods are released: each stop knows when its trip left."""
        if not self.table.release.any():
            return
        self.has_side_constraints = True
        left = self._add_count(0 * self.table.release, horizon, from_zero=False)
        for node in np.flatnonzero(self.table.release).tolist():
            release, start = int(self.table.release[node]), clock.CumulVar(self.index(node))
            left.CumulVar(self.index(node)).SetMin(release)
            start.SetMin(min(release, start.Max()))  # implied, but the filters see only this
        for depot in [*self.starts, *self.reloads]:
            self.solver.Add(self._on_leaving(left, depot) <= clock.CumulVar(depot))

    def _add_load(self, demands: Ints, from_depot: Ints, taken_on: Ints, capacities: Ints) -> None:
        total = (from_depot + taken_on).sum()
        if total <= capacities.min():
            return
        capacities = np.minimum(capacities, total)
        if not (from_depot.any() and taken_on.any()):
            self._add_count(demands if from_depot.any() else taken_on - demands, capacities)
            return
        if self.table.deliveries_first and not self.table.shipments:
            # The vehicle is empty between its deliveries and its collections.
            self._add_count(from_depot, capacities)
            self._add_count(taken_on, capacities)
            return
        self.has_side_constraints = True
        # A trip leaves with the load that it will deliver, so both start free, and equal.
        on_board = self._add_count(taken_on - demands, capacities, from_zero=False)
        to_deliver = self._add_count(-from_depot, capacities, from_zero=False)
        for depot in [*self.starts, *self.reloads]:
            self.solver.Add(
                self._on_leaving(on_board, depot) == self._on_leaving(to_deliver, depot)
            )

    def _add_shipments(self) -> None:
        routing, shipments = self.routing, self.table.shipments
        for pickup, delivery in shipments:
            ends = self.index(pickup), self.index(delivery)
            routing.AddPickupAndDelivery(*ends)
            self.solver.Add(routing.VehicleVar(ends[0]) == routing.VehicleVar(ends[1]))
        if self.reloads:
            change = np.zeros(len(self.table.service), dtype=np.int64)
            change[np.array(shipments)] = 1, -1
            on_board = self._add_count(change, len(shipments))
            for reload in self.reloads:
                on_board.CumulVar(reload).SetMax(0)

    def _add_count(self, changes: Ints, most: Ints | int, *, from_zero: bool = True) -> Any:
        """A dimension that changes so at each node, and starts afresh at a reload."""
        routing, name = self.routing, f"count {len(self.routing.GetAllDimensionNames())}"
        limits = np.broadcast_to(most, len(self.starts))
        # A reload takes off the most there can be, and its slack puts back any amount.
        full = int(limits.max()) if self.reloads else 0
        evaluator = routing.RegisterUnaryTransitVector(
            changes.tolist() + [-full] * len(self.reloads)
        )
        slack = full if from_zero else 2 * full
        routing.AddDimensionWithVehicleCapacity(evaluator, slack, limits.tolist(), from_zero, name)
        dimension = routing.GetDimensionOrDie(name)
        if full and not from_zero:
            for index in [*self.starts, *map(self.index, self.table.nodes)]:
                dimension.SlackVar(index).SetValue(0)
        return dimension

    def _on_leaving(self, dimension: Any, depot: int) -> Any:
        if self.routing.IsStart(depot):
            return dimension.CumulVar(depot)
        arrivals = list(map(dimension.CumulVar, range(self.routing.Size() + len(self.starts))))
        return self.solver.Element(arrivals, self.routing.NextVar(depot))


def forbid_legs(routing: Any, manager: Any, forbidden: Any) -> None:
    """Take out of a model the legs that a table by node marks. An empty route stays possible."""
    if not forbidden.any():
        return
    nodes = np.array([*map(manager.IndexToNode, range(routing.Size() + routing.vehicles()))])
    for index in range(routing.Size()):
        barred = forbidden[nodes[index], nodes]
        barred[index] = False
        if routing.IsStart(index):
            barred[routing.Size() :] = False
        routing.NextVar(index).RemoveValues(np.flatnonzero(barred).tolist())
