"""A result as one picture: a plan, two plans side by side, or a price curve."""

import textwrap
from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.figure import SubFigure

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.certificate import notion_title
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.reports.bars import bars_height, draw_bars
from fair_assign_plugin.reports.canvas import BAD, GOOD, INK, MUTED, WARN, Canvas, canvas
from fair_assign_plugin.reports.maps import draw_map
from fair_assign_plugin.reports.plan_views import PlanView, comparison_views, repair_views
from fair_assign_plugin.reports.prices import draw_curve
from fair_assign_plugin.reports.sentences import Verdict, amount_name, finding, verdict

Format = Literal["png", "svg"]
Text = tuple[str, float, str]  # with its size in points, and its colour

WIDTH = 12  # inches
MAP_HEIGHT = 5.6
TALL = 1.8  # a map's height to its width
HEADLINE = 15  # points; text of this size is bold
_INKS = {"good": GOOD, "warn": WARN, "bad": BAD}


def plan_picture(result: Plan | Audit | Repair | Comparison, format: Format) -> bytes:
    """The routes by driver, and a bar per driver with the level that fairness asks.

    A repair shows before and after. A comparison shows its price curve, or if it has none, the
    cheapest plan with no fairness and the cheapest fair one.
    """
    if format not in ("png", "svg"):
        raise InputError(f"unknown picture format {format!r}; choose from png, svg")
    if isinstance(result, Repair):
        return side_by_side(repair_views(result)[::-1], format)
    if not isinstance(result, Comparison):
        plan = result.plan if isinstance(result, Audit) else result
        return _one_plan(PlanView(plan.problem.name, plan), verdict(result), format)
    if result.curve:
        return _curve(result, format)
    if not (views := comparison_views(result)):
        raise InputError("no run of this comparison gave a plan, so there is nothing to draw")
    return side_by_side(views[::-1], format)


def side_by_side(views: Sequence[PlanView], format: Format) -> bytes:
    """A column for each plan: its verdict, map and bars, the bars all to one scale."""
    across, up = np.ptp(views[0].map_content.points, axis=0)
    tall = up > TALL * across  # such a map leaves room for the bars at its side
    width = WIDTH / 2 + 0.6 * tall
    headings = [
        _wrapped(
            width,
            (view.title, HEADLINE, INK),
            (view.verdict.text, 12, _INKS[view.verdict.tone]),
            (view.ranges, 10.5, INK),
            (_sums(view), 10.5, MUTED),
        )
        for view in views
    ]
    notes = _notes(views[-1], width * len(views))
    bars = max(bars_height(len(view.claims.order), row=0.3) for view in views)
    body = max(MAP_HEIGHT, bars) if tall else MAP_HEIGHT + bars
    heights = [max(map(_height, headings)), body, _height(notes)]
    with canvas(width * len(views), sum(heights), raster=format == "png") as sheet:
        figure = sheet.figure
        figure.set_layout_engine("constrained", w_pad=0.15, h_pad=0.08)
        grid = figure.add_gridspec(3, len(views), height_ratios=heights)
        for column, (view, heading) in enumerate(zip(views, headings, strict=True)):
            _write(sheet, figure.add_subfigure(grid[0, column]), heading, heights[0])
            both = figure.add_subfigure(grid[1, column])
            if tall:
                cells = both.add_gridspec(1, 2, width_ratios=(3, 4))
            else:
                cells = both.add_gridspec(2, 1, height_ratios=(MAP_HEIGHT, bars))
            first, second = map(both.add_subfigure, (cells[0], cells[1]))
            others = [other.claims for other in views if other is not view]
            draw_map(sheet, first.subplots(), view.map_content, view.days)
            draw_bars(sheet, second.subplots(), view.claims, beside=others, min_rows=7 * tall)
        _write(sheet, figure.add_subfigure(grid[2, :]), notes, heights[2])
        return _encoded(sheet, "; ".join(f"{view.title}: {view.verdict.text}" for view in views))


def _one_plan(view: PlanView, judged: Verdict, format: Format) -> bytes:
    problem = view.plan.problem
    facts = (counted(problem.num_drivers, "driver"), counted(problem.num_requests, "request"))
    heading = _wrapped(
        WIDTH,
        (judged.text, 17, _INKS[judged.tone]),
        (view.ranges, 11.5, INK),
        (finding(view.claims), 10.5, INK),
        (" · ".join((problem.name, *facts, _sums(view))), 10.5, MUTED),
    )
    notes = _notes(view, WIDTH)
    body = max(bars_height(len(view.claims.order)), MAP_HEIGHT)
    heights = [_height(heading), body, _height(notes)]
    with canvas(WIDTH, sum(heights), raster=format == "png") as sheet:
        sheet.figure.set_layout_engine("constrained", w_pad=0.18, h_pad=0.08)
        grid = sheet.figure.add_gridspec(3, 2, height_ratios=heights, width_ratios=(7, 5))
        cells = (grid[0, :], grid[1, 0], grid[1, 1], grid[2, :])
        top, left, right, foot = map(sheet.figure.add_subfigure, cells)
        _write(sheet, top, heading, heights[0])
        draw_map(sheet, left.subplots(), view.map_content, view.days)
        draw_bars(sheet, right.subplots(), view.claims, min_rows=6)
        _write(sheet, foot, notes, heights[2])
        return _encoded(sheet, f"{problem.name}: {judged.text}")


def _curve(comparison: Comparison, format: Format) -> bytes:
    problem, notion = comparison.problem, notion_title(comparison.curve[-1].certificate.notion)
    heading = _wrapped(
        8,
        ("The price of fairness against the gap", HEADLINE, INK),
        (f"{problem.name} · {amount_name(problem)} · {notion}", 10.5, MUTED),
    )
    heights = [_height(heading), 4.2]
    with canvas(8, sum(heights), raster=format == "png") as sheet:
        sheet.figure.set_layout_engine("constrained", w_pad=0.18, h_pad=0.12)
        grid = sheet.figure.add_gridspec(2, height_ratios=heights)
        top, body = map(sheet.figure.add_subfigure, (grid[0], grid[1]))
        _write(sheet, top, heading, heights[0])
        draw_curve(body.subplots(), comparison)
        return _encoded(sheet, f"{problem.name}: the price of fairness against the gap")


def _sums(view: PlanView) -> str:
    effort = view.units.effort(sum(view.totals.hours), sum(view.totals.distances))
    return f"in all {effort} · cost {show(view.plan.cost, 2)}"


def _notes(view: PlanView, width: float) -> list[Text]:
    return _wrapped(width, *((note, 9, MUTED) for note in view.notes))


def _wrapped(width: float, *texts: Text) -> list[Text]:
    """Broken into lines that fit a width in inches."""
    return [
        (line, size, ink)
        for text, size, ink in texts
        for line in textwrap.wrap(
            text, int(width * (102 if size >= HEADLINE else 125) / size), max_lines=4
        )
    ]


def _height(lines: Sequence[Text]) -> float:
    return 0.16 + sum(1.65 * size / 72 for _, size, _ in lines)


def _write(sheet: Canvas, area: SubFigure, lines: Sequence[Text], height: float) -> None:
    left = 0.2 * sheet.figure.dpi / area.bbox.width
    down = 0.04
    for text, size, ink in lines:
        down += 1.65 * size / 72
        weight = "bold" if size >= HEADLINE else "normal"
        area.text(left, 1 - down / height, sheet.legible(text), size=size, color=ink, weight=weight)


def _encoded(sheet: Canvas, description: str) -> bytes:
    return sheet.png() if sheet.raster else sheet.svg(description).encode()
