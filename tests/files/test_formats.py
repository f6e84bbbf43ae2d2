"""Inputs are recognised by content or ending, and every entry of the table can be used."""

import json
import os
import threading
from importlib import import_module
from pathlib import Path

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.files import formats
from support.commands import ARMS, COURIERS, TOWN, plan_file, refusal, run_json, save

pytestmark = pytest.mark.usefixtures("folder")


def test_every_function_in_the_table_exists():
    named = [
        function
        for each in formats.FORMATS
        for function in (
            *(each.problem_reader, each.plan_reader, each.answers, each.error_writer),
            *each.writers.values(),
        )
        if function
    ]
    assert len(named) > len(formats.FORMATS)
    for function in named:
        module, name = function.split()[0].split(":")
        assert callable(getattr(import_module(f"fair_assign_plugin.{module}"), name))


def test_a_new_entry_in_the_table_is_all_that_a_format_needs(monkeypatch):
    entry = formats.Format(
        title="a tour",
        endings=(".tour.json",),
        writers={"plan": "adapters.vrplib.sol_files:solution_text"},
    )
    monkeypatch.setattr(formats, "FORMATS", (*formats.FORMATS, entry))
    fa.write(fa.audit(fa.read("town.vrp"), plan_file(ARMS)), "day.TOUR.json")
    assert Path("day.TOUR.json").read_text().startswith("Route #1: 1 2 3\n")


@pytest.mark.parametrize("name", ["day.json", "day.vrp", "day.txt", "day"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_recognised_by_content_whatever_its_name(name, encoding):
    Path(name).write_text(f"\n {json.dumps(COURIERS)}", encoding=encoding)
    assert fa.read(name).num_requests == fa.read(COURIERS).num_requests == 4


@pytest.mark.parametrize("text", [TOWN, json.dumps(COURIERS)], ids=["VRPLIB", "VROOM"])
def test_a_pipe_is_read_once_and_whole(text):
    os.mkfifo("pipe")
    feeder = threading.Thread(target=save, args=("pipe", text))
    feeder.start()
    assert fa.read("pipe").request_ids == fa.read(save("file", text)).request_ids
    feeder.join()


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_our_sheets_are_recognised_on_standard_input_and_are_no_problems(ending):
    day = ("sample-week#Mon", "--fairness", "none")
    made = run_json("audit", *day, plan_file([]), "--out", f"plan{ending}", status=1)
    piped = run_json("audit", *day, "-", stdin=Path(f"plan{ending}").read_bytes(), status=1)
    assert piped["drivers"] == made["drivers"]
    assert "is a plan, which holds no problem" in refusal("solve", f"plan{ending}")


def test_a_plan_can_be_a_dict_or_come_from_standard_input():
    text = Path(plan_file(ARMS)).read_text()
    assert fa.audit(fa.read("town.vrp"), json.loads(text)).plan.cost == 120
    assert run_json("audit", "town.vrp", "-", stdin=text)["cost"] == 120


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve plan.json", "plan.json is a plan file, which holds no problem"),
        ("solve other.json", 'other.json is not VROOM\'s input: it has no "vehicles"'),
        ("solve day.json --fleet sample-drivers", "day.json is read as VROOM's input"),
        ("audit plan.json day.json", "give INSTANCE first"),
        ("audit town.vrp day.json", "is VROOM's input, which is not read as a plan"),
        ("solve town.vrp --out x.vroom.json", "x.vroom.json: "),
        ("solve day.json --out ./day.json", "this is an input"),
    ],
)
def test_a_file_in_the_wrong_role_is_named_for_what_it_is(command, cause):
    plan_file(ARMS), save("other.json", '{"a": 1}'), save("day.json", json.dumps(COURIERS))
    assert cause in refusal(*command.split())


@pytest.mark.parametrize(
    "command",
    [
        "solve sample-requests",
        "solve sample-requests --fleet sample-requests",
        "solve sample-requests --fleet sample",
        "solve sample --speed 3",
        "solve sample-week",
        "solve sample-week#Sun",
        "solve sample-requests --fleet sample-drivers --depot nowhere",
    ],
)
def test_an_error_about_a_sample_does_not_show_where_it_is_installed(command):
    line = refusal(*command.split())
    assert "datasets" not in line and str(Path(fa.__file__).parents[1]) not in line
