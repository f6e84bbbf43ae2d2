"""A driver's day step by step: the start, depot calls, stops, breaks and the end."""

from collections.abc import Iterator
from typing import NamedTuple

from fair_assign_plugin.model.results.schedule import Visit
from fair_assign_plugin.reports.days import Day


class Step(NamedTuple):
    """One line of a day. Its work or rest lasts from `start` to `departure`.

    Attributes
    ----------
    kind
        "start", "depot", "stop", "break" or "end".
    driving
        The time spent driving so far.
    trip
        Of a depot call, or of a start at the depot: the trip that is loaded there.
    """

    kind: str
    location: int | None
    arrival: float
    start: float
    departure: float
    driving: float
    visit: Visit | None = None
    trip: int | None = None


def itinerary(day: Day) -> list[Step]:
    """The steps in the order of time. An idle driver has none."""
    if not day.num_stops:
        return []
    steps = list(_places(day))
    for rest in day.schedule.breaks:
        # A break on the way to a place, or while waiting there, comes before it.
        before = sum(step.kind == "break" or step.departure <= rest.start for step in steps)
        steps.insert(before, Step("break", None, rest.start, rest.start, rest.end, rest.driving))
    return steps


def _places(day: Day) -> Iterator[Step]:
    driver, schedule = day.driver, day.schedule
    apart = driver.loads_at != driver.start
    if driver.start is not None:
        now = schedule.departure
        yield Step("start", driver.start, now, now, now, 0, trip=None if apart else 0)
    calls = {call.trip: call for call in schedule.depot_calls if apart or call.trip}
    for visit in schedule.visits:
        if (call := calls.pop(visit.trip, None)) and driver.loads_at is not None:
            times = call.arrival, call.departure, call.departure, call.driving
            yield Step("depot", driver.loads_at, *times, trip=call.trip)
        location = day.units.instance.stop(visit.stop).location
        times = visit.arrival, visit.start, visit.departure, visit.driving
        yield Step("stop", location, *times, visit)
    if driver.end is not None:
        now = schedule.finish
        yield Step("end", driver.end, now, now, now, schedule.driving)
