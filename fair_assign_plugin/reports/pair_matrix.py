"""The pairwise matrix: each driver's claim against each other driver."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from fair_assign_plugin.model.numbers import Floats, show
from fair_assign_plugin.reports.canvas import (
    BAD,
    GOOD,
    INK,
    WARN,
    Canvas,
    legend_below,
    rank_ticks,
)
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.sentences import AmountAxis, between

MAX_DRIVERS = 250
MAX_NAMED_DRIVERS = 30
MAX_NUMBERED_DRIVERS = 15
NO_CLAIM = "#f1f3f5"


def draw_matrix(canvas: Canvas, axes: Axes, claims: Claims) -> None:
    """A row per claimant. Green holds, with this margin; red fails, by this much."""
    chosen = claims.most_telling(MAX_DRIVERS)
    margins = claims.matrix(chosen)
    axis, certificate = AmountAxis.of(claims.problem), claims.plan.certificate
    failing = WARN if certificate.within_tolerance else BAD
    axes.imshow(cell_colours(margins, failing), interpolation="none", aspect="auto")
    axes.spines[:].set_visible(False)
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.set(ylabel="Driver", xlabel="Against this driver, poorest first")
    if len(chosen) <= MAX_NAMED_DRIVERS:
        drivers = claims.problem.require_instance().drivers
        tags = [canvas.driver_tag(drivers[driver], driver, 10) for driver in chosen]
        size = 9 if len(chosen) <= 20 else 7
        upright = max(map(len, tags)) * len(tags) * size < 380
        axes.set_xticks(range(len(tags)), tags, fontsize=size, rotation=0 if upright else 90)
        axes.set_yticks(range(len(tags)), tags, fontsize=size)
        borders = np.arange(len(tags) - 1) + 0.5
        for rule in (axes.hlines, axes.vlines):
            rule(borders, -0.5, len(tags) - 0.5, colors="white", linewidth=1)
    else:
        rank_ticks(axes.xaxis, len(chosen))
        rank_ticks(axes.yaxis, len(chosen))
        axes.set(ylabel="Drivers by rank, poorest first", xlabel="Against the driver of this rank")
    if len(chosen) <= MAX_NUMBERED_DRIVERS:
        step, unit = (axis.size / 60, "min") if axis.unit == "h" else (axis.size, axis.unit)
        _write_margins(axes, margins / step, 0 if unit == "min" else 1 if unit else 2)
        if unit:
            axes.set_xlabel(f"{axes.get_xlabel()} ({unit})")
    legend_below(axes, _key(margins, axis, failing), columns=3)


def _key(margins: Floats, axis: AmountAxis, failing: str) -> list[Patch]:
    """The kinds of cell that occur, with the range that their shades span."""
    key = []
    for verb, shade, amounts in (
        ("Holds", (GOOD, 0.35), margins[margins >= 0]),
        ("Fails", (failing, 0.85), -margins[margins < 0]),
    ):
        if len(amounts):
            label = f"{verb} by {between((amounts.min(), amounts.max()), axis.label)}"
            key.append(Patch(facecolor=shade, label=label))
    return [*key, Patch(facecolor=NO_CLAIM, label="No claim")]


def cell_colours(margins: Floats, shade: str = BAD) -> Floats:
    """Failures are always darker than claims that hold, so the two differ without hue too."""
    known = np.nan_to_num(margins)
    fails = known < 0
    holding = 0.14 + 0.3 * known / (known.max(initial=0) or 1)
    failing = 0.65 + 0.35 * known / (known.min(initial=0) or 1)
    strength = np.where(fails, failing, holding)[..., None]
    colours = 1 - strength * (1 - np.where(fails[..., None], to_rgb(shade), to_rgb(GOOD)))
    return np.where(np.isnan(margins)[..., None], to_rgb(NO_CLAIM), colours)


def _write_margins(axes: Axes, margins: Floats, decimals: int) -> None:
    if np.abs(np.nan_to_num(margins)).max(initial=0) >= 100:
        decimals = 0
    cells = {
        (row, column): show(margins[row, column], decimals).replace("-", "−")
        for row, column in np.argwhere(~np.isnan(margins)).tolist()
    }
    longest = max(map(len, cells.values()), default=1)
    size = min(10, 400 / (len(margins) * longest))
    if size >= 6:
        for (row, column), text in cells.items():
            ink = "white" if margins[row, column] < 0 else INK
            axes.text(column, row, text, ha="center", va="center", fontsize=size, color=ink)
