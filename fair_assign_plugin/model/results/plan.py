"""The results of the two stages."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from fair_assign_plugin.model.given.ledger import Ledger, new_key
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import plain, show
from fair_assign_plugin.model.results.certificate import Certificate
from fair_assign_plugin.model.results.schedule import Schedule, Trips, schedule
from fair_assign_plugin.model.results.violation import Violation


@dataclass(frozen=True, kw_only=True)
class Run:
    """How a result came about. `seconds` leaves out start-up and compilation.

    `unrouted` drivers kept the first stage's order, because time ran out before their turn.
    """

    method: str = "given"
    router: str | None = None
    seed: int = 0
    threads: int = 1
    time_limit: float | None = None
    iteration_limit: int | None = None
    iterations: int = 0
    seconds: float = 0
    interrupted: bool = False
    unrouted: int = 0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Result:
    """What an assignment and a plan have in common.

    Attributes
    ----------
    fairness
        The notion asked for. Under "none", the certificate reports on the problem's default.
    keep_limits, max_price
        As asked. The tolerance asked is the certificate's.
    left_out
        The requests that were dropped to keep the limits, each with the reason.
    off_duty
        The positions of the drivers who have the day off. They have no requests, and are
        compared with nobody.
    unfair
        The cheapest plan found with no fairness, where the run looked for one.
    """

    problem: Problem
    fairness: str
    certificate: Certificate
    run: Run = Run()
    keep_limits: bool = False
    max_price: float | None = None
    left_out: Mapping[int, str] = field(default_factory=dict)
    off_duty: tuple[int, ...] = ()
    unfair: "Plan | None" = None

    @property
    def tolerance(self) -> Fraction:
        """The gap that was allowed, in the profit's unit."""
        return self.certificate.tolerance

    @cached_property
    def unassigned(self) -> Mapping[int, str]:
        """The requests that nobody can serve and those left out, each with the reason."""
        return dict(sorted({**self.problem.unservable, **self.left_out}.items()))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Assignment(_Result):
    """Who serves what: a bundle of request positions per driver.

    Attributes
    ----------
    trips
        By driver, the order of stops that the first stage had in mind, if it had one.
    """

    bundles: tuple[tuple[int, ...], ...]
    trips: tuple[Trips, ...] | None = None

    @cached_property
    def profits(self) -> tuple[Fraction, ...]:
        """What each driver earns."""
        if self.problem.measures_days and self.trips is not None:
            return tuple(self.problem.earned(*driven) for driven in enumerate(self.trips))
        return tuple(self.problem.profit(*owned) for owned in enumerate(self.bundles))

    def __repr__(self) -> str:
        return f"<Assignment for {self.problem.name}: {self.certificate}>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(_Result):
    """Who drives where: for each driver, trips of stop positions in driving order.

    A request's own stop has the request's position. Pickups are numbered after them.

    Attributes
    ----------
    padding
        What a better order would still take off the days, in the profit's unit. Only hours and
        distance driven can be padded.
    notes
        What a reader of the plan should know. Every output shows them.
    advice
        What would help, where the plan is not `as_asked`.
    day
        The key of this plan's earnings in a ledger. A repaired plan keeps it.
    stated_days
        By driver and trips, the days of an audited plan that keep the times of its source. Their
        `hours` and `waiting` are still the least that this order of stops allows.
    """

    trips: tuple[Trips, ...]
    padding: Fraction = Fraction(0)
    notes: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    day: str = field(default_factory=new_key)
    stated_days: Mapping[tuple[int, Trips], Schedule] = field(default_factory=dict)

    @cached_property
    def bundles(self) -> tuple[tuple[int, ...], ...]:
        """Each driver's requests, in the order of their own stops."""
        return bundles_of(self.trips, self.problem.num_requests)

    @cached_property
    def profits(self) -> tuple[Fraction, ...]:
        """What each driver earns."""
        return tuple(self.problem.earned(*driven) for driven in enumerate(self.trips))

    @cached_property
    def schedules(self) -> tuple[Schedule, ...]:
        """Each driver's distance, cost, loads and times."""
        instance = self.problem.require_instance()
        stated = self.stated_days
        return tuple(
            stated[driven] if stated and driven in stated else schedule(instance, *driven)
            for driven in enumerate(self.trips)
        )

    @cached_property
    def cost(self) -> float:
        """Fixed costs of the vehicles used, plus the costs of their distance and time."""
        return plain(sum(day.cost for day in self.schedules))

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """Every rule that the plan breaks, fairness aside."""
        broken = (violation for day in self.schedules for violation in day.violations)
        return (*self.certificate.violations, *broken)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def serves_nothing(self) -> bool:
        """Whether there are requests and none is served. Such a plan is not called fair."""
        return self.certificate.serves_nothing

    @property
    def fair_enough(self) -> bool:
        """Whether the gap is one that was allowed. A price limit alone allows any."""
        if self.fairness == "none" or (self.max_price is not None and not self.tolerance):
            return True
        return self.certificate.within_tolerance

    @property
    def as_asked(self) -> bool:
        """Whether nothing had to give: no limit, no request that can be served, and no fairness."""
        return self.valid and self.fair_enough and not (self.left_out or self.serves_nothing)

    @property
    def ledger(self) -> Ledger:
        """All earnings up to and including this plan's: the next day's `carry`."""
        return self.problem.ledger_after(self.day, self.profits)

    def __repr__(self) -> str:
        validity = "" if self.valid else f" Breaks {len(self.violations)} rules."
        return (
            f"<Plan for {self.problem.name}, cost {show(self.cost)}. {self.certificate}{validity}>"
        )


def bundles_of(
    trips: Sequence[Trips], num_requests: int = sys.maxsize
) -> tuple[tuple[int, ...], ...]:
    """Each driver's stops in driving order; given `num_requests`, without the pickups."""
    return tuple(
        tuple(stop for trip in day for stop in trip if stop < num_requests) for day in trips
    )
