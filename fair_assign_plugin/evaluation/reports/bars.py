"""A bar per driver, against the level that fairness asks of them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fair_assign_plugin.evaluation.reports.canvas import (
    BAD,
    GOOD,
    INK,
    MUTED,
    Canvas,
    colour,
    driver_name,
    legend_below,
    tip,
)
from fair_assign_plugin.evaluation.reports.claims import Claims
from fair_assign_plugin.evaluation.reports.words import amount_name
from fair_assign_plugin.model.exact import counted, show

MAX_NAMED_DRIVERS = 45
MAX_VECTOR_DRIVERS = 500
PALE = 0.4


def bars_height(drivers: int) -> float:
    """The inches that give each named driver a line."""
    return 1.5 + max(0.17 * drivers, min(0.4 * drivers, 3), 1) if _named(drivers) else 5.2


def reach(claims: Claims) -> float:
    """The greatest amount on the axis."""
    return float(max((*claims.own, *claims.levels), default=0))


def draw_bars(canvas: Canvas, axes: Axes, claims: Claims, *, up_to: float = 0) -> None:
    """Poorest first. A driver who is short has a red gap between bar and level."""
    bars = _Bars(axes, claims)
    handles = [*bars.profits(), *bars.levels(), *bars.shortfalls()]
    count = len(claims.order)
    axes.set_xlim(0, 1.04 * (max(up_to, reach(claims)) or 1))
    axes.set_ylim(max(count, 1) - 0.4, -0.6)
    axes.set_xlabel(amount_name(claims.problem))
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda amount, _: show(amount, 6))
    axes.grid(axis="x")
    if _named(count):
        names = [canvas.driver_label(bars.drivers[driver], driver, 20) for driver in claims.order]
        axes.set_yticks(range(count), names, fontsize=9)
        for text, driver in zip(axes.get_yticklabels(), claims.order, strict=True):
            text.set_color(BAD if claims.margins[driver] < 0 else INK)
        axes.set_ylabel("Driver")
    else:
        axes.set_yticks([])
        axes.set_ylabel(f"{counted(count, 'driver')}, poorest at the top")
    legend_below(axes, handles if count else [], drop=36, columns=2)


def _named(drivers: int) -> bool:
    return drivers <= MAX_NAMED_DRIVERS


class _Bars:
    """Each step draws its part, and returns that part's key."""

    def __init__(self, axes: Axes, claims: Claims) -> None:
        self.axes, self.claims = axes, claims
        self.drivers = claims.problem.require_instance().drivers
        self.named = _named(len(self.drivers))
        self.half = 0.36 if self.named else 0.5
        self.raster = len(self.drivers) > MAX_VECTOR_DRIVERS

    def profits(self) -> list[Artist]:
        claims, problem = self.claims, self.claims.problem
        nothing = [Fraction(0)] * len(self.drivers)
        start, end, pale_part = nothing, list(claims.own), None
        if claims.band:
            end, pale_part = claims.rests, "Largest request"
        elif problem.weighted and any(problem.carry):
            start = [problem.standing(driver, zero) for driver, zero in enumerate(nothing)]
            pale_part = "Earlier days"
        colours = [colour(driver if self.named else 0) for driver in claims.order]
        if pale_part:
            self._spans(nothing, claims.own, facecolors=colours, alpha=PALE)
        self._spans(start, end, facecolors=colours)
        if self.named:
            self._mark_idle()
        grey = MUTED if self.named else colour(0)
        return [Patch(facecolor=grey, alpha=PALE, label=pale_part)] if pale_part else []

    def levels(self) -> list[Artist]:
        claims = self.claims
        if claims.band:
            low, high = map(float, claims.band)
            for edge in (low, high):
                self.axes.axvline(edge, color=GOOD, linewidth=1.3, zorder=4, clip_on=False)
            label = f"Fairness band, {show(low)} to {show(high)}"
            shade = (GOOD, 0.22)
            return [self.axes.axvspan(low, high, fc=shade, ec=GOOD, label=label, zorder=3)]
        marks = [
            [(float(claims.levels[driver]), row + side) for side in (-0.5, 0.5)]
            for row, driver in enumerate(claims.order)
        ]
        self.axes.add_collection(
            LineCollection(marks, colors=INK, linewidths=1.8, zorder=4, rasterized=self.raster)
        )
        style: dict[str, Any] = {"marker": "|", "markersize": 10, "markeredgewidth": 1.8}
        return [Line2D([], [], color=INK, linestyle="none", label="Level to reach", **style)]

    def shortfalls(self) -> list[Artist]:
        claims = self.claims
        rows = [row for row, driver in enumerate(claims.order) if claims.margins[driver] < 0]
        if not rows:
            return []
        style: dict[str, Any] = {"facecolor": "#f6cfcf", "edgecolor": BAD, "hatch": "/////"}
        self._spans(claims.own, list(map(max, claims.own, claims.levels)), **style)
        # A gap can be thinner than a pixel, so each also gets a pointer at the edge.
        self.axes.plot(
            np.ones(len(rows)),
            rows,
            "<",
            color=BAD,
            markersize=5 if self.named else 3,
            transform=self.axes.get_yaxis_transform(),
            clip_on=False,
            rasterized=self.raster,
        )
        return [Patch(label=f"Short: {counted(len(rows), 'driver')}", linewidth=0, **style)]

    def _mark_idle(self) -> None:
        claims = self.claims
        for row, driver in enumerate(claims.order):
            if not claims.plan.bundles[driver]:
                self.axes.annotate(
                    "idle",
                    (float(claims.own[driver]), row),
                    xytext=(5, 0),
                    textcoords="offset points",
                    va="center",
                    fontsize=8,
                    zorder=5,
                    bbox={"boxstyle": "square,pad=0.1", "fc": "white", "ec": "none"},
                )

    def _spans(self, starts: Sequence[Fraction], ends: Sequence[Fraction], **style: Any) -> None:
        corners = []
        for row, driver in enumerate(self.claims.order):
            left, right = float(starts[driver]), float(ends[driver])
            top, bottom = row - self.half, row + self.half
            corners.append([(left, top), (right, top), (right, bottom), (left, bottom)])
        spans = PolyCollection(
            corners, linewidths=0, antialiaseds=self.named, rasterized=self.raster, **style
        )
        if not self.raster:
            spans.set_urls([tip(self._about(driver)) for driver in self.claims.order])
        self.axes.add_collection(spans)

    def _about(self, driver: int) -> str:
        own, level = self.claims.own[driver], self.claims.levels[driver]
        return f"Driver {driver_name(self.drivers[driver])}: {show(own)}, needs {show(level)}"
