"""Judges the columns with unknown titles. One that may hold a constraint stops the run."""

import re
from collections.abc import Iterator

from fair_assign_plugin.adapters.sheets.contents.dates import looks_like_date
from fair_assign_plugin.adapters.sheets.contents.skills import Skills
from fair_assign_plugin.adapters.sheets.tables.column_fields import (
    ANSWERS,
    CLOCK_LIKE,
    LABELS,
    NOTHING,
)
from fair_assign_plugin.adapters.sheets.tables.column_names import NOTE, option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import key, words
from fair_assign_plugin.adapters.sheets.tables.written_numbers import readings, without_unit
from fair_assign_plugin.adapters.sheets.tables.written_times import part_of_day
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError

# Titles of what describes and never constrains, whatever the cells look like.
_DESCRIBING = re.compile(
    r"\b(address\d?|addr|street|house|city|town|county|country|state|post ?code|postal|zip|plz|"
    r"phone|telephone|tel|mobile|fax|e ?mail|contact|notes?|comments?|remarks?|instructions?|"
    r"description|reference|ref|invoice|account|barcode|tracking|sku|floor|created|updated|"
    r"modified|ordered|order date|url|website|make|model|reg|registration|plate)\b"
)
_MEASURING = re.compile(r"\b(space|area|metres|meters|weight|count|max|limit|window|deadline)\b")
_VEHICLE = re.compile(r"(van|vehicle|truck|car)(type|kind)?")
_IDENTIFYING = re.compile(r"\b(id|code|no|nr|number|index|row|line|gate|door|pin|po|year)$")
_CODE = re.compile(r"0\d+|\+?[\d ]{7,}")
_TIME_OF_DAY = re.compile(
    r"[ap]\.?m\.?|morning|afternoon|evening|\d\d?(\.\d\d)? ?[-–] ?\d\d?(\.\d\d)?|\d{4} ?- ?\d{4}"
)
_CONSTRAINING = re.compile(r"\b(pick ?up|backhaul|lunch|break|max|maximum|limit|window)\b")
_LONGEST_VALUE = 40  # characters; what is longer is prose


def judge_other_columns(requests: Table, fleet: Table, skills: Skills) -> None:
    """Move each unknown column to the notes, or refuse it."""
    suspects = [*_suspects(requests, fleet, skills), *_suspects(fleet, requests, None)]
    if suspects:
        raise _refusal(suspects)
    for table in (requests, fleet):
        titles, strange = table.sheet.header.cells, []
        for at in [at for at in table.unknown if any(table.sheet.filled(at))]:
            if titles[at]:
                table.notes.append(at)
            if not (_describes(titles[at]) or _VEHICLE.fullmatch(key(titles[at]))):
                number = table.sheet.origins[at] + 1
                strange.append(
                    quoted(titles[at]) if titles[at] else f"column {number}, which has no title"
                )
        table.unknown.clear()
        if strange:
            listed = ", ".join(strange[:10]) + (", …" if strange[10:] else "")
            table.sheet.warn(table.sheet.header, f"not understood, and so not used: {listed}")


def _describes(title: str) -> bool:
    text = " ".join(words(title))
    return bool(_DESCRIBING.search(text)) and not _MEASURING.search(text)


def _elsewhere(table: Table, title: str) -> bool:
    """A pickup address says that there is a pickup, which needs its place."""
    return key(title).startswith("pickup") and not table.fields("pickup_.*|kind|collection:.*")


def _values(table: Table, at: int) -> set[str]:
    return {cell.casefold() for cell in table.sheet.filled(at)} - NOTHING


