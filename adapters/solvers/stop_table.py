"""What the stops ask of any vehicle, by node: the part of a model that routers and peers share."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.routing_task import RoutingTask


@dataclass(frozen=True, kw_only=True, eq=False)
class StopTable:
    """The arrays mean what a `RoutingTask`'s do. `nodes` are the stops; the others are depots."""

    nodes: range
    demands: Ints
    collections: Ints
    shipments: tuple[tuple[int, int], ...]
    deliveries_first: bool
    service: Ints
    earliest: Ints
    latest: Ints
    windows: Mapping[int, Ints]
    release: Ints

    @classmethod
    def of(cls, task: RoutingTask) -> "StopTable":
        """The stops of one driver's task."""
        return cls(
            nodes=range(1, len(task.service) - 1),
            demands=task.demands,
            collections=0 * task.demands if task.collections is None else task.collections,
            shipments=task.shipments,
            deliveries_first=task.deliveries_first,
            service=task.service,
            earliest=task.earliest,
            latest=task.latest,
            windows=task.windows,
            release=0 * task.service if task.release is None else task.release,
        )

    @property
    def from_depot(self) -> Ints:
        """The demands that are loaded at a depot."""
        demands = self.demands.copy()
        demands[[delivery for _, delivery in self.shipments]] = 0
        return demands

    @property
    def taken_on(self) -> Ints:
        """What is loaded at each stop: collections, and the loads of shipments."""
        loaded = self.collections.copy()
        for pickup, delivery in self.shipments:
            loaded[pickup] = self.demands[delivery]
        return loaded

    @property
    def backhaul_sides(self) -> tuple[Bools, Bools]:
        """The nodes that collect, and the nodes that may not follow those within a trip."""
        collecting = np.asarray(self.collections.any(axis=1) & self.deliveries_first)
        return collecting, np.asarray(self.from_depot.any(axis=1) & collecting.any())

    def gains_by_reloading(self, capacity: Ints) -> bool:
        """Whether one trip may not do: it could overflow, or wait for its goods."""
        carried = (self.from_depot + self.collections).sum(axis=0)
        if self.shipments and carried.any():
            carried = carried + self.taken_on.sum(axis=0)
        both = np.logical_and(*self.backhaul_sides).sum() > 1
        return bool((carried > capacity).any() or self.release.any() or both)
