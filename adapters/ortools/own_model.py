"""Fair assignments in and out of your own OR-Tools `RoutingModel`.

Vehicle k of the model is the driver at position k. All three functions take two options:

nodes
    The model's node for each request, in the problem's order, and then for each pickup. By default
    it is the stop's location, as `from_arrays` and VRPLIB files number them.
reload_nodes
    The model's nodes, if it has any, that stand for loading at a driver's depot.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.ortools.model_nodes import ModelNodes
from fair_assign_plugin.adapters.ortools.model_steps import trips_between, visited
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.arguments import require_problem, require_result
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import show
from fair_assign_plugin.model.results.plan import Assignment, Plan
from fair_assign_plugin.model.results.schedule import Trips

DEAD_ENDS = 200_000  # that a pinned model may meet before its first solution


def pin(
    result: Assignment | Plan,
    routing: Any,
    manager: Any,
    *,
    nodes: Sequence[int] | None = None,
    reload_nodes: Sequence[int] = (),
) -> None:
    """Tie each request to its driver's vehicle, and leave the order to the model.

    Call it after adding your own constraints, and before solving. They all stay in force, but a
    disjunction can no longer drop a pinned request. On an error the model is unchanged.

    OR-Tools can backtrack for ever towards a first solution that keeps tight windows. A pinned
    model gives up instead, and its solution is None.
    """
    require_result(result)
    problem = result.problem
    if problem.measures_days:
        raise InputError(
            f"the profit {problem.profit_name} depends on the order of visits, which pin leaves to "
            "the model, so its solutions need not be fair; call warm_start alone, "
            "then read_plan and repair"
        )
    model = ModelNodes(problem, routing, manager, nodes, reload_nodes)
    if not model.reloads:
        _require_single_trips(result)
    owners = {request: driver for driver, bundle in enumerate(result.bundles) for request in bundle}
    if len(owners) < sum(map(len, result.bundles)):
        raise InputError("a request is served twice in this plan, so it cannot be pinned")
    pins = dict(zip(model.stops, map(owners.get, model.request_of), strict=True))
    _require_vehicles_allowed(result, model, pins)
    _require_disjunctions_kept(model, pins)
    for index, vehicle in pins.items():
        routing.ActiveVar(index).SetValue(int(vehicle is not None))
        if vehicle is not None:
            routing.VehicleVar(index).SetValue(vehicle)
    _drop_legs_between_bundles(routing, pins)
    _limit_dead_ends(routing)


def warm_start(
    result: Assignment | Plan,
    routing: Any,
    manager: Any,
    parameters: Any,
    *,
    nodes: Sequence[int] | None = None,
    reload_nodes: Sequence[int] = (),
) -> Any:
    """The result's routes, as the first argument of `SolveFromAssignmentWithParameters`.

    This closes the model, which fixes its kind of search: hence the search `parameters`.
    """
    require_result(result)
    model = ModelNodes(result.problem, routing, manager, nodes, reload_nodes)
    if not model.reloads:
        _require_single_trips(result)
    routing.CloseModelWithParameters(parameters)
    start = routing.ReadAssignmentFromRoutes(model.routes(_days(result)), False)
    if start is None:
        raise InputError(f"the model rejects the warm start: {_likely_cause(result, routing)}")
    return start


def read_plan(
    problem: Problem,
    routing: Any,
    manager: Any,
    solution: Any,
    *,
    fairness: str | None = None,
    nodes: Sequence[int] | None = None,
    reload_nodes: Sequence[int] = (),
) -> Plan:
    """An OR-Tools solution as a plan, priced by the problem and with its certificate.

    A request that the model dropped is among the plan's violations. A reload anywhere but at the
    driver's own depot is refused, since a plan cannot hold it.
    """
    if solution is None:
        raise InputError("the solution is None: OR-Tools found none, so there is no plan to read")
    require_problem(problem)
    instance = problem.require_instance()
    model = ModelNodes(problem, routing, manager, nodes, reload_nodes)
    trips = tuple(_read_day(model, solution, vehicle) for vehicle in range(problem.num_drivers))
    notion = problem.default_fairness if fairness is None else fairness
    idle = (driver for driver, day in enumerate(trips) if not day)
    off_duty = tuple(idle) if instance.drivers_needed else ()
    certificate = certify(problem, trips, notion, off_duty=off_duty)
    return Plan(
        problem=problem, trips=trips, fairness=notion, certificate=certificate, off_duty=off_duty
    )


def _read_day(model: ModelNodes, solution: Any, vehicle: int) -> Trips:
    routing, manager = model.routing, model.manager
    nodes = list(visited(routing, manager, solution, vehicle))
    route = list(map(manager.NodeToIndex, nodes))
    driver = model.problem.driver_ids[vehicle]
    for node, index in zip(nodes, route, strict=True):
        if index not in model.numbers:
            raise InputError(
                f"vehicle {vehicle} visits node {node}, which is not a request; "
                "if it is a reload, name it in reload_nodes="
            )
        if model.numbers[index] >= len(model.stops) and not model.is_at_depot(vehicle, index):
            raise InputError(
                f"vehicle {vehicle} reloads at node {node}, which is not at the depot of driver "
                f"{driver}; keep each reload node to its own depot's vehicles, with "
                "routing.VehicleVar(index).SetValues([-1, *vehicles])"
            )
    if route and model.starts_from_home(vehicle) and route[0] not in model.reloads:
        raise InputError(
            f"driver {driver} loads at a depot, but vehicle {vehicle} goes straight to node "
            f"{nodes[0]}; start it at the depot, or send it to one of the reload_nodes= first"
        )
    return trips_between(map(model.numbers.__getitem__, route), len(model.stops))


def _days(result: Assignment | Plan) -> Sequence[Trips]:
    """The result's trips. A bundle with no order is one trip, shipment after shipment."""
    instance = result.problem.instance
    if result.trips or instance is None:
        return result.trips or [(bundle,) for bundle in result.bundles]
    return [(sum(map(instance.stops_of, bundle), ()),) for bundle in result.bundles]


