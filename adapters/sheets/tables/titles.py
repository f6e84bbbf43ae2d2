"""The titles that people give their columns, and the field that each one means."""

from fair_assign_plugin.adapters.sheets.tables.vocabulary import COLLECTION, LOAD, Vocabulary

_LATITUDE, _LONGITUDE = "latitude|lat", "longitude|lon|lng|long"
_NUMBER = "id|no|nr|number|ref|code"
_REQUEST = "request|order|job|stop|delivery|task|shipment|consignment|customer|client|node"
_DRIVER = "driver|vehicle|van|truck|courier|employee"
_START, _END = "start|starting|depot|home|base|origin", "end|ending|finish|destination"
_WAREHOUSE = "warehouse|hub|loading|reload|loadsat|loadat|reloadsat|reloadat"
_PICKUP, _DROP = "pickup|collection|collect", "dropoff|drop|destination|dest"
_WINDOW = "window|timewindow|tw|deliverywindow|slot|timeslot"
_DIMENSIONS = ("weight", "volume", "pallets", "parcels", "packages", "boxes", "crates", "seats")
_VALUE = "value|prize|profit|pay|payment|payout|fee|price|revenue|earnings|reward"
_SKILLS = "skills|skill|qualifications|equipment|tags"
_RETURNED = f"{_PICKUP}|pickups|return|returns|backhaul"


def _point(field: str, prefixes: str) -> dict[str, str]:
    axes = {"x": "x|xcoord|xcoordinate", "y": "y|ycoord|ycoordinate"}
    axes |= {"lat": _LATITUDE, "lon": _LONGITUDE}
    titles = {field + axis: f"{prefixes} {to}, {to} {prefixes}" for axis, to in axes.items()}
    return titles | {
        field + "lat_lon": f"{prefixes} coordinates|coords|gps|geolocation, "
        f"{prefixes} -|coordinates {_LATITUDE} {_LONGITUDE}",
        field + "lon_lat": f"{prefixes} -|coordinates {_LONGITUDE} {_LATITUDE}",
    }


def _rest(field: str, names: str) -> dict[str, str]:
    return {
        f"{field}_whole": f"{names} -|time|times",
        f"{field}_window": f"{names} window|between",
        f"{field}_from": f"{names} -|window start|from|begin|at, {names} start time",
        f"{field}_to": f"{names} -|window end|to|until|finish, {names} end time",
        f"{field}_earliest": f"{names} earliest -|start, earliest {names}",
        f"{field}_latest": f"{names} latest -|start, latest {names}",
        f"{field}_length": f"{names} length|duration",
    }


REQUESTS = Vocabulary(
    {
        "id": f"id, {_REQUEST} {_NUMBER}, {_NUMBER}|reference, request|order|job|stop|task|node",
        "name": f"name, {_REQUEST}|company|shipto name, customer|client|company|label, "
        "consignee|recipient -|name",
        "kind": "type|kind|role, stop|location|node|job|task type",
        "is_depot": "is|- depot",
        "pair": f"pair -|{_NUMBER}, link {_NUMBER}, shipment, paired|linked with|to",
        "date": "delivery|service|visit|planned|route|due date, deliver on, date, -|delivery day",
        **_point("", f"-|delivery|stop|customer|location|coord|to|shipto|{_DROP}"),
        **_point("pickup_", f"{_PICKUP}|origin|from|sender"),
        "place": f"place|location|site -|id|name, {_DROP}|delivery place|location|site, dropoff",
        "pickup_place": f"{_PICKUP} place|location|site|at",
        LOAD: "demand|demands|load|quantity|qty|size|units, delivery quantity|qty|load|amount",
        **{LOAD + name: f"-|total|delivery {name}, number|no of {name}" for name in _DIMENSIONS},
        LOAD + "weight": "-|total|gross|delivery weight|wt, -|delivery kg|lbs",
        LOAD + "volume": "-|total|delivery volume, m3|cbm",
        COLLECTION: f"{_RETURNED} -|quantity|qty|load|demand|amount|units",
        "value": f"-|order|request|job|driver|delivery {_VALUE}",
        "priority": "priority|prio|urgency",
        "rank": "rank",
        "skills": f"needs|need|requires|requirements, -|required|needed|needs {_SKILLS}, "
        f"{_SKILLS} required|needed",
        "drivers": "allowed|only|eligible|assigned|fixed drivers|driver|vehicles|vehicle, "
        "driver|courier -|id|name, vehicle id, assigned to",
        "earliest": "earliest -|time|start|arrival|delivery, "
        "from|start|open|opens|opening|ready -|time, "
        f"{_WINDOW}|time|delivery|deliver|open|{_DROP} start|from|open|begin|early|earliest, "
        "-|deliver after, not before",
        "latest": "latest -|time|start|arrival|delivery, "
        "to|until|end|close|closes|closing|due -|time, "
        f"{_WINDOW}|time|delivery|deliver|open|{_DROP} end|to|until|close|late|by|latest, "
        "-|deliver before, deadline, not after",
        "window": f"{_WINDOW}|windows|timewindows, opening hours, delivery time|slot, "
        f"{_DROP} window",
        "service": "service -|time|duration, duration, stop|dwell|unloading|visit time|duration, "
        f"delivery|{_DROP} service|duration, delivery|{_DROP} service time",
        "setup": "setup -|time|duration, parking time",
        "release": "release|released -|time|at, goods ready, ready at depot",
        "pickup_earliest": f"{_PICKUP} -|window from|start|earliest|after, earliest {_PICKUP}",
        "pickup_latest": f"{_PICKUP} -|window to|end|latest|by|until|before, latest {_PICKUP}",
        "pickup_window": f"{_PICKUP} window|timewindow|slot|time",
        "pickup_service": f"{_PICKUP} service|duration, {_PICKUP} service time",
    },
    load={"demand": LOAD, "load": LOAD, **dict.fromkeys(_RETURNED.split("|"), COLLECTION)},
    refused="predecessors?|precedence|(?:lunch)?breaks?(?:start|end|time|duration|min.*)?",
)

