"""The map of a plan: trips in their drivers' colours."""

from collections.abc import Collection, Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fair_assign_plugin.model.numbers import Floats, counted, show
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.reports.canvas import (
    BAD,
    INK,
    MUTED,
    Canvas,
    colour,
    driver_name,
    legend_below,
    tip,
)
from fair_assign_plugin.reports.map_positions import layout

MAX_TAGGED_DRIVERS = 30
MAX_VECTOR_REQUESTS = 5_000  # more are drawn as pixels, also inside an SVG
SKETCH_NOTE = "No coordinates: places are sketched from the distances."


def draw_map(canvas: Canvas, axes: Axes, plan: Plan, *, moved: Collection[int] = ()) -> None:
    """Draw the trips, the depots and the requests that call for attention."""
    instance = plan.problem.require_instance()
    points, sketched = layout(instance.travel)
    drawing = _Map(axes, plan, points)
    drawing.trips()
    drawing.stops()
    handles = drawing.marks(moved)
    if sum(map(bool, plan.bundles)) <= MAX_TAGGED_DRIVERS:
        drawing.tags(canvas)
    axes.set(xticks=[], yticks=[])
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.05)
    axes.spines[:].set_visible(False)
    if sketched:
        axes.set_xlabel(SKETCH_NOTE, style="italic", fontsize=9)
    legend_below(axes, handles, columns=3)


class _Map:
    def __init__(self, axes: Axes, plan: Plan, points: Floats) -> None:
        self.axes, self.plan, self.points = axes, plan, points
        self.instance = plan.problem.require_instance()
        self.places = points[self.instance.ticks.location]
        self.raster = len(self.places) > MAX_VECTOR_REQUESTS
        # Lines and dots shrink as the map fills.
        self.scale = float(np.clip((100 / max(len(self.places), 1)) ** 0.3, 0.2, 1.2))

    def trips(self) -> None:
        """Legs to and from a depot are paler, or they would bury the rest."""
        days = list(enumerate(self.plan.trips))
        trips = [(driver, trip) for driver, day in days for trip in day if trip]
        legs = [(driver, leg) for driver, _ in days for leg in self._depot_legs(driver)]
        paleness = float(np.clip(4 / max(len(legs), 1) ** 0.6, 0.04, 0.6))
        self._lines(legs, self.scale, paleness)
        paths = [(driver, self.places[list(trip)]) for driver, trip in trips]
        lines = self._lines(paths, 1.6 * self.scale, 1)
        if not self.raster:
            lines.set_urls([tip(self._about(driver)) for driver, _ in trips])

    def stops(self) -> None:
        bundles = self.plan.bundles
        for_driver = [colour(driver) for driver in range(len(bundles))]
        colours = [for_driver[driver] for driver, bundle in enumerate(bundles) for _ in bundle]
        x, y = self.places[[request for bundle in bundles for request in bundle]].T
        size = (4.5 * self.scale) ** 2
        self.axes.scatter(x, y, size, colours, linewidths=0, rasterized=self.raster)

    def marks(self, moved: Collection[int]) -> list[Artist]:
        """Depots, and requests that are unserved, moved or at fault. Returns their key."""
        drivers = self.instance.drivers
        starts = {driver.start for driver in drivers}
        ends = {driver.end for driver in drivers if driver.end is not None} - starts
        served = {request for bundle in self.plan.bundles for request in bundle}
        unserved = set(range(len(self.places))) - served
        faulty = {violation.request for violation in self.plan.violations} & served
        depot = 8 if len(starts) + len(ends) <= 20 else 4
        ring = 9 * self.scale
        kinds = [
            ("Start" if ends else "Depot", self.points, starts, "s", depot, INK, "white"),
            ("End", self.points, ends, "D", depot * 0.8, "white", INK),
            ("Not served", self.places, unserved, "x", ring * 0.7, "none", MUTED),
            ("Changed driver", self.places, moved, "o", ring, "none", INK),
            ("Breaks a rule", self.places, faulty, "^", ring * 1.3, "none", BAD),
        ]
        return [
            self.axes.plot(
                *points[np.array(list(chosen), dtype=np.int64)].T,
                label=label,
                linestyle="none",
                marker=marker,
                markersize=size,
                markerfacecolor=face,
                markeredgecolor=edge,
                markeredgewidth=min(size / 7, 1.2),
                zorder=5 if points is self.points else 3,
                rasterized=len(chosen) > MAX_VECTOR_REQUESTS,
            )[0]
            for label, points, chosen, marker, size, face, edge in kinds
            if chosen
        ]

    def tags(self, canvas: Canvas) -> None:
        """Each driver's id, just outside the stop that is furthest from depots and other tags."""
        drivers = self.instance.drivers
        busy = [position for position, bundle in enumerate(self.plan.bundles) if bundle]
        taken = [self.points[drivers[position].start] for position in busy]
        for position in sorted(busy, key=lambda driver: len(self.plan.bundles[driver])):
            stops = self.places[list(self.plan.bundles[position])]
            room = np.linalg.norm(stops[:, None] - np.array(taken), axis=2).min(axis=1)
            taken.append(stops[room.argmax()])
            outwards = np.angle(complex(*(taken[-1] - stops.mean(axis=0))) or 1j)
            self.axes.annotate(
                canvas.driver_tag(drivers[position], position, 10),
                tuple(taken[-1]),
                xytext=(12 * np.cos(outwards), 11 * np.sin(outwards)),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=7.5,
                zorder=4,
                bbox={"boxstyle": "round,pad=0.18", "fc": "white", "ec": colour(position)},
            )

    def _depot_legs(self, driver: int) -> Iterator[Floats]:
        vehicle = self.instance.drivers[driver]
        trips = [trip for trip in self.plan.trips[driver] if trip]
        for number, trip in enumerate(trips, 1):
            yield np.array([self.points[vehicle.start], self.places[trip[0]]])
            end = vehicle.end if number == len(trips) else vehicle.start
            if end is not None:
                yield np.array([self.places[trip[-1]], self.points[end]])

    def _lines(self, paths: list[tuple[int, Floats]], width: float, alpha: float) -> LineCollection:
        lines = LineCollection(
            [path for _, path in paths],
            colors=[colour(driver) for driver, _ in paths],
            linewidths=width,
            alpha=alpha,
            zorder=0.9,
            rasterized=self.raster,
        )
        self.axes.add_collection(lines)
        return lines

    def _about(self, driver: int) -> str:
        stops = counted(len(self.plan.bundles[driver]), "stop")
        name = driver_name(self.instance.drivers[driver])
        return f"Driver {name}: {stops}, profit {show(self.plan.profits[driver])}"