def _require_vehicles_allowed(
    result: Assignment | Plan, model: ModelNodes, pins: Mapping[int, int | None]
) -> None:
    routing = model.routing
    for name, request, index in zip(model.names, model.request_of, model.stops, strict=True):
        if (vehicle := pins[index]) is None:
            if not (
                routing.GetDisjunctionIndices(index)
                and routing.VehicleVar(index).Contains(-1)
                and not routing.ActiveVar(index).Min()
            ):
                reason = result.unassigned.get(request) or "the plan leaves it out"
                raise InputError(
                    f"{name} has no driver ({reason}), but the model must visit it; "
                    "add a disjunction for it first"
                )
        elif not model.may_visit(vehicle, index):
            raise InputError(
                f"{name} goes to driver {model.problem.driver_ids[vehicle]}, but the model "
                f"bars vehicle {vehicle} from it; tell the problem so with allowed="
            )


def _require_disjunctions_kept(model: ModelNodes, pins: Mapping[int, int | None]) -> None:
    """A disjunction allows so many of its nodes. With no penalty, it requires as many."""
    routing, name_of = model.routing, dict(zip(model.stops, model.names, strict=True))
    members = defaultdict(list)
    for index in range(routing.Size()):
        for disjunction in routing.GetDisjunctionIndices(index):
            members[disjunction].append(index)
    for disjunction, indices in members.items():
        most = routing.GetDisjunctionMaxCardinality(disjunction)
        served = [name_of[index] for index in indices if pins.get(index) is not None]
        dropped = [name_of[index] for index in indices if pins.get(index, 0) is None]
        if len(served) > most:
            raise InputError(
                f"{served[0]} and {served[1]} are in a disjunction that allows only {most} of its "
                f"nodes, but the assignment serves {len(served)}; give each its own disjunction, "
                "or keep only one of the alternatives in the problem"
            )
        is_mandatory = routing.GetDisjunctionPenalty(disjunction) < 0
        if is_mandatory and dropped and len(indices) - len(dropped) < most:
            raise InputError(
                f"{dropped[0]} has no driver, but its disjunction has no penalty, so the model "
                "must visit it; give the disjunction a penalty"
            )


def _drop_legs_between_bundles(routing: Any, pins: Mapping[int, int | None]) -> None:
    """The pins imply this, but OR-Tools' first solution would find it out only by backtracking."""
    others = [index for index in range(routing.Size()) if index not in pins]
    bundles = defaultdict(list)
    for index, vehicle in pins.items():
        bundles[vehicle].append(index)
    for vehicle in range(routing.vehicles()):
        successors = [*bundles[vehicle], *others, routing.End(vehicle)]
        for index in (routing.Start(vehicle), *bundles[vehicle]):
            following = routing.NextVar(index)
            if possible := list(filter(following.Contains, successors)):
                following.SetValues(possible)


def _limit_dead_ends(routing: Any) -> None:
    solver, before = routing.solver(), [0]

    def note_failures() -> None:
        before[0] = solver.Failures()

    def is_lost() -> bool:
        return bool(not solver.Solutions() and solver.Failures() - before[0] > DEAD_ENDS)

    routing.AddEnterSearchCallback(note_failures)
    routing.AddSearchMonitor(solver.CustomLimit(is_lost))


def _require_single_trips(result: Assignment | Plan) -> None:
    instance = result.problem.instance
    if instance is None:
        return
    ticks = instance.ticks
    for driver, bundle, room in zip(instance.drivers, result.bundles, ticks.capacity, strict=True):
        local = [request for request in bundle if ticks.pickup_of[request] < 0]
        load = np.maximum(ticks.demand[local].sum(axis=0), ticks.collection[local].sum(axis=0))
        if (over := load > room).any():
            carried, fits = ticks.load_in_units(load)[over.argmax()], driver.capacity[over.argmax()]
            remedy = (
                "build the problem with reloads=False" if instance.may_reload else "add vehicles"
            )
            raise InputError(
                f"driver {driver.id} needs a reload, with {show(carried)} for a vehicle of "
                f"{show(fits)}; {remedy}, or name the model's reload nodes in reload_nodes="
            )


def _likely_cause(result: Assignment | Plan, routing: Any) -> str:
    if isinstance(result, Plan) and result.violations:
        return f"the plan is not valid. {result.violations[0]}"
    if result.trips is None:
        return "this assignment has no order of visits; pass route(assignment)"
    dimensions = ", ".join(routing.GetAllDimensionNames()) or "none"
    return (
        f"it breaks a rule that the problem lacks, or skips a node that the model requires "
        f"(the model's dimensions: {dimensions}); add the rule to the problem, or only pin"
    )
