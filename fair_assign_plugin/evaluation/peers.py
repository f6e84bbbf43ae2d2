"""Other solvers, on the same problem and under the same rules, to compare with."""

import time
from importlib import import_module

from fair_assign_plugin.adapters.ortools.balancing import add_global_span, add_soft_bounds
from fair_assign_plugin.adapters.ortools.fleet_peer import FleetModel
from fair_assign_plugin.adapters.ortools.soft_bounds import profit_bands
from fair_assign_plugin.adapters.pyvrp import pyvrp_peer
from fair_assign_plugin.adapters.pyvrp.pyvrp_support import require_pyvrp
from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import to_fraction
from fair_assign_plugin.model.results.schedule import Trips
from fair_assign_plugin.pipeline.judging import unserved

BALANCING_PEERS = ("ortools-soft", "ortools-span")
PEERS = ("ortools", *BALANCING_PEERS, "pyvrp", "vroom")


def require_peer(name: str) -> None:
    """Load a peer's library, so that its start-up is not timed, or say why that fails."""
    if name not in PEERS:
        raise InputError(f"unknown solver {name!r}; choose from {', '.join(PEERS)}")
    if name == "pyvrp":
        require_pyvrp()
    elif name == "vroom":
        from fair_assign_plugin.adapters.vroom.peer import require_vroom

        require_vroom()
    else:
        import_module("ortools.constraint_solver.pywrapcp")


def run_peer(
    name: str,
    problem: Problem,
    *,
    time_limit: float | None,
    iterations: int | None = None,
    seed: int = 0,
    keep_limits: bool = False,
) -> tuple[Trips, ...] | None:
    """Each driver's trips, or None if the peer found no plan that serves every request.

    A peer refuses, by name, any constraint that it cannot express.

    Parameters
    ----------
    name
        "ortools", "pyvrp" and "vroom" seek the cheapest plan. "ortools-soft" also has soft bounds
        on each driver's summed values, and "ortools-span" a cost on the longest day.
    time_limit
        Seconds, building the model included.
    iterations
        PyVRP's iterations, or the moves that OR-Tools accepts.
    keep_limits
        Whether a plan may leave requests out.
    """
    require_peer(name)
    problem.require_instance()
    if time_limit is None and iterations is None:
        raise InputError(f"{name} needs a time limit or a number of iterations")
    to_fraction(time_limit or 0, "the time limit")
    to_fraction(iterations or 0, "the number of iterations")
    if not problem.servable.any():
        return ((),) * problem.num_drivers
    trips: tuple[Trips, ...] | None
    if name == "vroom":
        from fair_assign_plugin.adapters.vroom.peer import solve_fleet

        trips = solve_fleet(problem, time_limit=time_limit, iterations=iterations, seed=seed)
    else:
        deadline = None if time_limit is None else time.perf_counter() + time_limit
        trips = _solve_whole_fleet(name, problem, deadline, iterations, seed)
    return None if trips is None or (unserved(problem, trips) and not keep_limits) else trips


def _solve_whole_fleet(
    name: str, problem: Problem, deadline: float | None, iterations: int | None, seed: int
) -> tuple[Trips, ...] | None:
    if name in BALANCING_PEERS and problem.require_instance().drivers_needed:
        raise InputError(f"{name} balances the whole fleet, so it cannot take --drivers needed")
    if name == "ortools-span" and not problem.measures_days:
        raise InputError(
            "a global span cost balances hours or driven; for this profit, use ortools-soft"
        )
    bands = profit_bands(problem) if name == "ortools-soft" else None
    fleet = WholeFleet(problem, pooling=name not in BALANCING_PEERS)
    if name == "pyvrp":
        days = pyvrp_peer.solve_fleet(fleet, deadline, iterations, seed)
    else:
        model = FleetModel(fleet)
        if bands:
            add_soft_bounds(model, bands)
        if name == "ortools-span":
            add_global_span(model)
        days = model.solve(deadline, iterations, seed)
    return None if days is None else fleet.trips_by_driver(days)
