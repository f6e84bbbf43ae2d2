"""Values, pay curves, shares and carry-over, as they arrive from options and files."""

import shutil
from fractions import Fraction

import pytest

import fair_assign_plugin as fa
from support import definitions
from support.commands import ARMS, load, plan_file, refusal, run, run_json, save

PAPER = ("--method", "paper")
DEMANDS = [4, 3, 2, 5, 2, 2]


def day(name, earnings, **keys):
    drivers = [{"id": who, "profit": profit, "trips": []} for who, profit in earnings.items()]
    return plan_file([], name, drivers=drivers, **keys)


def profits(report):
    return [driver["profit"] for driver in report["drivers"]]


def test_values_by_driver_come_from_a_table_and_add_up_exactly():
    rows = "".join(f"{request},0.1,0.2\n" for request in range(1, 7))
    save("values.csv", f"request,1,2\n{rows}")
    report = run_json("audit", "town.vrp", plan_file(ARMS), "--profit", "values.csv", status=1)
    assert profits(report) == [0.3, 0.6]


def test_a_drivers_own_curve_replaces_the_common_one():
    pay = ("--pay", "rate 2 from 5, bonus 1 at 9", "--pay", "2: cap 8.5", "--fairness", "none")
    assert profits(run_json("audit", "town.vrp", plan_file(ARMS), *pay)) == [14, 8.5]


@pytest.mark.parametrize("method", ["paper", "search"])
@pytest.mark.parametrize(("text", "shares"), [("1, 0.5", [2, 1]), ("1/3,1", [1, 3])])
def test_shares_and_pay_together_are_fair_by_the_definition(text, shares, method):
    options = ("--shares", text, "--pay", "bonus 3 at 7", "--method", method, "--iterations", 200)
    drivers = run_json("solve", "town.vrp", *options)["drivers"]
    bundles = [[stop - 1 for trip in driver["trips"] for stop in trip] for driver in drivers]

    def profit(_, bundle):
        total = sum(DEMANDS[request] for request in bundle)
        return total + 3 * (total >= 7)

    feasible = [[True] * 6] * 2
    assert definitions.feasible_and_complete(bundles, feasible)
    assert not definitions.unfair_pairs("feq1", bundles, profit, feasible, shares)


def test_shares_by_capacity():
    problem = fa.read("sample", shares=" Capacity")
    assert problem.shares == tuple(driver.capacity[0] for driver in problem.instance.drivers)


def test_whoever_was_short_yesterday_is_first_today():
    carry = ("--carry", day("monday.json", {1: 30, 2: 0}))
    assert profits(run_json("solve", "town.vrp", *PAPER, *carry)) == [0, 18]
    rows = [line.split() for line in run("solve", "town.vrp", *PAPER, *carry).stdout.splitlines()]
    assert ["1", "0", "0", "0", "0", "0", "0", "30", "30"] in rows
    assert "no guarantee" in refusal("solve", "town.vrp", *carry, "--fairness", "fef1")


@pytest.mark.parametrize(
    "carried", ["3", "1 2 3", "3 2 1", "3 3", "3 copy", "1 3", "copy 2"], ids=str
)
def test_no_day_counts_twice(carried):
    run("solve", "town.vrp", *PAPER, "--out", "1.json")
    run("solve", "town.vrp", *PAPER, "--carry", "1.json", "--out", "2.json")
    run("solve", "town.vrp", *PAPER, "--carry", "2.json", "--out", "3.json")
    shutil.copy("3.json", "copy.json")
    options = [word for name in carried.split() for word in ("--carry", f"{name}.json")]
    assert run_json("solve", "town.vrp", *PAPER, *options)["settings"]["carry"] == {
        "1": 27,
        "2": 27,
    }


def test_two_days_with_the_same_routes_both_count():
    days = [fa.solve(fa.read("town.vrp"), method="paper") for _ in range(2)]
    assert fa.read("town.vrp", carry=days).carry == (18, 18)


def test_a_copy_of_a_file_that_names_no_day_counts_once_with_a_warning():
    files = [day("a.json", {1: 5, 2: 1}), day("b.json", {2: 1, 1: 5}), day("c.json", {1: 5, 2: 2})]
    problem = fa.read("town.vrp", carry=files)
    assert problem.carry == (10, 3)
    assert problem.instance.warnings == ("b.json holds the same day as a.json; it counts once",)


def test_two_plans_for_one_day_are_refused():
    first = plan_file([], "a.json", day="monday", drivers=[{"id": 1, "profit": 1, "trips": []}])
    other = plan_file([], "b.json", day="monday", drivers=[{"id": 1, "profit": 2, "trips": []}])
    line = refusal("solve", "town.vrp", "--carry", first, "--carry", other)
    assert "a.json and b.json hold different plans for the same day" in line


def test_a_plan_is_not_audited_on_top_of_its_own_earnings():
    run("solve", "town.vrp", *PAPER, "--out", "plan.json")
    assert "already holds the day" in refusal(
        "audit", "town.vrp", "plan.json", "--carry", "plan.json"
    )


def test_a_newcomer_starts_level_with_the_poorest_returning_driver_and_keeps_the_credit():
    monday = day("monday.json", {1: 40, 2: 30, "gone": 1})
    options = ("--drivers", 3, "--shares", "1,1,0.5", "--carry", monday, "--out", "tuesday.json")
    warning = run("solve", "town.vrp", *PAPER, *options).stderr
    assert "no carried plan has the id 3" in warning
    tuesday = load("tuesday.json")
    assert tuesday["settings"]["carry"] == {"1": 40, "2": 30, "3": 15}
    wednesday = fa.read("town.vrp", drivers=3, carry=[monday, "tuesday.json"])
    assert wednesday.carry[2] == 15 + profits(tuesday)[2]
    assert not wednesday.instance.warnings


def test_an_absent_driver_keeps_their_total_and_catches_up():
    monday = fa.solve(fa.read("town.vrp"), method="paper")
    fa.write(fa.solve(fa.read("town.vrp", drivers=1, carry=monday), method="paper"), "tuesday.json")
    wednesday = fa.read("town.vrp", carry="tuesday.json")
    assert wednesday.carry == (27, 9)
    assert fa.solve(wednesday, method="paper").profits == (0, 18)


def test_a_plan_of_strangers_is_refused():
    assert "matched by id" in refusal("solve", "town.vrp", "--carry", day("a.json", {"van": 5}))


def test_earnings_in_another_measure_get_a_warning():
    run("solve", "town.vrp", *PAPER, "--profit", "stops", "--out", "monday.json")
    warning = run("solve", "town.vrp", *PAPER, "--carry", "monday.json").stderr
    assert "monday.json counts profit as stops, but today it is demand" in warning


def test_earnings_stay_exact_through_a_file_unless_somebody_edits_them(folder):
    plan = fa.solve(fa.read("town.vrp", profit=[Fraction(1, 9)] * 6), method="paper")
    fa.write(plan, "monday.json")
    assert fa.read("town.vrp", carry="monday.json").carry == (Fraction(1, 3),) * 2
    save("edited.json", (folder / "monday.json").read_text().replace(str(1 / 3), "0.1", 1))
    assert fa.read("town.vrp", carry="edited.json").carry == (Fraction(1, 10), Fraction(1, 3))
