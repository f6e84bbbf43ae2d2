"""results.csv, written and read back, and summary.csv."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, get_args

from fair_assign_plugin.adapters.sheets.plan_table import safe_cell
from fair_assign_plugin.adapters.text import read_text
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.metrics import Baseline, Metrics
from fair_assign_plugin.evaluation.sweep_rows import Key, Row, Settings, Spread, Summary
from fair_assign_plugin.model.numbers import plain

FORMAT = 1
_FIRST_COLUMNS = (
    *("format", "instance", "profit", "fairness", "method", "seed", "status", "error"),
    *("cost", "price_percent", "baseline_cost", "baseline", "gap_percent", "published_cost"),
    *("valid", "fair", "unfair_pairs", "lowest_profit", "highest_profit", "gini"),
    *("idle_drivers", "lateness", "seconds", "num_drivers", "num_requests", "plan", "same_as"),
    *("time_limit", "iterations", "threads", "router", "drivers", "reloads", "rounding"),
    *("shares", "pay", "source", "checksum", "versions"),
)
_FIGURES = ("fairness_gap", "hours", "longest_hours", "distance", "longest_distance", "left_out")
# A file of an earlier version lacks these. Their cells are then empty: unknown, or not set.
_LATER_COLUMNS = (*_FIGURES, "tolerance", "max_price", "keep_limits", "cost_per_hour", "roads")
COLUMNS = (*_FIRST_COLUMNS, *_LATER_COLUMNS)
# The fields whose columns have another name: those of a row, and those of its metrics.
_COLUMN_OF = {"price": "price_percent", "gap": "gap_percent"}
_METRIC_COLUMN_OF = {"gap": "fairness_gap"}
# Where `safe_cell` may have put an apostrophe.
_GUARD = re.compile(r"(^|[;\t\n\r])'")
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number"}


def results_csv(rows: Iterable[Row]) -> str:
    """A line per run."""
    return _csv(COLUMNS, map(_cells, rows))


def summary_csv(summaries: Iterable[Summary]) -> str:
    """A line per profit, notion and method."""
    counts = ("profit", "fairness", "method", "runs", "plans", "valid", "fair")
    spreads = {
        f"{_COLUMN_OF.get(figure, figure)}_{part.name}": (figure, part.name)
        for figure in ("price", "gap", "gini", "seconds", *_FIGURES)
        for part in fields(Spread)
    }
    lines = (
        {name: getattr(summary, name) for name in counts}
        | {
            column: getattr(getattr(summary, figure), part, None)
            for column, (figure, part) in spreads.items()
        }
        for summary in summaries
    )
    return _csv([*counts, *spreads], lines)


def read_results(path: Path) -> list[Row]:
    """The rows of a results.csv of this format or an older one."""
    lines = csv.DictReader(io.StringIO(read_text(path), newline=""), strict=True)
    rows: dict[Key, Row] = {}
    try:
        if "format" not in (lines.fieldnames or ()):
            raise InputError(
                "expected commas between the titles, and a format column; "
                "either no sweep wrote this file, or another program has saved it since"
            )
        for cells in lines:
            if not any(str(cell or "").strip() for cell in cells.values()):
                continue
            row = _row(cells)
            if rows.setdefault(row.key, row) is not row:
                raise InputError("an earlier line holds the same run")
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {lines.line_num}: {error}") from error
    return list(rows.values())


def _cells(row: Row) -> dict[str, object]:
    cells = {_COLUMN_OF.get(name, name): value for name, value in vars(row).items()}
    figures = asdict(row.metrics) if row.metrics else {}
    return {
        **cells,
        **vars(row.settings),
        **{_METRIC_COLUMN_OF.get(name, name): value for name, value in figures.items()},
        "format": FORMAT,
        "status": row.status,
        "baseline": row.baseline and row.baseline.source,
        "baseline_cost": row.baseline and row.baseline.cost,
    }


def _csv(columns: Sequence[str], lines: Iterable[Mapping[str, object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_written(line.get(column)) for column in columns] for line in lines)
    # A file name that is not UTF-8 is spelled out.
    return text.getvalue().encode(errors="backslashreplace").decode()


def _written(value: object) -> str:
    if isinstance(value, str):
        return safe_cell(value)
    if isinstance(value, float):
        return str(plain(value))
    return "" if value is None else str(value).lower()


def _row(cells: Mapping[str, str]) -> Row:
    if (version := _value(cells, "format", int)) != FORMAT:
        raise InputError(
            f"the format is {version}; this version reads format {FORMAT}, "
            "so a later one needs a newer fair-assign"
        )
    cells = {**dict.fromkeys(_LATER_COLUMNS, ""), **cells}
    if missing := [column for column in COLUMNS if cells.get(column) is None]:
        raise InputError(f"the column {missing[0]} is missing")
    if added := [column for column in cells if column not in COLUMNS]:
        what = f"the column {added[0]!r}" if added[0] else "a cell with no title"
        raise InputError(f"{what} would be lost when this file is rewritten; keep it in a copy")
    baseline = None
    if cells["baseline"]:
        cost = _value(cells, "baseline_cost", float)
        baseline = Baseline(cost=cost, source=_value(cells, "baseline", str))
    metrics = Metrics(**_values(cells, Metrics)) if cells["status"] == "done" else None
    nested = {
        "metrics": metrics,
        "baseline": baseline,
        "settings": Settings(**_values(cells, Settings)),
    }
    return Row(**_values(cells, Row, skip=nested), **nested)  # type: ignore[arg-type]


def _values(cells: Mapping[str, str], record: type, skip: Iterable[str] = ()) -> dict[str, Any]:
    """A dataclass's fields, each read as its annotation says."""
    column_of = _METRIC_COLUMN_OF if record is Metrics else _COLUMN_OF
    return {
        field.name: _value(cells, column_of.get(field.name, field.name), field.type)
        for field in fields(record)
        if field.name not in skip
    }


def _value(cells: Mapping[str, str], column: str, annotation: Any) -> Any:
    text = cells[column] or ""
    kind, *optional = get_args(annotation) or [annotation]
    if optional and not text:
        return None
    if (column, text) == ("drivers", "needed"):
        return text
    if kind is str:
        bare = _GUARD.sub(r"\1", text)
        return bare if safe_cell(bare) == text else text
    try:
        if kind is bool:
            return {"true": True, "false": False}[text.lower()]
        if math.isfinite(number := kind(text)):
            return plain(number)
    except (KeyError, ValueError, OverflowError):
        pass
    raise InputError(f"{column} is {text!r}; expected {_EXPECTED[kind]}")
