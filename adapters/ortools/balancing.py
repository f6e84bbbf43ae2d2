"""OR-Tools' two ways to ask for balance, added to the model of a whole fleet."""

import numpy as np

from fair_assign_plugin.adapters.ortools.fleet_peer import FleetModel
from fair_assign_plugin.adapters.ortools.soft_bounds import ProfitBands
from fair_assign_plugin.model.given.rows import group
from fair_assign_plugin.model.given.ticks import UNLIMITED

BAND_PENALTY = 2  # for missing a band by its width, in dearest legs
SPAN_WEIGHT = 100  # of the longest day against the total cost, as in OR-Tools' guide


def add_soft_bounds(model: FleetModel, bands: ProfitBands) -> None:
    """Charge for each driver's profit below or above a band, at the end of the route."""
    routing, fleet = model.routing, model.fleet
    padding = 0, len(model.nodes) - fleet.nodes.stop
    evaluators = [
        routing.RegisterUnaryTransitVector(np.pad(fleet.at_own_stops(row), padding).tolist())
        for row in bands.values.distinct
    ]
    by_vehicle = [evaluators[row] for row in bands.values.row_of]
    routing.AddDimensionWithVehicleTransitAndCapacity(
        by_vehicle, 0, _ceilings(model, bands), True, "profit"
    )
    profit = routing.GetDimensionOrDie("profit")
    penalty = -(-BAND_PENALTY * fleet.dearest // bands.width)
    for vehicle, (lower, upper) in enumerate(bands.bounds):
        profit.SetCumulVarSoftLowerBound(routing.End(vehicle), lower, penalty)
        profit.SetCumulVarSoftUpperBound(routing.End(vehicle), upper, penalty)
        # Otherwise an idle driver would escape the lower bound.
        routing.SetVehicleUsedWhenEmpty(lower > 0, vehicle)


def _ceilings(model: FleetModel, bands: ProfitBands) -> list[int]:
    """Hard limits on profit, where they cannot leave a request without a driver.

    The first plan takes no notice of soft bounds, and would give a few drivers everything.
    """
    if not model.fleet.any_split_is_valid or len(bands.values.distinct) > 1:
        return [UNLIMITED] * len(model.vehicles)
    largest = int(bands.values[0][model.fleet.requests].max())
    return [upper + largest for _, upper in bands.bounds]


def add_global_span(model: FleetModel) -> None:
    """Charge for the longest day, by share and after carry-over, in hours or in distance.

    Hours are driving and service. A global span of the clock itself would run from the first
    departure to the last finish, which is nobody's day where shifts or windows differ.
    """
    routing, fleet, legs = model.routing, model.fleet, model.fleet.legs
    problem = fleet.problem
    if problem.profit_name == "hours":
        matrices, step = model.leg_times(), legs.time_step
    else:
        matrices, step = legs.distances, legs.distance_step
    weights = [float(max(problem.shares) / share) for share in problem.shares]
    kind_of, examples = group(zip(legs.map_of, weights, strict=True))
    legs.require_room(len(examples))
    weighted = (np.rint(matrices[legs.map_of[v]] * weights[v]).astype(np.int64) for v in examples)
    routing.AddDimensionWithVehicleTransits(
        model.register(weighted, kind_of), 0, UNLIMITED, False, "day"
    )
    day = routing.GetDimensionOrDie("day")
    carry = np.array(problem.carry, dtype=float) * fleet.instance.ticks.scale / step
    ahead = (carry + fleet.way_to_depot[problem.profit_name]) * weights
    for vehicle in model.vehicles:
        day.CumulVar(routing.Start(vehicle)).SetValue(round(ahead[vehicle] - ahead.min()))
    cost_of_a_step = legs.dearest / max(legs.longest(matrices), 1)
    day.SetGlobalSpanCostCoefficient(max(round(SPAN_WEIGHT * cost_of_a_step), 1))
