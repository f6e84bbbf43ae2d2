"""The map of a picture: routes in their drivers' colours."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from fair_assign_plugin.model.numbers import Floats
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
from fair_assign_plugin.reports.days import Day
from fair_assign_plugin.reports.map_content import MapContent

MAX_VECTOR_STOPS = 5_000  # more are drawn as pixels, also inside an SVG
MAX_LINKED_SHIPMENTS = 30

_HOUSE = Path(
    [(0, 10), (9, 1), (6.5, 1), (6.5, -7), (-6.5, -7), (-6.5, 1), (-9, 1), (0, 10)], closed=True
)
_BASES: dict[str, tuple[str | Path, float]] = {
    "Depot": ("s", 8),
    "Home": (_HOUSE, 12),
    "Start": (">", 10),
    "End": ("X", 10),
}
_FLAGS = {
    "Not served": ("x", 6.3, BAD),
    "Changed driver": ("o", 9, INK),
    "Breaks a rule": ("^", 12, BAD),
}
_STOPS = {"delivery": "o", "pickup": "D", "collection": "s"}


def draw_map(canvas: Canvas, axes: Axes, content: MapContent, days: Sequence[Day]) -> None:
    """Draw the routes, their bases and the stops that call for attention."""
    drawing = _Map(axes, content)
    drawing.routes(days)
    handles = [*drawing.bases(), *drawing.stops(), *drawing.shipments(), *drawing.flags()]
    drawing.tags(canvas)
    axes.set(xticks=[], yticks=[])
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.05)
    axes.spines[:].set_visible(False)
    if content.note:
        letters = int(16 * axes.figure.bbox.width / axes.figure.dpi)
        axes.set_xlabel(textwrap.fill(content.note, letters), style="italic", fontsize=8)
    legend_below(axes, handles, columns=5)


class _Map:
    """Each step draws its part, and returns that part's key."""

    def __init__(self, axes: Axes, content: MapContent) -> None:
        self.axes, self.content = axes, content
        self.raster = len(content.places) > MAX_VECTOR_STOPS

    def routes(self, days: Sequence[Day]) -> None:
        content = self.content
        for approach, width, alpha in ((True, 1, content.paleness), (False, 1.6, 1)):
            chosen = [
                (day, line.points)
                for day, lines in zip(days, content.lines, strict=True)
                for line in lines
                if line.approach == approach
            ]
            drawn = LineCollection(
                [points for _, points in chosen],
                colors=[colour(day.position) for day, _ in chosen],
                linewidths=width * content.weight,
                alpha=alpha,
                zorder=0.9,
                rasterized=self.raster,
            )
            if not (self.raster or approach):
                drawn.set_urls([tip(f"{driver_name(d.driver)}: {d.summary}") for d, _ in chosen])
            self.axes.add_collection(drawn)

    def stops(self) -> list[Artist]:
        """Deliveries are dots. Pickups and collections are hollow."""
        content, key = self.content, list[Artist]()
        drivers = range(len(content.stops))
        places = content.places[[stop for stops in content.stops for stop in stops]]
        kinds = np.array([kind for driver in drivers for kind in content.kinds(driver)], str)
        shades = np.repeat([colour(driver) for driver in drivers], list(map(len, content.stops)))
        for kind, marker in _STOPS.items():
            if (chosen := kinds == kind).any():
                edges = shades[chosen].tolist()
                faces = edges if kind == "delivery" else "white"
                self.axes.scatter(
                    places[chosen, 0],
                    places[chosen, 1],
                    s=(3.8 * content.weight) ** 2,
                    c=faces,
                    marker=marker,
                    edgecolors=edges,
                    linewidths=content.weight,
                    rasterized=self.raster,
                )
                face = MUTED if kind == "delivery" else "white"
                key.append(_key(kind.capitalize(), marker, 4.5, face, MUTED))
        return key if (kinds != "delivery").any() else []

    def shipments(self) -> list[Artist]:
        content = self.content
        links = [
            content.places[[stops[pickup], stops[delivery]]]
            for driver, stops in enumerate(content.stops)
            for pickup, delivery in content.shipments(driver)
        ]
        if not 0 < len(links) <= MAX_LINKED_SHIPMENTS:
            return []
        drawn = LineCollection(links, colors=MUTED, linewidths=0.6, linestyles=":", zorder=0.8)
        self.axes.add_collection(drawn)
        return [Line2D([], [], color=MUTED, linewidth=0.8, linestyle=":", label="Shipment")]

    def bases(self) -> list[Artist]:
        bases, key = self.content.bases.values(), list[Artist]()
        for kind, (marker, size) in _BASES.items():
            if alike := [base for base in bases if base.kind == kind]:
                x, y = self.content.points[[base.location for base in alike]].T
                self.axes.scatter(
                    x,
                    y,
                    s=(size if len(bases) <= 20 else size / 2) ** 2,
                    c=[INK if base.driver is None else colour(base.driver) for base in alike],
                    marker=marker,
                    edgecolors="white",
                    linewidths=0.8,
                    zorder=5,
                    label=kind,
                )
                key.append(_key(kind, marker, size, INK if kind == "Depot" else MUTED, "white"))
        return key

    def flags(self) -> list[Artist]:
        return [self._flag(reason, places) for reason, places in self.content.flagged.items()]

    def tags(self, canvas: Canvas) -> None:
        for driver, at, outwards in self.content.tags():
            self.axes.annotate(
                canvas.driver_tag(self.content.instance.drivers[driver], driver, 10),
                tuple(at),
                xytext=tuple(outwards * (14, 11)),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=7.5,
                zorder=4,
                bbox={"boxstyle": "round,pad=0.18", "fc": "white", "ec": colour(driver)},
            )

    def _flag(self, reason: str, places: Floats) -> Artist:
        marker, size, edge = _FLAGS[reason]
        size *= self.content.weight
        return self.axes.plot(
            *places.T,
            label=reason,
            linestyle="none",
            marker=marker,
            markersize=size,
            markerfacecolor="none",
            markeredgecolor=edge,
            markeredgewidth=min(size / 9, 1.2),
            zorder=3,
            rasterized=len(places) > MAX_VECTOR_STOPS,
        )[0]


def _key(label: str, marker: str | Path, size: float, face: str, edge: str) -> Artist:
    return Line2D([], [], ls="", label=label, marker=marker, ms=size, mfc=face, mec=edge)
