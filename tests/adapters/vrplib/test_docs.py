"""The pages on instance files and data sets: their examples run, and their tables are current."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from fair_assign_plugin.adapters.vrplib import keywords
from fair_assign_plugin.cli import main
from fair_assign_plugin.datasets import download
from fair_assign_plugin.model import size_limits
from support.pages import ROOT, blocks


def run(command, piped):
    program, *words = shlex.split(command)
    if program == "cat":
        return Path(*words).read_text()
    if words[0] == "solve" and "--iterations" not in words:
        words += ["--iterations", "300"]
    result = CliRunner().invoke(main, words, input=piped)
    assert (program, result.exit_code) == ("fair-assign", 0), result.output
    assert "warning" not in result.stderr.lower()
    return result.stdout


@pytest.mark.parametrize("page", ["docs/instances.md", "docs/datasets.md"])
def test_every_example_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(download.CACHE_VARIABLE, str(tmp_path))
    for file in blocks(page, "vrp"):
        Path(f"{re.match(r'NAME : (.+)', file.code)[1]}.vrp").write_text(file.code)
    lines = [line for block in blocks(page, "sh") for line in block.code.splitlines()]
    assert lines
    for line in lines:
        printed = None
        for command in line.split("|"):
            printed = run(command, printed)
        assert printed


def test_every_keyword_and_limit_is_on_the_page():
    page = (ROOT / "docs/instances.md").read_text(encoding="utf-8")
    for keyword in (keywords.SPECIFICATIONS - keywords.REMARKS) | keywords.SECTIONS:
        assert f"`{keyword.removesuffix('_SECTION')}" in page
    for name, limit in vars(size_limits).items():
        assert not name.startswith("MAX_") or f"| {limit:,} |" in page
