"""What an audit found."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.measures import DAY_MEASURES
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.certificate import Certificate, Pair, notion_title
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
        By notion, for each that is defined for the problem. Under shares, carry-over, hours or
        distance driven, the envy notions are not.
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
        """Whether the plan is valid and within the tolerance of the notion asked, if any was."""
        return self.valid and self.plan.fair_enough and not self.plan.serves_nothing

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
        instance, amount = problem.require_instance(), problem.show_profit
        name = instance.drivers[driver].name
        who = f"Driver {problem.driver_ids[driver]}" + (f" ({name})" if name else "")
        trips, profit, day = plan.trips[driver], plan.profits[driver], plan.schedules[driver]
        deeds = [
            f"serve {counted(len(plan.bundles[driver]), 'request')} in "
            f"{counted(len(trips), 'trip')}",
            f"drive {instance.show_distance(day.distance)}",
        ]
        if instance.hour or instance.timed or problem.profit_name == "hours":
            deeds.append(f"work {instance.show_duration(day.hours)}")
        if problem.unit.name not in (*DAY_MEASURES, "stops"):
            deeds.append(f"earn {amount(profit)}")
        label = problem.profit_label
        measure = (
            f" (profit: {label})" if label == problem.profit_name else f". The profit is {label}"
        )
        yield f"{who}: you {', '.join(deeds[:-1])} and {deeds[-1]}{measure}."
        for number, trip in enumerate(trips, 1):
            yield f"Trip {number}: {', '.join(str(instance.stop_ids[stop]) for stop in trip)}."
        total = problem.carry[driver] + profit
        if problem.weighted and any(problem.carry):
            earlier = amount(problem.carry[driver])
            yield f"With {earlier} from earlier days, you have {amount(total)}."
        if (part := problem.shares[driver] / max(problem.shares)) < 1:
            yield (
                f"Your share is {show(100 * part, 1)}% of the largest, "
                f"at which your {amount(total)} would be {amount(total / part)}."
            )
        yield (
            f"You could serve {int(problem.feasible[driver].sum()):,} "
            f"of {counted(problem.num_requests, 'request')}."
        )

    def _comparisons(self, driver: int) -> Iterator[str]:
        certificate, problem = self.plan.certificate, self.plan.problem
        if driver in self.plan.off_duty:
            yield "You have the day off."
            return
        others = [other for other in range(problem.num_drivers) if other != driver]
        pairs = sorted((certificate.pair(driver, other) for other in others), key=_margin)
        short = [pair for pair in pairs if not pair.holds]
        notion = notion_title(certificate.notion)
        if short:
            yield (
                f"The plan is not fair to you ({notion}): you stay short against "
                f"{counted(len(short), 'driver')}, even with any one of their requests left out."
            )
            gap = short[0].shortfall * (max(problem.shares) if problem.weighted else 1)
            if gap <= certificate.tolerance:
                allowed = problem.show_profit(certificate.tolerance)
                yield f"That is within the tolerance of {allowed}."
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
        plan, certificate = self.plan, self.plan.certificate
        claims = ["is valid" if self.valid else f"breaks {counted(len(self.violations), 'rule')}"]
        notion, gap = notion_title(plan.fairness), plan.problem.show_profit(certificate.gap)
        if plan.serves_nothing:
            claims.append("serves nothing")
        elif certificate.tolerance and not certificate.fair and plan.fairness != "none":
            allowed = plan.problem.show_profit(certificate.tolerance)
            side = "within" if certificate.within_tolerance else "past"
            claims.append(f"has a gap of {gap} ({notion}), {side} the tolerance of {allowed}")
        elif plan.fairness != "none":
            claims.append(f"is {'' if certificate.fair else 'not '}fair ({notion})")
        link = " and " if self.valid == (plan.fair_enough and not plan.serves_nothing) else ", but "
        verdict = f"{'Passed' if self.passed else 'Failed'}: the plan {link.join(claims)}."
        return f"{verdict} {certificate.caveat}" if certificate.caveat else verdict

    def __repr__(self) -> str:
        return f"<Audit for {self.plan.problem.name}. {self}>"


def _margin(pair: Pair) -> tuple[bool, float]:
    """Orders pairs from the widest shortfall to the safest claim."""
    return pair.removed is None, float(pair.own - pair.reduced)
