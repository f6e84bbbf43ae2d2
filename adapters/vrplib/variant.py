"""What TYPE says about a file, and whether the file has what its TYPE promises."""

import re

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.adapters.vrplib.document import Document
from fair_assign_plugin.adapters.vrplib.keywords import ALLOWED_SECTION, SHIPMENT_SECTION

# Heterogeneous fleet, multi-depot, multi-trip, site-dependent, prize-collecting, asymmetric,
# capacitated, distance-limited, open, multiple salesmen.
_TRAIT = re.compile("HF|MD|MT|SD|PC|[HACDOM]")
# Then: backhauls, simultaneous or mixed collections, time windows and release times.
_TYPE = re.compile(f"((?:{_TRAIT.pattern})*?)(?:VRP|TSP|(PDP))(B|SPD|MPD)?(TW)?(R)?")
_UNSUPPORTED = {
    "PD": "a kind of pickup and delivery",
    "GVRP": "groups of requests",
    "TOUR": "a solution",
}
_PROMISES = {
    "TW": "TIME_WINDOW_SECTION",
    "SD": ALLOWED_SECTION,
    "PC": "PRIZE_SECTION",
    "PDP": SHIPMENT_SECTION,
    "R": "RELEASE_TIME_SECTION",
    **dict.fromkeys(("B", "SPD", "MPD"), "BACKHAUL_SECTION"),
}


def traits(document: Document) -> frozenset[str]:
    """The parts of TYPE: MDVRPTW has MD and TW. Any other kind of problem is refused."""
    name = document.word("TYPE")
    match = _TYPE.fullmatch(name.replace("-", "").replace("_", "") or "VRP")
    found = [*_TRAIT.findall(match[1]), *filter(None, match.groups()[1:])] if match else []
    if match is None or len(set(found)) < len(found):  # CCVRP has another objective
        known = (meaning for part, meaning in _UNSUPPORTED.items() if part in name)
        meaning = next(known, "another kind of problem")
        cause = f"TYPE {quoted(name)} states {meaning}, which fair-assign does not support"
        raise document.error("TYPE", cause)
    return frozenset(found)


def require_whole(document: Document) -> None:
    """Refuse a file that lacks a part which its other parts call for."""
    stated, name = traits(document), document.word("TYPE")
    if "SD" in stated and "TW" not in stated and ALLOWED_SECTION not in document:
        cause = f"TYPE {name} states split deliveries, which fair-assign does not support"
        raise document.error("TYPE", cause)
    if SHIPMENT_SECTION in document:
        if name and "PDP" not in stated:  # LKH gives its columns other meanings by TYPE
            cause = f"{SHIPMENT_SECTION} is supported under TYPE PDPTW, and not under {name}"
            raise document.error(SHIPMENT_SECTION, cause)
        stated -= {"TW"}
    elif document.states("CAPACITY") and "DEMAND_SECTION" not in document:
        cause = "there is a CAPACITY but no DEMAND_SECTION; is the file cut off?"
        raise document.error("CAPACITY", cause)
    if stated & {"C", "H", "HF"} and not document.states("CAPACITY"):
        raise document.error("TYPE", f"TYPE {name} needs a CAPACITY or a CAPACITY_SECTION")
    for trait, section in _PROMISES.items():
        if trait in stated and section not in document:
            if not document.closed or trait in ("PDP", "B", "SPD", "MPD"):
                raise document.error("TYPE", f"TYPE {name} needs {section}; is the file cut off?")
            document.warn(f"TYPE is {name}, but there is no {section}.")
    for keyword in document.specifications:
        if f"{keyword}_SECTION" in document:
            raise document.error(keyword, f"there are {keyword} and {keyword}_SECTION; keep one")
    if not document.closed:
        document.warn("it has no EOF line. If it was cut off, its last values may be missing.")
