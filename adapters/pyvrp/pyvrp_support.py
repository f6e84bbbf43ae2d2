"""What the PyVRP router and the PyVRP peer have in common."""

import time
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.solvers import coarsening
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.ticks import UNLIMITED
from fair_assign_plugin.model.numbers import Ints
from fair_assign_plugin.model.results.schedule import Trips

SEEDS = 2**32
OVERLOAD_PRICE = 10**4  # well within the most that PyVRP charges for a unit of load


def require_pyvrp() -> None:
    """Load PyVRP, or say how to get it."""
    try:
        import pyvrp  # noqa: F401
    except ImportError as error:
        raise InputError(
            'PyVRP is not installed; add the extra: pip install "fair-assign[pyvrp]"'
        ) from error


def bound(amount: int) -> int:
    """A limit, with PyVRP's own value for none."""
    return int(np.iinfo(np.int64).max if amount >= UNLIMITED else amount)


def matrix(legs: Ints) -> Any:
    """A copy with the zero diagonal that PyVRP demands."""
    legs = legs.copy()
    np.fill_diagonal(legs, 0)
    return legs


def loads(demands: Ints, capacities: Ints, dearest: int) -> tuple[Any, Any]:
    """Both as lists, in units fine enough that no overload is worth a saving of `dearest`."""
    steps = coarsening.load_steps(demands)
    demands, capacities = coarsening.spent(demands, steps), coarsening.limit(capacities, steps)
    room = coarsening.HEAVIEST_DEMAND // np.maximum(demands.max(axis=0), 1)
    factors = np.minimum(coarsening.step_for(dearest, OVERLOAD_PRICE), room)
    capacities = np.minimum(capacities, demands.sum(axis=0))
    return (demands * factors).tolist(), (capacities * factors).tolist()


def clients(places: range, demands: list[list[int]], *times: Ints) -> list[Any]:
    """The clients at these places, given each place's demand, service, earliest and latest."""
    import pyvrp

    service, earliest, latest = (column.tolist() for column in times)
    return [
        pyvrp.Client(
            location=place,
            delivery=demands[place],
            service_duration=service[place],
            tw_early=earliest[place],
            tw_late=bound(latest[place]),
        )
        for place in places
    ]


def stop_rule(deadline: float | None, iterations: int | None) -> Any:
    """Stop at a moment of `time.perf_counter`, or after some iterations, whichever is first."""
    from pyvrp import stop

    rules: list[Any] = [] if iterations is None else [stop.MaxIterations(iterations)]
    if deadline is not None:
        rules.append(lambda _cost: time.perf_counter() >= deadline)
    return stop.MultipleCriteria(rules)


def trips_of(route: Any) -> Trips:
    """A route's trips, as the numbers of its clients."""
    trips: dict[int, list[int]] = {}
    for activity in route:
        if activity.is_client():
            trips.setdefault(activity.trip, []).append(activity.idx)
    return tuple(map(tuple, trips.values()))
