"""A plan that is fair by stops says so when its days differ much in length."""

import pytest

import fair_assign_plugin as fa
from support.sheets import problem


def notes(service, share=1, **options):
    """Ann can serve only A, which takes four hours, and Bob only B."""
    stops = f"id,x,y,service (min),driver\nA,0,0,240,Ann\nB,0,0,{service},Bob\n"
    day = problem(stops, f"id,x,y,share\nAnn,0,0,1\nBob,0,0,{share}\n")
    plan = fa.solve(day.replace(profit=options.pop("profit", "stops")), iterations=0, **options)
    return [note for note in plan.notes if "--profit hours" in note]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_unequal_days_point_to_hours():
    (note,) = notes(120)
    assert note.startswith("The days are unequal: Ann works 4 h 00, and Bob works 2 h 00.")


def test_days_are_compared_by_share():
    assert not notes(120, share=0.5)
    assert "even for their shares: Bob works 4 h 00" in notes(240, share=0.5)[0]


def test_no_note_on_like_days_or_where_hours_are_not_at_stake():
    assert not notes(200)
    assert not notes(120, fairness="none")
    assert not notes(120, profit="hours")
