"""Fair assignments in and out of your own OR-Tools `RoutingModel`.

Vehicle k of the model is the driver at position k. All three functions take two options:

nodes
    The model's node for each request, in the problem's order. By default it is the request's
    location, as `from_arrays` and VRPLIB files number them.
reload_nodes
    The model's nodes, if it has any, that stand for a reload at a driver's start.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from fair_assign_plugin.adapters.ortools.model_steps import trips_between, visited
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.arguments import require_problem, require_result
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.plan import Assignment, Plan, bundles_of
from fair_assign_plugin.model.results.schedule import Trips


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
    """
    require_result(result)
    problem = result.problem
    indices = _Indices(problem, routing, manager, nodes, reload_nodes)
    if not indices.reloads:
        _require_single_trips(result)
    pins = {request: driver for driver, bundle in enumerate(result.bundles) for request in bundle}
    if len(pins) < sum(map(len, result.bundles)):
        raise InputError("a request is served twice in this plan, so it cannot be pinned")
    for request, index in enumerate(indices.requests):
        name = problem.request_ids[request]
        if request not in pins and not _may_skip(routing, index):
            reason = problem.unservable.get(request, "the plan leaves it out")
            raise InputError(
                f"request {name} has no driver ({reason}), but the model must visit it; "
                "add a disjunction for it first"
            )
        if request in pins and not _may_visit(routing, pins[request], index):
            raise InputError(
                f"request {name} goes to driver {problem.driver_ids[pins[request]]}, but the model "
                f"bars vehicle {pins[request]} from it; tell the problem so with allowed="
            )
    for request, index in enumerate(indices.requests):
        routing.ActiveVar(index).SetValue(int(request in pins))
        if request in pins:
            routing.VehicleVar(index).SetValue(pins[request])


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
    indices = _Indices(result.problem, routing, manager, nodes, reload_nodes)
    if not indices.reloads:
        _require_single_trips(result)
    routing.CloseModelWithParameters(parameters)
    days = result.trips or tuple((bundle,) for bundle in result.bundles)
    start = routing.ReadAssignmentFromRoutes(indices.routes(days), False)
    if start is None:
        raise InputError(f"the model rejects the warm start: {_likely_cause(result, routing)}")
    return start


def read_plan(
    problem: Problem,
    routing: Any,
    manager: Any,
    solution: Any,
    *,
    fairness: str = "feq1",
    nodes: Sequence[int] | None = None,
    reload_nodes: Sequence[int] = (),
) -> Plan:
    """An OR-Tools solution as a plan, priced by the problem and with its certificate.

    A request that the model dropped is among the plan's violations.
    """
    if solution is None:
        raise InputError("the solution is None: OR-Tools found none, so there is no plan to read")
    require_problem(problem)
    problem.require_instance()
    indices = _Indices(problem, routing, manager, nodes, reload_nodes)
    # Numbered like this, the reloads come after the requests.
    numbers = {
        manager.IndexToNode(index): number
        for number, index in enumerate([*indices.requests, *indices.reloads])
    }
    days = []
    for vehicle in range(problem.num_drivers):
        route = list(visited(routing, manager, solution, vehicle))
        if strays := [node for node in route if node not in numbers]:
            raise InputError(
                f"vehicle {vehicle} visits node {strays[0]}, which is not a request; "
                "if it is a reload, name it in reload_nodes="
            )
        days.append(trips_between((numbers[node] for node in route), problem.num_requests))
    trips = tuple(days)
    certificate = certify(problem, bundles_of(trips), fairness)
    return Plan(problem=problem, trips=trips, fairness=fairness, certificate=certificate)


class _Indices:
    """The model's indices for the requests and the reloads. OR-Tools would abort on a wrong one."""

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
        if nodes is None:
            nodes = self._locations()
        if len(nodes) != problem.num_requests:
            raise InputError(f"{len(nodes)} nodes were given for {problem.num_requests} requests")
        if repeated := [
            node for node, uses in Counter([*nodes, *reload_nodes]).items() if uses > 1
        ]:
            raise InputError(
                f"node {repeated[0]} stands for more than one request or reload; "
                "give each request its own with nodes="
            )
        names = [f"request {name}" for name in problem.request_ids]
        self.requests = list(map(self._index, nodes, names))
        self.reloads = [self._index(node, "a reload") for node in reload_nodes]

    def routes(self, days: tuple[Trips, ...]) -> list[list[int]]:
        """Each vehicle's indices. Without reload nodes, a driver's trips are joined."""
        free = list(self.reloads)
        routes: list[list[int]] = [[] for _ in days]
        for vehicle, (route, day) in enumerate(zip(routes, days, strict=True)):
            for trip in day:
                if route and self.reloads:
                    route.append(self._take_reload(free, vehicle))
                route += [self.requests[request] for request in trip]
        return routes

    def _take_reload(self, free: list[int], vehicle: int) -> int:
        routing = self.routing
        usable = [index for index in free if _may_visit(routing, vehicle, index)]
        if not usable:
            raise InputError(
                f"driver {self.problem.driver_ids[vehicle]} needs a reload, "
                "and the model has no reload node left for that vehicle; add more"
            )
        start = routing.Start(vehicle)
        nearest = min(usable, key=lambda index: routing.GetArcCostForVehicle(start, index, vehicle))
        free.remove(nearest)
        return nearest

    def _locations(self) -> list[int]:
        instance = self.problem.instance
        if instance is None:
            raise InputError("this problem has no map; give each request's node with nodes=")
        for vehicle, driver in enumerate(instance.drivers):
            ends = (
                ("starts", driver.start, self.routing.Start(vehicle)),
                ("ends", driver.end, self.routing.End(vehicle)),
            )
            for verb, ours, index in ends:
                if ours not in (None, theirs := self.manager.IndexToNode(index)):
                    raise InputError(
                        f"vehicle {vehicle} {verb} at node {theirs}, but driver {driver.id} at "
                        f"{ours}; if the model numbers its nodes differently, pass nodes="
                    )
        return [request.location for request in instance.requests]

    def _index(self, node: int, what: str) -> int:
        size = self.manager.GetNumberOfNodes()
        if node not in range(size):
            raise InputError(f"{what} is at node {node}; the model has nodes 0 to {size - 1}")
        index: int = self.manager.NodeToIndex(int(node))
        if index < 0 or self.routing.IsStart(index) or self.routing.IsEnd(index):
            raise InputError(f"{what} is at node {node}, which is a depot of the model")
        return index


def _may_visit(routing: Any, vehicle: int, index: int) -> bool:
    return bool(
        routing.VehicleVar(index).Contains(vehicle)
        and routing.IsVehicleAllowedForIndex(vehicle, index)
        and routing.ActiveVar(index).Max()
    )


def _may_skip(routing: Any, index: int) -> bool:
    return bool(
        routing.GetDisjunctionIndices(index)
        and routing.VehicleVar(index).Contains(-1)
        and not routing.ActiveVar(index).Min()
    )


def _require_single_trips(result: Assignment | Plan) -> None:
    instance = result.problem.instance
    if instance is None:
        return
    ticks = instance.ticks
    for driver, bundle, room in zip(instance.drivers, result.bundles, ticks.capacity, strict=True):
        load = ticks.demand[list(bundle)].sum(axis=0)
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
