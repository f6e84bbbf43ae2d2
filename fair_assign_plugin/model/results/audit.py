"""What an audit found."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.certificate import Certificate, Pair
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.violation import Violation

_COMPARISONS_EXPLAINED = 5


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Audit:
    """The verdict on a given plan. It is true if the plan passed.

    Attributes
    ----------
    plan
        The given plan, re-priced, and certified for the notion asked.
    certificates
        By notion. The envy notions are absent under shares or carry-over.
    violations
        The plan's own, and those of its file: unknown names and a false cost.
    claimed_cost
        The cost that the file states, in the file's units.
    notes
        How the file was understood, and where it records other settings than the audit's.
    """

    plan: Plan
    certificates: Mapping[str, Certificate]
    violations: tuple[Violation, ...]
    claimed_cost: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def passed(self) -> bool:
        """Whether the plan is valid and meets the notion asked, if any was."""
        return self.valid and (self.plan.fairness == "none" or self.plan.certificate.fair)

    def explain(self, driver: int) -> str:
        """An account of the plan for the driver at this position, a line per statement."""
        count = self.plan.problem.num_drivers
        if not isinstance(driver, int) or not 0 <= driver < count:
            raise InputError(f"driver is {driver!r}; drivers are positions from 0 to {count - 1}")
        broken = (str(violation) for violation in self.violations if violation.driver == driver)
        statements = (*self._day(driver), *broken, *self._comparisons(driver))
        # A name may hold a line break.
        return "\n".join(" ".join(statement.splitlines()) for statement in statements)

    def _day(self, driver: int) -> Iterator[str]:
        plan, problem = self.plan, self.plan.problem
        name = problem.require_instance().drivers[driver].name
        who = f"Driver {problem.driver_ids[driver]}" + (f" ({name})" if name else "")
        trips, profit = plan.trips[driver], plan.profits[driver]
        yield (
            f"{who}: you serve {counted(len(plan.bundles[driver]), 'request')} in "
            f"{counted(len(trips), 'trip')}, drive {show(plan.schedules[driver].distance)} "
            f"and earn {show(profit)} (profit: {problem.profit_name})."
        )
        for number, trip in enumerate(trips, 1):
            yield f"Trip {number}: {', '.join(str(problem.request_ids[stop]) for stop in trip)}."
        if problem.weighted:
            yield (
                f"With {show(problem.carry[driver])} from earlier days and a share of "
                f"{show(problem.shares[driver])}, you stand at "
                f"{show(problem.standing(driver, profit))}."
            )
        yield (
            f"You could serve {int(problem.feasible[driver].sum()):,} "
            f"of {counted(problem.num_requests, 'request')}."
        )

    def _comparisons(self, driver: int) -> Iterator[str]:
        certificate = self.plan.certificate
        others = [other for other in range(self.plan.problem.num_drivers) if other != driver]
        pairs = sorted((certificate.pair(driver, other) for other in others), key=_margin)
        short = [pair for pair in pairs if not pair.holds]
        notion = certificate.notion.upper()
        if short:
            yield (
                f"The plan is not fair to you ({notion}): you stay short against "
                f"{counted(len(short), 'driver')}, even with any one of their requests left out."
            )
        else:
            yield f"The plan is fair to you ({notion}): nobody is ahead by more than one request."
        shown = (short or pairs)[:_COMPARISONS_EXPLAINED]
        if shown:
            yield "The widest gaps:" if short else "The closest comparisons:"
        yield from (f"  {pair}" for pair in shown)
        if ahead := sum(not certificate.pair(other, driver).holds for other in others):
            yield f"Your own bundle leaves {counted(ahead, 'driver')} short."

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        notion = self.plan.fairness.upper()
        claims = ["is valid" if self.valid else f"breaks {counted(len(self.violations), 'rule')}"]
        if self.plan.fairness != "none":
            claims.append(f"is {'' if self.plan.certificate.fair else 'not '}fair ({notion})")
        link = " and " if self.valid == self.plan.certificate.fair else ", but "
        return f"{'Passed' if self.passed else 'Failed'}: the plan {link.join(claims)}."

    def __repr__(self) -> str:
        return f"<Audit for {self.plan.problem.name}. {self}>"


def _margin(pair: Pair) -> tuple[bool, float]:
    """Orders pairs from the widest shortfall to the safest claim."""
    return pair.removed is None, float(pair.own - pair.reduced)
