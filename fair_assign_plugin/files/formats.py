"""The table of formats behind `read`, `write` and the reading of plans.

A new format is a folder in `adapters/` and an entry in `FORMATS`. An entry names its functions as
"module:function", so that an adapter is imported only when it is used.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal, TypeAlias, get_args

Kind: TypeAlias = Literal["plan", "audit", "repair", "comparison"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True, kw_only=True, eq=False)
class Format:
    """How a format is recognised, read and written.

    Attributes
    ----------
    title
        What messages call a file of this format.
    endings
        Of its files' names. Results are written by ending; input is first recognised by content.
    keys
        A JSON object with any of these keys is of this format. Its readers take the parsed object
        and a name for messages. All other readers take a path.
    signature
        The first bytes of a file that has no known ending, such as standard input.
    problem_reader, plan_reader
        They return an `Instance` and a `PlanRecord`.
    options, plan_options
        The keywords of `read` that those two take.
    default_profit
        For its problems, where that is not the usual choice among prizes, demands and stops.
    hours_with_shifts
        Its problems share out hours by default, if drivers have shifts and requests no values.
    writers
        By kind of result. They return text, bytes, or the fields of a JSON object. Where an audit
        or a repair has no writer, its plan is written.
    partial
        The format cannot hold every problem, and its writer refuses the others on any plan.
    answers
        A test of an instance. Where it holds, this is the format for standard output.
    error_writer
        Words a refusal of this input for a program that waits for the answer on standard output.
    """

    title: str
    endings: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    signature: bytes = b""
    problem_reader: str = ""
    options: tuple[str, ...] = ()
    default_profit: str = ""
    hours_with_shifts: bool = False
    plan_reader: str = ""
    plan_options: tuple[str, ...] = ()
    writers: Mapping[Kind, str] = field(default_factory=dict)
    partial: bool = False
    answers: str = ""
    error_writer: str = ""

    def writes(self, kind: Kind) -> bool:
        return kind in self.writers or (kind != "comparison" and "plan" in self.writers)


_SHEETS: dict[str, Any] = {
    "problem_reader": "adapters.sheets.instance_reader:read_sheets",
    "options": (
        *("fleet", "matrix", "durations", "speed", "depot", "date", "timezone"),
        *("columns", "rounding", "decimal", "encoding"),
    ),
    "plan_reader": "adapters.sheets.plan_sheet:read_plan_sheet",
    "plan_options": ("decimal", "encoding"),
}

PLAN_JSON = Format(
    title="a plan file",
    endings=(".json",),
    keys=("format", "drivers"),
    plan_reader="adapters.plan_files.plan_reader:read_plan",
    writers={
        "plan": "adapters.plan_files.plan_json:plan_json",
        "audit": "adapters.plan_files.report_json:audit_json",
        "repair": "adapters.plan_files.report_json:repair_json",
        "comparison": "evaluation.comparison:comparison_json",
    },
)
INSTANCE_FILE = Format(
    title="an instance file",
    endings=(".vrp", ".tsp", ".atsp"),
    problem_reader="adapters.vrplib.reader:read_instance",
    options=("drivers", "rounding"),
)
SOLUTION_FILE = Format(
    title="a solution file",
    endings=(".sol",),
    plan_reader="adapters.vrplib.sol_files:read_solution",
    writers={"plan": "adapters.vrplib.sol_files:solution_text"},
    partial=True,
)
SHEET = Format(
    title="a sheet",
    endings=(".csv",),
    signature=b"driver,",
    writers={"plan": "adapters.sheets.plan_table:plan_csv"},
    **_SHEETS,
)

FORMATS = (
    PLAN_JSON,
    INSTANCE_FILE,
    SOLUTION_FILE,
    SHEET,
    Format(
        title="a sheet",
        endings=(".xlsx",),
        signature=b"PK\x03\x04",
        writers={"plan": "adapters.sheets.plan_workbook:plan_xlsx"},
        hours_with_shifts=True,
        **_SHEETS,
    ),
    Format(title="a sheet", endings=(".xlsm",), hours_with_shifts=True, **_SHEETS),
    Format(title="a sheet", endings=(".tsv", ".xls", ".ods"), **_SHEETS),
    Format(
        title="VROOM's input",
        keys=("vehicles", "jobs", "shipments"),
        problem_reader="adapters.vroom.input_reader:read_input",
        options=("roads", "progress"),
        default_profit="hours",
        error_writer="adapters.vroom.solution_writer:error_fields",
    ),
    Format(
        title="VROOM's output",
        endings=(".vroom.json",),
        keys=("routes", "code"),
        plan_reader="adapters.vroom.solution_reader:read_solution",
        writers={"plan": "adapters.vroom.solution_writer:solution_fields"},
        partial=True,
        answers="adapters.vroom.input_reader:is_from_vroom",
    ),
    Format(
        title="a map",
        endings=(".geojson",),
        keys=("features",),
        writers={"plan": "adapters.geojson.plan_features:plan_geojson"},
        partial=True,
    ),
    Format(
        title="a picture",
        endings=(".png",),
        writers=dict.fromkeys(KINDS, "reports.pictures:plan_picture png"),
    ),
    Format(
        title="a picture",
        endings=(".svg",),
        writers=dict.fromkeys(KINDS, "reports.pictures:plan_picture svg"),
    ),
    Format(
        title="a page",
        endings=(".html",),
        writers={
            "plan": "reports.pages:plan_page",
            "audit": "reports.pages:audit_page",
            "repair": "reports.pages:repair_page",
            "comparison": "reports.pages:comparison_page",
        },
    ),
)


def by_ending(name: str) -> Format | None:
    """The format with the longest ending that this name has."""
    fitting = {
        ending: each for each in FORMATS for ending in each.endings if name.lower().endswith(ending)
    }
    return fitting[max(fitting, key=len)] if fitting else None


def output_endings(kind: Kind) -> list[str]:
    """The endings under which this kind of result can be written."""
    return [ending for each in FORMATS if each.writes(kind) for ending in each.endings]


def call(function: str, *arguments: Any, **keywords: Any) -> Any:
    """Call a function of the table. Words after its name are further arguments."""
    module, _, rest = function.partition(":")
    name, *more = rest.split()
    found = getattr(import_module(f"fair_assign_plugin.{module}"), name)
    return found(*arguments, *more, **keywords)
