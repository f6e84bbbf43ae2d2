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

from fair_assign_plugin.model.numbers import counted
from fair_assign_plugin.reports.canvas import (
    BAD,
    GOOD,
    INK,
    MUTED,
    WARN,
    Canvas,
    colour,
    driver_name,
    legend_below,
    paler,
    rank_ticks,
    tip,
)
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.sentences import AmountAxis, amount_name, between

MAX_NAMED_DRIVERS = 45
MAX_VECTOR_DRIVERS = 500
PALE = 0.4


def bars_height(drivers: int, row: float = 0.45) -> float:
    """The inches that give each named driver a line: `row` high, where they are few."""
    return 1.3 + max(0.17 * drivers, min(row * drivers, 3.6), 1) if _named(drivers) else 5.2


def _reach(claims: Claims) -> float:
    """The greatest amount on the axis."""
    return float(max((max(claims.own[d], claims.levels[d]) for d in claims.order), default=0))


def draw_bars(
    canvas: Canvas, axes: Axes, claims: Claims, *, beside: Sequence[Claims] = (), min_rows: int = 1
) -> None:
    """Poorest first. A driver who is short has a red gap between bar and level.

    Charts that stand `beside` each other get one scale.
    """
    bars = _Bars(axes, claims)
    handles = [*bars.profits(), *(bars.bands() or bars.levels()), *bars.shortfalls()]
    count = len(claims.order)
    spare = max(min_rows - count, 0) / 2
    end = 1.02 * (max(map(_reach, (claims, *beside))) or 1)
    axes.set_xticks(*bars.axis.ticks(end))
    axes.set_xlim(0, end)
    axes.set_ylim(count - 0.4 + spare, -0.6 - spare)
    axes.set_xlabel(canvas.label(amount_name(claims.problem), 52, "Profit"))
    axes.grid(axis="x")
    if _named(count):
        bars.name_rows(canvas)
        bars.make_room(beside)
    else:
        bars.rank_rows()
    legend_below(axes, handles if count else [], columns=2)


def _named(drivers: int) -> bool:
    return drivers <= MAX_NAMED_DRIVERS


