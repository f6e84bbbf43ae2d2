"""Tells deliveries from collections, and joins the two rows of a shipment."""

import re

from fair_assign_plugin.adapters.sheets.contents.skills import Skills
from fair_assign_plugin.adapters.sheets.saved.sheet import Row
from fair_assign_plugin.adapters.sheets.tables.column_names import option
from fair_assign_plugin.adapters.sheets.tables.table import Table
from fair_assign_plugin.adapters.sheets.tables.vocabulary import key
from fair_assign_plugin.adapters.text import quoted

DEPOT_KINDS = ("depot", "warehouse", "hub", "base")
_DELIVERY = re.compile(
    r"|d|deliver[y]?|drop(off)?|request|stop|order|job|customer|client|shipment|service|visit"
)
_PICKUP = re.compile(r"p|pickup|collect(ion)?|backhaul|returns?")
_PICKUP_WITHIN = re.compile(r"pickup|collect|backhaul")
_LINKING = re.compile(r"(shipment|order|job|request|task)(id|no|nr|number|ref|code)?")


def is_pickup(table: Table, row: Row) -> bool:
    """Whether a row's load is taken on, and not dropped."""
    return "kind" in table.columns and bool(_PICKUP.fullmatch(key(table.text(row, "kind"))))


def check_kinds(table: Table, skills: Skills) -> None:
    """The column of kinds may say more, which must not pass unseen."""
    warned = False
    for row in table.rows if "kind" in table else ():
        text = table.text(row, "kind")
        if key(text) in DEPOT_KINDS or _DELIVERY.fullmatch(key(text)) or is_pickup(table, row):
            continue
        if _PICKUP_WITHIN.search(key(text)):
            reason = 'for both at one stop, give what is collected in a column such as "collect"'
            raise table.error(row, "kind", f"expected delivery or pickup; {reason}")
        if skills.is_held(text):
            naming = option(table.columns["kind"].title, "needs")
            raise table.error(row, "kind", f"that is a skill of the drivers; add {naming}")
        if not warned:
            only = "only marks depots and pickups"
            table.warn(row, "kind", f"{table.title('kind')} {only}; {quoted(text)} is not used")
            warned = True


def take_out_pickups(table: Table) -> dict[int, Row]:
    """Remove the pickup row of each shipment, and return it by the line of its delivery.

    The two rows share an id, an order number or a "pair". Any other pickup is a collection.
    """
    pickups = [row for row in table.rows if is_pickup(table, row)]
    deliveries = [row for row in table.rows if not is_pickup(table, row)]
    found: dict[int, Row] = {}
    taken: set[int] = set()
    for own, theirs in _links(table) if pickups else ():
        by_text: dict[str, list[Row]] = {}
        for row in deliveries:
            by_text.setdefault(row.cells[theirs], []).append(row)
        for row in pickups:
            partners = by_text.get(row.cells[own], []) if row.cells[own] else []
            if partners and row.line not in taken:
                if len(partners) > 1 or found.setdefault(partners[0].line, row) is not row:
                    problem = f"{quoted(row.cells[own])} joins more than two rows"
                    raise table.sheet.error(
                        row, f"{problem}; a shipment has a pickup and a delivery", own
                    )
                taken.add(row.line)
    # Any delivery may have a number under "Shipment", but "Pair" promises a partner.
    promised = "pair" in table and key(table.columns["pair"].title) != "shipment"
    for row in table.rows if promised else pickups:
        if table.says(row, "pair") and row.line not in taken and row.line not in found:
            partner = "delivery" if is_pickup(table, row) else "pickup"
            raise table.error(row, "pair", f"no {partner} goes with it; {table.way_out('pair')}")
    table.keep(row for row in table.rows if row.line not in taken)
    return found


def _links(table: Table) -> list[tuple[int, int]]:
    """The columns, of a pickup and of a delivery, whose equal cells join the two."""
    titles = table.sheet.header.cells
    ids = [table.columns["id"].position] if "id" in table else []
    pairs = [table.columns["pair"].position] if "pair" in table else []
    orders = [at for at in table.notes if _LINKING.fullmatch(key(titles[at]))]
    crossed = [(a, b) for pair in pairs for name in ids for a, b in ((pair, name), (name, pair))]
    return [(at, at) for at in (*pairs, *ids, *orders)] + crossed
