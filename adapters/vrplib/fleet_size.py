"""How many drivers there are, and what the user should know about that number."""

import math
import re
from collections.abc import Callable

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.fleet_estimate import drivers_that_suffice
from fair_assign_plugin.adapters.vrplib.keywords import SHIPMENT_SECTION, VEHICLE_SECTIONS
from fair_assign_plugin.adapters.vrplib.nodes import Nodes
from fair_assign_plugin.adapters.vrplib.tables import data_rows
from fair_assign_plugin.adapters.vrplib.vehicles import common_capacity
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import counted, show

_TRIPS_IN_NAME = re.compile(r"[-_]k0*([1-9]\d{0,8})(?!\d)", re.I)
# A fleet is plainly an upper bound from this size on, with this much room for each unit of load.
_LARGE_FLEET = 10
_AMPLE_ROOM = 2.5
_LIMITS = (
    *("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"),
    *("TIME_WINDOW", SHIPMENT_SECTION),
)


def lists_vehicles(document: Document) -> bool:
    """Whether the file has a row for each vehicle."""
    return any(name in document for name in VEHICLE_SECTIONS)


def stated_size(document: Document) -> int | None:
    """The size of the file's fleet, if it has one."""
    if "VEHICLES" in document:
        return document.count("VEHICLES", size_limits.MAX_DRIVERS)
    for name in VEHICLE_SECTIONS:
        if name in document:
            if not 1 <= (size := len(data_rows(document, name))) <= size_limits.MAX_DRIVERS:
                cause = (
                    f"{name} has {size:,} rows; expected 1 to {size_limits.MAX_DRIVERS:,} vehicles"
                )
                raise document.error(name, cause)
            return size
    return None


def default_size(
    document: Document, nodes: Nodes, name: str, with_drivers: Callable[[int], Instance]
) -> int:
    """The number of drivers for a file with no fleet. The reason goes into the choices."""
    if match := _TRIPS_IN_NAME.search(name):
        size, reason = int(match[1]), "from the name"
    elif SHIPMENT_SECTION in document:
        size, reason = 1, "as one can carry the shipments in turn"
    elif "CAPACITY" in document:
        size, reason = _fewest_trips(document, nodes), "from total demand ÷ capacity"
    else:
        size, reason = 1, "as the file has no fleet and no capacity"
    if size < len(nodes.depots) and not match and "VEHICLES_DEPOT" not in document:
        size, reason = len(nodes.depots), "one for each depot"
    if not match and any(map(document.states, _LIMITS)):
        sample = with_drivers(len(nodes.depots))
        limited = sample.ticks.timed or (sample.ticks.max_distance < UNLIMITED).any()
        if limited and (enough := drivers_that_suffice(sample, size)) > size:
            size, reason = enough, "as many as a quick plan needs to keep the limits"
    if size > size_limits.MAX_DRIVERS:
        raise document.error(
            None,
            f"{size:,} drivers, {reason}, is past the limit of {size_limits.MAX_DRIVERS:,}; "
            "choose fewer with --drivers",
        )
    document.choices["drivers"] = f"{size}, {reason}"
    return size


def _fewest_trips(document: Document, nodes: Nodes) -> int:
    demands = np.array([request.demand for request in nodes.requests], dtype=np.float64)
    capacity = np.array(common_capacity(document, demands.shape[1]), dtype=np.float64)
    collected = [request.collection for request in nodes.requests if request.collection]
    with np.errstate(all="ignore"):
        carried = np.maximum(demands.sum(axis=0), np.sum(collected, axis=0, dtype=np.float64))
        loads = np.nan_to_num(carried / capacity).max()
    # Rounding first keeps 0.1 + 0.2 within one load of 0.3.
    return max(math.ceil(round(min(float(loads), len(demands)), 9)), 1)


def warn_of_upper_bound(document: Document, instance: Instance) -> None:
    """Many files list far more vehicles than anyone would use, and fairness uses them all."""
    drivers, requests = instance.drivers, instance.requests
    demand = np.array([request.demand for request in requests], dtype=np.float64).sum(axis=0)
    with np.errstate(over="ignore"):
        room = np.array([driver.capacity for driver in drivers], dtype=np.float64).sum(axis=0)
    ratio = float((room[demand > 0] / demand[demand > 0]).min(initial=math.inf))
    if len(drivers) > len(requests):
        evidence = f"for {counted(len(requests), 'request')}"
    elif len(drivers) >= _LARGE_FLEET and _AMPLE_ROOM <= ratio < math.inf:
        evidence = f"with room for {show(ratio, 1)} times the demand"
    else:
        return
    document.warn(
        f"VEHICLES looks like an upper bound: {len(drivers):,} vehicles {evidence}. Fairness "
        "shares the work among them all; choose the fleet with --drivers N or --roster PLAN."
    )


def resized(document: Document, instance: Instance, size: int) -> Instance:
    """The first drivers of the file's fleet, or more of its one kind."""
    if size < len(instance.drivers) and not instance.uniform_fleet:
        document.warn(
            f"its {len(instance.drivers):,} vehicles are not all alike, and --drivers takes the "
            f"first {size:,}, which may not suit the requests; --roster PLAN picks others."
        )
    return instance.with_fleet_size(size)
