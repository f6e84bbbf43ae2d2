"""An OSRM server, through its table and route services."""

from typing import Any

import numpy as np

from fair_assign_plugin.adapters.roads import polylines
from fair_assign_plugin.adapters.roads.road_engine import NoRouteError, TooLargeError
from fair_assign_plugin.adapters.roads.road_server import RoadServer, expecting_answer
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import Floats

_ERRORS: dict[str, type[InputError]] = {
    "TooBig": TooLargeError,
    "NoSegment": NoRouteError,
    "NoRoute": NoRouteError,
    "NoTable": NoRouteError,
}


class OsrmEngine:
    """The server was prepared for one kind of vehicle, whatever profile a question names."""

    block = (100, 100)  # osrm-routed's default --max-table-size

    def __init__(self, server: RoadServer) -> None:
        self.server = server
        self.name = f"OSRM at {server.address}"

    def snap(self, points: Floats) -> Floats:
        answer = self._table(points, points[:1])
        with expecting_answer(self.name):
            metres = [waypoint["distance"] for waypoint in answer["sources"]]
            return np.array(metres, dtype=np.float64).reshape(len(points))

    def table(self, sources: Floats, targets: Floats) -> Floats:
        answer = self._table(sources, targets)
        with expecting_answer(self.name):
            table = np.array([answer["durations"], answer["distances"]], dtype=np.float64)
            return np.where(np.isnan(table), np.inf, table).reshape(2, len(sources), len(targets))

    def legs(self, points: Floats) -> list[Floats]:
        # The table lets a driver turn round at a stop, so the route must too.
        options = "steps=true&overview=false&geometries=polyline6&continue_straight=false"
        answer = self._ask("route", points, options)
        with expecting_answer(self.name):
            legs = [answer["routes"][0]["legs"][leg] for leg in range(len(points) - 1)]
            return [
                np.concatenate([polylines.decode(step["geometry"], 6) for step in leg["steps"]])
                for leg in legs
            ]

    def _table(self, sources: Floats, targets: Floats) -> dict[str, Any]:
        numbers = [str(number) for number in range(len(sources) + len(targets))]
        rows, columns = ";".join(numbers[: len(sources)]), ";".join(numbers[len(sources) :])
        options = f"sources={rows}&destinations={columns}&annotations=duration,distance"
        return self._ask("table", np.concatenate([sources, targets]), options)

    def _ask(self, service: str, points: Floats, options: str) -> dict[str, Any]:
        answer = self.server.ask(f"{_path(service, points)}?{options}&generate_hints=false")
        code = str(answer.get("code", f"HTTP {answer.get('http_status', 'error')}"))
        if code == "Ok":
            return answer
        words = self.server.repeat(f"{code}, {answer.get('message', 'with no reason')}")
        # osrm-routed turns down a URL past its limit with a bare 400.
        kind = TooLargeError if answer.get("http_status") == 400 else _ERRORS.get(code, InputError)
        raise kind(f"{self.name} refused a {service}: {words}")


def is_osrm(server: RoadServer, point: Floats) -> bool:
    """Whether the server answers a small table as OSRM does, if only to refuse it."""
    answer = server.ask(_path("table", np.array([point, point])), quick=True)
    return answer.get("code") in ("Ok", *_ERRORS)


def _path(service: str, points: Floats) -> str:
    coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points.tolist())
    return f"/{service}/v1/driving/{coordinates}"
