"""VROOM on the whole fleet, with its deepest search, one thread and no thought of fairness."""

import datetime
import json
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from fair_assign_plugin.adapters.solvers.whole_fleet import WholeFleet
from fair_assign_plugin.adapters.vroom.peer_input import PeerInput
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.schedule import Trips

_DEEPEST = 5


def require_vroom() -> Any:
    """The module, or an error that says how to install it."""
    try:
        return import_module("vroom")
    except ImportError as error:
        raise InputError(
            'VROOM is not installed: pip install ".[vroom]" in the clone of fair-assign'
        ) from error


def solve_fleet(
    problem: Problem, *, time_limit: float | None, iterations: int | None = None, seed: int = 0
) -> tuple[Trips, ...]:
    """Each driver's trips, without the requests that VROOM leaves unassigned.

    VROOM is deterministic and stops by itself, so it takes no `seed` and counts no `iterations`.
    """
    vroom, began = require_vroom(), time.perf_counter()
    fleet = WholeFleet(problem, pooling=True)
    given = PeerInput(fleet)
    days: list[Trips] = [()] * len(fleet.driver_of)
    try:
        with tempfile.TemporaryDirectory() as folder:  # it parses JSON only from a file
            path = Path(folder, "input.json")
            path.write_text(json.dumps(given.document()), encoding="utf-8")
            model = vroom.Input.from_json(path)
        for profile, (durations, distances, costs) in enumerate(given.matrices):
            model.set_durations_matrix(str(profile), durations)
            model.set_distances_matrix(str(profile), distances)
            model.set_costs_matrix(str(profile), costs)
        timeout = None
        if time_limit is not None and time_limit < datetime.timedelta.max.days:
            timeout = datetime.timedelta(seconds=max(began + time_limit - time.perf_counter(), 0))
        steps = model.solve(_DEEPEST, nb_threads=1, timeout=timeout).routes
    except (vroom._vroom.VroomInputException, vroom._vroom.VroomInternalException) as error:
        raise InputError(f"the VROOM peer refuses {problem.name}: {error}") from error
    tasks = steps[steps["type"].isin(["job", "pickup", "delivery"])]
    for vehicle, route in tasks.groupby("vehicle_id"):
        days[vehicle] = (tuple(route["id"].tolist()),)
    return fleet.trips_by_driver(days)
