import codecs
import json
from fractions import Fraction
from pathlib import Path

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters.plan_files.report_json import audit_json
from support.commands import ARMS, COURIERS, load, plan_file, refusal, run, run_json, save

pytestmark = pytest.mark.usefixtures("folder")

# Written by versions 0.1.0 and 0.2.0. Never edit them: users have files like them.
FROZEN = Path(__file__).parent / "fixtures" / "plan-format-1.json"
FROZEN_2 = FROZEN.with_name("plan-format-2.json")


def test_the_frozen_file_is_still_audited():
    report = run_json("audit", "fleet.vrp", FROZEN, "--pay", "rate 0.5", "--fairness", "none")
    assert report["cost"] == report["claimed_cost"] == 120
    assert [driver["trips"] for driver in report["drivers"]] == list(ARMS)


def test_the_frozen_file_is_still_carried():
    problem = fa.read("fleet.vrp", carry=FROZEN)
    assert problem.carry == (Fraction(1, 3) + Fraction(9, 2), 2 + Fraction(9, 2))


def test_todays_file_has_every_key_of_the_frozen_one_with_the_same_meaning():
    problem = fa.read("fleet.vrp", pay="rate 0.5", shares=[1, 1.25], carry=[Fraction(1, 3), 2])
    fa.write(fa.audit(problem, plan_file(ARMS)).plan, "today.json")
    today, frozen = load("today.json"), load(FROZEN)
    for plan in (today, frozen):
        del plan["day"], plan["ledger"][0]["day"], plan["certificate"]["verdict"]
        plan["versions"] = dict.fromkeys(plan["versions"])

    def holds(new, old):
        if isinstance(old, dict):
            return all(key in new and holds(new[key], old[key]) for key in old)
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    assert holds(today, frozen)


def test_the_frozen_file_of_format_2_is_still_audited_and_carried():
    monday = {1: 1500, 2: 2700, 3: 4800}
    audit = fa.audit(fa.read(COURIERS, carry=monday, drivers="needed"), FROZEN_2)
    assert audit.passed and not audit.notes and audit.claimed_cost == audit.plan.cost == 6000
    assert audit.plan.trips == (((4, 3),), ((0,),), ())
    assert (list(audit.plan.left_out), audit.plan.off_duty) == ([1], (2,))
    wednesday = fa.read(COURIERS, carry=FROZEN_2)
    assert wednesday.carry == (1500 + 4800, 2700 + 1500, 4800)
    assert [terms.profit for terms in wednesday.ledger.terms.values()] == ["hours", "hours"]
    assert set(load(FROZEN_2)) <= set(fa.to_dict(audit.plan, ending=".json"))


@pytest.mark.parametrize(
    ("reading", "days", "keys", "number"),
    [
        ({"profit": "hours", "carry": [1, 2], "absence": "excuse"}, ARMS, {}, 1),
        ({"cost_per_hour": 1}, ARMS, {}, 2),
        ({}, ([[1, 2]], [[4, 5, 6]]), {"left_out": [{"id": 3}]}, 2),
        ({"drivers": "needed"}, (*ARMS, []), {"off_duty": [3]}, 2),
        ({"drivers": "needed"}, ARMS, {}, 1),
    ],
)
def test_a_plan_is_format_2_only_where_a_format_1_reader_would_misread_it(
    reading, days, keys, number
):
    given = plan_file(days, **keys)
    audit = fa.audit(fa.read("town.vrp", for_plan=given, **reading), given, keep_limits=True)
    assert audit.valid
    assert fa.to_dict(audit.plan)["format"] == fa.to_dict(audit)["format"] == number


def test_every_driver_appears_in_fleet_order_even_when_idle():
    plan = run_json("solve", "town.vrp", "--method", "paper", "--drivers", 8)
    assert [driver["id"] for driver in plan["drivers"]] == list(range(1, 9))
    assert [driver["trips"] for driver in plan["drivers"]][5:] == [[[6]], [], []]


@pytest.mark.parametrize("ending", [".json", ".sol"])
@pytest.mark.parametrize("sample", ["sample", "sample-depots", "sample-uniform", "sample-windows"])
def test_a_written_plan_comes_back_the_same(sample, ending):
    problem = fa.read(sample)
    plan = fa.solve(problem, method="paper", time_limit=0)
    fa.write(plan, f"plan{ending}")
    audit = fa.audit(problem, f"plan{ending}")
    assert audit.plan.trips == plan.trips
    assert (audit.violations, audit.notes) == (plan.violations, ())


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace('"id": 1', '"id": "1"').replace("[[4,", "[[4.0,").encode(),
        lambda text: text.replace("{", '{"later": [1], ', 1).encode(),
    ],
)
def test_a_file_saved_another_way_is_the_same_plan(encode):
    Path("saved.json").write_bytes(encode(FROZEN.read_text()))
    assert fa.audit(fa.read("fleet.vrp"), "saved.json").plan.cost == 120


