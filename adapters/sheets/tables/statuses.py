"""Leaves out the rows that an export marks as not for today: cancelled orders, absent drivers."""

import re

from fair_assign_plugin.adapters.sheets.tables.column_names import NOTE, option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import key
from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.model.numbers import counted

_STATUS = re.compile(r"(order|job|delivery|driver|vehicle|shift)?status|attendance")
_NOT_TODAY = {
    "requests": re.compile(r"cancell?ed|void(ed)?|deleted|onhold"),
    "drivers": re.compile(
        r"(day)?off|offduty|restday|(on)?(holiday|vacation)|(on|annual|sick)?leave|(off)?sick|"
        r"absent|unavailable|inactive"
    ),
}


def drop_by_status(table: Table, kind: str) -> None:
    """A status says so in a column of its own, or for a driver in place of the shift."""
    titles = table.sheet.header.cells
    statuses = [at for at in table.unknown if _STATUS.fullmatch(key(titles[at]))]
    shifts = table.fields("earliest|window") if kind == "drivers" else []
    for at in (*statuses, *(table.columns[field].position for field in shifts)):
        gone = [row for row in table.rows if _NOT_TODAY[kind].fullmatch(key(row.cells[at]))]
        if not gone:
            continue
        said = ", ".join(dict.fromkeys(quoted(row.cells[at]) for row in gone))
        why = f"{quoted(titles[at])} is {said}"
        if len(gone) == len(table.rows):
            raise table.sheet.error(gone[0], f"no {kind} are left to plan, as {why}", at)
        message = f"left out {counted(len(gone), 'row')} whose {why}"
        if at in statuses:
            table.unknown.remove(at)
            table.notes.append(at)
            message += f"; to plan every row, add {option(titles[at], NOTE)}"
        table.sheet.warn(gone[0], message, at)
        lines = {row.line for row in gone}
        table.keep(row for row in table.rows if row.line not in lines)
