"""Other solvers, on the same problem and under the same rules, to compare with."""

import time
from importlib import import_module

from fair_assign_plugin.adapters.ortools.fleet_peer import FleetModel
from fair_assign_plugin.adapters.ortools.soft_bounds import profit_bands
from fair_assign_plugin.adapters.pyvrp import pyvrp_peer
from fair_assign_plugin.adapters.pyvrp.pyvrp_support import require_pyvrp
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import to_fraction
from fair_assign_plugin.model.results.schedule import Trips

PEERS = ("ortools", "ortools-soft", "pyvrp")


def require_peer(name: str) -> None:
    """Load a peer's library, so that its start-up is not timed, or say why that fails."""
    if name not in PEERS:
        raise InputError(f"unknown solver {name!r}; choose from {', '.join(PEERS)}")
    if name == "pyvrp":
        require_pyvrp()
    else:
        import_module("ortools.constraint_solver.pywrapcp")


def run_peer(
    name: str,
    problem: Problem,
    *,
    time_limit: float | None,
    iterations: int | None = None,
    seed: int = 0,
) -> tuple[Trips, ...] | None:
    """Each driver's trips, or None if the peer found no valid, complete plan.

    Parameters
    ----------
    name
        "ortools" and "pyvrp" seek the cheapest plan. "ortools-soft" also has soft bounds on each
        driver's summed values.
    time_limit
        Seconds, building the model included.
    iterations
        PyVRP's iterations, or the moves that OR-Tools accepts.
    """
    require_peer(name)
    problem.require_instance()
    if time_limit is None and iterations is None:
        raise InputError(f"{name} needs a time limit or a number of iterations")
    to_fraction(time_limit or 0, "the time limit")
    to_fraction(iterations or 0, "the number of iterations")
    if not problem.servable.any():
        return ((),) * problem.num_drivers
    deadline = None if time_limit is None else time.perf_counter() + time_limit
    bands = profit_bands(problem) if name == "ortools-soft" else None
    fleet = WholeFleet(problem, pooling=bands is None)
    if name == "pyvrp":
        days = pyvrp_peer.solve_fleet(fleet, deadline, iterations, seed)
    else:
        model = FleetModel(fleet)
        if bands:
            model.add_soft_bounds(bands)
        days = model.solve(deadline, iterations, seed)
    return None if days is None else fleet.trips_by_driver(days)
