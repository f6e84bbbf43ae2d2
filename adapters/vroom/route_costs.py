"""Costs as VROOM states them: each part of a route's is rounded to a whole number."""

import math
from fractions import Fraction

from fair_assign_plugin.adapters.vroom.origin import Origin
from fair_assign_plugin.adapters.vroom.route_steps import route_steps
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Number, to_fraction
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import Schedule


def route_cost(instance: Instance, origin: Origin, driver: int, day: Schedule, driven: int) -> int:
    """The cost of a route whose steps add up to `driven` seconds of travel."""
    vehicle = instance.drivers[driver]
    rate, fixed = _exact(vehicle.service_cost), _exact(vehicle.fixed_cost)
    serving = rate * _exact(day.service)
    resting = rate * sum(_exact(rest.length) for rest in vehicle.breaks)  # held in the fixed cost
    travel = day.cost - fixed - serving
    if origin.timed and not instance.ticks.has_costs[driver]:
        travel += _exact(vehicle.driving_cost) * (driven - _exact(day.driving)) + Fraction(1, 2)
    return round(fixed - resting) + math.floor(travel) + math.floor(serving + resting)


def rounded_cost(plan: Plan) -> tuple[int, int] | None:
    """The cost that VROOM would state, and how far it may differ; None for any other input.

    It can differ only with a speed factor and windows, on a route whose times are not stated.
    Arrivals then fall between seconds, and VROOM prices the travel between their whole seconds.
    """
    instance = plan.problem.require_instance()
    if not isinstance(origin := instance.origin, Origin) or instance.may_reload:
        return None
    cost = slack = 0
    for driver, day in enumerate(plan.schedules):
        if day.visits:
            vehicle, steps = instance.drivers[driver], route_steps(instance, origin, driver, day)
            cost += route_cost(instance, origin, driver, day, steps[-1]["duration"])
            is_stated = (driver, plan.trips[driver]) in plan.stated_days
            if origin.timed and vehicle.speed_factor != 1 and not is_stated:
                slack += math.ceil(_exact(vehicle.driving_cost) * (len(steps) - 1))
    return cost, slack


def _exact(number: Number) -> Fraction:
    return to_fraction(number, "a cost")