def _suspects(
    table: Table, other: Table, skills: Skills | None
) -> Iterator[tuple[Table, int, str, str]]:
    """Each column that may hold a constraint: what it looks like, and a meaning it might have."""
    for at in table.unknown:
        title, values = table.sheet.header.cells[at], _values(table, at)
        if not title or not values:
            continue
        field, likely = table.vocabulary.near_miss(title) or ("", "")
        found = _by_cells(title, values, of_requests=skills is not None)
        if skills and not found:
            found = _by_other_sheet(title, values, other, skills)
        if table.vocabulary.refuses(title):
            yield table, at, "is a constraint that is not supported", ""
        elif _describes(title) and not _elsewhere(table, title):
            continue
        elif skills is None and "speed" in words(title):
            yield table, at, 'is a speed: give all one with --speed, or each a "speed factor"', ""
        elif field and field not in table.columns and field not in LABELS:
            yield table, at, f'looks like "{likely}"', likely
        elif found:
            yield table, at, *found
        elif _CONSTRAINING.search(" ".join(words(title))):
            yield table, at, "looks like a constraint", ""


def _by_cells(title: str, values: set[str], *, of_requests: bool) -> tuple[str, str] | None:
    def mostly(fitting: Iterator[object]) -> bool:
        return 2 * sum(map(bool, fitting)) > len(values)

    short = [value for value in values if len(value) <= _LONGEST_VALUE]
    name = " ".join(words(re.split(r"[(\[]", title)[0])) or "name"
    if values <= ANSWERS.keys() and not values <= {"0", "1"}:
        harmless = of_requests and not any(ANSWERS[value] for value in values)
        found = "holds yes or no, and the other sheet has nothing to match it", f"skill {name}"
        return None if harmless else found
    if mostly(map(looks_like_date, short)):
        return "looks like a date", "date"
    if of_requests and mostly(map(part_of_day, short)) and any(map(_TIME_OF_DAY.fullmatch, short)):
        return "looks like a time", "window"
    if mostly(CLOCK_LIKE.search(value) or _TIME_OF_DAY.fullmatch(value) for value in short):
        return "looks like a time", "latest" if of_requests else "shift end"
    if _IDENTIFYING.search(name) or name.startswith("unnamed"):
        return None
    if any(re.fullmatch(r"0\d[0-5]\d", value) for value in short) and all(
        re.fullmatch(r"[012]\d[0-5][05]", value) for value in values
    ):
        return "looks like a time", "latest" if of_requests else "shift end"
    numbers = (readings(without_unit(v.rstrip("% "))[0]) and not _CODE.fullmatch(v) for v in short)
    if mostly(numbers):
        return "looks like a load or a count", f"{'demand' if of_requests else 'capacity'} {name}"
    return None


def _by_other_sheet(
    title: str, values: set[str], fleet: Table, skills: Skills
) -> tuple[str, str] | None:
    """A column of the requests may say who is to serve them."""
    drivers = {cell.casefold() for field in LABELS for cell in fleet.cells(field)}
    if values <= drivers:
        return "names drivers", "allowed drivers"
    if any(map(skills.is_held, values)):
        return "names a skill of the drivers", "needs"
    if any(map(skills.may_need_a_vehicle, values)):
        return "names goods that may need a special vehicle", "needs"
    kinds = (fleet.columns[field].position for field in fleet.fields(".*place|profile"))
    for at in (*fleet.unknown, *fleet.notes, *kinds):
        theirs = fleet.sheet.header.cells[at]
        if values & _values(fleet, at) - ANSWERS.keys() and not _describes(theirs):
            both = "" if key(theirs) == key(title) else ", which needs the same meaning"
            return f"matches {quoted(theirs)} of the drivers{both}", "skills"
    return None


def _refusal(suspects: list[tuple[Table, int, str, str]]) -> InputError:
    """One message for all such columns, so that one more run is enough."""
    table, at, problem, meaning = suspects[0]
    title = table.sheet.header.cells[at]
    ways = f"say what it means, as in {option(title, meaning)}, or " if meaning else ""
    message = (
        f"the column {quoted(title)} {problem}; {ways}keep it for the route sheets alone "
        f"with {option(title, NOTE)}"
    )
    if others := [quoted(t.sheet.header.cells[at]) for t, at, _, _ in suspects[1:10]]:
        message += f". Also unclear: {', '.join(others)}"
    return table.sheet.error(table.sheet.header, message, at)
