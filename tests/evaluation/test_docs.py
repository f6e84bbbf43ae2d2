"""docs/evaluation.md runs as written, and names every column."""

import re
import shlex

import pytest
from click.testing import CliRunner

from fair_assign_plugin.cli import main
from fair_assign_plugin.sweep.results_csv import COLUMNS
from support.pages import ROOT, blocks, run_page

PAGE = "docs/evaluation.md"


@pytest.mark.parametrize("command", [block.code.strip() for block in blocks(PAGE, "sh")])
def test_the_commands_run(command, solved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = shlex.split(command)[1:]
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert (result.exit_code, "failed" in result.output) == (0, False)
    assert (tmp_path / words[words.index("--out") + 1]).exists()


def test_the_python_example_runs():
    assert [entry.fairness for entry in run_page(PAGE)["result"].entries] == ["none", "feq1"]


def test_every_column_is_described_in_order():
    section = (ROOT / PAGE).read_text(encoding="utf-8").partition("## results.csv")[2]
    titles = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    assert tuple(re.findall(r"`(\w+)`", titles)) == COLUMNS
