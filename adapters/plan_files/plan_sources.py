"""Temporary."""

from fair_assign_plugin.adapters.text import FilePath, read_text, source_name
from fair_assign_plugin.adapters.vrplib.solution import parse_solution
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord


def read_solution(path: FilePath) -> PlanRecord:
    name = source_name(path)
    solution = parse_solution(read_text(path), name)
    drivers = tuple(DriverRecord(route.number, (route.visits,)) for route in solution.routes)
    return PlanRecord(name=name, drivers=drivers, terms="locations", cost=solution.cost)
