"""Days on a common clock: driving, service, waiting and breaks."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from matplotlib.ticker import MaxNLocator

from fair_assign_plugin.reports.days import Day, Units
from fair_assign_plugin.reports.itinerary import itinerary

WIDTH = 2000  # steps across a bar
MAX_TICKS = 12
MAX_SEAMS = 100  # with more stops in a day, lines between them would hide the bar
KINDS = ("driving", "service", "waiting", "break", "late")  # later ones are drawn on top
_TICK_HOURS = (1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24)


class Span(NamedTuple):
    kind: str
    start: float
    end: float


def spans(day: Day) -> Iterator[Span]:
    """What the driver does when. Spans that are "late" lie on top of the others."""
    schedule, instance = day.schedule, day.units.instance
    late = {broken.request for broken in schedule.violations if broken.cause == "late"}
    now, driven = schedule.departure, 0.0
    for step in itinerary(day):
        if schedule.departure <= step.start <= schedule.finish:  # a break may lie outside the day
            there = now + step.driving - driven
            yield Span("driving", now, there)
            yield Span("waiting", there, step.start)
            now, driven = step.departure, step.driving
        yield Span("break" if step.kind == "break" else "service", step.start, step.departure)
        visit = step.visit
        if visit and visit.request in late and visit.start > instance.stop(visit.stop).latest:
            yield Span("late", step.start, step.departure)
    if day.num_stops and schedule.finish > day.driver.latest:
        yield Span("late", max(day.driver.latest, schedule.departure), schedule.finish)


class Timeline:
    """One axis for all these days, so that their bars can be compared."""

    def __init__(self, days: Iterable[Day], units: Units) -> None:
        worked = [day.schedule for day in days if day.num_stops]
        rests = [rest for day in worked for rest in day.breaks]
        first = min([day.departure for day in worked] + [rest.start for rest in rests], default=0)
        last = max([day.finish for day in worked] + [rest.end for rest in rests], default=0)
        self.units, self.empty = units, last <= first
        self._step = _tick_step(last - first or 1, units.instance.hour)
        self.first = math.floor(first / self._step) * self._step
        self.last = max(math.ceil(last / self._step) * self._step, self.first + self._step)

    def ticks(self) -> list[tuple[float, str]]:
        """Per cent along the axis, and the time there, without its date."""
        count = round((self.last - self.first) / self._step)
        labels = [self.units.time(self.first + at * self._step) for at in range(count + 1)]
        part = 0 if self._step >= 24 * (self.units.instance.hour or math.inf) else -1
        return [(100 * at / count, label.split()[part]) for at, label in enumerate(labels)]

    def paths(self, day: Day) -> dict[str, str]:
        """By kind, the strokes of a day's bar as SVG path data, in the order of drawing."""
        strokes: dict[str, list[str]] = {kind: [] for kind in ("shift", "grid", *KINDS, "seams")}
        if day.driver.latest < math.inf and day.position not in day.plan.off_duty:
            strokes["shift"].append(self._stroke(day.driver.earliest, day.driver.latest))
        strokes["grid"] = [f"M{along * WIDTH / 100:.0f} 0v10" for along, _ in self.ticks()]
        for kind, start, end in spans(day):
            if kind == "late":  # shows even where the service takes no time
                end = max(end, start + (self.last - self.first) / 250)
            strokes[kind].append(self._stroke(start, end))
        if day.num_stops <= MAX_SEAMS:
            strokes["seams"] = [
                f"M{self._x(visit.departure)} 0v10" for visit in day.schedule.visits
            ]
        return {kind: path for kind, parts in strokes.items() if (path := "".join(parts))}

    def _stroke(self, start: float, end: float) -> str:
        left, right = self._x(start), self._x(end)
        return f"M{left} 5H{right}" if right > left else ""

    def _x(self, moment: float) -> int:
        return round(WIDTH * min(max((moment - self.first) / (self.last - self.first), 0), 1))


def _tick_step(length: float, hour: float | None) -> float:
    for hours in _TICK_HOURS if hour else ():
        if hour and length <= (MAX_TICKS - 1) * hours * hour:
            return hours * hour
    unit = 24 * hour if hour else 1
    ticks = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(0, length / unit)
    return float(ticks[1] - ticks[0]) * unit
