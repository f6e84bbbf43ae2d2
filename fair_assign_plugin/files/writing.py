"""Writes a result in the format that a path's ending asks for."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, TypeAlias

from fair_assign_plugin.adapters.whole_files import require_writable, write_whole
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, comparison_json
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair import Repair

FilePath: TypeAlias = str | os.PathLike[str]
Kind: TypeAlias = Literal["plan", "audit", "repair", "comparison"]
Result: TypeAlias = Plan | Audit | Repair | Comparison

_PLAN_ENDINGS = (".json", ".sol", ".csv", ".geojson", ".png", ".svg", ".html")
_ENDINGS = {
    "plan": _PLAN_ENDINGS,
    "audit": _PLAN_ENDINGS,
    "repair": _PLAN_ENDINGS,
    "comparison": (".json", ".html"),
}
_KINDS: dict[type, Kind] = {
    Plan: "plan",
    Audit: "audit",
    Repair: "repair",
    Comparison: "comparison",
}


def write(result: Result, path: FilePath) -> None:
    """Write a plan, an audit, a repair or a comparison, whole or not at all.

    `.json` and `.html` describe the result itself. `.sol`, `.csv`, `.geojson`, `.png` and `.svg`
    hold its plan; a comparison has no single plan.
    """
    if type(result) not in _KINDS:
        raise InputError(
            f"write() takes a plan, an audit, a repair or a comparison, not {type(result).__name__}"
        )
    problem = result.plan.problem if isinstance(result, Audit | Repair) else result.problem
    require_output(path, _KINDS[type(result)], problem=problem)
    ending = Path(path).suffix.lower()
    if ending == ".json":
        write_whole(path, _json(result))
    elif ending == ".html" or isinstance(result, Comparison):
        write_whole(path, _page(result))
    else:
        write_whole(path, _plan_as(result if isinstance(result, Plan) else result.plan, ending))


def require_output(
    path: FilePath, kind: Kind, *, inputs: Iterable[FilePath] = (), problem: Problem | None = None
) -> None:
    """Refuse now, before the work, a path that `write` would refuse or that is among `inputs`."""
    ending = Path(path).suffix.lower()
    if ending not in _ENDINGS[kind]:
        raise InputError(
            f"{path}: cannot tell the format from its ending; use {', '.join(_ENDINGS[kind])}"
        )
    require_writable(path)
    instance = problem.require_instance() if problem else None
    sources = [instance.source] if instance and instance.source else []
    for source in (*inputs, *sources):
        if Path(path).exists() and Path(source).exists() and Path(path).samefile(source):
            raise InputError(f"{path}: this is an input, and would be lost; choose another name")
    if problem and ending in (".sol", ".geojson"):
        _require_expressible(problem, path, ending)


def _require_expressible(problem: Problem, path: FilePath, ending: str) -> None:
    """These formats cannot hold every problem, and a plan of idle drivers is enough to tell."""
    idle = ((),) * problem.num_drivers
    plan = Plan(
        problem=problem, trips=idle, fairness="none", certificate=certify(problem, idle, "none")
    )
    try:
        _plan_as(plan, ending)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _json(result: Result) -> str:
    from fair_assign_plugin.adapters.plan_files.plan_json import plan_json
    from fair_assign_plugin.adapters.plan_files.report_json import audit_json, repair_json

    if isinstance(result, Plan):
        return plan_json(result)
    if isinstance(result, Audit):
        return audit_json(result)
    return repair_json(result) if isinstance(result, Repair) else comparison_json(result)


def _page(result: Result) -> str:
    from fair_assign_plugin.reports import pages

    if isinstance(result, Plan):
        return pages.plan_page(result)
    if isinstance(result, Audit):
        return pages.audit_page(result)
    if isinstance(result, Repair):
        return pages.repair_page(result)
    return pages.comparison_page(result)


def _plan_as(plan: Plan, ending: str) -> str | bytes:
    if ending == ".sol":
        from fair_assign_plugin.adapters.vrplib.solution import solution_text

        return solution_text(plan)
    if ending == ".csv":
        from fair_assign_plugin.adapters.sheets.plan_table import plan_csv

        return plan_csv(plan)
    if ending == ".geojson":
        from fair_assign_plugin.adapters.geojson import plan_geojson

        return plan_geojson(plan)
    from fair_assign_plugin.reports.pictures import plan_picture

    return plan_picture(plan, "png" if ending == ".png" else "svg")
