"""How legs are rounded: as asked, as the file states, or as files of its kind are."""

import re

import numpy as np

from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.variant import traits
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.distance_formulas import DOWN, NEAREST, ROUNDINGS, UP, Rounding
from fair_assign_plugin.model.numbers import Floats

_STATED = {
    "CEIL": (1, UP),
    "FLOOR": (1, DOWN),
    "EXACT": (1000, NEAREST),
    "ATT": (1, UP),
    "GEO": (1, DOWN),
}
_DIRECTIONS = {NEAREST: "nearest", DOWN: "down", UP: "up"}
_MAX_SCALE = 10**6
_UNROUNDED_SETS = re.compile(r"(CMT|Golden_|Li_|tai)\d+[a-d]?", re.I)
_BARE_DECIMAL = re.compile(r"\d+\.\d+")
# Across a map smaller than this, whole numbers would wipe out the differences between legs.
_SMALL_MAP = 30


def choose_rounding(
    document: Document, asked: str | None, weight_type: str, coordinates: Floats | None
) -> Rounding:
    """The rounding to use. Unless it was asked for, the reason goes into the choices."""
    if asked is not None:
        if asked not in ROUNDINGS:
            raise InputError(f"unknown rounding {asked!r}; choose from {', '.join(ROUNDINGS)}")
        return ROUNDINGS[asked]
    family = weight_type.partition("_")[0]
    if family in _STATED or "SCALE" in document:
        rounding = _stated(document, *_STATED.get(family, (1, NEAREST)))
        reason = f"from {weight_type}{' and SCALE' if 'SCALE' in document else ''}"
    elif coordinates is None or family == "EXPLICIT":
        rounding, reason = ROUNDINGS["none"], "the matrix as given"
    else:
        name, hint = _guess(document, weight_type, coordinates)
        rounding, reason = ROUNDINGS[name], f"guessed from {hint}"
    document.choices["rounding"] = f"{rounding.name}, {reason}"
    return rounding


def _stated(document: Document, steps: int, direction: int) -> Rounding:
    """SCALE only makes the steps finer, so costs and times stay in the file's units."""
    if "SCALE" in document:
        steps = document.count("SCALE", _MAX_SCALE)
    name = _DIRECTIONS[direction] + (f" to 1/{steps}" if steps > 1 else "")
    known = (r for r in ROUNDINGS.values() if (r.steps, r.direction) == (steps, direction))
    return next(known, Rounding(name, steps, direction))


def _guess(document: Document, weight_type: str, coordinates: Floats) -> tuple[str, str]:
    """The convention of the public sets that the file resembles, and the hint that led to it."""
    stated, kind = traits(document), f"TYPE {document.word('TYPE')}"
    if document.first_node == 0 and "PDP" in stated:
        return "none", "Li and Lim's layout"
    if document.first_node == 0:
        return "dimacs", "Solomon's layout"
    if weight_type != "EUC_2D":
        return "nearest", weight_type
    if "TW" in stated and stated & {"SD", "MD"}:
        return "thousandths", kind
    if stated & {"H", "HF", "PDP"}:
        return "none", kind
    if _BARE_DECIMAL.fullmatch(document.text("COMMENT")):
        return "none", "the decimal cost in COMMENT"
    if _UNROUNDED_SETS.fullmatch(document.text("NAME")):
        return "none", "the name"
    small = (coordinates.max(axis=0) < coordinates.min(axis=0) + _SMALL_MAP).all()
    if small and (coordinates != np.rint(coordinates)).any():
        return "none", "decimal coordinates that lie close together"
    if "TIME_WINDOW_SECTION" in document:
        return "dimacs", "the time windows"
    return "nearest", "EUC_2D"
