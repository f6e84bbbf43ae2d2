"""The default for reloads is given with its true reason."""

import pytest

import fair_assign_plugin as fa

STOPS = "id,x,y,demand\ndepot,0,0,\na,3,4,1\n"


@pytest.mark.parametrize(
    ("fleet", "reloads", "reason"),
    [
        ("id,capacity\nAna,5\n", True, "on, as there are no time windows"),
        ("id,capacity,shift end\nAna,5,17:00\n", False, "off, as there are time windows"),
        ("id,capacity,x,y,shift end\nAna,5,1,1,17:00\n", True, "on, as drivers load at a depot"),
    ],
)
def test_the_reason_fits_the_problem(tmp_path, fleet, reloads, reason):
    (tmp_path / "stops.csv").write_text(STOPS)
    (tmp_path / "fleet.csv").write_text(fleet)
    instance = fa.read(tmp_path / "stops.csv", fleet=tmp_path / "fleet.csv").instance
    assert instance.may_reload == reloads
    assert instance.choices["reloads"].startswith(reason)
