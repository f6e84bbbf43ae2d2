"""Drivers' days in figures and in the user's units: hours, distance, stops and loads."""

from collections.abc import Sequence
from functools import cached_property

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.numbers import Number, counted, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.schedule import Schedule
from fair_assign_plugin.reports.canvas import driver_name


class Units:
    """Amounts as people read them. Where the instance names no unit, few decimals are kept."""

    def __init__(self, instance: Instance, schedules: Sequence[Schedule]) -> None:
        self.instance = instance
        self.hours_title = "Hours" if instance.hour else "Duration"
        # With no service, waiting or speed of its own, a day's time only repeats its distance.
        self.timeless = not instance.hour and all(day.hours == day.distance for day in schedules)
        # Some sources have travel times alone, and give them as distances too.
        self.times_only = instance.distance_unit in ("s", "min")
        self.distance_title = "Driving" if self.times_only else "Distance"
        # Timestamps read "2020-09-18 08:00 UTC". The plan's first date and the zone are said once.
        first = instance.show_time(
            min((day.departure for day in schedules if day.loads), default=0)
        )
        self.date, _, self.zone = first.split() if first.count(" ") == 2 else ("", "", "")
        count = len(instance.ticks.load_scales)
        numbered = ["Load"] if count == 1 else [f"Load {at + 1}" for at in range(count)]
        self.load_titles = list(instance.load_names or numbered)

    def duration(self, time: Number) -> str:
        return self.instance.show_duration(time) if self.instance.hour else show(time, 1)

    def distance(self, length: Number) -> str:
        named = self.instance.distance_unit
        return self.instance.show_distance(length) if named else show(length, 1)

    def time(self, moment: float) -> str:
        text = self.instance.show_time(moment) if self.instance.hour else show(moment, 1)
        return text.removeprefix(self.date).removesuffix(self.zone).strip()

    def window(self, first: float, last: float) -> str:
        """A window or a shift, or nothing where it is always open."""
        if last == float("inf"):
            return f"from {self.time(first)}" if first else ""
        return f"{self.time(first)}–{self.time(last)}" if first else f"by {self.time(last)}"

    def as_distance(self, text: str) -> str:
        """With a word before it, unless its unit says that it is a distance."""
        plain = self.instance.distance_unit and not self.times_only
        return text if plain else f"{self.distance_title.lower()} {text}"

    def effort(self, hours: float, distance: float) -> str:
        """Both measures of a day, with words for those that have no unit."""
        time, length = self.duration(hours), self.as_distance(self.distance(distance))
        time = time if self.instance.hour else f"time {time}"
        return length if self.timeless else f"{time} · {length}"


class Day:
    """One driver's part of a plan."""

    def __init__(self, plan: Plan, driver: int, units: Units) -> None:
        self.plan, self.position, self.units = plan, driver, units
        self.driver = units.instance.drivers[driver]
        self.schedule = plan.schedules[driver]
        self.trips = [trip for trip in plan.trips[driver] if trip]
        self.num_stops = sum(map(len, self.trips))

    @property
    def title(self) -> str:
        """Whose day it is. A bare number would be taken for a stop's."""
        name = driver_name(self.driver)
        return f"Driver {name}" if name.isdigit() else name

    @property
    def rest(self) -> str:
        """What to say of a driver with no stops."""
        return "off duty" if self.position in self.plan.off_duty else "idle"

    @cached_property
    def summary(self) -> str:
        """As in "15 stops · 6 h 10 · 49 km"."""
        if not self.num_stops:
            return self.rest
        effort = self.units.effort(self.schedule.hours, self.schedule.distance)
        return f"{counted(self.num_stops, 'stop')} · {effort}"

    @property
    def span(self) -> str:
        """From the departure to the finish."""
        if not self.num_stops:
            return self.rest
        return f"{self.units.time(self.schedule.departure)}–{self.units.time(self.schedule.finish)}"

    @property
    def fullest(self) -> list[str]:
        """By dimension, the most that is ever on board, and the room for it."""
        return [
            show(max((load[at] for load in self.schedule.loads), default=0))
            + (f" of {show(room)}" if room < float("inf") else "")
            for at, room in enumerate(self.driver.capacity)
        ]


class Totals:
    """A plan's days, added up. The shortest and the longest are among those who work."""

    def __init__(self, days: Sequence[Day]) -> None:
        worked = [day.schedule for day in days if day.num_stops]
        self.num_working = len(worked)
        self.num_idle = sum(not day.num_stops and day.rest == "idle" for day in days)
        self.num_trips = sum(len(day.trips) for day in days)
        self.stops = sorted(day.num_stops for day in days if day.num_stops) or [0]
        self.hours = sorted(day.hours for day in worked) or [0]
        self.distances = sorted(day.distance for day in worked) or [0]
