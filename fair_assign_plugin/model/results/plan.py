"""The results of the two stages."""

from collections.abc import Mapping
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
class Assignment:
    """Who serves what: a bundle of request positions per driver.

    Attributes
    ----------
    fairness
        The notion asked for. Under "none", the certificate reports on FEQ1.
    trips
        By driver, the order that the first stage had in mind, if it had one.
    """

    problem: Problem
    bundles: tuple[tuple[int, ...], ...]
    fairness: str
    certificate: Certificate
    trips: tuple[Trips, ...] | None = None
    run: Run = Run()

    @cached_property
    def profits(self) -> tuple[Fraction, ...]:
        """What each driver earns."""
        return tuple(self.problem.profit(*owned) for owned in enumerate(self.bundles))

    @property
    def unassigned(self) -> Mapping[int, str]:
        """The requests that nobody can serve, each with the reason."""
        return self.problem.unservable

    def __repr__(self) -> str:
        return f"<Assignment for {self.problem.name}: {self.certificate}>"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan:
    """Who drives where: for each driver, trips of request positions in driving order.

    Attributes
    ----------
    fairness
        The notion asked for. Under "none", the certificate reports on FEQ1.
    advice
        What would help, where the plan breaks a limit.
    day
        The key of this plan's earnings in a ledger. A repaired plan keeps it.
    """

    problem: Problem
    trips: tuple[Trips, ...]
    fairness: str
    certificate: Certificate
    run: Run = Run()
    advice: tuple[str, ...] = ()
    day: str = field(default_factory=new_key)

    @cached_property
    def bundles(self) -> tuple[tuple[int, ...], ...]:
        """Each driver's requests, in driving order."""
        return bundles_of(self.trips)

    @cached_property
    def profits(self) -> tuple[Fraction, ...]:
        """What each driver earns."""
        return tuple(self.problem.profit(d, set(bundle)) for d, bundle in enumerate(self.bundles))

    @cached_property
    def schedules(self) -> tuple[Schedule, ...]:
        """Each driver's distance, cost, loads and times."""
        instance = self.problem.require_instance()
        return tuple(schedule(instance, *driven) for driven in enumerate(self.trips))

    @cached_property
    def cost(self) -> float:
        """Fixed costs of the vehicles used, plus unit cost × distance."""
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
    def unassigned(self) -> Mapping[int, str]:
        """The requests that nobody can serve, each with the reason."""
        return self.problem.unservable

    @property
    def ledger(self) -> Ledger:
        """All earnings up to and including this plan's: the next day's `carry`."""
        ids = map(str, self.problem.driver_ids)
        return self.problem.ledger.plus(self.day, dict(zip(ids, self.profits, strict=True)))

    def __repr__(self) -> str:
        validity = "" if self.valid else f" Breaks {len(self.violations)} rules."
        return (
            f"<Plan for {self.problem.name}, cost {show(self.cost)}. {self.certificate}{validity}>"
        )


def bundles_of(trips: tuple[Trips, ...]) -> tuple[tuple[int, ...], ...]:
    """Each driver's requests, in driving order."""
    return tuple(tuple(request for trip in day for request in trip) for day in trips)
