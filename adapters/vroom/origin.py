"""What is kept of VROOM's input for the answer, and how its tasks are named here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fair_assign_plugin.model.given.fleet import Id

CERTIFICATE_KEY = "fair_assign"  # the one key that our output adds to VROOM's


@dataclass(frozen=True, kw_only=True, eq=False)
class Origin:
    """The `Instance.origin` of VROOM's input.

    Attributes
    ----------
    stops
        By stop id, the keys that its step repeats from the input.
    vehicles
        By driver id, the same for "start", "end" and each "break N".
    timed
        Whether the input has a window or a break. VROOM then rounds costs in another way.
    """

    stops: Mapping[Id, Mapping[str, Any]]
    vehicles: Mapping[Id, Mapping[str, Mapping[str, Any]]]
    timed: bool


def stop_id(kind: str, number: int) -> Id:
    """A job keeps its number. A pickup and a delivery may share it, so they say what they are."""
    return number if kind == "job" else f"{kind} {number}"
