"""The stamp in a plan's sheet: the plan as it was made, with what a carry-over needs.

It is compressed JSON, cut into pieces that fit a cell.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fair_assign_plugin.adapters.plan_files.plan_json import plan_fields
from fair_assign_plugin.adapters.plan_files.plan_reader import parse_plan
from fair_assign_plugin.adapters.sheets.plans.profit_copy import copy_of_profits
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.results.plan import Plan

VERSION = 1
_PIECE = re.compile(r"fair-assign:(\d{1,4}):([0-9a-f]{8}):(\d{1,6})/(\d{1,6}):([\w=-]+)", re.ASCII)
_PIECE_LENGTH = 30_000  # a cell holds 32,767 characters
_MAX_UNPACKED = 2**27
_PLAN_KEYS = ("format", "instance", "fairness", "settings", "day", "ledger", "left_out", "off_duty")
_DRIVER_KEYS = ("id", "name", "trips", "profit", "exact_profit")


class Stamp(NamedTuple):
    """A stamp that was read.

    Attributes
    ----------
    names, tabs
        Each driver's id by their name, and by the name of their sheet.
    unserved
        The ids of the stops that were on no trip.
    id_title
        The title over the stops' ids in a workbook.
    profits
        What `profit_copy` needs to measure a day again; None where that was too large.
    """

    record: PlanRecord
    names: Mapping[str, str]
    tabs: Mapping[str, str]
    unserved: list[str]
    id_title: str
    profits: Any


def stamp_pieces(
    plan: Plan, *, room: int, tabs: Mapping[str, str] | None = None, id_title: str = ""
) -> list[str]:
    """A plan's stamp. The copy of its profits is left out if it needs more than `room` bytes."""
    fields, stops = plan_fields(plan), plan.problem.require_instance().stop_ids
    kept = {key: fields[key] for key in _PLAN_KEYS if key in fields}
    kept["drivers"] = [{k: d[k] for k in _DRIVER_KEYS if k in d} for d in fields["drivers"]]
    served = {stop for day in plan.trips for trip in day for stop in trip}
    content: dict[str, Any] = {
        "plan": kept,
        "tabs": tabs or {},
        "unserved": [str(name) for stop, name in enumerate(stops) if stop not in served],
        "id_title": id_title,
    }
    profits = copy_of_profits(plan.problem)
    if len(_packed(profits)) <= room:
        content["profits"] = profits
    packed = _packed(content)
    text = base64.urlsafe_b64encode(packed).decode()
    parts = [text[at : at + _PIECE_LENGTH] for at in range(0, len(text), _PIECE_LENGTH)]
    head = f"fair-assign:{VERSION}:{zlib.crc32(packed):08x}"
    return [f"{head}:{number}/{len(parts)}:{part}" for number, part in enumerate(parts, 1)]


def read_stamp(cells: Iterable[str], name: str) -> Stamp | None:
    """The stamp among these cells, in any order. None if there is none, or only a part of one."""
    pieces = [match for cell in set(cells) if (match := _PIECE.fullmatch(cell))]
    if len({piece[2] for piece in pieces}) > 1:
        raise InputError(f"{name}: it holds rows of two different plans; keep one plan in a file")
    if any(int(piece[1]) > VERSION for piece in pieces):
        raise InputError(f"{name}: a later version wrote it; upgrade fair-assign")
    parts = {int(piece[3]): piece[5] for piece in pieces}
    if not parts or len(parts) != int(pieces[0][4]):
        return None
    try:
        packed = base64.urlsafe_b64decode("".join(parts[number] for number in sorted(parts)))
        content = json.loads(zlib.decompressobj().decompress(packed, _MAX_UNPACKED))
        drivers = content["plan"]["drivers"]
        return Stamp(
            record=parse_plan(json.dumps(content["plan"]), name),
            names={str(d["name"]): str(d["id"]) for d in drivers if "name" in d},
            tabs={str(tab): str(driver) for tab, driver in content["tabs"].items()},
            unserved=list(map(str, content["unserved"])),
            id_title=str(content["id_title"]),
            profits=content.get("profits"),
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, zlib.error) as error:
        raise InputError(
            f'{name}: the text under "plan_stamp" was changed; restore it, or clear all of it'
        ) from error


def _packed(content: object) -> bytes:
    text = json.dumps(content, separators=(",", ":"), default=lambda scalar: scalar.item())
    return zlib.compress(text.encode())
