"""A plan as one picture: the verdict, the map and the profits."""

from typing import Literal

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.reports.bars import bars_height, draw_bars
from fair_assign_plugin.evaluation.reports.canvas import BAD, GOOD, MUTED, canvas
from fair_assign_plugin.evaluation.reports.claims import Claims
from fair_assign_plugin.evaluation.reports.maps import draw_map
from fair_assign_plugin.evaluation.reports.words import verdict
from fair_assign_plugin.model.exact import counted, show
from fair_assign_plugin.model.plan import Plan

HEADING_INCHES = 0.85


def plan_picture(plan: Plan, format: Literal["png", "svg"]) -> bytes:
    """The trips by driver, beside a bar per driver with the level that fairness asks."""
    if format not in ("png", "svg"):
        raise InputError(f"unknown picture format {format!r}; choose from png, svg")
    problem, judged = plan.problem, verdict(plan)
    height = max(bars_height(problem.num_drivers), 5.6) + HEADING_INCHES
    with canvas(12, height, raster=format == "png") as sheet:
        grid = sheet.figure.add_gridspec(
            2, 2, height_ratios=(HEADING_INCHES, height - HEADING_INCHES), width_ratios=(7, 5)
        )
        heading, left, right = map(sheet.figure.add_subfigure, (grid[0, :], grid[1, 0], grid[1, 1]))
        facts = (
            sheet.label(problem.name, 60),
            counted(problem.num_drivers, "driver"),
            counted(problem.num_requests, "request"),
            f"cost {show(plan.cost)}",
        )
        ink = GOOD if judged.tone == "good" else BAD
        heading.text(0.015, 0.55, judged.text, fontsize=16, weight="bold", color=ink)
        heading.text(0.015, 0.2, " · ".join(filter(None, facts)), fontsize=11, color=MUTED)
        draw_map(sheet, left.subplots(), plan)
        draw_bars(sheet, right.subplots(), Claims(plan))
        if format == "png":
            return sheet.png()
        return sheet.svg(f"{problem.name}: {judged.text}").encode()
