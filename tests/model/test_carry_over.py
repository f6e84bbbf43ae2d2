"""Carry-over with absence, newcomers and changing shifts, on days that are worked out by hand."""

import random
from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.fairness.catching_up import distortion
from fair_assign_plugin.model.given.ledger import Ledger

EVERYBODY = ["Ana", "Bo", "Cy"]


def problem_for(drivers, requests=30, **options):
    return fa.Problem([1] * requests, drivers=drivers, **options)


def shifted(lengths, requests=24, **options):
    """Drivers by id with shifts of these lengths, and requests that take no time."""
    return fa.from_arrays(
        coordinates=[(0, 0)] * (requests + 1),
        drivers=list(lengths),
        shifts=[(8, 8 + length) for length in lengths.values()],
        **{"profit": "stops", "shares": "shift", **options},
    )


def work(problem, day):
    """What each driver gets, and the ledger afterwards."""
    profits = fa.assign(problem, method="paper").profits
    return list(profits), problem.ledger_after(day, profits)


@pytest.fixture
def leave():
    """Cy is away on Tuesday and Wednesday, while the others serve 15 each."""
    ledger = None
    for day, drivers in (("mon", EVERYBODY), ("tue", EVERYBODY[:2]), ("wed", EVERYBODY[:2])):
        _, ledger = work(problem_for(drivers, carry=ledger), day)
    return ledger


@pytest.mark.parametrize(
    ("absence", "expected"), [(None, [0, 0, 30]), ("catch-up", [0, 0, 30]), ("excuse", [10] * 3)]
)
def test_leave_is_worked_off_unless_it_is_excused(leave, absence, expected):
    problem = problem_for(EVERYBODY, carry=leave, absence=absence)
    profits, _ = work(problem, "thu")
    assert profits == expected
    advice = distortion(problem, profits)
    if absence == "excuse":
        assert advice is None
    else:
        assert "Driver Cy is making up for 2 days" in advice and "--absence excuse" in advice


def test_an_excuse_counts_once_and_lasts(leave):
    _, thursday = work(problem_for(EVERYBODY, carry=leave, absence="excuse"), "thu")
    assert thursday.earned() == {"Ana": 50, "Bo": 50, "Cy": 20}
    assert list(thursday.days) == ["mon", "tue", "wed", "thu"]
    for carried in (thursday, [thursday, leave], [leave, thursday], [thursday, thursday]):
        for absence in ("excuse", "catch-up"):
            assert problem_for(EVERYBODY, carry=carried, absence=absence).carry == (50, 50, 50)


def test_an_excused_driver_keeps_their_lead_or_debt_at_their_own_share():
    ledger = Ledger().plus("mon", {"Ana": 10, "Bo": 10, "Cy": 2}).plus("tue", {"Ana": 9, "Bo": 15})
    problem = problem_for(EVERYBODY, shares={"Cy": 0.5}, carry=ledger, absence="excuse")
    assert problem.carry == (19, 25, 2 + 6)


def test_a_day_off_is_no_absence():
    ledger = Ledger().plus("mon", {"Ana": 15, "Bo": 15, "Cy": 0})
    problem = problem_for(EVERYBODY, carry=ledger, absence="excuse")
    assert problem.carry == (15, 15, 0)
    assert distortion(problem, work(problem, "tue")[0]) is None


def test_the_days_before_a_newcomer_joined_are_not_excused_as_well():
    _, monday = work(problem_for(EVERYBODY[:2]), "mon")
    _, tuesday = work(problem_for(EVERYBODY, carry=monday, absence="excuse"), "tue")
    for carried in (tuesday, [monday, tuesday], [tuesday, monday]):
        assert problem_for(EVERYBODY, carry=carried, absence="excuse").carry == (25, 25, 25)


