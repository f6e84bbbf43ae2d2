"""Holds what a plan's file claims, its cost, times, profits and settings, against what is found."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import product

from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.numbers import counted, plain, show, to_fraction
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.recorded_settings import problem_settings
from fair_assign_plugin.model.results.violation import Violation

_THOUSANDTHS = 1000
_MINUTES_IN_HOUR = 60
_BY_DRIVER = {"shares": "shares", "carry": "carry-over", "pay": "pay curves"}


def on_stated_times(plan: Plan, record: PlanRecord) -> tuple[Plan, list[str]]:
    """An answer to VROOM's input keeps its times where they can be driven, or gets a note."""
    if plan.problem.require_instance().origin is None:
        return plan, []
    from fair_assign_plugin.adapters.vroom.stated_times import with_stated_times

    return with_stated_times(plan, record)


def judge_cost(plan: Plan, record: PlanRecord) -> tuple[list[Violation], list[str]]:
    """A violation if the stated cost is false, or a note if it is true but counted otherwise."""
    if record.cost is None:
        return [], []
    if _is_vrooms_cost(plan, record.cost):
        note = f"The stated cost of {show(record.cost)} is counted as VROOM does, in whole numbers."
        return [], [note] if record.cost != plan.cost else []
    claimed, cost = Fraction(str(record.cost)), Fraction(plan.cost)
    extras = (Fraction(0), _prizes_lost(plan, record))
    for (factor, unit), prizes in product(_units(plan, record), extras):
        # A large unit must not blur the comparison: 0 is not 40 in hundreds.
        slack = min(_last_digit(record.cost), factor) / 2 + factor * _drift(plan, factor)
        if abs(claimed - factor * (cost + prizes)) <= slack:
            ways = filter(None, (unit, prizes and "with the prizes that the plan skips"))
            how = ", ".join(map(str, ways))
            return [], [f"The stated cost of {show(record.cost)} is counted {how}."] if how else []
    instance = plan.problem.require_instance()
    if instance.origin is not None and instance.straight_line:
        stated = f"The stated cost of {show(record.cost)}"
        return [], [f"{stated} cannot be checked on straight lines; give --roads."]
    rounding = instance.travel.rounding.name
    message = (
        f"The plan states a cost of {show(record.cost)}, but its trips cost {show(plan.cost)} "
        f"(rounding: {rounding})."
    )
    return [Violation(cause="false_cost", message=message, amount=abs(record.cost - plan.cost))], []


def differences(plan: Plan, record: PlanRecord) -> list[str]:
    """Where the record was made on other terms than those it is now judged by."""
    notes = [
        *_other_settings(plan, record),
        *_other_tolerance(plan, record),
        *_other_fleet(plan, record),
    ]
    if record.instance not in (None, plan.problem.name):
        notes.insert(0, f"The plan was made for {record.instance}, not for {plan.problem.name}.")
    return [*(notes or _other_profits(plan, record)), *_longer_days(plan, record)]


def _is_vrooms_cost(plan: Plan, claimed: float) -> bool:
    if plan.problem.require_instance().origin is None:
        return False
    from fair_assign_plugin.adapters.vroom.route_costs import rounded_cost

    rounded = rounded_cost(plan)
    return rounded is not None and abs(claimed - rounded[0]) <= rounded[1]


def _units(plan: Plan, record: PlanRecord) -> Iterator[tuple[Fraction, str]]:
    """Solvers that work in integers print a `.sol` cost in tenths or thousandths of a unit.

    The mixed-fleet sets do the opposite: their vehicle costs are 100 times the published ones.
    """
    instance = plan.problem.require_instance()
    yield Fraction(1), ""
    if record.terms == "locations":
        steps = instance.travel.rounding.steps or _THOUSANDTHS
        yield Fraction(steps), f"in units of 1/{steps}"
        if any(driver.unit_cost != 1 for driver in instance.drivers):
            yield Fraction(1, 100), "in units of 100"


def _prizes_lost(plan: Plan, record: PlanRecord) -> Fraction:
    """What prize-collecting solvers add to the cost in a `.sol`."""
    if record.terms != "locations":
        return Fraction(0)
    served = {request for bundle in plan.bundles for request in bundle}
    requests = enumerate(plan.problem.require_instance().requests)
    skipped = (request.value or 0 for position, request in requests if position not in served)
    return sum((to_fraction(prize, "a prize") for prize in skipped), Fraction(0))


def _last_digit(number: float) -> Fraction:
    exponent = int(Decimal(str(plain(number))).as_tuple().exponent)
    return Fraction(10) ** exponent


