"""The chart of a sweep: the price of fairness by method, a dot per instance."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fair_assign_plugin.evaluation.sweep_rows import Summary
from fair_assign_plugin.reports.canvas import (
    INK,
    MUTED,
    Canvas,
    colour,
    legend_below,
    tip,
)
from fair_assign_plugin.reports.sentences import percent

LINEAR_UP_TO = 20  # per cent; a chart with greater prices is logarithmic above 1%


def draw_prices(
    canvas: Canvas, axes: Axes, methods: Sequence[Summary], cells: Sequence[Summary]
) -> None:
    """`methods` give the rows and their means; `cells` are the summaries by instance."""
    for row, method in enumerate(methods):
        dots = [(cell, cell.price) for cell in cells if cell.price and cell.label == method.label]
        prices = [price.mean for _, price in dots]
        heights = row + np.linspace(-0.28, 0.28, len(dots) + 2)[1:-1]
        faces = [colour(0) if cell.fair == cell.plans else "white" for cell, _ in dots]
        drawn = axes.scatter(prices, heights, 26, faces, edgecolors=colour(0), clip_on=False)
        drawn.set_urls([tip(f"{cell.instance}: {percent(price.mean)}") for cell, price in dots])
        if method.price:
            axes.vlines(
                method.price.mean,
                row - 0.38,
                row + 0.38,
                INK,
                linewidth=1.8,
                clip_on=False,
                zorder=3,
            )
    _scale(axes, max((cell.price.mean for cell in cells if cell.price), default=0))
    axes.set_yticks(range(len(methods)), [canvas.label(method.label, 30) for method in methods])
    axes.tick_params(axis="y", pad=8, labelcolor=INK)
    means = axes.secondary_yaxis("right")
    means.spines[:].set_visible(False)
    labels = [percent(method.price.mean if method.price else None) for method in methods]
    means.yaxis.set_ticks(range(len(methods)), labels)
    means.tick_params(labelcolor=INK)
    axes.set_ylim(len(methods) - 0.5, -0.5)
    axes.grid(axis="x")
    key = [("Fair", "o", colour(0)), ("Not always fair", "o", "white"), ("Mean", "|", MUTED)]
    handles = [
        Line2D(
            [], [], ls="", label=label, marker=mark, mfc=face, mec=INK if mark == "|" else colour(0)
        )
        for label, mark, face in key
    ]
    legend_below(axes, handles, columns=3)


def _scale(axes: Axes, highest: float) -> None:
    label = "Cost above the baseline"
    if highest > LINEAR_UP_TO:
        axes.set_xscale("symlog", linthresh=1, linscale=0.6)
        axes.minorticks_off()
        label += " (log scale above 1%)"
    else:
        axes.locator_params(axis="x", nbins=5)
    axes.set_xlim(0, (highest or 1) * (1.5 if highest > LINEAR_UP_TO else 1.08))
    axes.xaxis.set_major_formatter("{x:,g}%")
    axes.set_xlabel(label)
