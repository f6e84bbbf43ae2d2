"""What the PyVRP router and the PyVRP peer have in common."""

import time
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.adapters.solvers.stop_table import StopTable
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Bools, Ints
from fair_assign_plugin.model.results.schedule import Trips

SEEDS = 2**32
OVERLOAD_PRICE = 10**4  # well within the most that PyVRP charges for a unit of load


def require_pyvrp() -> None:
    """Load PyVRP, or say how to get it."""
    try:
        import pyvrp  # noqa: F401
    except ImportError as error:
        raise InputError(
            'PyVRP is not installed; add the extra in the clone: pip install ".[pyvrp]"'
        ) from error


def bound(amount: int) -> int:
    """A limit, with PyVRP's own value for none."""
    return int(np.iinfo(np.int64).max if amount >= UNLIMITED else amount)


def matrix(legs: Ints) -> Any:
    """A copy with the zero diagonal that PyVRP demands."""
    legs = legs.copy()
    np.fill_diagonal(legs, 0)
    return legs


def with_barred_legs(legs: Ints, impossible: Bools, stops: StopTable) -> Any:
    """A matrix in which impossible legs, and those against the order of backhauls, are barred."""
    barred = impossible | np.outer(*stops.backhaul_sides)
    return matrix(np.where(barred, coarsening.BARRED, legs))


def lacking(stops: StopTable) -> dict[str, bool]:
    """Whether the stops have each rule that PyVRP cannot express."""
    shipped = [node for shipment in stops.shipments for node in shipment]
    collecting, delivering = stops.backhaul_sides
    neither = ~(collecting | delivering)[stops.nodes.start : stops.nodes.stop]
    return {
        "a shipment with several windows": any(node in stops.windows for node in shipped),
        "a shipment with a release time": bool(stops.release[shipped].any()),
        "backhauls beside other kinds of stop": bool(delivering.any() and neither.any()),
    }


class Cargo:
    """The stops as PyVRP's clients and shipments, and the vehicles' capacities.

    Loads are in units fine enough that no overload is worth a saving of `dearest`. A stop with
    several windows is a group of clients, of which one is visited.
    """

    def __init__(self, stops: StopTable, capacities: Ints, dearest: int) -> None:
        self.stops = stops
        carried = stops.demands + stops.collections
        steps = coarsening.load_steps(carried)
        largest = np.maximum(coarsening.spent(carried, steps).max(axis=0), 1)
        fine = coarsening.step_for(dearest, OVERLOAD_PRICE)
        factors = np.minimum(fine, coarsening.HEAVIEST_DEMAND // largest)
        demands, collections = (
            coarsening.spent(loads, steps) for loads in (stops.demands, stops.collections)
        )
        room = np.minimum(coarsening.limit(capacities, steps), (demands + collections).sum(axis=0))
        self.demands, self.collections, self.capacities = (
            (loads * factors).tolist() for loads in (demands, collections, room)
        )
        shipped = {node for shipment in stops.shipments for node in shipment}
        self.visits = [
            (node, first, last)
            for node in stops.nodes
            if node not in shipped
            for first, last in self._windows(node)
        ]

    def fields(self) -> dict[str, list[Any]]:
        """The arguments of `ProblemData` that describe the stops."""
        import pyvrp

        stops = self.stops
        group_of = {node: number for number, node in enumerate(stops.windows)}
        groups = [pyvrp.ClientGroup() for _ in group_of]
        clients = []
        for client, (node, first, last) in enumerate(self.visits):
            if node in group_of:
                groups[group_of[node]].add_client(client)
            clients.append(
                pyvrp.Client(
                    location=node,
                    delivery=self.demands[node],
                    pickup=self.collections[node],
                    service_duration=int(stops.service[node]),
                    tw_early=first,
                    tw_late=bound(last),
                    release_time=min(int(stops.release[node]), last),
                    required=node not in group_of,
                    group=group_of.get(node),
                )
            )
        return {
            "locations": [pyvrp.Location(0, 0)] * len(stops.service),
            "clients": clients,
            "groups": groups,
            "shipments": [
                pyvrp.Shipment(
                    pickup, own, *self._times(pickup), *self._times(own), self.demands[own]
                )
                for pickup, own in stops.shipments
            ],
        }

    def activities(self) -> dict[int, Any]:
        """By node, its visit in a PyVRP route. For several windows that is the last."""
        from pyvrp import Activity, ActivityType

        found = {
            node: Activity(ActivityType.CLIENT, client)
            for client, (node, _, _) in enumerate(self.visits)
        }
        for number, (pickup, delivery) in enumerate(self.stops.shipments):
            found[pickup] = Activity(ActivityType.PICKUP, number)
            found[delivery] = Activity(ActivityType.DELIVERY, number)
        return found

    def trips_of(self, route: Any) -> Trips:
        """A route's trips, as nodes."""
        trips: dict[int, list[int]] = {}
        for activity in route:
            if activity.is_client():
                trips.setdefault(activity.trip, []).append(self.visits[activity.idx][0])
            elif activity.is_shipment():
                node = self.stops.shipments[activity.idx][activity.is_delivery()]
                trips.setdefault(activity.trip, []).append(node)
        return tuple(map(tuple, trips.values()))

    def _windows(self, node: int) -> list[list[int]]:
        """PyVRP refuses a window that closes before the release."""
        only = np.array([[self.stops.earliest[node], self.stops.latest[node]]])
        windows: list[list[int]] = self.stops.windows.get(node, only).tolist()
        released = [window for window in windows if window[1] >= self.stops.release[node]]
        return released or windows[-1:]

    def _times(self, node: int) -> tuple[int, int, int]:
        stops = self.stops
        return int(stops.earliest[node]), bound(stops.latest[node]), int(stops.service[node])


def stop_rule(deadline: float | None, iterations: int | None) -> Any:
    """Stop at a moment of `time.perf_counter`, or after some iterations, whichever is first."""
    from pyvrp import stop

    rules: list[Any] = [] if iterations is None else [stop.MaxIterations(iterations)]
    if deadline is not None:
        rules.append(lambda _cost: time.perf_counter() >= deadline)
    return stop.MultipleCriteria(rules)
