"""The sheet that a driver takes along: where to be when, with what, and the user's own notes."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from fair_assign_plugin.adapters.stops import on_globe, position
from fair_assign_plugin.model.numbers import show
from fair_assign_plugin.model.results.schedule import Visit
from fair_assign_plugin.model.results.violation import Violation
from fair_assign_plugin.reports.days import Day
from fair_assign_plugin.reports.itinerary import Step, itinerary
from fair_assign_plugin.reports.map_content import Base

WINDOW, NEEDS = "Window", "Needs"
MAX_COLUMNS = 8  # beside the time and the stop; more are listed in one cell
# Opens the app on Android and iOS, or else the site, with the way from where the phone is.
NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination={latitude},{longitude}"


@dataclass(frozen=True, kw_only=True, slots=True)
class Line:
    """A row of the sheet. `cells` are texts by the title of their column."""

    kind: str
    time: str
    title: str
    number: int | None = None
    time_notes: tuple[str, ...] = ()
    subtitle: str = ""
    faults: tuple[str, ...] = ()
    cells: dict[str, str] = field(default_factory=dict)
    link: str = ""


class RouteSheet:
    """One day's `lines`, and the `titles` of the columns that any of them fills."""

    def __init__(
        self, day: Day, bases: Mapping[int, Base], violations: Iterable[Violation]
    ) -> None:
        self.day, self.bases, self.units = day, bases, day.units
        self.instance = instance = day.units.instance
        self.timed = bool(instance.timed or instance.hour)
        self._numbers = {visit.stop: at for at, visit in enumerate(day.schedule.visits, 1)}
        self._faults: dict[int | None, list[str]] = {}
        for broken in violations:
            text = broken.message
            if broken.cause == "late":
                text = f"Late by {self.units.duration(broken.amount)}"
            self._faults.setdefault(broken.request, []).append(text)
        self.lines = [self._line(step) for step in itinerary(day)]
        filled = {title for line in self.lines for title, text in line.cells.items() if text}
        # A request may lack a column, so the fullest line knows their order best.
        fullest = sorted(self.lines, key=lambda line: -len(line.cells))
        ours = [WINDOW, NEEDS, *self.units.load_titles]
        theirs = [title for line in fullest for title in line.cells if title not in ours]
        self.titles = [title for title in dict.fromkeys(theirs + ours) if title in filled]
        self.merged = len(self.titles) > MAX_COLUMNS
        self.linked = on_globe(instance.travel) and instance.travel.coordinates is not None

    @property
    def faults(self) -> list[str]:
        """The rules that the day as a whole breaks."""
        return self._faults.get(None, [])

    @property
    def facts(self) -> list[tuple[str, str]]:
        """The driver's shift, the most on board, and their own columns."""
        driver = self.day.driver
        loads = zip(self.units.load_titles, self.day.fullest, strict=True)
        shift = ("Shift", self.units.window(driver.earliest, driver.latest))
        date = (("Date", self.units.date), ("Time zone", self.units.zone))
        return [(title, text) for title, text in (*date, *driver.details, shift, *loads) if text]

    def _line(self, step: Step) -> Line:
        if step.visit:
            return self._stop_line(step, step.visit)
        units, note = self.units, ""
        if step.kind == "break":
            title = f"Break, {units.duration(step.departure - step.start)}"
            note = f"until {units.time(step.departure)}"
        else:
            title = self._errand(step)
            if units.time(step.arrival) != units.time(step.start):
                note = f"arrive {units.time(step.arrival)}"
        return Line(
            kind=step.kind,
            time=units.time(step.start),
            time_notes=(note,) if note else (),
            title=title,
            cells={} if step.trip is None else self._loaded(step.trip),
            link=self._link(step.location) if step.kind != "start" else "",
        )

    def _errand(self, step: Step) -> str:
        assert step.location is not None
        base = self.bases[step.location].kind
        place = {"Home": "home", "Depot": "the depot"}.get(base, f"the {base.lower()}")
        if step.kind == "depot" and step.trip is not None:
            verb = "Call" if not self._loaded(step.trip) else "Reload" if step.trip else "Load"
            return f"{verb} at {place}" + (f", trip {step.trip + 1}" if step.trip else "")
        if base in ("Start", "End"):
            return "Set off" if step.kind == "start" else "Finish"
        return f"Leave {place}" if step.kind == "start" else f"Finish at {place}"

    def _loaded(self, trip: int) -> dict[str, str]:
        """What a trip takes from the depot."""
        titles, amounts = self.units.load_titles, self.day.schedule.depot_calls[trip].load
        return {title: show(n) for title, n in zip(titles, amounts, strict=True) if n}

    def _stop_line(self, step: Step, visit: Visit) -> Line:
        stop, request = self.instance.stop(visit.stop), self.instance.requests[visit.request]
        units, name = self.units, stop.name or request.name
        windows = stop.windows or ((stop.earliest, stop.latest),)
        cells = {WINDOW: ", ".join(units.window(*window) for window in windows)}
        cells[NEEDS] = re.sub("^the skills? ", "", self.instance.needs.get(request.id, ""))
        cells.update(self._loads(visit))
        own: dict[str, str] = {}
        for title, text in request.details:
            while title in cells or title in own:  # a title may be ours too, or be repeated
                title += " "
            own[title] = text
        arrival, start, departure = map(units.time, (step.arrival, step.start, step.departure))
        notes = (
            arrival != start and f"arrive {arrival}",
            departure != start and f"until {departure}",
        )
        return Line(
            kind="stop",
            number=self._numbers[visit.stop],
            time=start,
            time_notes=tuple(note for note in notes if note),
            title=name or (f"Id {stop.id}" if str(stop.id).isdigit() else str(stop.id)),
            subtitle=" · ".join(filter(None, (name and str(stop.id), self._purpose(visit)))),
            faults=tuple(self._faults.get(visit.request, ())),
            cells=own | cells,
            link=self._link(step.location),
        )

    def _loads(self, visit: Visit) -> Iterator[tuple[str, str]]:
        request = self.instance.requests[visit.request]
        collection = request.collection or (0,) * len(request.demand)
        for title, demand, back in zip(
            self.units.load_titles, request.demand, collection, strict=True
        ):
            if visit.kind == "pickup":
                demand, back = 0, demand
            parts = (demand and show(demand), back and f"collect {show(back)}")
            yield title, ", ".join(part for part in parts if part)

    def _purpose(self, visit: Visit) -> str:
        """What tells a shipment's two stops, and a collection, from a plain delivery."""
        *pickup, delivery = self.instance.stops_of(visit.request)
        if not pickup:
            return "Collection" if visit.kind == "collection" else ""
        picking = visit.kind == "pickup"
        other = self._numbers.get(delivery if picking else pickup[0])
        if other is None:
            return "Pickup" if picking else "Delivery"
        return f"Pickup for stop {other}" if picking else f"Delivery from stop {other}"

    def _link(self, location: int | None) -> str:
        travel = self.instance.travel
        if location is None or not on_globe(travel) or travel.coordinates is None:
            return ""
        longitude, latitude = (f"{degrees:.6f}" for degrees in position(travel, location))
        return NAVIGATION.format(latitude=latitude, longitude=longitude)
