"""Small instance files, and what was read from them in a form that compares with ==."""

import numpy as np
import pytest

from fair_assign_plugin import InputError
from fair_assign_plugin.adapters.vrplib.reader import read_instance

# A depot and three requests on the corners of a 3 × 4 rectangle.
TINY = """\
NAME : tiny
COMMENT : a rectangle
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 0 4
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
TINY_DISTANCES = [[0, 3, 5, 4], [3, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]

SOLOMON = """\
tiny

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME

    0      0       0        0        0       100       0
    1      3       0        4.5      5.5      20       2
    2      1.5     4        5        0        30.25    2
"""


def edited(old, new, text=TINY):
    """The text with its one `old` replaced."""
    assert text.count(old) == 1, old
    return text.replace(old, new)


def extended(addition, text=TINY):
    """The text with more lines before EOF."""
    return edited("\nEOF\n", f"\n{addition}\nEOF\n", text)


def saved(folder, content, name="city.vrp"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, **options):
    return read_instance(saved(folder, content), **options)


def refusal(folder, content, reader=read_instance, **options):
    """The one-line message for this content, after the file's name."""
    path = saved(folder, content)
    with pytest.raises(InputError) as raised:
        reader(path, **options)
    message = str(raised.value)
    assert message.startswith(str(path)) and "\n" not in message, message
    return message.removeprefix(str(path)).lstrip(",: ")


def legs(instance, kind="distance"):
    """Every distance or duration, in the file's units."""
    ticks, places = instance.ticks, np.arange(instance.travel.size)
    return (getattr(ticks, kind)(places[:, None], places) / ticks.scale).tolist()


def meaning(instance):
    return {
        "name": instance.name,
        "drivers": instance.drivers,
        "requests": instance.requests,
        "allowed": None if instance.allowed is None else instance.allowed.dense().tolist(),
        "distances": legs(instance),
        "durations": legs(instance, "duration"),
    }
