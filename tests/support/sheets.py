"""Writes small sheets into the current folder, and reads them."""

from pathlib import Path

import pytest

import fair_assign_plugin as fa

REQUESTS = "id,x,y,demand\nA,3,4,2\nB,-3,4,1\n"
FLEET = "id,x,y,capacity\nV1,0,0,5\nV2,0,0,5\n"


def save(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def problem(requests=REQUESTS, fleet=FLEET, **options):
    """`matrix`, `durations` and `profit` are the contents of files too."""
    for option in options.keys() & {"matrix", "durations", "profit"}:
        options[option] = save(f"{option}.csv", options[option])
    return fa.read(save("requests.csv", requests), fleet=save("drivers.csv", fleet), **options)


def read(*sheets, **options):
    return problem(*sheets, **options).instance


def refusal(*sheets, **options):
    with pytest.raises(fa.InputError) as caught:
        problem(*sheets, **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def warning(*sheets, **options):
    """The one warning that these sheets get."""
    (only,) = read(*sheets, **options).warnings
    return only


def request_with(titles, cells):
    """A sheet of one request, with these further columns."""
    return f"id,x,y,demand,{titles}\nA,3,4,2,{cells}\n"


def driver_with(titles, cells):
    """A sheet of one driver, with these further columns."""
    return f"id,x,y,capacity,{titles}\nV1,0,0,5,{cells}\n"
