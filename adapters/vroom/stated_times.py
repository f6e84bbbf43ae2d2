"""Keeps the times that an answer states, where they can be driven.

VROOM finishes a route as early as it can, with each break where its search left it. That timetable
need not be the one with the fewest hours, and does not follow from the order of the stops.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fair_assign_plugin.adapters.vroom.input_vehicles import HUNDREDTHS
from fair_assign_plugin.adapters.vroom.origin import Origin
from fair_assign_plugin.adapters.vroom.route_steps import hundredths, route_steps
from fair_assign_plugin.model.given.fleet import Driver, Window
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.plan_record import PlanRecord, StatedStep
from fair_assign_plugin.model.given.ticks import divided
from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import BreakTaken, Schedule, Visit

_KEPT = (
    "The times are the given plan's own. Hours and waiting are the least that each order of stops "
    "allows; repair gives the times for them."
)


class _Moment(NamedTuple):
    """A step in hundredths of a second, with the day's driving up to it."""

    arrival: int
    start: int
    driving: int


class _NotDrivableError(Exception):
    """Its message says which stated time is wrong."""


def with_stated_times(plan: Plan, record: PlanRecord) -> tuple[Plan, list[str]]:
    """The plan on the record's timetable, and a note if some of it cannot be driven.

    Hours, costs and the certificate stay as they are. A day that breaks a limit keeps our times.
    """
    instance = plan.problem.require_instance()
    if not isinstance(origin := instance.origin, Origin):
        return plan, []
    stated = {str(listed.id): listed.steps for listed in record.drivers}
    kept, wrong = {}, []
    for driver, (vehicle, day) in enumerate(zip(instance.drivers, plan.schedules, strict=True)):
        steps = stated.get(str(vehicle.id), ())
        stops = sum(step.break_id is None for step in steps[1:-1])
        if stops and stops == len(day.visits) and not day.violations:
            try:
                kept[driver, plan.trips[driver]] = _as_stated(instance, origin, driver, day, steps)
            except _NotDrivableError as error:
                wrong.append(f"driver {vehicle.id} {error}")
    notes = plan.notes
    if any(day is not plan.schedules[driver] for (driver, _), day in kept.items()):
        notes += (_KEPT,)
    plan = replace(plan, stated_days=kept, notes=notes)
    if not wrong or instance.straight_line:
        return plan, []
    days = counted(len(wrong), "day")
    return plan, [f"The stated times of {days} do not fit the input, and are replaced: {wrong[0]}."]


def _as_stated(
    instance: Instance, origin: Origin, driver: int, day: Schedule, steps: Sequence[StatedStep]
) -> Schedule:
    own = (
        StatedStep(
            step["arrival"],
            step["arrival"] + step["waiting_time"],
            step["id"] if step["type"] == "break" else None,
        )
        for step in route_steps(instance, origin, driver, day)
    )
    if tuple(own) == tuple(steps):
        return day
    vehicle = instance.drivers[driver]
    if [s.break_id for s in steps if s.break_id is not None] != [r.id for r in vehicle.breaks]:
        raise _NotDrivableError("does not take each break once, in order")
    # Stated times are cut to seconds. The arrivals tell what was cut from the departure.
    departure = hundredths(steps[0].start)
    cuts = (
        hundredths(step.arrival) - moment.arrival
        for step, moment in zip(steps, _drive(vehicle, day, steps, departure), strict=True)
    )
    departure += max((cut for cut in cuts if cut < HUNDREDTHS), default=0)
    moments = list(_drive(vehicle, day, steps, departure))
    for step, moment, (name, windows) in zip(
        steps, moments, _rules(instance, vehicle, day, steps), strict=True
    ):
        if (arrival := moment.arrival // HUNDREDTHS) != step.arrival:
            raise _NotDrivableError(f"reaches {name} at {arrival}, not at {step.arrival}")
        if not any(opens <= moment.start / HUNDREDTHS <= closes for opens, closes in windows):
            raise _NotDrivableError(f"is at {name} at {step.start}, outside its time window")
    return _retimed(vehicle, day, steps, moments)


def _drive(
    vehicle: Driver, day: Schedule, steps: Sequence[StatedStep], departure: int
) -> Iterator[_Moment]:
    """Drive on as soon as possible, and wait only where a step says so."""
    yield _Moment(departure, departure, 0)
    legs = [(hundredths(v.driving), hundredths(v.departure - v.start)) for v in day.visits]
    legs.append((hundredths(day.driving), 0))
    now, driven, reached, breaks = departure, 0, 0, iter(vehicle.breaks)
    for step in steps[1:]:
        driven_by_stop, busy = legs[reached]
        stretch = driven_by_stop - driven
        if step.break_id is None:
            reached += 1
        else:
            stretch = min(stretch, max(hundredths(step.start) - now, 0))
            busy = hundredths(next(breaks).length)
        driven += stretch
        arrival = now + stretch
        start = max(arrival, hundredths(step.start)) if step.start > step.arrival else arrival
        yield _Moment(arrival, start, driven)
        now = start + busy


def _rules(
    instance: Instance, vehicle: Driver, day: Schedule, steps: Sequence[StatedStep]
) -> Iterator[tuple[str, Sequence[Window]]]:
    """By step, what messages call it, and when it may start."""
    shift = [(vehicle.earliest, vehicle.latest)]
    stops, breaks = (instance.stop(visit.stop) for visit in day.visits), iter(vehicle.breaks)
    yield "the start", shift
    for step in steps[1:-1]:
        if step.break_id is None:
            stop = next(stops)
            name = f"job {stop.id}" if isinstance(stop.id, int) else stop.id
            yield name, stop.windows or [(stop.earliest, stop.latest)]
        else:
            yield f"break {step.break_id}", next(breaks).windows
    yield "the end", shift


def _retimed(
    vehicle: Driver, day: Schedule, steps: Sequence[StatedStep], moments: Sequence[_Moment]
) -> Schedule:
    visits: list[Visit] = []
    breaks: list[BreakTaken] = []
    for step, moment in zip(steps[1:-1], moments[1:-1], strict=True):
        arrival, start, driving = (divided(time, HUNDREDTHS) for time in moment)
        if step.break_id is None:
            visit = day.visits[len(visits)]
            leaves = divided(moment.start + hundredths(visit.departure - visit.start), HUNDREDTHS)
            visits.append(replace(visit, arrival=arrival, start=start, departure=leaves))
        else:
            end = start + vehicle.breaks[len(breaks)].length
            breaks.append(
                BreakTaken(
                    index=len(breaks),
                    start=start,
                    end=end,
                    after_visits=len(visits),
                    driving=driving,
                )
            )
    departure = divided(moments[0].start, HUNDREDTHS)
    return replace(
        day,
        departure=departure,
        finish=divided(moments[-1].arrival, HUNDREDTHS),
        visits=tuple(visits),
        breaks=tuple(breaks),
        depot_calls=(replace(day.depot_calls[0], arrival=departure, departure=departure),),
    )
