"""Valhalla's questions and answers, which are the same in process and on a server."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from fair_assign_plugin.adapters.roads import polylines
from fair_assign_plugin.adapters.roads.road_engine import NoRouteError, TooLargeError
from fair_assign_plugin.adapters.roads.road_server import RoadServer, expecting_answer
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats

Ask: TypeAlias = Callable[[str, dict[str, Any]], Any]  # an action and its request -> the answer

_METRES_PER_DEGREE = 111_195
# By Valhalla's error code, and by the words of the releases that give no code in process.
_REFUSALS: tuple[tuple[int, str, type[InputError]], ...] = (
    (150, "Exceeded max locations", TooLargeError),
    (170, "unconnected regions", NoRouteError),
    (171, "No suitable edges", NoRouteError),
    (442, "No path could be found", NoRouteError),
)


class ValhallaEngine:
    """One of Valhalla's costings, such as "auto" or "bicycle"."""

    def __init__(self, ask: Ask, costing: str, name: str, block: tuple[int, int]) -> None:
        self.ask, self.costing, self.name, self.block = ask, costing, name, block

    def snap(self, points: Floats) -> Floats:
        answer = self.ask("locate", {"locations": _locations(points), "costing": self.costing})
        with expecting_answer(self.name):
            pairs = zip(points.tolist(), answer, strict=True)
            return np.array([_metres_to_road(x, y, found["edges"]) for (x, y), found in pairs])

    def table(self, sources: Floats, targets: Floats) -> Floats:
        request = {"sources": _locations(sources), "targets": _locations(targets)}
        options = {"costing": self.costing, "units": "kilometers", "verbose": False}
        answer = self.ask("sources_to_targets", request | options)
        with expecting_answer(self.name):
            cells = answer["sources_to_targets"]
            if isinstance(cells, dict):
                layers = [cells["durations"], cells["distances"]]
            else:  # an older server, which knows only the verbose form
                layers = [
                    [[cell[key] for cell in row] for row in cells] for key in ("time", "distance")
                ]
            table = np.array(layers, dtype=np.float64).reshape(2, len(sources), len(targets))
        table[1] *= 1000
        return np.where(np.isnan(table), np.inf, table)

    def legs(self, points: Floats) -> list[Floats]:
        options = {"costing": self.costing, "directions_type": "none"}
        try:
            answer = self.ask("route", {"locations": _locations(points), **options})
        except InputError as error:
            if "max distance limit" in str(error):  # on all the legs together
                raise TooLargeError(error) from error
            raise
        with expecting_answer(self.name):
            legs = answer["trip"]["legs"]
            return [polylines.decode(legs[leg]["shape"], 6) for leg in range(len(points) - 1)]


def on_server(server: RoadServer, costing: str) -> ValhallaEngine:
    """The engine of a Valhalla server."""
    name = f"Valhalla at {server.address}"

    def ask(action: str, request: dict[str, Any]) -> Any:
        answer = server.ask(f"/{action}", request)
        if "error" in answer or "http_status" in answer:
            words = server.repeat(answer.get("error") or f"HTTP {answer.get('http_status')}")
            raise refusal(name, words, answer.get("error_code"))
        return answer.get("items", answer)

    return ValhallaEngine(ask, costing, name, block=(50, 50))  # its default limit is 2,500 pairs


def is_valhalla(server: RoadServer, point: Floats) -> bool:
    """Whether the server locates a point as Valhalla does, if only to refuse it."""
    request = {"locations": _locations(point[None]), "costing": "auto"}
    answer = server.ask("/locate", request, quick=True)
    return "items" in answer or "error_code" in answer


def refusal(engine: str, words: str, code: object = None) -> InputError:
    """The error that one of Valhalla's stands for."""
    kinds = (kind for number, sign, kind in _REFUSALS if number == code or sign in words)
    return next(kinds, InputError)(f"{engine} refused a question: {words}")


def _locations(points: Floats) -> list[dict[str, float]]:
    return [{"lon": lon, "lat": lat} for lon, lat in points.tolist()]


def _metres_to_road(lon: float, lat: float, edges: list[dict[str, float]] | None) -> float:
    """Beside a cut-off road Valhalla offers a connected one, and may drive there: so the most."""
    across = math.cos(math.radians(lat))
    degrees = [
        math.hypot((edge["correlated_lon"] - lon) * across, edge["correlated_lat"] - lat)
        for edge in edges or ()
    ]
    return max(degrees, default=math.inf) * _METRES_PER_DEGREE
