"""A plan as its source gives it, before it is matched with a problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Id
from fair_assign_plugin.model.given.ledger import Ledger


class StatedStep(NamedTuple):
    """When a source says that the day's start, a stop, a break or the end is reached and begun."""

    arrival: int
    start: int
    break_id: Id | None = None


class DriverRecord(NamedTuple):
    """One driver's trips, as a source gives them, and the profit and times that it states."""

    id: Id
    trips: tuple[tuple[Id, ...], ...]
    profit: Fraction | None = None
    hours: float | None = None
    steps: tuple[StatedStep, ...] = ()

    @property
    def busy(self) -> bool:
        return any(self.trips)


@dataclass(frozen=True, kw_only=True)
class PlanRecord:
    """A plan that is not yet matched with a problem.

    Attributes
    ----------
    name
        What messages call the source.
    terms
        What the trips hold. With "locations", each id is the number of a route in a `.sol` file.
        A "tour" is all routes in one list of locations, which `split_tour` cuts at the depots.
    ledger
        The earnings that the plan carried from earlier days.
    left_out
        The ids of the requests that it says were dropped to keep the limits, with the reasons.
    off_duty
        The ids of the drivers who it says have the day off.
    """

    name: str
    drivers: tuple[DriverRecord, ...]
    terms: Literal["ids", "locations", "positions", "tour"] = "ids"
    instance: str | None = None
    fairness: str | None = None
    cost: float | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    day: str | None = None
    ledger: Ledger = field(default_factory=Ledger)
    left_out: Mapping[Id, str] = field(default_factory=dict)
    off_duty: tuple[Id, ...] = ()

    def earnings(self) -> Ledger:
        """All earnings up to and including this plan's."""
        if self.day is None:
            raise InputError(f"{self.name} records no earnings; carry a .json plan")
        today = {}
        for driver in self.drivers:
            if driver.profit is None:
                raise InputError(f'{self.name}: driver {driver.id} has no "profit" to carry')
            today[str(driver.id)] = driver.profit
        return self.ledger.plus(self.day, today)
