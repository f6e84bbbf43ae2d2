"""The vocabulary of VRPLIB files: what is read, what is passed over and what is refused."""

# One value for every vehicle as a specification, or a row per vehicle as NAME_SECTION.
BY_VEHICLE = (
    "CAPACITY",
    "VEHICLES_DEPOT",
    "VEHICLES_END_DEPOT",
    "VEHICLES_FIXED_COST",
    "VEHICLES_UNIT_DISTANCE_COST",
    "VEHICLES_MAX_DURATION",
    "VEHICLES_MAX_DISTANCE",
)
ALLOWED_SECTION = "VEHICLES_ALLOWED_CLIENTS_SECTION"
RELOAD_SECTION = "VEHICLES_RELOAD_DEPOT_SECTION"
VEHICLE_SECTIONS = (*(f"{name}_SECTION" for name in BY_VEHICLE), ALLOWED_SECTION, RELOAD_SECTION)
SHIPMENT_SECTION = "PICKUP_AND_DELIVERY_SECTION"
NODE_SECTIONS = (
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "DEMAND_SECTION",
    "SERVICE_TIME_SECTION",
    "TIME_WINDOW_SECTION",
    "PRIZE_SECTION",
    "BACKHAUL_SECTION",
    "RELEASE_TIME_SECTION",
    SHIPMENT_SECTION,
)
MATRIX_SECTIONS = ("EDGE_WEIGHT_SECTION", "EDGE_DURATION_SECTION")
SECTIONS = frozenset({*VEHICLE_SECTIONS, *NODE_SECTIONS, *MATRIX_SECTIONS, "DEPOT_SECTION"})

# Specifications that cannot change the problem.
REMARKS = frozenset(
    {
        "AUTHOR",
        "AUTHORS",
        "BEST_KNOWN",
        "BEST_VALUE",
        "BKS",
        "CREATED",
        "DATE",
        "DESCRIPTION",
        "DISPLAY_DATA_TYPE",
        "LICENSE",
        "NODE_COORD_TYPE",
        "NOTE",
        "OPTIMAL_VALUE",
        "REFERENCE",
        "SEED",
        "SOURCE",
        "VERSION",
    }
)
SPECIFICATIONS = REMARKS | {
    *BY_VEHICLE,
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "SCALE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "EDGE_DURATION_FORMAT",
}

_SYNONYMS = {
    "SALESMEN": "VEHICLES",
    "NUM_VEHICLES": "VEHICLES",
    "NODE_COORDS_SECTION": "NODE_COORD_SECTION",
    "LINEHAUL_SECTION": "DEMAND_SECTION",
    "TIME_WINDOWS_SECTION": "TIME_WINDOW_SECTION",
}
_UNSUPPORTED = {
    "GROUP": "groups of requests",
    "SET_SECTION": "groups of requests",
    "MAX_RELOADS": "a limit on reloads",
    "FIXED_EDGES": "fixed edges",
    "EDGE_DATA": "an incomplete graph",
    "DRAFT_LIMIT": "draft limits",
}


def canonical(word: str) -> str:
    """A keyword in the spelling that the rest of the reader uses."""
    return _SYNONYMS.get(word.upper(), word.upper())


def refusal(keyword: str) -> str:
    """Why a file with this keyword is not read."""
    from difflib import get_close_matches

    if keyword == "TOUR_SECTION":
        return "TOUR_SECTION belongs to a solution; expected an instance"
    for part, meaning in _UNSUPPORTED.items():
        if part in keyword:
            return f"{keyword} states {meaning}, which fair-assign does not support"
    close = get_close_matches(keyword, sorted(SECTIONS | SPECIFICATIONS), n=1, cutoff=0.85)
    mend = f"did you mean {close[0]}?" if close else "remove it if it is not"
    return f"{keyword} is unknown and could be a constraint; {mend}"
