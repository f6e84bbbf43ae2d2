"""The pages, read as text. Every figure here can be worked out from the square's four requests."""

from dataclasses import replace

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.evaluation.metrics import metrics_of
from fair_assign_plugin.evaluation.sweep_rows import Row, Settings
from fair_assign_plugin.files.auditing import audit
from fair_assign_plugin.files.reading import read
from fair_assign_plugin.model.results.repair import Repair
from fair_assign_plugin.reports import pages
from support.reports import AWKWARD, FAIR, POINTS, UNFAIR, Page, awkward_square, plan_of, square

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def comparison_of(problem, *runs):
    entries = [
        Entry(method=method, fairness=notion, plan=plan_of(problem, trips, notion))
        if trips
        else Entry(method=method, fairness=notion, plan=None, error="found no plan")
        for method, notion, trips in runs
    ]
    return Comparison(problem=problem, entries=tuple(entries))


def row(instance, method, fairness, cost, **changes):
    metrics = replace(metrics_of(plan_of(square(), FAIR)), cost=cost, **changes)
    return Row(
        instance=instance,
        profit="stops",
        fairness=fairness,
        method=method,
        seed=0,
        metrics=metrics if cost else None,
        error="" if cost else f"{instance} is broken",
        settings=Settings(time_limit=2.5, reloads=False),
    )


def test_a_plan_beside_its_baseline():
    problem = square()
    page = Page(pages.plan_page(plan_of(problem, FAIR), baseline=plan_of(problem, UNFAIR, "none")))
    assert page.headline == "Fair (FEQ1) and valid"
    assert "It costs 20% more than the baseline, which leaves 1 driver short." in page.text
    assert page.tags.count("svg") == 6
    assert page.rows[1:] == [
        ["1", "5", "2", "+3", "2", "1", "12", "12"],
        ["2", "5", "1", "+4", "2", "1", "12", "12"],
    ]


def test_every_driver_has_a_closest_call_against_another():
    plan = plan_of(square(), FAIR)
    text = Page(pages.plan_page(plan)).text
    assert f"closest calls {plan.certificate.pair(0, 1)} {plan.certificate.pair(1, 0)}" in text
    assert "Holds by 3 to 4" in text


@pytest.mark.parametrize(
    ("options", "figures", "clause"),
    [
        (
            {"shares": [1, 2]},
            ["5", "2", "2.5", "1", "+1.5"],
            "another by more than one request in profit per share",
        ),
        (
            {"carry": [0, 1]},
            ["5", "1", "6", "1", "+5"],
            "another at work today by more than one request in earnings to date",
        ),
    ],
)
def test_shares_and_earlier_days_are_shown_where_they_count(options, figures, clause):
    page = Page(pages.plan_page(plan_of(square(**options), FAIR)))
    assert f"no driver trails {clause}," in page.text
    assert page.rows[2][1:6] == figures and len(page.rows[0]) == len(page.rows[2])


def test_a_baseline_is_judged_by_the_plans_notion_and_an_invalid_one_sets_no_price():
    problem = square()
    baseline = plan_of(problem, [[[0, 1, 2]], []], "none")
    page = Page(pages.plan_page(plan_of(problem, FAIR, "fef1"), baseline=baseline))
    assert "Not fair (FEF1), and breaks 1 rule" in page.text
    assert "than the baseline" not in page.text


def test_a_baseline_for_other_requests_is_refused():
    other = plan_of(square(requests=[1]), [[[0]], []])
    with pytest.raises(InputError, match="other requests"):
        pages.plan_page(plan_of(square(), FAIR), baseline=other)


def test_the_published_plan_is_the_default_baseline(tmp_path):
    nodes = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(POINTS, 1))
    (tmp_path / "square.vrp").write_text(
        "NAME: square\nTYPE: CVRP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9\n"
        f"NODE_COORD_SECTION\n{nodes}DEMAND_SECTION\n1 0\n2 4\n3 3\n4 2\n5 1\n"
        "DEPOT_SECTION\n1\n-1\nEOF\n"
    )
    (tmp_path / "square.sol").write_text("Route #1: 1 2 3\nRoute #2: 4\nCost 20\n")
    page = Page(pages.plan_page(plan_of(read(tmp_path / "square.vrp"), FAIR)))
    assert "Extra cost +20.0% published plan: 20" in page.text


def test_broken_rules_advice_and_unassigned_requests_are_listed():
    problem = square(demands=[0, 2, 2, 2, 9], capacities=3)
    plan = replace(plan_of(problem, [[[0]], [[1, 2]]]), advice=("Add a driver.",))
    page = Page(pages.plan_page(plan))
    assert page.headline == "Fair (FEQ1), but breaks 1 rule"
    assert "Driver 2 carries 4 on trip 1, in a vehicle for 3." in page.text
    assert [cells[-1] for cells in page.rows] == ["Broken rules", "0", "1"]
    assert "Add a driver." in page.text
    assert "Request 4: for every driver, the demand exceeds the capacity." in page.text


