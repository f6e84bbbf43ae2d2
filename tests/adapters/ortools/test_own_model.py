"""Pinning, warm-starting and reading back a user's own OR-Tools model."""

from itertools import pairwise

import numpy as np
import pytest
from ortools.constraint_solver import pywrapcp

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.ortools import pin, read_plan, warm_start
from support import definitions

# Depots in the middle, and some only ends, so that most indices differ from their nodes.
STARTS, ENDS, SIZE = [5, 2, 5], [0, 2, 7], 14
STOPS = [node for node in range(SIZE) if node not in STARTS + ENDS]
DEMANDS = [node % 4 + 1 if node in STOPS else 0 for node in range(SIZE)]
PARAMETERS = pywrapcp.DefaultRoutingSearchParameters()


def legs(seed=0):
    points = np.random.default_rng(seed).integers(0, 100, (SIZE, 2))
    return abs(points[:, None] - points).sum(axis=2) + np.tri(SIZE, k=-1, dtype=int)


def problem_of(seed=0, capacity=14, **options):
    options = {"starts": STARTS, "ends": ENDS, "reloads": False, "demands": DEMANDS} | options
    return fa.from_arrays(legs(seed), capacities=capacity, **options)


def fair_plan(problem):
    return fa.solve(problem, method="paper", iterations=0)


class Model:
    """As a user writes it. `places` gives each node's row of the matrix; later ones reload."""

    def __init__(self, seed=0, capacity=14, places=range(SIZE)):
        self.places = places = list(places)
        depots = ([places.index(node) for node in nodes] for nodes in (STARTS, ENDS))
        self.manager = pywrapcp.RoutingIndexManager(len(places), 3, *depots)
        self.routing = routing = pywrapcp.RoutingModel(self.manager)
        self.both = routing, self.manager
        self.legs = legs(seed)[np.ix_(places, places)]
        routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(self.legs.tolist()))
        loads = [DEMANDS[place] for place in places[:SIZE]] + [-capacity] * len(places[SIZE:])
        routing.AddDimension(
            routing.RegisterUnaryTransitVector(loads), capacity, capacity, True, "load"
        )
        for node in range(SIZE, len(places)):
            routing.AddDisjunction([self.index(node)], 0)

    def index(self, node):
        return self.manager.NodeToIndex(node)

    def paths(self, solution):
        """Each vehicle's nodes, from its start to its end."""
        paths = []
        for vehicle in range(3):
            path = [self.routing.Start(vehicle)]
            while not self.routing.IsEnd(path[-1]):
                path.append(solution.Value(self.routing.NextVar(path[-1])))
            paths.append([self.manager.IndexToNode(index) for index in path])
        return paths

    def solve(self, start=None):
        if start is None:
            return self.routing.SolveWithParameters(PARAMETERS)
        return self.routing.SolveFromAssignmentWithParameters(start, PARAMETERS)


def nodes_of(result):
    return [[STOPS[request] for request in bundle] for bundle in result.bundles]


def test_indices_and_nodes_do_differ():
    model = Model()
    assert sum(model.index(node) != node for node in STOPS) >= 8


@pytest.mark.parametrize("seed", range(5))
def test_a_pinned_model_serves_the_fair_bundles(seed):
    assignment, model = fa.assign(problem_of(seed), iterations=200), Model(seed)
    pin(assignment, *model.both)
    visits = [sorted(path[1:-1]) for path in model.paths(model.solve())]
    assert visits == nodes_of(assignment)
    profit, anyone = definitions.additive([DEMANDS] * 3), [[True] * SIZE] * 3
    assert not definitions.unfair_pairs("feq1", visits, profit, anyone)


@pytest.mark.parametrize("seed", range(5))
def test_a_warm_start_is_the_plan_and_can_only_improve(seed):
    plan, model = fair_plan(problem_of(seed)), Model(seed)
    pin(plan, *model.both)
    start = warm_start(plan, *model.both, PARAMETERS)
    assert [path[1:-1] for path in model.paths(start)] == nodes_of(plan)
    assert start.ObjectiveValue() == plan.cost
    after = read_plan(plan.problem, *model.both, model.solve(start))
    assert after.valid and after.certificate.fair and after.cost <= plan.cost


@pytest.mark.parametrize("seed", range(5))
def test_the_models_own_solution_is_read_at_its_cost_and_repaired(seed):
    model = Model(seed, capacity=20)
    solution = model.solve()
    plan = read_plan(problem_of(seed, capacity=20), *model.both, solution)
    assert nodes_of(plan) == [path[1:-1] for path in model.paths(solution)]
    assert plan.valid and plan.cost == solution.ObjectiveValue()
    assert not plan.certificate.fair
    assert fa.audit(plan.problem, fa.repair(plan, iterations=200).plan).passed


