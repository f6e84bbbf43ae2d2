"""After many moves kept and undone, the kernel's figures for a day are still the exact model's."""

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.results.schedule import schedule
from support.definitions import without
from support.fleets import random_fleet
from support.rich_days import rich_instance
from support.searches import after_each_round, pickups_of, requests_in, searched

PROFITS = pytest.mark.parametrize("profit", ["stops", "hours", "driven"])


def require_true_figures(solution):
    """Returns the verdicts on the days that it checked."""
    problem, features, verdicts = solution.problem, solution.features, set()
    instance, scale = problem.instance, solution.ticks.scale
    for driver, trips in enumerate(solution.trips()):
        day, exact = solution.s.days[driver], schedule(instance, driver, trips)
        causes = {violation.cause for violation in exact.violations}
        assert (day["trips"], day["stops"]) == (len(trips), sum(map(len, trips)))
        assert not causes & {"overload", "order", "forbidden"}
        assert (day["violation"] > 0) == bool(causes), causes
        verdicts.add(not causes)
        if causes or not trips:
            continue
        assert day["time_warp"] == 0
        if not features.blends_costs:
            assert (day["distance"] + day["approach"]) / scale == pytest.approx(exact.distance)
        if features.counts_hours or day["time_cost"]:
            assert day["hours"] / scale == pytest.approx(exact.hours)
        # Under hours the search charges for time even where the driver does not.
        charged = (day["time_cost"] - instance.drivers[driver].time_cost) * day["hours"]
        excess = (day["cost"] - charged + solution._subsidy) / scale - exact.cost
        # It also charges for a setup that is skipped, behind a stop at the same place.
        setups = sum(instance.stop(stop).setup for trip in trips for stop in trip)
        rounding = 1e-6 * (1 + exact.cost)
        assert -rounding <= excess <= setups * instance.drivers[driver].service_cost + rounding
        require_true_tallies(solution, driver, trips)
    return verdicts


def require_true_tallies(solution, driver, trips):
    problem, features = solution.problem, solution.features
    instance, scale = problem.instance, problem.profits.scale
    for tally in solution.s.tallies[driver]:
        able = problem.feasible.distinct[tally["feasible_row"]]
        counted = [j for j in requests_in(instance, trips) if able[j]]
        assert tally["count"] == len(counted)
        assert tally["total"] == problem.earned(driver, trips) * scale
        rests = [without(trips, j, pickups_of(instance).get(j)) for j in counted]
        if rests and not any(schedule(instance, driver, rest).violations for rest in rests):
            least = min(problem.earned(driver, rest) for rest in rests) * scale
            # With cargo or a timetable it may stop at a request that brings the day within band.
            if problem.measures_days and (features.has_cargo or features.has_timetable):
                assert tally["total"] - tally["largest"] >= least
            else:
                assert tally["total"] - tally["largest"] == least


def watched(problem, iterations=300, **options):
    verdicts = set()
    with after_each_round(lambda solution: verdicts.update(require_true_figures(solution))):
        searched(problem, "strict", iterations, **options)
    return verdicts


@PROFITS
def test_with_loads_windows_depots_and_limits(profit):
    fleets = (random_fleet(seed, requests=12, drivers=3) for seed in range(6))
    verdicts = [watched(fleet.problem().replace(profit=profit)) for fleet in fleets]
    assert set().union(*verdicts) == {True, False}


@PROFITS
def test_with_shipments_breaks_and_all_else(profit):
    instances = (rich_instance(seed, requests=7, drivers=3) for seed in range(10))
    verdicts = [watched(fa.Problem(profit, instance=instance), 200) for instance in instances]
    assert set().union(*verdicts) == {True, False}


@PROFITS
@pytest.mark.parametrize("rich", [False, True])
def test_with_threads(profit, rich):
    if rich:
        problem = fa.Problem(profit, instance=rich_instance(1, 16, 8, metric=True))
    else:
        problem = random_fleet(1, requests=24, drivers=8, rules=["windows", "capacity"]).problem()
        problem = problem.replace(profit=profit)
    divided = []
    with after_each_round(lambda solution: divided.append(solution.is_divided)):
        assert True in watched(problem, 160, threads=2)
    assert any(divided)