def test_drivers_are_matched_by_id_and_not_by_order():
    drivers = [{"id": 2, "trips": ARMS[1]}, {"id": 1, "trips": ARMS[0]}]
    assert run_json("audit", "fleet.vrp", plan_file([], drivers=drivers))["passed"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"format": 3}, "upgrade fair-assign"),
        ({"format": None}, '"format" is missing'),
        ({"format": True}, '"format" is true'),
        ({"kind": "audit"}, "a report, not a plan file"),
        ({"drivers": {}}, '"drivers" is {}; expected a list'),
        ({"drivers": [{"trips": []}]}, '"id" in entry 1'),
        ({"drivers": [{"id": 1}]}, '"trips" of driver 1 is missing'),
        ({"drivers": [{"id": 1, "trips": [1, 2]}]}, "trip 1 of driver 1 is 1; expected a list"),
        ({"drivers": [{"id": 1, "trips": [[1.5]]}]}, "a stop in trip 1 of driver 1 is 1.5"),
        ({"drivers": [{"id": 1, "trips": [[True]]}]}, "is true"),
        ({"drivers": [{"id": 1, "trips": [], "profit": -1}]}, "cannot be negative"),
        ({"drivers": [{"id": 1, "trips": []}, {"id": "1", "trips": []}]}, "two drivers have"),
        ({"cost": float("nan")}, '"cost" is NaN'),
        ({"left_out": [3]}, 'an entry of "left_out" is 3'),
        ({"off_duty": [[1]]}, 'an entry of "off_duty" is [1]'),
        ({"ledger": [{"day": "a", "earnings": {}, "profit": "x", "shares": {"1": 0}}]}, "share"),
        ({"cost": 10**400}, "a number is too long"),
        ({"ledger": [{"day": "a", "earnings": {"1": "1/0"}}]}, "driver 1's amount in entry 1"),
    ],
)
def test_a_malformed_key_is_named(keys, cause):
    line = refusal("audit", "town.vrp", plan_file(ARMS, **keys))
    assert line.startswith("Error: plan.json: ") and cause in line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format": 1,\n"drivers": [', "line 2, column 13: not valid JSON"),
        ("[]", "the top level is not an object"),
        ('{"format": 1, "drivers": [], "drivers": []}', '"drivers" appears twice'),
        ("[" * 100_000, "nested too deep"),
    ],
    ids=["cut off", "a list", "a repeated key", "deep"],
)
def test_malformed_json_is_refused(text, cause):
    assert cause in refusal("audit", "town.vrp", save("plan.json", text))


@pytest.mark.parametrize(
    ("frozen", "instance", "keys"),
    [
        (FROZEN, "fleet.vrp", None),
        (FROZEN_2, COURIERS, {"left_out", "off_duty", "profit", "shares", "absence", "tolerance"}),
    ],
    ids=["format 1", "format 2"],
)
def test_no_value_anywhere_in_the_file_gives_a_traceback(frozen, instance, keys):
    plan, problem = load(frozen), fa.read(instance)
    parts = (plan, plan["drivers"][0], plan["settings"], plan["ledger"][0])
    refused = accepted = 0
    for part, key in [(each, name) for each in parts for name in each if name in (keys or each)]:
        original = part[key]
        for odd in (None, True, -1, 1e308, "x", "\ud800", [], [[]], [None], {}, {"1": []}):
            part[key] = odd
            save("odd.json", json.dumps(plan))
            try:
                audit_json(fa.audit(problem, "odd.json")).encode()
                fa.read(instance, carry="odd.json")
                accepted += 1
            except fa.InputError:
                refused += 1
        part[key] = original
    assert refused and accepted


def test_a_failed_write_leaves_the_old_file_and_no_draft(monkeypatch, folder):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    save("plan.json", "yesterday")
    monkeypatch.setattr("os.fsync", full_disk)
    run("solve", "town.vrp", "--method", "paper", "--out", "plan.json", status=2)
    assert (folder / "plan.json").read_text() == "yesterday"
    assert len(list(folder.iterdir())) == 3
