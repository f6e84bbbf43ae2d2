"""The examples of docs/reports.md, run as written."""

import shlex

from click.testing import CliRunner

from fair_assign_plugin.cli import main
from support.pages import blocks, run_page
from support.reports import Page

PAGE = "docs/reports.md"


def test_the_commands_write_their_pictures_and_pages(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(block.code for block in blocks(PAGE, "sh")).splitlines():
        result = CliRunner().invoke(main, shlex.split(line, comments=True)[1:])
        assert result.exit_code == ("exit status 1" in line), result.output
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    for name, words in {"plan": "Fairness band", "repair": "As given", "curve": "Gap"}.items():
        assert words in (tmp_path / f"{name}.svg").read_text(encoding="utf-8")
    for name, opening in {
        "plan": "Fair (FEQ1) and valid",
        "audit": "Failed",
        "repair": "Fair (FEQ1) and valid",
        "compare": "Fairness costs",
        "sweep/report": "Fairness costs",
    }.items():
        page = Page((tmp_path / f"{name}.html").read_text(encoding="utf-8"))
        assert page.headline.startswith(opening) and "svg" in page.tags


def test_the_python_example_writes_a_page(tmp_path):
    run_page(PAGE, tmp_path)
    assert Page((tmp_path / "plan.html").read_text(encoding="utf-8")).headline.startswith("Fair")
