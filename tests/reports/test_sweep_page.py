"""The page of a sweep, read as text."""

from dataclasses import replace

import pytest

from fair_assign_plugin.evaluation.sweep_rows import Settings
from fair_assign_plugin.reports import pages
from support.reports import Page, sweep_row

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def test_a_sweep_gives_prices_by_instance_and_method():
    rows = [
        sweep_row("north", "search", "none", 100),
        sweep_row("north", "search", "feq1", 102),
        sweep_row("north", "ortools-soft", "feq1", 100, fair=False),
        sweep_row("north", "paper", "feq1", 101),
        sweep_row("south", "search", "none", 200),
        sweep_row("south", "search", "feq1", 208),
        sweep_row("south", "ortools-soft", "feq1", 201),
        sweep_row("south", "paper", "feq1", 190, valid=False),
        sweep_row("<script>$x^$", "search", "feq1", 0),
    ]
    page = Page(pages.sweep_page(rows))
    assert page.headline == "Fairness costs 3% on average"
    assert "(mean of 2 runs; 1 more had no price)" in page.text
    assert ["north", "0%", "0% 1 unfair", "+1.0%", "+2.0%"] in page.rows
    assert ["south", "0%", "+0.5%", "– 1 invalid", "+4.0%"] in page.rows
    assert "<script>$x^$ is broken" in page.text and "script" not in page.tags
    assert "Time limit 2.5 s" in page.text and "Reloads off" in page.text


@pytest.mark.parametrize("rows", [[], [("north", "search", "feq1", 102)]])
def test_a_sweep_with_no_baseline_claims_no_price(rows):
    page = Page(pages.sweep_page(sweep_row(*fields) for fields in rows))
    assert page.headline == "No price of fairness was measured"


def test_runs_that_fail_alike_are_listed_once():
    page = Page(pages.sweep_page(sweep_row("north", "search", aim, 0) for aim in ("feq1", "fef1")))
    assert "north: north is broken (2 runs: search, FEQ1; search, FEF1)" in page.text


def test_a_list_that_is_cut_says_so():
    count = pages.MAX_ROWS + 1
    page = Page(
        pages.sweep_page([sweep_row(f"city {n}", "search", "feq1", 0) for n in range(count)])
    )
    assert "Show the first 1,000 of 1,001 causes" in page.text
    assert page.text.count("is broken") == pages.MAX_ROWS


def test_runs_of_different_versions_are_marked():
    old = sweep_row("north", "search", "none", 100)
    new = sweep_row("north", "search", "feq1", 102, versions="fair-assign 2")
    assert "Mixed versions" not in Page(pages.sweep_page([old, old])).text
    page = Page(pages.sweep_page([new, old]))
    assert "[1] fair-assign 1 [2] fair-assign 2" in page.text
    assert ["north", "0% [1]", "+2.0% [2]"] in page.rows


def test_a_sweep_that_allows_a_gap_gives_it_beside_each_price():
    rows = [
        sweep_row("north", "search", "none", 100, fair=False, gap=90, longest_hours=500),
        sweep_row("north", "search", "strict", 104, fair=False, gap=25, longest_hours=430),
    ]
    settings = Settings(tolerance="30min")
    page = Page(pages.sweep_page(replace(row, profit="hours", settings=settings) for row in rows))
    titles, _, strict, _, north = page.sections["Profit = hours"]
    assert page.headline == "These plans trade fairness for cost"
    assert (titles[6:8], strict[6:8]) == (["Mean gap", "Longest day"], ["25", "430"])
    assert north == ["north", "0% gap 90", "+4.0% gap 25"]
