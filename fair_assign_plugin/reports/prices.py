"""Charts of the price of fairness: by method in a sweep, and against the gap for one problem."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fair_assign_plugin.evaluation.comparison import Comparison
from fair_assign_plugin.evaluation.sweep_rows import Summary
from fair_assign_plugin.reports.canvas import (
    GOOD,
    INK,
    MUTED,
    Canvas,
    colour,
    legend_below,
    tip,
)
from fair_assign_plugin.reports.sentences import AmountAxis, percent

LINEAR_UP_TO = 20  # per cent; a chart with greater prices is logarithmic above 1%


def draw_prices(
    canvas: Canvas, axes: Axes, methods: Sequence[Summary], cells: Sequence[Summary]
) -> None:
    """`methods` give the rows and their means; `cells` are the summaries by instance."""
    for row, method in enumerate(methods):
        dots = [(cell, cell.price) for cell in cells if cell.price and cell.label == method.label]
        prices = [price.mean for _, price in dots]
        heights = row + np.linspace(-0.24, 0.24, len(dots) + 2)[1:-1]
        faces = [colour(0) if cell.fair == cell.plans else "white" for cell, _ in dots]
        drawn = axes.scatter(prices, heights, 26, faces, edgecolors=colour(0), clip_on=False)
        drawn.set_urls([tip(f"{cell.instance}: {percent(price.mean)}") for cell, price in dots])
        if method.price:
            axes.vlines(
                method.price.mean,
                row - 0.24,
                row + 0.24,
                INK,
                linewidth=1.8,
                clip_on=False,
                zorder=3,
            )
    _scale(axes, max((cell.price.mean for cell in cells if cell.price), default=0))
    axes.set_yticks([])
    for row, method in enumerate(methods):  # above its row, so that the chart fits a phone
        name = canvas.label(method.label, 50)
        axes.text(0.01, row - 0.36, name, transform=axes.get_yaxis_transform(), fontsize=10)
    means = axes.secondary_yaxis("right")
    means.spines[:].set_visible(False)
    labels = [percent(method.price.mean if method.price else None) for method in methods]
    means.yaxis.set_ticks(range(len(methods)), labels)
    means.tick_params(labelcolor=INK)
    axes.set_ylim(len(methods) - 0.6, -0.7)
    axes.grid(axis="x")
    key = [("Fair", "o", colour(0)), ("Not always fair", "o", "white"), ("Mean", "|", MUTED)]
    handles = [
        Line2D(
            [], [], ls="", label=label, marker=mark, mfc=face, mec=INK if mark == "|" else colour(0)
        )
        for label, mark, face in key
    ]
    legend_below(axes, handles, columns=3)


def draw_curve(axes: Axes, comparison: Comparison) -> None:
    """A step for each plan: it is the cheapest found for any gap from its own up to the next."""
    axis = AmountAxis.of(comparison.problem)
    priced = ((plan, comparison.price_of_plan(plan)) for plan in comparison.curve)
    points = sorted((float(plan.certificate.gap), p) for plan, p in priced if p is not None)
    widest = max((gap for gap, _ in points), default=0) or 1
    highest = max((price for _, price in points), default=0) or 1
    axes.step(*np.reshape(points, (-1, 2)).T, where="post", color=colour(0), linewidth=1.5)
    labelled = (-np.inf, np.inf)
    for gap, price in points:
        dot = axes.scatter(gap, price, 40, colour(0) if gap else GOOD, clip_on=False, zorder=3)
        dot.set_urls([tip(f"A gap of {comparison.problem.show_profit(gap)}: {percent(price)}")])
        # A label too close to the last one would overlap it.
        if gap - labelled[0] >= widest / 4 or labelled[1] - price >= highest / 16:
            label = percent(price) if gap else f"{percent(price)}, fair"
            axes.annotate(label, (gap, price), (5, 5), textcoords="offset points", fontsize=9)
            labelled = gap, price
    axes.set_xticks(*axis.ticks(1.1 * widest))
    axes.set(xlim=(0, 1.1 * widest), ylim=(0, 1.12 * highest))
    axes.set(xlabel="Gap allowed", ylabel="Cost above the baseline")
    axes.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    axes.yaxis.set_major_formatter("{x:,g}%")
    axes.grid()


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
