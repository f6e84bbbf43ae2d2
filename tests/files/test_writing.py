"""`write`, `to_dict` and `read` refuse what they cannot use, and lose nothing."""

import json
import os
from pathlib import Path

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.cli import running
from support.commands import ARMS, load, plan_file, refusal, run, save

PAPER = ("--method", "paper")


@pytest.fixture
def plan(folder):
    return fa.audit(fa.read("town.vrp"), plan_file(ARMS)).plan


@pytest.mark.parametrize("path", [None, 7, b"plan.json", ["plan.json"], "", "a\0.json", "a" * 300])
def test_a_path_that_names_no_file_is_an_input_error(plan, path):
    for call in (
        lambda: fa.write(plan, path),
        lambda: fa.write(plan, path + ".json" if isinstance(path, str) and path else path),
        lambda: fa.read(path),
    ):
        with pytest.raises(fa.InputError):
            call()


SHEETS = {"path": "sample-requests", "fleet": "sample-drivers"}
KEYWORDS = (
    *("profit", "drivers", "roster", "reloads", "rounding", "cost_per_hour", "shares", "carry"),
    *("absence", "pay", "roads", "fleet", "matrix", "durations", "speed", "depot", "date"),
    *("timezone", "columns", "decimal", "encoding", "for_plan", "progress"),
)


@pytest.mark.parametrize("source", [{"path": "town.vrp"}, SHEETS], ids=["file", "sheets"])
@pytest.mark.parametrize("keyword", KEYWORDS)
def test_a_keyword_of_the_wrong_type_is_an_input_error(folder, source, keyword):
    for wrong in (object(), -2.5, [object()], {"a": object()}, b"x"):
        with pytest.raises(fa.InputError):
            fa.read(**{**source, keyword: wrong})


@pytest.mark.parametrize("mode", [0o444, 0o400])
def test_a_write_protected_file_is_kept(plan, mode):
    Path(save("kept.json", "yesterday")).chmod(mode)
    assert "kept.json: cannot write it: it is write-protected" in refusal(
        "solve", "town.vrp", *PAPER, "--out", "kept.json"
    )
    with pytest.raises(fa.InputError, match="write-protected"):
        fa.write(plan, "kept.json")
    assert Path("kept.json").read_text() == "yesterday"


def test_a_pipe_is_not_replaced_by_a_file(plan):
    os.mkfifo("pipe.json")
    with pytest.raises(fa.InputError, match="a pipe or a device"):
        fa.write(plan, "pipe.json")
    assert Path("pipe.json").is_fifo()


def test_ctrl_c_between_outputs_says_which_were_written(folder, monkeypatch):
    def write_until_sol(result, path):
        if path.endswith(".sol"):
            raise KeyboardInterrupt
        fa.write(result, path)

    monkeypatch.setattr(running, "write", write_until_sol)
    outs = ("--out", "a.json", "--out", "b.sol", "--out", "c.geojson")
    result = run("solve", "town.vrp", *PAPER, *outs, status=130)
    assert result.stderr == "Not written: b.sol, c.geojson\nWrote a.json\nInterrupted.\n"
    assert load("a.json")["valid"] and not Path("c.geojson").exists()


@pytest.mark.parametrize("ending", [".json", ".geojson"])
def test_the_dict_is_what_the_file_holds(plan, ending):
    fa.write(plan, f"day{ending}")
    assert fa.to_dict(plan, ending=ending) == load(f"day{ending}")


@pytest.mark.parametrize("ending", [".csv", "json", 3, []])
def test_a_dict_is_made_only_for_a_json_format(plan, ending):
    with pytest.raises(fa.InputError, match=r"choose from \.json"):
        fa.to_dict(plan, ending=ending)


def test_standard_output_holds_only_the_plan_and_the_table_goes_aside(folder):
    result = run("solve", "town.vrp", *PAPER, "--out", "-", "--out", "plan.json")
    assert json.loads(result.stdout) == load("plan.json")
    assert "Fair (FEQ1)" in result.stderr
    assert "give one" in refusal("solve", "town.vrp", "--out", "-", "--json")
