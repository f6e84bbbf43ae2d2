"""Carry-over through files: what one day records is what the next day needs."""

from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.files.typed_options import doubts_about, read_carry
from fair_assign_plugin.model.given.ledger import Ledger
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord


def day(shifts, carry=None, **options):
    """Twelve requests at the depot, and drivers by id with shifts of these lengths."""
    problem = fa.from_arrays(
        coordinates=[(0, 0)] * 13,
        drivers=list(shifts),
        shifts=[(0, length) for length in shifts.values()],
        profit="stops",
        shares="shift",
    )
    return problem.replace(carry=read_carry(carry)[0], **options)


def test_a_week_through_files_is_the_week_in_memory(tmp_path):
    week = [{"A": 9, "B": 4, "C": 7}, {"A": 9, "B": 9}, {"A": 3, "C": 7, "D": 9}, {"B": 4, "D": 7}]
    plan, path = None, None
    for number, shifts in enumerate([*week, week[0]]):
        problem = day(shifts, path, absence="excuse")
        assert problem.carry == day(shifts, plan and plan.ledger, absence="excuse").carry
        plan, path = fa.solve(problem, method="paper"), tmp_path / f"{number}.json"
        fa.write(plan, path)
    assert sum(plan.ledger.earned().values()) == 5 * 12
    assert len(plan.ledger.days) == 5


def test_a_stored_plan_of_stops_is_not_added_to_hours(tmp_path):
    fa.write(fa.solve(fa.read("sample", profit="stops"), method="paper"), tmp_path / "mon.json")
    with pytest.raises(fa.InputError, match="counts profit as stops, but today it is hours"):
        fa.read("sample", profit="hours", carry=tmp_path / "mon.json")


def record(name, key, profit, earlier=None):
    drivers = (DriverRecord("A", (), Fraction(profit)),)
    return PlanRecord(name=name, drivers=drivers, day=key, ledger=Ledger(earlier or {}))


def test_a_day_that_was_edited_in_its_workbook_counts_as_edited():
    tuesday = record("tue.json", "tue", 1, {"mon": {"A": Fraction(10)}})
    for carried in (
        [record("mon.xlsx", "mon", 7), tuesday],
        [tuesday, record("mon.csv", "mon", 7)],
    ):
        ledger, records = read_carry(carried)
        assert ledger.totals() == {"A": 8}
        (warning,) = doubts_about(records, day({"A": 8}))
        assert "was edited after tue.json was planned" in warning
    for rivals in (["mon.json"], ["mon.xlsx", "mon.csv"]):
        edits = [record(name, "mon", 7 + number) for number, name in enumerate(rivals)]
        with pytest.raises(fa.InputError, match="different plans for the same day"):
            read_carry([tuesday, *edits])
