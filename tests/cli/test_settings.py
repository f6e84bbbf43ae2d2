"""A settings file holds the options that stay the same from day to day."""

from pathlib import Path

import pytest

from support.commands import load, refusal, run, run_json, save

ORDERS = "Ref,x,y,Masse,Erstellt\na,1,0,4,2026-01-02\nb,0,1,6,2026-01-03\n"
VANS = "id,x,y,capacity\nv,0,0,10\nw,0,0,10\n"
FIRM = """
fleet = "vans.csv"
method = "paper"
seed = 7
shares = [1, 0.5]
no-reloads = true
time_limit = 1
explain = "v"

[columns]
Ref = "id"
Masse = "demand"
Erstellt = "ignore"

[solve]
out = "plan.json"
"""


@pytest.fixture
def firm():
    Path("office").mkdir()
    save("orders.csv", ORDERS), save("office/vans.csv", VANS)
    return ("orders.csv", "--settings", save("office/firm.toml", FIRM))


def test_options_and_columns_come_from_the_file_and_paths_start_from_its_folder(firm):
    run("solve", *firm)
    plan = load("office/plan.json")
    assert sorted(driver["profit"] for driver in plan["drivers"]) == [4, 6]
    wanted = {"seed": 7, "shares": {"v": 1, "w": 0.5}, "reloads": False, "time_limit": 1}
    assert wanted.items() <= plan["settings"].items()


def test_the_command_line_wins_and_adds_to_the_columns(firm):
    typed = ("--seed", 3, "--reloads", "--column", "masse=value", "--out", "own.json")
    plan = run_json("solve", *typed, *firm)
    assert (plan["settings"]["seed"], plan["settings"]["reloads"]) == (3, True)
    assert plan["settings"]["profit"] == "prize"
    assert {stop for driver in plan["drivers"] for stop in driver["trips"][0]} == {"a", "b"}
    assert not Path("office/plan.json").exists()


def test_one_file_serves_every_command(firm):
    run("solve", *firm)
    assert run("audit", *firm, "office/plan.json").stdout.startswith("Driver v: you serve")
    assert run_json("repair", *firm, "office/plan.json")["moves"] == []
    assert run_json("exists", *firm)["answer"] == "yes"


def test_a_measure_or_a_sample_is_not_taken_for_a_path():
    Path("office").mkdir()
    save("office/s.toml", 'profit = "stops"\nfleet = "sample-drivers"\nmethod = "paper"')
    plan = run_json("solve", "sample-requests", "--settings", "office/s.toml")
    assert plan["settings"]["profit"] == "stops"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('proft = "stops"', '"proft" is no option; did you mean "profit"?'),
        ("[audit]\nseed = 1", '[audit]: "seed" is no option'),
        ('settings = "other.toml"', '"settings" is no option'),
        ("profit = stops", "not valid TOML"),
        ("seed = 1.5", "seed: '1.5' is not a valid integer"),
        ("drivers = true", "drivers: found true or false"),
        ('reloads = "no"', "reloads: expected true or false"),
        ('fairness = "eq1"', "fairness: 'eq1' is not one of"),
        ("time-limit = nan", "not a finite number"),
        ('[columns]\nOrder.No = "id"', "a title with a dot is in quotes"),
        ("[columns]\nA = 'id'\nreloads = true", "options stand above the first [table]"),
        ("", "it is empty"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(text, cause):
    line = refusal("solve", "town.vrp", "--settings", save("firm.toml", text))
    assert line.startswith("Error: firm.toml") and cause in line
