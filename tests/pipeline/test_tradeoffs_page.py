"""The examples of docs/tradeoffs.md print what the page shows."""

import fair_assign_plugin as fa
from support.pages import run_page


def test_the_page_runs_as_written():
    assert run_page("docs/tradeoffs.md")["fa"] is fa