def _drift(plan: Plan, factor: Fraction) -> Fraction:
    """How far honest arithmetic can stray: floats, and legs rounded to thousandths."""
    instance = plan.problem.require_instance()
    drift = Fraction(plan.cost) / 10**8
    if factor == _THOUSANDTHS and not instance.travel.rounding.steps:
        for vehicle, trips in zip(instance.drivers, plan.trips, strict=True):
            legs = sum(len(trip) + 1 for trip in trips)
            drift += Fraction(vehicle.unit_cost) * legs / (2 * _THOUSANDTHS)
    return drift


def _other_settings(plan: Plan, record: PlanRecord) -> Iterator[str]:
    ours = {**problem_settings(plan.problem), "fairness": plan.fairness}
    theirs = dict(record.settings)
    if record.fairness not in (None, "none"):
        theirs["fairness"] = record.fairness
    for key, now in ours.items():
        then = theirs.get(key, now)
        if then == now:
            continue
        if key in _BY_DRIVER:
            made = "without" if then is None else "with" if now is None else "with other"
            yield (
                f"The plan was made {made} {_BY_DRIVER[key]}"
                f"{'' if then and now else ', unlike here'}. Only this run's --{key} counts."
            )
            if key == "carry" and now and _was_rota(plan, record):
                yield "If it was made with --drivers needed, add that here: it credits days off."
        else:
            yield (
                f"The plan was made with {_option(key, then)}, but is judged here with "
                f"{_option(key, now)}. Only this run's options count."
            )


def _was_rota(plan: Plan, record: PlanRecord) -> bool:
    """Whether credits for days off, which this run does not give, may explain another carry."""
    problem = plan.problem
    has_day_off = any(not all(day.values()) for day in problem.ledger.days.values())
    was_excused = record.settings.get("absence") == "excuse"
    return has_day_off and was_excused and not problem.require_instance().drivers_needed


def _other_tolerance(plan: Plan, record: PlanRecord) -> Iterator[str]:
    if not plan.fair_enough and not plan.tolerance and record.settings.get("tolerance"):
        yield "The plan was made with --tolerance, unlike here. Only this run's options count."


def _option(key: str, value: object) -> str:
    if key == "reloads":
        return "--reloads" if value else "--no-reloads"
    if key == "profit" and value in ("values", "function"):
        return "a table of values as --profit" if value == "values" else "a profit function"
    return f"--{key} {value}"


def _other_fleet(plan: Plan, record: PlanRecord) -> Iterator[str]:
    idle = sum(not bundle for bundle in plan.bundles) - len(plan.off_duty)
    unlisted = min(idle, plan.problem.num_drivers - len(record.drivers))
    if unlisted > 0:
        yield (
            f"The plan leaves out {unlisted:,} of the fleet's "
            f"{counted(plan.problem.num_drivers, 'driver')}, who count as idle. "
            "To judge it among fewer, use --drivers or --roster. "
            "With --drivers needed, they are off duty."
        )


def _other_profits(plan: Plan, record: PlanRecord) -> Iterator[str]:
    found = dict(zip(map(str, plan.problem.driver_ids), plan.profits, strict=True))
    for listed in record.drivers:
        profit = found.get(str(listed.id))
        if (
            listed.profit is not None
            and profit is not None
            and plain(listed.profit) != plain(profit)
        ):
            yield (
                f"The plan states other profits than are found here: driver {listed.id} earns "
                f"{show(profit)}, not {show(listed.profit)}. Only the profits found count."
            )
            return


def _longer_days(plan: Plan, record: PlanRecord) -> Iterator[str]:
    """Where the record's own timetable keeps drivers out a minute or more beyond what counts."""
    instance = plan.problem.require_instance()
    if plan.problem.profit_name != "hours" or not instance.hour or instance.straight_line:
        return
    found = dict(zip(map(str, plan.problem.driver_ids), plan.schedules, strict=True))
    longer = [
        (listed.hours - day.hours, listed.hours, day.hours, str(listed.id))
        for listed in record.drivers
        if listed.hours is not None and (day := found.get(str(listed.id))) and not day.violations
        if listed.hours - day.hours >= instance.hour / _MINUTES_IN_HOUR
    ]
    if longer:
        _, stated, needed, driver = max(longer)
        yield (
            f"The plan's own times make {counted(len(longer), 'day')} longer than is judged here: "
            f"driver {driver} works {instance.show_duration(stated)} by them, and "
            f"{instance.show_duration(needed)} with the best departure, windows and breaks."
        )
