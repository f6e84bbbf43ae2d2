"""VRPLIB .sol files in and out, and TSPLIB tours in."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from fair_assign_plugin.adapters.text import FilePath, quoted, read_text, source_name
from fair_assign_plugin.adapters.vrplib.document import Line, complaint, error_at, to_number
from fair_assign_plugin.adapters.vrplib.scanner import content_lines
from fair_assign_plugin.adapters.vrplib.tables import END_MARK
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.plan import Plan

_ROUTE_SIGN = re.compile(r"^([^\S\n]*route[^\S\n]*)#", re.I | re.MULTILINE)
_ROUTE_START = re.compile(r"route(?![a-z_])(?!\s+[a-z])", re.I)
_ROUTE = re.compile(r"route\s*(\d{1,9})\s*:(.*)", re.I | re.ASCII)
_COST = re.compile(r"cost(?:\s*[:=]\s*|\s+)(.*)", re.I)
_WHOLE = re.compile(r"\d{1,18}", re.ASCII)


class Route(NamedTuple):
    """One driver's visits, as locations. The driver's own depot among them is a reload."""

    number: int
    visits: tuple[int, ...]
    line: int


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The routes of a file, and the cost that it claims, in whatever units it chose."""

    routes: tuple[Route, ...]
    cost: float | None = None
    is_tour: bool = False


def read_solution(path: FilePath) -> PlanRecord:
    """A .sol file or a tour, whose visits are locations."""
    name = source_name(path)
    solution = parse_solution(read_text(path), name)
    drivers = tuple(DriverRecord(route.number, (route.visits,)) for route in solution.routes)
    return PlanRecord(
        name=name,
        drivers=drivers,
        terms="tour" if solution.is_tour else "locations",
        cost=solution.cost,
    )


def parse_solution(content: str, source: str) -> Solution:
    """The routes of a .sol text, or a TSPLIB tour as one route with all its nodes.

    Messages call the text `source`. Route numbers from 0 become numbers from 1.
    """
    lines = list(content_lines(_ROUTE_SIGN.sub(r"\1 ", content)))
    for position, line in enumerate(lines):
        if line.text.upper().rstrip(": ") == "TOUR_SECTION":
            return Solution(
                routes=(_tour(source, line.number, lines[position + 1 :]),), is_tour=True
            )
    routes: dict[int, Route] = {}
    cost = None
    for number, text in lines:
        text = text.partition("#")[0].strip()
        if _ROUTE_START.match(text):
            route = _route(source, number, text)
            if (first := routes.setdefault(route.number, route)) is not route:
                cause = f"route {route.number} is already on line {first.line}"
                raise error_at(source, number, cause)
        elif match := _COST.fullmatch(text):
            if not math.isfinite(cost := to_number(match[1])):
                raise error_at(source, number, complaint("the cost", match[1], "a number"))
        elif text[0].isdigit():
            raise _not_a_route(source, number, text)
    if not routes:
        raise error_at(source, None, "it has no routes; expected lines like Route #1: 4 2 7")
    shift = 1 if 0 in routes else 0
    return Solution(
        routes=tuple(route._replace(number=route.number + shift) for route in routes.values()),
        cost=None if cost is None else plain(cost),
    )


def solution_text(plan: Plan) -> str:
    """A plan as a .sol file: route k is the day of vehicle k, idle or not."""
    instance = plan.problem.require_instance()
    _require_own_locations(instance)
    numbers = _route_numbers(instance)
    days = dict.fromkeys(range(1, max(numbers, default=0) + 1), "")
    for number, driver, trips in zip(numbers, instance.drivers, plan.trips, strict=True):
        written = (
            "".join(f" {instance.stop(stop).location}" for stop in trip) for trip in trips if trip
        )
        days[number] = ("" if driver.loads_at is None else f" {driver.loads_at}").join(written)
    lines = (f"Route #{number}:{day}" for number, day in days.items())
    return "\n".join([*lines, f"Cost {plan.cost}", ""])


def _route_numbers(instance: Instance) -> list[int]:
    """Drivers picked from a numbered fleet keep their numbers. Any others go by position."""
    ids = [driver.id for driver in instance.drivers]
    numbers = [
        name for name in ids if isinstance(name, int) and 1 <= name <= size_limits.MAX_DRIVERS
    ]
    picked = instance.names_fleet and sorted(numbers) == ids
    return numbers if picked else list(range(1, len(ids) + 1))


def _require_own_locations(instance: Instance) -> None:
    users = Counter(instance.ticks.location.tolist())
    users.update({driver.loads_at for driver in instance.drivers})
    for kind, stops in (("request", instance.requests), ("pickup", instance.pickups)):
        for stop in stops:
            if users[stop.location] > 1:
                raise InputError(
                    f"a .sol file names requests by location, and {kind} {stop.id} shares its own "
                    "with another request or a depot; write .json instead"
                )


def _route(source: str, line: int, text: str) -> Route:
    if not (match := _ROUTE.fullmatch(text)):
        raise _not_a_route(source, line, text)
    number = int(match[1])
    words = match[2].replace(",", " ").split()
    visits = tuple(_whole(source, line, word, f"a visit of route {number}") for word in words)
    return Route(number, visits, line)


def _not_a_route(source: str, line: int, text: str) -> InputError:
    return error_at(source, line, f"found {quoted(text)}; expected a line like Route #1: 4 2 7")


def _whole(source: str, line: int, word: str, what: str) -> int:
    if not _WHOLE.fullmatch(word):
        raise error_at(source, line, complaint(what, word, "a whole number, 0 or more"))
    return int(word)


def _tour(source: str, heading: int, lines: list[Line]) -> Route:
    """A tour is a cycle of node ids. Only the instance can tell which of them are depots."""
    nodes: list[int] = []
    closed = False
    for line, word in ((number, word) for number, text in lines for word in text.split()):
        if word.upper() == "EOF":
            break
        if word == END_MARK:
            closed = True
        elif closed:
            raise error_at(source, line, "a second tour begins here; expected one")
        else:
            nodes.append(_whole(source, line, word, "a node of the tour"))
    if not nodes or 0 in nodes:
        raise error_at(source, heading, "expected a tour of node ids from 1")
    return Route(1, tuple(node - 1 for node in nodes), heading)
