"""JSON text in and out, for every format that is written in it."""

import json
from collections.abc import Mapping
from typing import Any

from fair_assign_plugin.adapters.text import quoted
from fair_assign_plugin.errors import InputError


def parse_json(text: str, name: str) -> Any:
    """The value that the text holds. Messages call the text `name`."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name}, {place}: not valid JSON: {error.msg}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: a number is too long, or lists are nested too deep") from error


def json_text(fields: Mapping[str, Any]) -> str:
    """JSON in ASCII, with a line per key, and a line per item of a list."""
    lines = []
    for key, value in fields.items():
        if isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"    {_dumps(item)}" for item in value) + "\n  ]"
        else:
            text = _dumps(value)
        lines.append(f"  {_dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.setdefault(key, value) is not value:
            raise InputError(f"the key {quoted(key)} appears twice in one object")
    return fields


def _dumps(value: Any) -> str:
    # NumPy's scalars reach us through users' ids and seeds.
    return json.dumps(value, allow_nan=False, default=lambda scalar: scalar.item())
