"""Bad input gets one line that names the cause, exit status 2, and loses nothing."""

import shlex
import sys

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.cli import running
from fair_assign_plugin.files import writing
from support.commands import ARMS, TOWN, load, plan_file, refusal, run, save


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve", "Missing argument 'INSTANCE'"),
        ("slove town.vrp", "No such command 'slove'"),
        ("solve ''", "it is empty"),
        ("solve absent.vrp", "absent.vrp: there is no such file"),
        ("solve sampel", 'sampel: there is no such file; did you mean "sample"?'),
        ("compare sample_windows", 'did you mean "sample-windows"?'),
        ("compare ''", "'INSTANCE': it is empty"),
        ("bench '' --out results", "it is empty"),
        ("bench town.vrp --out ''", "'--out': it is empty"),
        ("datasets fetch samples --out ''", "'--out': it is empty"),
        ("datasets generate --out ''", "'--out': it is empty"),
        ("audit plan.sol town.vrp", "give INSTANCE first, then PLAN"),
        ("repair town.vrp town.vrp", "is an instance file, which is not read as a plan"),
        ("solve empty.vrp", "empty.vrp: it is empty"),
        ("solve typo.vrp", '"1O"'),
        ("solve negative.vrp", "-4"),
        ("solve strange.vrp", "TOLL_SECTION"),
        ("solve town.vrp --fairness eq1", "'eq1' is not one of"),
        ("solve town.vrp --time-limit nan", "not a finite number"),
        ("solve town.vrp --time-limit -1", "--time-limit"),
        ("solve town.vrp --seed 1.5", "not a valid integer"),
        ("solve town.vrp --threads 0", "--threads"),
        ("solve town.vrp --method paper --fairness none", "always fair"),
        ("solve town.vrp --profit ''", "'--profit': it is empty"),
        ("solve town.vrp --profit stosp", "no measure and no file"),
        ("solve town.vrp --profit prize", "gives no prize"),
        ("solve town.vrp --shares 1,2,3", "3 shares were given for 2 drivers"),
        ("solve town.vrp --shares 1,half", 'cannot read "half"'),
        ("solve town.vrp --shares 1,0", "share of driver 2 is 0"),
        ("solve town.vrp --shares 1,2 --fairness fef1", "no guarantee is known"),
        ("solve town.vrp --pay 'cap ten'", 'cannot read "cap ten"'),
        ("solve town.vrp --pay '3: cap 1'", "driver 3, who is not in the fleet"),
        ("solve town.vrp --pay 'cap 1' --pay 'cap 2'", "two curves for all drivers"),
        ("solve town.vrp --carry plan.sol", "carry a .json plan"),
        ("solve town.vrp --carry plan.json", 'driver 1 has no "profit"'),
        ("solve fleet.vrp --roster three.json", "uses driver 3"),
        ("solve town.vrp --roster idle.json", "uses no drivers"),
        ("solve town.vrp --speed 30", "--speed applies only to a sheet"),
        ("solve town.vrp --fleet sample-drivers", "--fleet applies only"),
        ("solve sample-requests", "add --fleet"),
        ("solve stops.csv drivers.csv", "(drivers.csv); a sheet of drivers goes after --fleet."),
        ("solve town.vrp fleet.vrp", "(fleet.vrp). See"),
        ("solve town.vrp --out plan.txt", "cannot tell the format"),
        ("solve town.vrp --out absent/plan.json", "folder does not exist"),
        ("solve town.vrp --roster plan.json --out plan.json", "this is an input"),
        ("solve town.vrp --carry paid.json --out ./paid.json", "this is an input"),
        ("audit town.vrp plan.json --out plan.json", "this is an input"),
        ("audit town.vrp absent.sol", "absent.sol: there is no such file"),
        ("audit town.vrp town.vrp", "town.vrp"),
        ("audit - -", "cannot both be standard input"),
        ("audit town.vrp plan.json --explain 9", 'no driver has the id "9"; the ids are 1, 2'),
        ("repair town.vrp empty.sol", "it is empty"),
        ("exists town.vrp --notion feq1", "'feq1' is not one of"),
    ],
)
def test_bad_input_is_refused_in_one_line_and_no_file_changes(command, cause, folder):
    save("empty.vrp", "")
    save("empty.sol", "")
    save("typo.vrp", TOWN.replace("\n2 4\n", "\n2 1O\n"))
    save("negative.vrp", TOWN.replace("\n2 4\n", "\n2 -4\n"))
    save("strange.vrp", TOWN.replace("EOF", "TOLL_SECTION\n2\n-1\nEOF"))
    save("plan.sol", "Route #1: 1 2 3\nRoute #2: 4 5 6\n")
    plan_file(ARMS)
    plan_file([[], []], "idle.json")
    plan_file([[], [], [[1]]], "three.json")
    plan_file([], "paid.json", drivers=[{"id": 1, "profit": 4, "trips": []}])
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cause in refusal(*shlex.split(command))
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_cluster_without_dask_is_refused_before_the_folder_is_made(monkeypatch, folder):
    monkeypatch.setitem(sys.modules, "distributed", None)
    line = refusal("bench", "town.vrp", "--out", "results", "--scheduler", "tcp://127.0.0.1:1")
    assert line.endswith('pip install ".[dask]"')
    assert not (folder / "results").exists()


def test_one_file_that_cannot_be_written_costs_neither_the_others_nor_the_table(monkeypatch):
    write_whole = writing.write_whole

    def full_disk(path, content):
        if path == "plan.sol":
            raise fa.InputError("plan.sol: cannot write it: No space left on device")
        write_whole(path, content)

    monkeypatch.setattr(writing, "write_whole", full_disk)
    outs = ("--out", "plan.sol", "--out", "plan.json")
    result = run("solve", "town.vrp", "--method", "paper", *outs, status=2)
    assert "Fair (FEQ1)" in result.stdout and load("plan.json")["valid"]
    assert result.stderr.endswith("Error: plan.sol: cannot write it: No space left on device\n")


def test_ctrl_c_before_there_is_a_plan_is_not_called_bad_input(monkeypatch):
    def press(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "read", press)
    assert run("solve", "town.vrp", status=130).output == "Interrupted.\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: fa.read(7), "of type int"),
        (lambda _: fa.read("town.vrp", profit=""), "no measure"),
        (lambda _: fa.read("town.vrp", drivers=2.5), "whole number"),
        (lambda _: fa.read("town.vrp", reloads="no"), "True, False or None"),
        (lambda _: fa.read("town.vrp", carry=5), "carry takes"),
        (lambda _: fa.read("town.vrp", carry=["plan.json", 5]), "mixes plans with amounts"),
        (lambda town: fa.audit(town, 7), "expected a plan"),
        (lambda town: fa.audit(town, [[0.5], []]), "requests are positions"),
        (lambda town: fa.audit(town, [[0], []], fairness="fair"), "unknown fairness"),
        (lambda town: fa.audit(town, [[0], []]).explain(2), "positions from 0 to 1"),
        (lambda _: fa.audit(fa.Problem([1], drivers=1), [[0]]), "no map"),
        (lambda town: fa.write(town, "plan.json"), "not Problem"),
    ],
)
def test_the_library_raises_its_own_error(call, cause):
    with pytest.raises(fa.InputError, match=cause):
        call(fa.read("town.vrp"))
