"""A user's own model with windows, shipments, several depots or awkward disjunctions."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.ortools import own_model, pin, read_plan, warm_start
from support.small_fleets import LEGS, small_fleet

PARAMETERS = pywrapcp.DefaultRoutingSearchParameters()


def model_of(legs, starts, places=None):
    places = range(len(legs)) if places is None else places
    manager = pywrapcp.RoutingIndexManager(len(places), len(starts), starts, starts)
    routing = pywrapcp.RoutingModel(manager)
    costs = routing.RegisterTransitMatrix(np.asarray(legs)[np.ix_(places, places)].tolist())
    routing.SetArcCostEvaluatorOfAllVehicles(costs)
    return routing, manager


def plan_of(problem, trips):
    return fa.audit(problem, trips).plan


def driven(routing, manager, routes):
    routing.CloseModelWithParameters(PARAMETERS)
    indices = [list(map(manager.NodeToIndex, route)) for route in routes]
    return routing.ReadAssignmentFromRoutes(indices, False)


def pinned_with_windows(problem, iterations):
    plan, ticks = fa.solve(problem, iterations=iterations), problem.instance.ticks
    nodes = np.arange(problem.num_requests + 1)
    routing, manager = model_of(ticks.distance(nodes[:, None], nodes), [0] * problem.num_drivers)
    legs = ticks.duration(nodes[:, None], nodes) + np.append(0, ticks.service)[:, None]
    end = int(ticks.shift_end[0])
    routing.AddDimension(routing.RegisterTransitMatrix(legs.tolist()), end, end, False, "time")
    for node, window in enumerate(zip(ticks.earliest, ticks.latest, strict=True), 1):
        start = routing.GetDimensionOrDie("time").CumulVar(manager.NodeToIndex(node))
        start.SetRange(*map(int, window))
    pin(plan, routing, manager)
    solution = routing.SolveWithParameters(PARAMETERS)
    return solution and read_plan(problem, routing, manager, solution)


def cold_starts():
    plan = pinned_with_windows(fa.read("sample-windows"), 3000)
    assert plan.valid and plan.certificate.fair
    # Stop 30 is due first, but is the farthest: the cheapest legs lead to no solution.
    legs = 1 - np.eye(31, dtype=int)
    legs[:30, 30] = 5
    windows = [(0, 900)] * 30 + [(0, 6)]
    own_model.DEAD_ENDS = 2000
    stuck = pinned_with_windows(fa.from_arrays(legs, drivers=1, time_windows=windows), 300)
    assert stuck is None or stuck.valid


def test_a_pinned_model_with_windows_returns_from_a_cold_start(solved):
    # In a process of its own, since nothing interrupts OR-Tools.
    here = Path(__file__)
    code = f"import sys; sys.path[:0] = {[str(here.parent), str(here.parents[2])]}\n"
    code += f"from {here.stem} import cold_starts; cold_starts()"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=180)


def test_the_limit_on_dead_ends_ends_no_search_that_has_a_solution(monkeypatch):
    monkeypatch.setattr(own_model, "DEAD_ENDS", 20)
    both = model_of(LEGS, [0, 0])
    pin(fa.solve(fa.from_arrays(LEGS, drivers=2), method="paper", iterations=0), *both)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    searches = routing_enums_pb2.LocalSearchMetaheuristic
    parameters.local_search_metaheuristic = searches.GUIDED_LOCAL_SEARCH
    parameters.solution_limit, parameters.time_limit.seconds = 60, 60
    both[0].SolveWithParameters(parameters)
    assert both[0].solver().Solutions() == 60 < both[0].solver().Failures()


def test_shipments_are_pinned_started_and_read_with_both_their_stops():
    problem, places = small_fleet("shipment"), [0, 2, 3, 4, 5, 7]
    routing, manager = both = model_of(LEGS, [0, 0], places)
    routing.AddPickupAndDelivery(manager.NodeToIndex(5), manager.NodeToIndex(4))
    routing.SetFixedCostOfVehicle(4, 0)
    routing.SetFixedCostOfVehicle(5, 1)
    plan, nodes = plan_of(problem, [[0, 1], [4, 3, 2]]), range(1, 6)
    with pytest.raises(fa.InputError, match=r"4 nodes were given for 4 requests and, .* 1 pickup"):
        pin(plan, *both, nodes=nodes[:4])
    pin(plan, *both, nodes=nodes)
    assert routing.VehicleVar(manager.NodeToIndex(5)).Value() == 1
    start = warm_start(plan, *both, PARAMETERS, nodes=nodes)
    assert start.ObjectiveValue() == plan.cost
    solution = routing.SolveFromAssignmentWithParameters(start, PARAMETERS)
    after = read_plan(problem, *both, solution, nodes=nodes)
    assert (after.trips[1], after.cost) == (((4, 2, 3),), solution.ObjectiveValue())
    assert after.valid and after.certificate.fair and after.profits == plan.profits


def test_a_delivery_before_its_pickup_is_read_as_a_broken_rule():
    both = model_of(LEGS, [0, 0], [0, 2, 3, 4, 5, 7])
    solution = driven(*both, [[1, 2], [4, 5, 3]])
    plan = read_plan(small_fleet("shipment"), *both, solution, nodes=range(1, 6))
    assert {violation.cause for violation in plan.violations} == {"order"}


def test_hours_cannot_be_pinned_but_are_judged_on_the_trips_as_driven():
    problem = fa.from_arrays(LEGS, drivers=2, profit="hours")
    plan, both = plan_of(problem, [[1, 2, 3], [4, 5, 6, 0]]), model_of(LEGS, [0, 0])
    with pytest.raises(fa.InputError, match=r"hours depends on the order.*read_plan and repair"):
        pin(plan, *both)
    read = read_plan(problem, *both, warm_start(plan, *both, PARAMETERS))
    assert (read.fairness, read.profits) == ("strict", (2 + 5 + 5 + 11, 3 + 5 + 10 + 7 + 19))
    assert read.certificate.gap == plan.certificate.gap


@pytest.mark.parametrize("fixed_cost", [0, 7])
@pytest.mark.parametrize(
    "points",
    [[(0, 0), (9, 9), (2, 5), (7, 1), (4, 4)], [(1, 0), (0, 0), (2, 0), (5, 0), (7, 0)]],
    ids=["across", "behind"],
)
def test_a_reload_at_another_depot_is_refused(points, fixed_cost):
    legs = abs(np.array(points)[:, None] - points).sum(axis=2)
    problem = fa.from_arrays(legs, starts=[0, 1], demands=1, capacities=2, fixed_costs=fixed_cost)

    def read(reload):
        routing, manager = both = model_of(legs, [0, 1], [*range(5), 1, 0])
        routing.SetFixedCostOfAllVehicles(fixed_cost)
        for node in (5, 6):
            routing.AddDisjunction([manager.NodeToIndex(node)], 0)
        if reload:
            solution = driven(*both, [[2, reload, 3, 4], []])
        else:
            solution = warm_start(plan, *both, PARAMETERS, reload_nodes=[5, 6])
        return read_plan(problem, *both, solution, reload_nodes=[5, 6]), solution.ObjectiveValue()

    plan, objective = read(6)
    assert plan.cost == objective == read(None)[1]
    with pytest.raises(fa.InputError, match="reloads at node 5, which is not at the depot of"):
        read(5)


def test_a_driver_who_starts_at_home_goes_to_a_reload_node_first():
    problem, places = small_fleet("depot"), [0, 2, 3, 4, 5, 6, 6]
    plan, options = (
        plan_of(problem, [[0, 1], [2, 3]]),
        {"nodes": range(1, 5), "reload_nodes": [5, 6]},
    )
    both = model_of(LEGS, [0, 0], places)
    start = warm_start(plan, *both, PARAMETERS, **options)
    assert start.ObjectiveValue() == plan.cost - 9
    assert read_plan(problem, *both, start, **options).trips == plan.trips
    both = model_of(LEGS, [0, 0], places)
    with pytest.raises(fa.InputError, match="loads at a depot, but vehicle 0 goes straight"):
        read_plan(problem, *both, driven(*both, [[1, 5, 2], [6, 3, 4]]), **options)


@pytest.mark.parametrize(
    ("nodes", "terms", "message"),
    [
        ([1, 2], (100,), "request 1 and request 2 are in a disjunction that allows only 1"),
        ([1, 2, 3], (100, 2), "allows only 2 of its nodes, but the assignment serves 3"),
        ([7], (), "request 7 has no driver, but its disjunction has no penalty"),
        ([1, 7], (-1, 2), "request 7 has no driver, but its disjunction has no penalty"),
        ([1, 2], (100, 2), None),
        ([1, 7], (), None),
    ],
)
def test_a_disjunction_that_the_pins_would_break_is_refused(nodes, terms, message):
    problem = fa.from_arrays(LEGS, drivers=2, allowed=np.arange(8) != 7)
    plan, (routing, manager) = plan_of(problem, [[0, 1, 2], [3, 4, 5]]), model_of(LEGS, [0, 0])
    routing.AddDisjunction([manager.NodeToIndex(7)], 100)
    routing.AddDisjunction(list(map(manager.NodeToIndex, nodes)), *terms)
    if message:
        with pytest.raises(fa.InputError, match=message):
            pin(plan, routing, manager)
        assert not routing.VehicleVar(manager.NodeToIndex(1)).Bound()
    else:
        pin(plan, routing, manager)
        assert read_plan(problem, routing, manager, routing.SolveWithParameters(PARAMETERS)).valid