def test_the_models_own_constraints_stay_in_force():
    plan, model = fair_plan(problem_of()), Model()
    first, *_, last = nodes_of(plan)[1]
    model.routing.AddConstantDimension(1, SIZE, True, "rank")
    rank = model.routing.GetDimensionOrDie("rank").CumulVar
    model.routing.solver().Add(rank(model.index(last)) + 1 == rank(model.index(first)))
    pin(plan, *model.both)
    with pytest.raises(fa.InputError, match=r"rejects the warm start.*load, rank"):
        warm_start(plan, *model.both, PARAMETERS)
    assert (last, first) in pairwise(model.paths(model.solve())[1])


def test_a_model_that_numbers_its_nodes_differently():
    plan, model = fair_plan(problem_of()), Model(places=reversed(range(SIZE)))
    with pytest.raises(fa.InputError, match=r"vehicle 0 starts at node 8.*pass nodes="):
        pin(plan, *model.both)
    nodes = SIZE - 1 - np.array(STOPS)
    pin(plan, *model.both, nodes=nodes)
    start = warm_start(plan, *model.both, PARAMETERS, nodes=nodes)
    assert start.ObjectiveValue() == plan.cost
    assert read_plan(plan.problem, *model.both, start, nodes=nodes).trips == plan.trips


def test_reloads_go_through_the_models_reload_nodes():
    plan = fair_plan(problem_of(capacity=6, reloads=True))
    model, reloads = Model(capacity=6, places=[*range(SIZE), *[2, 5, 5] * 2]), range(SIZE, SIZE + 6)
    assert all(len(day) > 1 for day in plan.trips)
    with pytest.raises(fa.InputError, match=r"driver 1 needs a reload.*reloads=False"):
        pin(plan, *model.both)
    pin(plan, *model.both, reload_nodes=reloads)
    start = warm_start(plan, *model.both, PARAMETERS, reload_nodes=reloads)
    assert start.ObjectiveValue() == plan.cost
    assert read_plan(plan.problem, *model.both, start, reload_nodes=reloads).trips == plan.trips
    with pytest.raises(fa.InputError, match="name it in reload_nodes="):
        read_plan(plan.problem, *model.both, start)


def test_a_disjunction_cannot_drop_a_pinned_request():
    plan, free, pinned = fair_plan(problem_of()), Model(), Model()
    for model in (free, pinned):
        for node in STOPS:
            model.routing.AddDisjunction([model.index(node)], 1)
    pin(plan, *pinned.both)
    assert read_plan(plan.problem, *pinned.both, pinned.solve()).valid
    assert not read_plan(plan.problem, *free.both, free.solve()).certificate.complete


def test_a_request_that_nobody_can_serve_needs_a_disjunction():
    plan, model = fair_plan(problem_of(allowed=np.arange(SIZE) != 9)), Model()
    with pytest.raises(fa.InputError, match=r"request 9 has no driver.*add a disjunction"):
        pin(plan, *model.both)
    model.routing.AddDisjunction([model.index(9)], 10**6)
    pin(plan, *model.both)
    assert [sorted(path[1:-1]) for path in model.paths(model.solve())] == [
        sorted(nodes) for nodes in nodes_of(plan)
    ]


def test_a_barred_vehicle_is_named_and_the_model_is_unchanged():
    plan, model = fair_plan(problem_of()), Model()
    driver = next(driver for driver, nodes in enumerate(nodes_of(plan)) if 13 in nodes)
    model.routing.VehicleVar(model.index(13)).RemoveValue(driver)
    with pytest.raises(fa.InputError, match=rf"request 13 .* bars vehicle {driver}"):
        pin(plan, *model.both)
    assert not any(model.routing.VehicleVar(model.index(node)).Bound() for node in STOPS)


def test_a_problem_with_no_map_is_pinned_by_its_nodes():
    assignment, model = fa.assign(fa.Problem([DEMANDS[n] for n in STOPS], drivers=3)), Model()
    with pytest.raises(fa.InputError, match="nodes="):
        pin(assignment, *model.both)
    pin(assignment, *model.both, nodes=STOPS)
    assert [sorted(path[1:-1]) for path in model.paths(model.solve())] == nodes_of(assignment)


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (STOPS[1:], "9 nodes were given for 10 requests"),
        ([STOPS[1], *STOPS[1:]], "node 3 stands for more than one"),
        ([SIZE, *STOPS[1:]], "the model has nodes 0 to 13"),
        ([-1, *STOPS[1:]], "the model has nodes 0 to 13"),
        ([5, *STOPS[1:]], "node 5, which is a depot"),
        ([7, *STOPS[1:]], "node 7, which is a depot"),
    ],
)
def test_wrong_nodes_are_refused_before_or_tools_aborts(nodes, message):
    with pytest.raises(fa.InputError, match=message):
        pin(fair_plan(problem_of()), *Model().both, nodes=nodes)


def test_other_slips():
    plan, model = fair_plan(problem_of()), Model()
    with pytest.raises(fa.InputError, match="expected a RoutingModel, and then"):
        pin(plan, model.manager, model.routing)
    with pytest.raises(fa.InputError, match="3 vehicles, but the problem has 2 drivers"):
        pin(fair_plan(fa.from_arrays(legs(), drivers=2)), *model.both)
    with pytest.raises(fa.InputError, match="OR-Tools found none"):
        read_plan(plan.problem, *model.both, None)