class _Bars:
    """Each step draws its part, and returns that part's key."""

    def __init__(self, axes: Axes, claims: Claims) -> None:
        self.axes, self.claims = axes, claims
        self.drivers = claims.problem.require_instance().drivers
        self.axis = AmountAxis.of(claims.problem)
        self.named = _named(len(claims.order))
        self.half = 0.3 if self.named else 0.5
        self.raster = len(claims.order) > MAX_VECTOR_DRIVERS

    def profits(self) -> list[Artist]:
        claims, problem = self.claims, self.claims.problem
        nothing = [Fraction(0)] * len(self.drivers)
        start, end, pale_part = nothing, list(claims.own), None
        if problem.weighted and any(problem.carry):
            start = [claims.weight * problem.standing(*none) for none in enumerate(nothing)]
            pale_part = "Earlier days"
        elif claims.bands:
            end, pale_part = list(claims.rests), "Largest request"
        colours = [colour(driver if self.named else 0) for driver in claims.order]
        if pale_part:
            self._filled(nothing, claims.own, [paler(shade, PALE) for shade in colours])
        self._filled(start, end, colours)
        grey = paler(MUTED if self.named else colour(0), PALE)
        return [Patch(facecolor=grey, label=pale_part)] if pale_part else []

    def bands(self) -> list[Artist]:
        if not self.claims.bands:
            return []
        lows, highs = zip(*self.claims.bands, strict=True)
        outline = [*self._steps(lows), *reversed(self._steps(highs))]
        # It shows between named bars. The others leave no gap, so it goes on top of them.
        shade = (GOOD, 0.2)
        self.axes.add_collection(
            PolyCollection(
                [outline],
                facecolors=[shade],
                zorder=0.8 if self.named else 3,
                rasterized=self.raster,
            )
        )
        for edge in (lows, highs):
            self._marks(edge, GOOD, 1.3)
        label = "Fairness band, by kind of driver"
        if band := self.claims.common_band:
            label = f"Fairness band, {between(band, self.axis.label)}"
        return [Patch(facecolor=shade, edgecolor=GOOD, label=label)]

    def levels(self) -> list[Artist]:
        self._marks(self.claims.levels, INK, 1.8)
        style: dict[str, Any] = {"marker": "|", "markersize": 10, "markeredgewidth": 1.8}
        return [Line2D([], [], color=INK, linestyle="none", label="Level to reach", **style)]

    def shortfalls(self) -> list[Artist]:
        claims = self.claims
        if not claims.num_short:
            return []
        ink = WARN if claims.plan.certificate.within_tolerance else BAD
        style: dict[str, Any] = {"facecolor": paler(ink, 0.22), "edgecolor": ink, "hatch": "/////"}
        self._spans(claims.own, list(map(max, claims.own, claims.levels)), linewidth=0, **style)
        return [Patch(label=f"Short: {counted(claims.num_short, 'driver')}", linewidth=0, **style)]

    def name_rows(self, canvas: Canvas) -> None:
        """Names on the left and amounts on the right, both red for a driver who is short."""
        claims, rows = self.claims, range(len(self.claims.order))
        names = [canvas.driver_label(self.drivers[driver], driver, 20) for driver in claims.order]
        amounts = self.axes.secondary_yaxis("right")
        amounts.spines[:].set_visible(False)
        for side, texts in ((self.axes, names), (amounts, map(self._amount, claims.order))):
            side.yaxis.set_ticks(rows, list(texts), fontsize=9)
            for text, driver in zip(side.get_yticklabels(), claims.order, strict=True):
                if claims.margins[driver] < 0:
                    text.set_color(WARN if claims.tolerated(driver) else BAD)
                else:
                    text.set_color(INK)

    def make_room(self, others: Sequence[Claims]) -> None:
        """Keep as much room on the right as their amounts take, so that the axes are as long."""
        texts = [_Bars(self.axes, one)._amount(driver) for one in others for driver in one.order]
        if texts:
            place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
            self.axes.annotate(max(texts, key=len), (1, 0.5), (3.5, 0), size=9, alpha=0, **place)

    def rank_rows(self) -> None:
        """A gap can be thinner than a pixel, so each driver who is short also gets a pointer."""
        claims = self.claims
        rank_ticks(self.axes.yaxis, len(claims.order))
        self.axes.set_ylabel(
            f"{counted(len(claims.order), 'driver')}, poorest at the top"
            + (f" ({claims.num_idle:,} idle)" if claims.num_idle else "")
        )
        if rows := [row for row, driver in enumerate(claims.order) if claims.margins[driver] < 0]:
            self.axes.plot(
                np.ones(len(rows)),
                rows,
                "<",
                color=BAD,
                markersize=3,
                transform=self.axes.get_yaxis_transform(),
                clip_on=False,
                rasterized=self.raster,
            )

    def _amount(self, driver: int) -> str:
        claims = self.claims
        own, margin = claims.own[driver], claims.margins[driver]
        text = self.axis.label(own)
        if not claims.plan.bundles[driver]:
            text = f"{text}, idle" if own else "idle"
        return f"{text} (−{self.axis.label(-margin)})" if margin < 0 else text

    def _marks(self, amounts: Sequence[Fraction], shade: str, width: float) -> None:
        marks = np.reshape(self._steps(amounts), (-1, 2, 2)).tolist()
        style: dict[str, Any] = {"linewidths": width, "capstyle": "projecting", "zorder": 4}
        self.axes.add_collection(
            LineCollection(marks, colors=shade, rasterized=self.raster, **style)
        )

    def _steps(self, amounts: Sequence[Fraction]) -> list[tuple[float, float]]:
        """Each driver's amount, at the top and at the foot of their row."""
        return [
            (float(amounts[driver]), row + side)
            for row, driver in enumerate(self.claims.order)
            for side in (-0.5, 0.5)
        ]

    def _filled(
        self, starts: Sequence[Fraction], ends: Sequence[Fraction], colours: list[str]
    ) -> None:
        """Bars that touch get an outline, or a browser shows seams between them."""
        outline = "none" if self.named else colours
        self._spans(starts, ends, facecolors=colours, edgecolors=outline)

    def _spans(self, starts: Sequence[Fraction], ends: Sequence[Fraction], **style: Any) -> None:
        corners = []
        for row, driver in enumerate(self.claims.order):
            left, right = float(starts[driver]), float(ends[driver])
            top, bottom = row - self.half, row + self.half
            corners.append([(left, top), (right, top), (right, bottom), (left, bottom)])
        style.setdefault("linewidth", 0.5)
        spans = PolyCollection(corners, antialiaseds=self.named, rasterized=self.raster, **style)
        if not self.raster:
            spans.set_urls([tip(self._about(driver)) for driver in self.claims.order])
        self.axes.add_collection(spans)

    def _about(self, driver: int) -> str:
        own, level = self.claims.own[driver], self.claims.levels[driver]
        show = self.claims.problem.show_profit
        return f"{driver_name(self.drivers[driver])}: {show(own)}, needs {show(level)}"
