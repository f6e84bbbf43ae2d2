"""What reaches a terminal or a pipe, and what a command loads on its way there."""

import os
import subprocess
import sys

import pytest

from fair_assign_plugin.cli import console
from fair_assign_plugin.model.progress import Progress
from support.commands import COMMAND, load, modules_loaded, refusal, run, run_json, save

PAPER = ("--method", "paper")
NAME = "[bold]:smile:\x1b[2J\u202e\nPassed"


def test_help_loads_no_heavy_library():
    loaded = modules_loaded("--help")
    assert "click" in loaded
    assert not loaded & {"numpy", "numba", "ortools", "rich", "vrplib", "matplotlib", "scipy"}


def test_the_papers_method_never_loads_numba():
    loaded = modules_loaded("solve", "town.vrp", *PAPER, "--out", "plan.json")
    assert "ortools" in loaded and "numba" not in loaded


def test_names_stay_text(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    save("r.csv", "id,x,y,demand\n[red]a,1,0,1\nb,2,0,1\n")
    save("d.csv", f'id,name,x,y,capacity\n[/x],"{NAME}",0,0,5\n')
    sheets = ("r.csv", "--fleet", "d.csv")
    table = run("solve", *sheets, *PAPER, "--out", "plan.json").stdout
    account = run("audit", *sheets, "plan.json", "--explain", "[/x]").stdout
    for output in (table, account):
        (line,) = [line for line in output.splitlines() if "[bold]:smile:" in line]
        assert "[/x]" in line and "Passed" in line
        assert "\x1b" not in output and "\u202e" not in output
    assert "[red]a" in account
    assert run_json("audit", *sheets, "plan.json")["drivers"][0]["id"] == "[/x]"


def test_a_file_name_cannot_break_an_error_line():
    assert "a\\nb\\x1b[2J.vrp" in refusal("solve", "a\nb\x1b[2J.vrp")


def test_compilation_is_announced_once_on_standard_error(capsys):
    with console.progress() as listen:
        for stage in ("compile", "compile", "assign", "route"):
            listen(Progress(stage=stage))
    printed = capsys.readouterr()
    (notice,) = printed.err.splitlines()
    assert notice.startswith("Compiling") and not printed.out


def test_a_terminal_gets_prose_broken_at_spaces_and_json_whole(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    console.say("Advice:", "", "  A longer search may find one (--time-limit).")
    console.verbatim('{"verdict": "no driver trails another"}')
    assert capsys.readouterr().out.splitlines() == [
        *("Advice:", "", "  A longer search", "    may find one", "    (--time-limit)."),
        '{"verdict": "no driver trails another"}',
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_an_ascii_pipe_gets_only_the_result():
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, "solve", "town.vrp", *PAPER],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "PYTHONIOENCODING": "ascii"},
    )
    result = process.communicate()[0].decode("ascii")
    os.set_blocking(screen, False)
    drawn = os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"Routing" in drawn
    assert process.returncode == 0 and "Fair (FEQ1)" in result
    assert "Routing" not in result and "\\u2500" not in result


def test_a_closed_pipe_gives_no_traceback_and_the_plan_is_still_written():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "solve", "town.vrp", *PAPER, "--out", "plan.json"]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert result.stderr == (
        "Wrote plan.json\nError: standard output was closed before the result was printed\n"
    )
    assert load("plan.json")["valid"]
