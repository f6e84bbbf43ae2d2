"""The ways in which a plan can be invalid."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Cause: TypeAlias = Literal[
    "unknown",  # a request or driver that the problem does not have
    "repeated",
    "missing",
    "forbidden",  # the driver is not feasible for the request
    "overload",
    "extra_trip",  # a reload where there may be none
    "late",  # service starts after the request's window
    "overtime",  # the day ends after the shift, or its hours or its driving last too long
    "too_far",
    "too_many_stops",
    "no_route",  # a leg that the map says is impossible
    "order",  # a shipment split or reversed, or a delivery after a collection
    "false_cost",
]


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken rule. `driver` and `request` are positions; `amount` is by how much."""

    cause: Cause
    message: str
    driver: int | None = None
    request: int | None = None
    amount: float = 0

    def __str__(self) -> str:
        return self.message