@pytest.mark.parametrize(
    ("options", "shares"),
    [
        ({"shifts": [(8, 16), (9, 13)]}, [1, 0.5]),
        ({"shifts": [(8, 16), (0, 24)], "max_duration": [9, 6]}, [1, 0.75]),
        ({}, [1, 1]),
        ({"shifts": [(8, 16), (9, 13)], "shares": "equal"}, [1, 1]),
        ({"shifts": [(8, 16), (9, 13)], "shares": [1, 3]}, [1, 3]),
        ({"shifts": [(8, 16), (9, 13)], "profit": "driven"}, [1, 1]),
    ],
)
def test_hours_are_shared_by_shift_unless_shares_are_given(options, shares):
    places = [(0, 0), (1, 0)]
    problem = fa.from_arrays(coordinates=places, drivers=2, **{"profit": "hours", **options})
    assert list(problem.shares) == shares


def test_a_short_shift_is_neither_owed_nor_paid_back():
    week = [(8, 8, 8), (8, 8, 8), (8, 4, 4), (8, 8, 8), (4, 4, 8), (6, 6, 6)]
    ledger = None
    for day, lengths in enumerate(week):
        problem = shifted(dict(zip(EVERYBODY, lengths, strict=True)), carry=ledger)
        assert sum(problem.carry) == 24 * day
        profits, ledger = work(problem, str(day))
        assert profits == [Fraction(24 * length, sum(lengths)) for length in lengths]


def test_with_the_same_shifts_every_day_the_carry_is_the_plain_sum():
    lengths, ledger = {"Ana": 9, "Bo": 4, "Cy": 7}, None
    for day in range(4):
        _, ledger = work(shifted(lengths, 7 + day, carry=ledger), str(day))
        assert list(shifted(lengths, carry=ledger).carry) == list(ledger.earned().values())


@pytest.mark.parametrize("seed", range(10))
def test_over_changing_rotas_nobody_drifts_from_their_due(seed):
    chance, ledger = random.Random(seed), None
    names = [*EVERYBODY, "Di", "Ed"]
    lead = dict.fromkeys(names, 0)
    for day in range(15):
        present = chance.sample(names, chance.randint(3, 5)) if day else names
        lengths = {name: chance.choice([4, 8, 8, 10]) for name in present}
        problem = shifted(lengths, 60, carry=ledger).replace(absence="excuse")
        profits, ledger = work(problem, str(day))
        for name, profit in zip(present, profits, strict=True):
            lead[name] += profit - Fraction(60 * lengths[name], sum(lengths.values()))
        assert max(map(abs, lead.values())) < 2.5, (day, lead)


@pytest.mark.parametrize(("earlier", "today"), [("stops", "hours"), ("driven", "stops")])
def test_hours_and_distance_driven_are_added_to_nothing_else(earlier, today):
    lengths = dict.fromkeys(EVERYBODY, 8)
    ledger = shifted(lengths, profit=earlier).ledger_after("mon", [1, 2, 3])
    with pytest.raises(fa.InputError, match=f"counts profit as {earlier}, but today it is {today}"):
        shifted(lengths, profit=today, carry=ledger)


def test_plans_are_carried_from_an_empty_list_on():
    day, week = {"coordinates": [(0, 0), (1, 0), (2, 0), (3, 0)], "drivers": 2}, []
    for _ in range(2):
        week.append(fa.solve(fa.from_arrays(**day, carry=week), method="paper"))
    assert [list(plan.profits) for plan in week] == [[2, 1], [1, 2]]
    for carried in (week, week[-1], week[-1:], tuple(week)):
        assert fa.from_arrays(**day, carry=carried).carry == (3, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"carry": "monday.json"}, r"only read\(\) opens plan files"),
        ({"carry": [Ledger(), 1, 2]}, "mixes plans with amounts"),
        ({"absence": "forgive"}, "unknown absence 'forgive'"),
        ({"shares": "seniority"}, 'expected "capacity", "shift", "equal"'),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(fa.InputError, match=message):
        problem_for(EVERYBODY, **options)