DRIVERS = Vocabulary(
    {
        "id": f"id, {_DRIVER} {_NUMBER}, {_NUMBER}, plate|registration",
        "name": f"name, {_DRIVER} name, {_DRIVER}|label",
        "count": "count|amount|quantity|qty, -|numberof|noof|num vehicles|vans|trucks, "
        "numberof|noof|num drivers, vehicle|van|truck count",
        "available": "available|working|active|onduty -|today",
        "date": "shift|work|- date, day",
        **_point("", f"-|{_START}"),
        **_point("end_", _END),
        **_point("depot_", _WAREHOUSE),
        "place": f"{_START}|from -|place|location|id|depot|name|at, place|location",
        "end_place": f"{_END}|to -|place|location|id|depot|name|at",
        "depot_place": f"{_WAREHOUSE} -|place|location|id|depot|name",
        "open": "open -|route|ended|end, one way",
        "returns": "return|returns -|todepot|tostart|home, round trip",
        LOAD: "-|vehicle|load|max capacity, cap|payload, max|maximum load|payload",
        **{LOAD + name: f"-|max|maximum {name}, {name} limit" for name in _DIMENSIONS},
        "skills": f"-|held|driver|vehicle|has {_SKILLS}, {_SKILLS} held, capabilities|holds|has",
        "share": "-|work share, shares|fte",
        "contract": "hours|hrs|h -|per|a week|wk, weekly|contract|contracted hours",
        "earliest": "shift|work|available|tw|window|timewindow start|from|begin, "
        "earliest -|start|time, start|departure time",
        "latest": "shift|work|available|tw|window|timewindow end|to|until, "
        "latest -|end|time|return, end|finish time, until",
        "window": "shift|availability|window, time window, working hours",
        **_rest("lunch", "lunch|lunchbreak|meal|mealbreak"),
        **_rest("break", "break|breaks|rest|restbreak|pause"),
        "max_duration": "max|maximum -|shift|route|work|working duration|time|hours|minutes, "
        "max|maximum shift, shift duration|length",
        "max_driving": "max|maximum driving|drive|travel -|time|hours|minutes",
        "max_distance": "max|maximum -|route distance|km|miles, range",
        "max_stops": "max|maximum stops|tasks|jobs|orders|requests|drops|deliveries",
        "fixed_cost": "fixed cost|costs, cost per day",
        "unit_cost": "cost per|- km|mile|distance, unit|variable|distance|km cost, "
        "unit distance cost",
        "time_cost": "cost|wage|rate per|- hour|hr|h, hourly cost|rate|wage",
        "profile": "-|vehicle|routing|travel profile",
        "speed_factor": "speed factor",
    },
    load={"capacity": LOAD, "cap": LOAD},
    refused="max(?:imum)?(?:trips|reloads)",
)

LEGS = Vocabulary(
    {
        "from": "from|origin|source -|id|place|location",
        "to": "to|destination|target -|id|place|location",
        "distance": "distance|dist|length|km|miles|metres|meters",
        "duration": "-|travel|driving duration|time, minutes|seconds",
    }
)

VALUES = Vocabulary(
    {
        "request": f"{_REQUEST} -|{_NUMBER}, requests",
        "driver": f"{_DRIVER} -|{_NUMBER}, drivers",
        "id": _NUMBER,
        "name": f"-|{_REQUEST}|{_DRIVER} name",
        "value": f"{_VALUE}|values|amount",
    }
)