@pytest.mark.parametrize("options", [{"drivers": 0}, {"requests": []}])
def test_an_empty_plan_has_a_page(options):
    problem = square(**options)
    page = Page(pages.plan_page(plan_of(problem, [[]] * problem.num_drivers)))
    assert f"Drivers at work 0 of {problem.num_drivers}" in page.text


def test_an_audit_names_who_is_short_and_a_false_cost(tmp_path):
    (tmp_path / "given.sol").write_text("Route #1: 1 2 3\nRoute #2: 4\nCost 15\n")
    result = audit(square(), tmp_path / "given.sol")
    page = Page(pages.audit_page(result))
    assert page.headline.startswith("Failed")
    assert "1 driver of 2 is short" in page.text
    assert str(result.plan.certificate.pair(1, 0)) in page.text
    assert "Cost, re-priced 20 the file states 15" in page.text
    assert "Broken rules 1" in page.text
    assert page.text.count("Fails in 1 pair") == 4


def test_a_repair_lists_its_moves_and_keeps_names_as_text():
    problem = awkward_square()
    repair = Repair(original=plan_of(problem, UNFAIR), plan=plan_of(problem, FAIR[::-1]))
    page = Page(html := pages.repair_page(repair))
    name = AWKWARD.replace("\x1b", "")
    assert "moved 1 request and took the cost from 20 to 24" in page.text
    assert page.rows[1] == [f"<i>1 · {name}", f"$x^$ · {name}", f"<b>& · {name}"]
    assert not {"script", "i", "link", "a", "img"} & set(page.tags)
    assert "\x1b" not in html
    links = [value for key, value in page.attributes if key.endswith(("href", "src"))]
    assert links and all(link.startswith(("#", "data:image/png")) for link in links)


def test_a_comparison_leads_with_the_cheapest_fair_plan():
    comparison = comparison_of(
        square(),
        ("search", "none", UNFAIR),
        ("pyvrp", "none", None),
        ("ortools-soft", "feq1", UNFAIR),
        ("paper", "feq1", [[[0], [3]], [[1], [2]]]),
        ("search", "feq1", FAIR),
    )
    page = Page(pages.comparison_page(comparison))
    assert page.headline == "Fairness costs 20% here"
    assert "search, no fairness, at 20" in page.text
    assert [cells[:4] for cells in page.rows[1:]] == [
        ["search, no fairness", "0%", "20", "Not fair"],
        ["pyvrp, no fairness", "found no plan"],
        ["ortools-soft, FEQ1", "0%", "20", "Not fair"],
        ["paper, FEQ1", "+50.0%", "30", "Fair"],
        ["search, FEQ1", "+20.0%", "24", "Fair"],
    ]


@pytest.mark.parametrize(
    ("options", "runs", "headline"),
    [
        ({}, [], "No fair plan to compare"),
        ({}, [("search", "feq1", FAIR)], "A fair plan costs 24"),
        ({"max_distance": 11}, [("search", "feq1", FAIR)], "No fair plan keeps every rule"),
    ],
)
def test_a_comparison_claims_no_price_that_it_lacks(options, runs, headline):
    assert Page(pages.comparison_page(comparison_of(square(**options), *runs))).headline == headline


def test_a_sweep_gives_prices_by_instance_and_method():
    rows = [
        row("north", "search", "none", 100),
        row("north", "search", "feq1", 102),
        row("north", "ortools-soft", "feq1", 100, fair=False),
        row("north", "paper", "feq1", 101),
        row("south", "search", "none", 200),
        row("south", "search", "feq1", 208),
        row("south", "ortools-soft", "feq1", 201),
        row("south", "paper", "feq1", 190, valid=False),
        row("<script>$x^$", "search", "feq1", 0),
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
    page = Page(pages.sweep_page(row(*fields) for fields in rows))
    assert page.headline == "No price of fairness was measured"


def test_runs_that_fail_alike_are_listed_once():
    page = Page(pages.sweep_page(row("north", "search", aim, 0) for aim in ("feq1", "fef1")))
    assert "north: north is broken (2 runs: search, FEQ1; search, FEF1)" in page.text


def test_a_list_that_is_cut_says_so():
    count = pages.MAX_ROWS + 1
    page = Page(pages.sweep_page([row(f"city {n}", "search", "feq1", 0) for n in range(count)]))
    assert "Show the first 1,000 of 1,001 causes" in page.text
    assert page.text.count("is broken") == pages.MAX_ROWS
