"""VROOM's jobs and shipments as requests."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fair_assign_plugin.adapters.vroom.input_places import Places
from fair_assign_plugin.adapters.vroom.json_fields import LARGEST, Field
from fair_assign_plugin.adapters.vroom.origin import stop_id
from fair_assign_plugin.model import size_limits
from fair_assign_plugin.model.given.fleet import Id, Request, Stop, Window
from fair_assign_plugin.model.given.rows import Rows, group

MAX_PRIORITY = 100


class Tasks:
    """The requests, jobs first, with who may serve them.

    Attributes
    ----------
    names
        By stop id, how the output names the stop: its type, id, description and place.
    needs
        By request id, its skills in words.
    """

    def __init__(self, document: Field, places: Places, dimensions: int) -> None:
        self._places, self._dimensions = places, dimensions
        vehicles = list(document["vehicles"].entries())
        self._skills_of = [_skills(vehicle) for vehicle in vehicles]
        self._kinds = {
            (vehicle["type"].text(), skills)
            for vehicle, skills in zip(vehicles, self._skills_of, strict=True)
        }
        self._asked: list[frozenset[int]] = []
        self.names: dict[Id, dict[str, Any]] = {}
        self.needs: dict[Id, str] = {}
        self.requests = (
            *map(self._job, document["jobs"].entries()),
            *map(self._shipment, document["shipments"].entries()),
        )

    def allowed(self) -> Rows | None:
        """A vehicle may serve a request if it has all of its skills."""
        if not any(self._asked):
            return None
        row_of, owners = group(self._skills_of)
        column_of, askers = group(self._asked)
        cells = len(owners) * len(self._asked)
        size_limits.require_within(cells, size_limits.MAX_TABLE_CELLS, "skill sets × tasks")
        table = [[self._asked[j] <= self._skills_of[v] for j in askers] for v in owners]
        return Rows.of(np.array(table)[:, column_of], row_of)

    def _job(self, job: Field) -> Request:
        # The deprecated "amount" is a delivery, and counts only where the newer keys are absent.
        delivery = job["delivery"] if job["delivery"] or job["pickup"] else job["amount"]
        collection = read_amounts(job["pickup"], self._dimensions)
        return self._request(
            job,
            demand=read_amounts(delivery, self._dimensions),
            collection=collection if any(collection) else (),
            **self._stop(job, "job", _skills(job)),
        )

    def _shipment(self, shipment: Field) -> Request:
        skills = _skills(shipment)
        return self._request(
            shipment,
            demand=read_amounts(shipment["amount"], self._dimensions),
            pickup=Stop(**self._stop(shipment["pickup"], "pickup", skills)),
            **self._stop(shipment["delivery"], "delivery", skills),
        )

    def _request(self, task: Field, **fields: Any) -> Request:
        self._asked.append(skills := _skills(task))
        if skills:
            listed = ", ".join(map(str, sorted(skills)))
            self.needs[fields["id"]] = f"the skill{'s' * (len(skills) > 1)} {listed}"
        return Request(priority=task["priority"].whole(0, most=MAX_PRIORITY), **fields)

    def _stop(self, task: Field, kind: str, skills: frozenset[int]) -> dict[str, Any]:
        if not task:
            raise task.unexpected("an object")
        if (name := stop_id(kind, task.id())) in self.names:
            raise task["id"].error(f"is {task.id()}, like that of another {kind}")
        location, place = self._places.add(task, "location")
        description = task["description"].text()
        described = {"description": description} if description else {}
        self.names[name] = {"type": kind, **described, **place, "id": task.id()}
        return {
            "id": name,
            "name": description,
            "location": location,
            "setup": self._time(task, "setup", skills),
            "service": self._time(task, "service", skills),
            "windows": read_windows(task["time_windows"]),
        }

    def _time(self, task: Field, key: str, skills: frozenset[int]) -> int:
        """A time by type of vehicle is taken where all that could serve the task agree on it."""
        usual, by_type = task[key].whole(0), task[f"{key}_per_type"]
        if not by_type:
            return usual
        times = {by_type[kind].whole(usual) for kind, owned in self._kinds if skills <= owned}
        if len(times) > 1:
            raise by_type.error(
                f"is not supported: a task must take the same {key} time with every vehicle "
                "that can serve it"
            )
        return min(times, default=usual)


def read_amounts(field: Field, dimensions: int, *, required: bool = False) -> tuple[int, ...]:
    """Zeros if the field is absent and not `required`."""
    if not (field or required):
        return (0,) * dimensions
    if field.count() != dimensions:
        found = f"has {field.count()} entries" if field else "is missing"
        raise field.error(f"{found}, but vehicles[0].capacity has {dimensions}")
    return tuple(amount.whole() for amount in field.entries())


def read_window(field: Field) -> Window:
    opens, closes = (end.whole() for end in field.pair("[start, end] in seconds"))
    if field.count() > 2:
        raise field.error(f"has {field.count()} entries, but a window is only [start, end]")
    if closes < opens:
        raise field.error(f"ends at {closes}, before it starts at {opens}")
    return opens, closes if closes < LARGEST else np.inf


def read_windows(field: Field) -> tuple[Window, ...]:
    if field and not field.count():
        raise field.error("is empty; leave it out to allow any time")
    size_limits.require_within(field.count(), size_limits.MAX_WINDOWS, f"windows in {field.path}")
    return tuple(map(read_window, field.entries()))


def has_windows(document: Field) -> bool:
    """Whether VROOM would keep time: it does where there is any window or break."""
    shipments: Sequence[Field] = list(document["shipments"].entries())
    tasks = [
        *document["jobs"].entries(),
        *(s[k] for s in shipments for k in ("pickup", "delivery")),
    ]
    vehicles = list(document["vehicles"].entries())
    windows = [window for task in tasks for window in task["time_windows"].entries()]
    windows += [vehicle["time_window"] for vehicle in vehicles if vehicle["time_window"]]
    return any(vehicle["breaks"].count() for vehicle in vehicles) or any(
        read_window(window) != (0, np.inf) for window in windows
    )


def _skills(item: Field) -> frozenset[int]:
    return frozenset(skill.whole() for skill in item["skills"].entries())
