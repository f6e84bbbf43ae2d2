"""Temporary."""

from fair_assign_plugin.adapters.text import FilePath, read_text, source_name
from fair_assign_plugin.adapters.vrplib.solution import parse_solution
from fair_assign_plugin.files.plan_sources import PlanSource, record_of
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord

__all__ = ["FilePath", "PlanSource", "record_of"]


def read_solution(path: FilePath) -> PlanRecord:
    name = source_name(path)
    solution = parse_solution(read_text(path), name)
    drivers = tuple(DriverRecord(route.number, (route.visits,)) for route in solution.routes)
    return PlanRecord(name=name, drivers=drivers, terms="locations", cost=solution.cost)
