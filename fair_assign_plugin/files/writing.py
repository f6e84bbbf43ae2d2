"""Writes a result in the format that a path's ending asks for."""

import json
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from fair_assign_plugin.adapters.json_text import json_text
from fair_assign_plugin.adapters.text import FilePath
from fair_assign_plugin.adapters.whole_files import require_writable, write_whole
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.files import formats
from fair_assign_plugin.files.formats import Format, Kind
from fair_assign_plugin.files.recognition import file_of, require_path
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair_result import Repair

Result: TypeAlias = Plan | Audit | Repair | Comparison

STANDARD_OUTPUT = "-"
_KINDS: dict[type, Kind] = {
    Plan: "plan",
    Audit: "audit",
    Repair: "repair",
    Comparison: "comparison",
}


def write(result: Result, path: FilePath) -> None:
    """Write a plan, an audit, a repair or a comparison, whole or not at all.

    `.json` and `.html` describe the result itself, and `.png` and `.svg` draw it. `.sol`, `.csv`,
    `.xlsx`, `.geojson` and `.vroom.json` hold its plan; a comparison has no single plan. "-"
    prints what `to_dict` returns.
    """
    kind = _kind_of(result, "write")
    require_path(path, "the path to write")
    problem = _problem_of(result)
    chosen = _output_format(path, kind, problem)
    _require_place(path, problem, ())
    content = _named(path, chosen, result)
    if os.fspath(path) == STANDARD_OUTPUT:
        print(content, end="", file=sys.stdout, flush=True)
    else:
        write_whole(path, content)


def to_dict(result: Result, *, ending: str | None = None) -> dict[str, Any]:
    """A result as the JSON that `write` would store, parsed.

    Parameters
    ----------
    ending
        ".json", ".vroom.json" or ".geojson". By default VROOM's input gets VROOM's output, and
        any other gets ".json".

    Examples
    --------
    >>> import fair_assign_plugin as fa
    >>> fa.to_dict(fa.solve(fa.read("sample"), method="paper"))["certificate"]["fair"]
    True
    """
    kind = _kind_of(result, "to_dict")
    offered = {
        name: each
        for each in formats.FORMATS
        if each.keys and each.writes(kind)
        for name in each.endings
    }
    if ending is not None and (not isinstance(ending, str) or ending not in offered):
        raise InputError(f"ending is {ending!r}; choose from {', '.join(offered)}")
    chosen = offered[ending] if ending else _answering_format(kind, _problem_of(result))
    fields: dict[str, Any] = json.loads(_content(chosen, result))
    return fields


def require_output(
    path: FilePath, kind: Kind, problem: Problem, inputs: Iterable[FilePath] = ()
) -> None:
    """Refuse now, before the work, a path that `write` would refuse or that is among `inputs`."""
    chosen = _output_format(path, kind, problem)
    _require_place(path, problem, inputs)
    if chosen.partial:
        idle = ((),) * problem.num_drivers
        certificate = certify(problem, idle, "none")
        _named(
            path,
            chosen,
            Plan(problem=problem, trips=idle, fairness="none", certificate=certificate),
        )


def _kind_of(result: object, function: str) -> Kind:
    if type(result) not in _KINDS:
        raise InputError(
            f"{function}() takes a plan, an audit, a repair or a comparison, "
            f"not {type(result).__name__}"
        )
    return _KINDS[type(result)]


def _problem_of(result: Result) -> Problem:
    return result.plan.problem if isinstance(result, Audit | Repair) else result.problem


def _output_format(path: FilePath, kind: Kind, problem: Problem) -> Format:
    if os.fspath(path) == STANDARD_OUTPUT:
        return _answering_format(kind, problem)
    chosen = formats.by_ending(Path(path).name)
    if chosen is None or not chosen.writes(kind):
        endings = ", ".join(formats.output_endings(kind))
        raise InputError(f"{path}: cannot tell the format from its ending; use {endings}")
    return chosen


def _answering_format(kind: Kind, problem: Problem) -> Format:
    """The format in which the program that wrote the input expects its answer."""
    instance = problem.require_instance()
    for each in formats.FORMATS:
        if each.answers and each.writes(kind) and formats.call(each.answers, instance):
            return each
    return formats.PLAN_JSON


def _require_place(path: FilePath, problem: Problem, inputs: Iterable[FilePath]) -> None:
    if os.fspath(path) == STANDARD_OUTPUT:
        return
    require_writable(path)
    for source in filter(None, (*inputs, problem.require_instance().source)):
        file = Path(file_of(source))
        if Path(path).exists() and os.path.exists(file) and file.samefile(path):  # noqa: PTH110
            raise InputError(f"{path}: this is an input, and would be lost; choose another name")


def _named(path: FilePath, chosen: Format, result: Result) -> str | bytes:
    """The content, or an error that names the path."""
    try:
        return _content(chosen, result)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _content(chosen: Format, result: Result) -> str | bytes:
    if isinstance(result, Audit | Repair) and _KINDS[type(result)] not in chosen.writers:
        result = result.plan
    made: Mapping[str, Any] | str | bytes = formats.call(
        chosen.writers[_KINDS[type(result)]], result
    )
    return json_text(made) if isinstance(made, Mapping) else made
