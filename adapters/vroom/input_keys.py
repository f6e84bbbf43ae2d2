"""The keys of VROOM's input, and what becomes of any other."""

from collections.abc import Iterator
from difflib import get_close_matches

from fair_assign_plugin.adapters.vroom.json_fields import Field

_TASK = (
    *("id", "description", "location", "location_index", "time_windows"),
    *("setup", "service", "setup_per_type", "service_per_type"),
)
_KEYS = {
    "input": ("vehicles", "jobs", "shipments", "matrices", "matrix"),
    "job": (*_TASK, "amount", "delivery", "pickup", "skills", "priority"),
    "shipment": ("pickup", "delivery", "amount", "skills", "priority"),
    "step of a shipment": _TASK,
    "vehicle": (
        *("id", "description", "profile", "type", "start", "start_index", "end", "end_index"),
        *("capacity", "costs", "skills", "time_window", "breaks", "speed_factor", "steps"),
        *("max_tasks", "max_travel_time", "max_distance"),
    ),
    "vehicle's costs": ("fixed", "per_hour", "per_task_hour", "per_km"),
    "break": ("id", "description", "time_windows", "service", "max_load"),
    "profile": ("durations", "distances", "costs"),
}
_LABELS = {"id", "description", "type", "location", "start", "end"}
_RULES = sorted({key for keys in _KEYS.values() for key in keys} - _LABELS)
_RULE_PREFIXES = ("max_", "min_", "per_")
_FOR_ITS_SERVER = "options"  # vroom-express takes its flags here
_KEYS_NAMED = 5


def check_keys(document: Field) -> tuple[str, ...]:
    """A warning for the user's own keys. Refuses those that look like a rule, and would be lost."""
    passed: dict[tuple[str, str], str] = {}
    for kind, item in _objects(document):
        for key in item.members():
            if key not in _KEYS[kind] and (kind, key) not in passed:
                _require_no_rule(kind, str(key), item[key])
                passed[kind, key] = item[key].path
    paths = [path for path in passed.values() if path != _FOR_ITS_SERVER]
    if not paths:
        return ()
    listed = ", ".join(path[:60] for path in paths[:_KEYS_NAMED]) + ", …" * bool(
        paths[_KEYS_NAMED:]
    )
    return (f"keys that VROOM does not know are passed over, as it does: {listed}",)


def _require_no_rule(kind: str, key: str, field: Field) -> None:
    if key in _LABELS:
        return
    if key.startswith(_RULE_PREFIXES) or get_close_matches(key.lower()[:40], _RULES, cutoff=0.85):
        meant = get_close_matches(key.lower()[:40], _KEYS[kind], n=1, cutoff=0.75)
        raise field.error(
            f"looks like a rule, but VROOM has no such key for a{'n' * (kind == 'input')} {kind}, "
            f"so it would not be kept; {f'write {meant[0]}, or ' if meant else ''}remove it"
        )


def _objects(document: Field) -> Iterator[tuple[str, Field]]:
    yield "input", document
    for vehicle in document["vehicles"].entries():
        yield "vehicle", vehicle
        yield "vehicle's costs", vehicle["costs"]
        yield from (("break", rest) for rest in vehicle["breaks"].entries())
    yield from (("job", job) for job in document["jobs"].entries())
    for shipment in document["shipments"].entries():
        yield "shipment", shipment
        yield from (("step of a shipment", shipment[step]) for step in ("pickup", "delivery"))
    yield from (("profile", document["matrices"][name]) for name in document["matrices"].members())
