"""The pages on the command line, plan files and pay run as they are written."""

import doctest
import re
import shlex
import typing

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.cli import main
from fair_assign_plugin.model.results.violation import Cause
from support import definitions, pages
from support.commands import ARMS, plan_file, run, run_json, save


def text_of(page):
    return (pages.ROOT / page).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["docs/cli.md", "docs/pay.md"])
def test_the_commands_print_what_the_page_shows(page):
    for settings in pages.blocks(page, "toml"):
        save("firm.toml", settings.code)
    for block in pages.blocks(page, "sh"):
        printed = ""
        for line in block.code.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            assert program == "fair-assign"
            printed += run(*arguments, status=int(line.endswith("# exit status 1"))).stdout
        shown = block.output or "..."
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", ["docs/plans.md", "docs/pay.md"])
def test_the_python_prints_what_the_page_shows(page):
    assert "fa" in pages.run_page(page)


@pytest.mark.parametrize("how", ['method="paper"', "iterations=300"])
def test_the_weeks_totals_are_feq1_after_every_day(how):
    (block,) = [b for b in pages.blocks("docs/pay.md", "python") if "week = []" in b.code]
    names = {"fa": fa}
    exec(block.code.replace('method="paper"', how), names)
    assert len(names["week"]) == 5

    shares, earlier, values, so_far = [1, 1, 0.5], [0, 0, 0], [], [[], [], []]
    for plan in names["week"]:
        fares = [int(plan.problem.profit(0, [request])) for request in range(40)]
        today, feasible = definitions.additive([fares] * 3), [[True] * 40] * 3
        assert definitions.feasible_and_complete(plan.bundles, feasible)
        assert not definitions.unfair_pairs("feq1", plan.bundles, today, feasible, shares, earlier)
        for driver, bundle in enumerate(plan.bundles):
            earlier[driver] += today(driver, bundle)
            so_far[driver] += [len(values) + request for request in bundle]
        values += fares
        week, feasible = definitions.additive([values] * 3), [[True] * len(values)] * 3
        assert not definitions.unfair_pairs("feq1", so_far, week, feasible, shares)


def test_the_two_example_files_are_the_same_valid_plan():
    (as_json,) = pages.blocks("docs/plans.md", "json")
    (as_sol,) = [b for b in pages.blocks("docs/plans.md", "text") if b.code.startswith("Route")]
    first = run_json("audit", "town.vrp", save("plan.json", as_json.code))
    assert first == run_json("audit", "town.vrp", save("plan.sol", as_sol.code))


@pytest.mark.parametrize("command", ["solve", "audit", "repair", "exists"])
def test_every_option_is_documented(command):
    options = {word for option in main.get_command(None, command).params for word in option.opts}
    documented = set(re.findall(r"--[a-z-]+", text_of("docs/cli.md")))
    assert {word for word in options if word.startswith("--")} <= documented


def test_every_key_and_cause_is_documented():
    plan = run_json("solve", "sample-requests", "--fleet", "sample-drivers", "--method", "paper")
    keys = {*plan, *plan["drivers"][0], *plan["certificate"], *plan["settings"], *plan["run"]}
    keys |= {*plan["totals"], *plan["units"]}
    keys |= {*run_json("audit", "town.vrp", plan_file(ARMS)), *run_json("exists", "town.vrp")}
    keys |= {*run_json("repair", "town.vrp", "plan.json"), *typing.get_args(Cause)}
    assert keys <= set(re.findall(r'`"?(\w+)', text_of("docs/plans.md")))
