"""The pages, read as text. Every figure here can be worked out by hand from four requests."""

from dataclasses import replace
from fractions import Fraction

import pytest

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.evaluation.comparison import Comparison, Entry
from fair_assign_plugin.files.auditing import audit
from fair_assign_plugin.files.reading import read
from fair_assign_plugin.model.results.repair_result import Repair
from fair_assign_plugin.reports import pages
from support.reports import (
    AWKWARD,
    FAIR,
    POINTS,
    TOWN_DAY,
    UNFAIR,
    Page,
    awkward_square,
    plan_of,
    square,
    town,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
LOADS = ("Parcels", "Weight (kg)")


def comparison_of(problem, *runs):
    entries = [
        Entry(method=method, fairness=notion, plan=plan_of(problem, trips, notion))
        if trips
        else Entry(method=method, fairness=notion, plan=None, error="found no plan")
        for method, notion, trips in runs
    ]
    return Comparison(problem=problem, entries=tuple(entries))


@pytest.mark.usefixtures("no_charts")
def test_a_plan_beside_its_baseline():
    problem = square()
    page = Page(pages.plan_page(plan_of(problem, FAIR), baseline=plan_of(problem, UNFAIR, "none")))
    assert page.headline == "Fair (FEQ1) and valid"
    assert "It costs 20% more than the baseline, which leaves 1 driver short." in page.text
    assert "Distance in all 24 baseline: 20 Longest route 12 baseline: 14" in page.text
    assert page.sections["Fairness"][1:] == [["1", "5", "2", "+3"], ["2", "5", "1", "+4"]]


def test_the_desk_runs_from_the_verdict_to_the_pairs_in_the_users_units():
    problem = town(warnings=("A column was ignored.",)).replace(carry=[0, 10])
    page = Page(
        pages.plan_page(plan_of(problem, TOWN_DAY, "strict", notes=("Use --roads <now>.",)))
    )
    assert list(page.sections) == [
        *("Warnings about the input", "Notes", "Map", "Timeline", "Route sheets"),
        *("The period so far", "Drivers", "Fairness", "Settings", "Driver against driver"),
    ]
    assert "Days of 2 h 10 to 2 h 20 · 40 to 60 km · 2 to 3 stops" in page.text
    assert "A column was ignored." in page.text and "Use --roads <now>." in page.text
    titles, ada, bo = page.sections["Drivers"]
    assert titles[2:-1] == ["Hours", "Driving", "Waiting", "Distance", "Stops", *LOADS]
    assert ada[1:-1] == [
        *("08:00–10:40", "2 h 10", "1 h 20", "20 min", "40 km", "2", "5 of 20", "50.5 of 500")
    ]
    assert bo[2:7] == ["2 h 20", "2 h 00", "0 min", "60 km", "3"]


@pytest.mark.parametrize(
    ("trips", "given", "headline", "tone"),
    [
        (FAIR, {}, "Fair (FEQ1) and valid", "good"),
        (FAIR, {"tolerance": 4}, "Fair (FEQ1) and valid", "good"),
        (UNFAIR, {"tolerance": 4}, "Within tolerance (FEQ1): a gap of 4", "warn"),
        (UNFAIR, {"tolerance": 3}, "Not fair (FEQ1): a gap of 4", "bad"),
        (UNFAIR, {"max_price": 1}, "Within the price limit (FEQ1): a gap of 4", "warn"),
        (UNFAIR, {"fairness": "none"}, "Not fair (FEQ1): a gap of 4", "bad"),
        ([[[0]], [[1, 2]]], {"left_out": {3: ""}}, "Fair (FEQ1), but leaves out 1 request", "warn"),
        ([[], []], {"left_out": dict.fromkeys(range(4), "")}, "Nothing is served", "bad"),
    ],
)
@pytest.mark.usefixtures("no_charts")
def test_only_a_whole_plan_with_no_gap_is_green(trips, given, headline, tone):
    page = Page(pages.plan_page(plan_of(square(), trips, **given)))
    assert page.headline == headline and ("class", f"verdict {tone}") in page.attributes


@pytest.mark.usefixtures("no_charts")
def test_a_plan_by_hours_stands_beside_its_own_with_no_fairness():
    problem = town()
    unfair = plan_of(problem, [[], [[0, 1, 4, 2, 3]]], "none")
    plan = plan_of(problem, TOWN_DAY, "strict", unfair=unfair, padding=Fraction(12))
    text = Page(pages.plan_page(plan)).text
    assert "Hours in all 4 h 30 no fairness: 3 h 10 Longest day 2 h 20 no fairness: 3 h 10" in text
    assert "Padding 12 min" in text and "The plan with no fairness Not fair (strict)" in text


def test_a_driver_off_duty_is_named_and_compared_with_nobody():
    plan = plan_of(square(drivers=["Ada", "Bo", "Cy"]), [FAIR[0], [], FAIR[1]], off_duty=(1,))
    page = Page(pages.plan_page(plan))
    assert page.headline == "Fair (FEQ1) and valid" and "Off duty: Bo." in page.text
    assert [cells[0] for cells in page.sections["Fairness"][1:]] == ["Ada", "Cy"]


@pytest.mark.usefixtures("no_charts")
def test_the_profit_is_named_after_its_column():
    page = Page(pages.plan_page(plan_of(town("demand"), TOWN_DAY)))
    assert "By demand (Parcels)," in page.text and "Profit demand (Parcels)" in page.text


@pytest.mark.usefixtures("no_charts")
def test_travel_times_that_stand_in_for_distances_are_called_driving():
    page = Page(pages.plan_page(plan_of(town(distance_unit="min"), TOWN_DAY)))
    assert "2 h 20 · driving 40 to 60 min" in page.text and "Distance" not in page.text


@pytest.mark.usefixtures("no_charts")
def test_only_straight_lines_are_called_estimates():
    straight = town(travel={"distances": None, "durations": None})
    assert "straight-line estimates" in Page(pages.plan_page(plan_of(straight, TOWN_DAY))).text
    assert "estimate" not in Page(pages.plan_page(plan_of(town(), TOWN_DAY))).text


@pytest.mark.usefixtures("no_charts")
def test_the_period_has_each_day_and_tells_credits_from_work():
    monday = plan_of(square(drivers=["Ada", "Bo"]), UNFAIR)
    tuesday = plan_of(square(drivers=["Ada"], carry=monday), [[[0, 1, 2, 3]]])
    problem = square(drivers=["Ada", "Bo"]).replace(carry=tuesday, absence="excuse")
    assert Page(pages.plan_page(plan_of(problem, FAIR))).sections["The period so far"] == [
        ["Driver", "Day 1", "Day 2", "Today", "In all", "Credited"],
        ["Ada", "9", "10", "5", "24", "–"],
        ["Bo", "1", "away", "5", "6", "10"],
    ]


@pytest.mark.usefixtures("no_charts")
def test_a_long_period_gathers_its_first_days():
    plan = plan_of(square(), FAIR)
    for _ in range(9):
        plan = plan_of(square(carry=plan), FAIR)
    titles, first, _ = Page(pages.plan_page(plan)).sections["The period so far"]
    assert titles[1:3] == ["Days 1–4", "Day 5"] and first[1:] == ["20", *"555555", "50"]


def test_every_driver_has_a_closest_call_against_another():
    plan = plan_of(square(), FAIR)
    text = Page(pages.plan_page(plan)).text
    assert f"closest calls {plan.certificate.pair(0, 1)} {plan.certificate.pair(1, 0)}" in text
    assert "Holds by 3 to 4" in text


@pytest.mark.parametrize(
    ("options", "figures", "clause"),
    [
        ({"shares": [1, 2]}, ["1", "5", "50%", "10", "2", "+8"], "profit for a full share"),
        ({"carry": [0, 1]}, ["2", "5", "6", "1", "+5"], "profit so far"),
    ],
)
@pytest.mark.usefixtures("no_charts")
def test_shares_and_earlier_days_are_shown_where_they_count(options, figures, clause):
    page = Page(pages.plan_page(plan_of(square(**options), FAIR)))
    titles, _, richer = page.sections["Fairness"]
    assert f"By {clause}, no driver trails" in page.text
    assert f"Counted that way, they have 5 to {figures[-3]}." in page.text
    assert richer == figures and len(titles) == len(figures)


@pytest.mark.usefixtures("no_charts")
def test_a_baseline_is_judged_by_the_plans_notion_and_an_invalid_one_sets_no_price():
    problem = square()
    baseline = plan_of(problem, [[[0, 1, 2]], []], "none")
    page = Page(pages.plan_page(plan_of(problem, FAIR, "fef1"), baseline=baseline))
    assert "Not fair (FEF1): a gap of 5, and breaks 1 rule" in page.text
    assert "than the baseline" not in page.text


def test_a_baseline_for_other_requests_is_refused():
    other = plan_of(square(requests=[1]), [[[0]], []])
    with pytest.raises(InputError, match="other requests"):
        pages.plan_page(plan_of(square(), FAIR), baseline=other)


@pytest.mark.usefixtures("no_charts")
def test_the_published_plan_is_the_default_baseline(tmp_path):
    nodes = "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(POINTS, 1))
    (tmp_path / "square.vrp").write_text(
        "NAME: square\nTYPE: CVRP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 9\n"
        f"NODE_COORD_SECTION\n{nodes}DEMAND_SECTION\n1 0\n2 4\n3 3\n4 2\n5 1\n"
        "DEPOT_SECTION\n1\n-1\nEOF\n"
    )
    (tmp_path / "square.sol").write_text("Route #1: 1 2 3\nRoute #2: 4\nCost 20\n")
    page = Page(pages.plan_page(plan_of(read(tmp_path / "square.vrp"), FAIR)))
    assert "It costs 20% more than the published plan" in page.text


@pytest.mark.usefixtures("no_charts")
def test_broken_rules_advice_and_unassigned_requests_are_listed():
    problem = square(demands=[0, 2, 2, 2, 9], capacities=3)
    plan = replace(plan_of(problem, [[[0]], [[1, 2]]]), advice=("Add a driver.",))
    page = Page(pages.plan_page(plan))
    assert page.headline == "Fair (FEQ1), but breaks 1 rule and leaves out 1 request"
    assert "Driver 2 carries 4 on trip 1, in a vehicle for 3." in page.text
    assert [cells[-1] for cells in page.sections["Drivers"]] == ["Broken rules", "0", "1"]
    assert "Add a driver." in page.text
    assert f"Request 4: {plan.unassigned[3]}." in page.text


@pytest.mark.parametrize("options", [{"drivers": 0}, {"requests": []}])
def test_an_empty_plan_has_a_page(options):
    problem = square(**options)
    page = Page(pages.plan_page(plan_of(problem, [[]] * problem.num_drivers)))
    assert f"Drivers at work 0 of {problem.num_drivers}" in page.text


@pytest.mark.usefixtures("no_charts")
def test_an_audit_names_who_is_short_and_a_false_cost(tmp_path):
    (tmp_path / "given.sol").write_text("Route #1: 1 2 3\nRoute #2: 4\nCost 15\n")
    result = audit(square(), tmp_path / "given.sol")
    page = Page(pages.audit_page(result))
    assert page.headline.startswith("Failed")
    assert "1 driver of 2 is short" in page.text
    assert str(result.plan.certificate.pair(1, 0)) in page.text
    assert "Cost, re-priced 20 the file states 15" in page.text
    assert "Broken rules" in page.sections
    assert page.text.count("Fails in 1 pair, with a gap of 4") == 5


def test_a_repair_lists_its_moves_and_keeps_names_as_text():
    problem = awkward_square()
    repair = Repair(original=plan_of(problem, UNFAIR), plan=plan_of(problem, FAIR[::-1]))
    page = Page(html := pages.repair_page(repair))
    name = AWKWARD.replace("\x1b", "")
    assert "moved 1 request and took the cost from 20 to 24" in page.text
    assert page.sections["What moved"][1] == [f"<i>1 · {name}", f"$x^$ · {name}", f"<b>& · {name}"]
    assert not {"i", "link", "img"} & set(page.tags) and page.tags.count("script") == 1
    assert "\x1b" not in html
    links = [value for key, value in page.attributes if key.endswith(("href", "src"))]
    assert links and all(link.startswith(("#", "data:image/png")) for link in links)


@pytest.mark.usefixtures("no_charts")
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
    assert [cells[:4] for cells in page.sections["Every method"][1:]] == [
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
@pytest.mark.usefixtures("no_charts")
def test_a_comparison_claims_no_price_that_it_lacks(options, runs, headline):
    assert Page(pages.comparison_page(comparison_of(square(**options), *runs))).headline == headline


def test_a_curve_is_a_chart_and_a_table_of_price_against_gap():
    comparison = comparison_of(square(), ("search", "none", UNFAIR), ("search", "feq1", FAIR))
    curve = tuple(entry.plan for entry in comparison.entries)
    page = Page(pages.comparison_page(replace(comparison, curve=curve)))
    assert [cells[:4] for cells in page.sections["Price against gap"][1:]] == [
        ["A gap of 4", "0%", "20", "Not fair"],
        ["No gap", "+20.0%", "24", "Fair"],
    ]
    assert "A gap of 4: 0%" in page.text and "+20.0%, fair" in page.text
