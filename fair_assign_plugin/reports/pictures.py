"""A plan as one picture: the verdict, the map and the profits."""

from typing import Literal

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.numbers import counted, show
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.reports.bars import bars_height, draw_bars
from fair_assign_plugin.reports.canvas import BAD, GOOD, INK, MUTED, WARN, canvas
from fair_assign_plugin.reports.driver_claims import Claims
from fair_assign_plugin.reports.maps import draw_map
from fair_assign_plugin.reports.sentences import finding, verdict

HEADING_INCHES = 1.1
_INKS = {"good": GOOD, "warn": WARN, "bad": BAD}


def plan_picture(result: Plan | Audit, format: Literal["png", "svg"]) -> bytes:
    """The trips by driver, beside a bar per driver with the level that fairness asks."""
    if format not in ("png", "svg"):
        raise InputError(f"unknown picture format {format!r}; choose from png, svg")
    plan = result.plan if isinstance(result, Audit) else result
    problem, judged, claims = plan.problem, verdict(result), Claims(plan)
    height = max(bars_height(problem.num_drivers), 5.6) + HEADING_INCHES
    with canvas(12, height, raster=format == "png") as sheet:
        sheet.figure.set_layout_engine("constrained", w_pad=0.18, h_pad=0.12)
        grid = sheet.figure.add_gridspec(
            2, 2, height_ratios=(HEADING_INCHES, height - HEADING_INCHES), width_ratios=(7, 5)
        )
        heading, left, right = map(sheet.figure.add_subfigure, (grid[0, :], grid[1, 0], grid[1, 1]))
        facts = (
            sheet.label(problem.name, 60),
            counted(problem.num_drivers, "driver"),
            counted(problem.num_requests, "request"),
            f"{len(plan.unassigned):,} that nobody can serve" if plan.unassigned else "",
            f"cost {show(plan.cost, 2)}",
        )
        heading.text(0.018, 0.6, judged.text, fontsize=17, weight="bold", color=_INKS[judged.tone])
        heading.text(0.018, 0.33, finding(claims), fontsize=10.5, color=INK)
        heading.text(0.018, 0.1, " · ".join(filter(None, facts)), fontsize=10.5, color=MUTED)
        draw_map(sheet, left.subplots(), plan)
        draw_bars(sheet, right.subplots(), claims, min_rows=6)
        if format == "png":
            return sheet.png()
        return sheet.svg(f"{problem.name}: {judged.text}").encode()
