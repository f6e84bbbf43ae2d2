"""`from_arrays`, against prices and times worked out by hand."""

import doctest
import math
from fractions import Fraction

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters import arrays

# Five places on a line, at 0, 10, 20, 30 and 40. The way back costs 1 more.
PLACES = 10 * np.arange(5)
LEGS = abs(PLACES[:, None] - PLACES) + (PLACES[:, None] > PLACES)


def plan_of(problem, *days):
    """The plan in which each driver makes these trips, given as nodes."""
    position = problem.instance.stop_ids.index
    trips = [[list(map(position, trip)) for trip in day] for day in days]
    return fa.audit(problem, trips, fairness="none").plan


def causes(plan):
    return [(violation.cause, violation.amount) for violation in plan.violations]


def test_the_docstring_example():
    assert doctest.testmod(arrays) == (0, 1)


def test_depots_anywhere_and_ends_of_each_kind():
    problem = fa.from_arrays(
        LEGS, starts=[4, 1, 1], ends=[1, "open", 1], fixed_costs=[100, 0, 7], unit_costs=[1, 2.5, 1]
    )
    assert (problem.driver_ids, problem.request_ids) == ((1, 2, 3), (0, 2, 3))
    plan = plan_of(problem, [[3]], [[0, 2]], [])
    assert plan.valid and plan.cost == 100 + (11 + 21) + 2.5 * (11 + 20)


def test_arrays_by_node_follow_their_requests_past_the_depot():
    problem = fa.from_arrays(
        LEGS,
        depot=2,
        drivers=["van", "truck"],
        demands=[1, 2, 0, 8, 9],
        capacities=[5, 8],
        allowed=[[1, 0, 0, 1, 1], [1, 1, 0, 1, 1]],
        profit=[[0.1, 0.2, 0, 3, 4], [5, 6, 0, 7, 8]],
    )
    assert problem.feasible.dense().tolist() == [[1, 0, 0, 0], [1, 1, 1, 0]]
    assert list(problem.unservable) == [3]
    assert (problem.profit(0, [0, 1]), problem.profit(1, [2])) == (Fraction(3, 10), 7)


def test_several_load_dimensions():
    demands = [[0, 0], [1, 5], [1, 5], [3, 0], [3, 0]]
    problem = fa.from_arrays(LEGS, demands=demands, capacities=[5, 8], drivers=2)
    assert plan_of(problem, [[1, 3]], [[2, 4]]).valid
    assert causes(plan_of(problem, [[1, 2]], [[3, 4]])) == [("overload", 2), ("overload", 1)]


def test_times_come_from_speed_service_windows_and_the_depot():
    windows = [(5, 52), (0, 99), (30, 99), (0, 30), (0, 99)]
    problem = fa.from_arrays(LEGS, drivers=2, speed=2, service_times=2, time_windows=windows)
    plan = plan_of(problem, [[1, 2, 3]], [[4]])
    assert [visit.start for visit in plan.schedules[0].visits][1:] == [30, 37]
    assert causes(plan) == [("late", 7), ("overtime", 2.5)]


def test_shifts_and_limits_by_driver():
    limits = {"max_distance": [45, math.inf, 99], "max_duration": [99, 130, 99]}
    problem = fa.from_arrays(
        LEGS, durations=2 * LEGS, shifts=[(0, 999), (0, 999), (8, 50)], **limits
    )
    assert problem.feasible.dense().sum(axis=1).tolist() == [2, 3, 1]
    assert not problem.instance.may_reload


def test_a_request_may_lie_at_a_depot():
    problem = fa.from_arrays(LEGS, drivers=1, requests=[0, 3], demands=[4, 0, 0, 5, 0])
    plan = fa.solve(problem, method="paper")
    assert (plan.cost, plan.profits) == (61, (9,))


@pytest.mark.parametrize("demands", [[0, 4, 2, -4, 1], [0, 4, 2, 0, 1], [0, 0, 2, 4, 1]])
def test_a_shipment_is_one_request_with_two_stops(demands):
    problem = fa.from_arrays(
        LEGS,
        shipments=[(1, 3)],
        demands=demands,
        capacities=[6, 9],
        profit=[0, 1, 2, 4, 8],
        allowed=[[1, 1, 1, 1, 1], [1, 0, 1, 1, 1]],
    )
    assert problem.instance.stop_ids == (2, 3, 4, 1)
    assert problem.profit(0, [1]) == 5 and problem.feasible.column(1).tolist() == [True, False]
    assert plan_of(problem, [[2, 1, 3, 4]], []).schedules[0].loads == ((5,),)
    assert causes(plan_of(problem, [[1, 2, 3, 4]], [])) == [("overload", 1)]
    assert causes(plan_of(problem, [[3, 1, 2, 4]], [])) == [("order", 1)]


def test_collections_ride_to_the_end_of_the_trip():
    loads = {"demands": [0, 0, 3, 0, 1], "collections": [0, 2, 0, 1, 1], "capacities": [5]}
    assert causes(plan_of(fa.from_arrays(LEGS, **loads), [[1, 2, 3, 4]])) == [("overload", 1)]
    assert plan_of(fa.from_arrays(LEGS, **loads), [[2, 1, 4, 3]]).valid
    backhauls = fa.from_arrays(LEGS, deliveries_first=True, **loads)
    assert causes(plan_of(backhauls, [[2, 1, 4, 3]])) == [("order", 1)]
    assert plan_of(backhauls, [[1, 3], [2, 4]]).valid
    assert list(fa.from_arrays(LEGS, collections=[0, 1, 9, 1, 1], capacities=[5]).unservable) == [1]


def test_a_day_from_home_with_a_release_two_windows_and_a_break():
    problem = fa.from_arrays(
        LEGS,
        starts=[4],
        depot=0,
        release_times=[0, 60, 0, 0, 0],
        time_windows=[(0, 999), (0, 70), [(0, 50), (120, 130)], (0, 999), (0, 999)],
        setup_times=[0, 5, 0, 0, 0],
        breaks=[(30, 80, 100)],
        hour=60,
        cost_per_hour=120,
    )
    plan = plan_of(problem, [[1, 2], [3]])
    (day,) = plan.schedules
    assert plan.valid and [visit.start for visit in day.visits] == [70, 120, 171]
    assert (day.departure, day.finish, day.hours, day.waiting) == (19, 181, 132, 5)
    assert plan.cost == (41 + 20 + 21 + 30 + 10) + 2 * 132


def test_breaks_and_limits_by_driver():
    problem = fa.from_arrays(
        LEGS, breaks=[[], [(5, 0, 1, 8, 9), (7,)]], max_stops=[1, 9], max_driving=[99, 81]
    )
    first, second = (driver.breaks for driver in problem.instance.drivers)
    assert not first and [rest.windows for rest in second] == [((0, 1), (8, 9)), ((0, math.inf),)]
    assert causes(plan_of(problem, [[1, 2]], [[3, 4]])) == [("too_many_stops", 1)]
    assert causes(plan_of(problem, [[1]], [[3, 2, 4]])) == [("overtime", 21)]


def test_vehicles_that_travel_differently():
    problem = fa.from_arrays(
        {"van": LEGS, "bike": LEGS // 2},
        durations={"van": LEGS, "bike": 2 * LEGS},
        profiles=["van", "bike", "van"],
        speed_factors=[1, 1, 0.8],
        starts=[0, 0, "open"],
        ends=0,
    )
    days = plan_of(problem, [[1]], [[2]], [[4, 3]]).schedules
    assert [(day.distance, day.hours) for day in days] == [(21, 21), (20, 82), (42, 52.5)]


def test_fixed_drivers_priorities_and_the_drivers_needed():
    problem = fa.from_arrays(
        LEGS, drivers=["a", "b"], fixed_drivers={2: "b"}, priorities=[0, 0, 7, 0, 0]
    )
    assert problem.feasible.dense().tolist() == [[1, 0, 1, 1], [1, 1, 1, 1]]
    assert problem.instance.ticks.priority.tolist() == [0, 7, 0, 0]
    needed = fa.from_arrays(LEGS, drivers="needed", starts=[0, 0, 0])
    assert needed.instance.drivers_needed and needed.num_drivers == 3


def test_carry_takes_any_number_of_plans():
    first = plan_of(fa.from_arrays(LEGS, drivers=2), [[1]], [[2, 3, 4]])
    second = plan_of(fa.from_arrays(LEGS, drivers=2), [[1, 2]], [[3, 4]])
    for plans, carry in [([], (0, 0)), ([first], (1, 3)), ([first, second], (3, 5))]:
        assert fa.from_arrays(LEGS, drivers=2, carry=plans).carry == carry
        with pytest.raises(fa.InputError, match="pass drivers="):
            fa.from_arrays(LEGS, carry=plans)


@pytest.mark.parametrize("marker", [None, math.nan, 2147483647, 99999999, 1e9, 2**63 - 1])
@pytest.mark.parametrize("matrix", ["distances", "durations"])
def test_a_marked_leg_is_never_part_of_a_valid_plan(marker, matrix):
    legs = LEGS.tolist()
    legs[1][2] = marker
    with pytest.warns(UserWarning, match=f"{matrix} marks 1 leg as having no route"):
        problem = fa.from_arrays(**{"distances": LEGS, matrix: legs}, drivers=1)
    assert plan_of(problem, [[2, 1, 3, 4]]).valid
    driven = plan_of(problem, [[1, 2, 3, 4]])
    assert causes(driven) == [("no_route", 1)] and driven.cost == 10 + 41 + 20 + 41


@pytest.mark.filterwarnings("error")
def test_infinity_is_no_route_without_a_warning():
    legs = LEGS.astype(float)
    legs[:, 4] = math.inf
    assert fa.from_arrays(legs, drivers=1).unservable == {3: "no route leads there"}


@pytest.mark.parametrize(
    ("options", "cost"),
    [({}, 2 * 2**0.5), ({"rounding": "nearest"}, 2), ({"metric": "great_circle"}, 2 * 157.25)],
)
def test_coordinates(options, cost):
    problem = fa.from_arrays(coordinates=[(0, 0), (1, 1)], drivers=1, **options)
    assert plan_of(problem, [[1]]).cost == pytest.approx(cost, rel=1e-4)


def test_the_callers_arrays_are_neither_changed_nor_shared():
    legs, values = LEGS + np.eye(5), np.arange(5)
    problem = fa.from_arrays(legs, drivers=1, profit=values)
    assert legs[0, 0] == 1
    legs *= 2
    values *= 2
    plan = plan_of(problem, [[1, 2, 3, 4]])
    assert (plan.cost, plan.profits) == (81, (10,))


@pytest.mark.parametrize(
    "options",
    [
        {"capacities": np.array([9, 9]), "demands": np.arange(5)},
        {"capacities": (9, 9), "demands": range(5)},
        {"starts": np.array([0, 0])},
        {"shares": [1, 2]},
        {"shares": (1, 2)},
        {"shares": np.array([1, 2])},
        {"carry": (0, 2)},
        {"profit": np.ones((2, 5))},
        {"drivers": np.int64(2)},
    ],
    ids=str,
)
def test_any_array_by_driver_tells_the_fleet(options):
    assert fa.from_arrays(LEGS, **options).driver_ids == (1, 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distances": None}, "needs coordinates or a distance matrix"),
        ({"distances": LEGS[1:]}, "square matrix"),
        ({"distances": [[0, 1], [1]]}, "all of one length"),
        ({"distances": -LEGS}, r"distances\[0\]\[1\] is -10"),
        ({"drivers": None}, "pass drivers="),
        ({"drivers": -1}, "drivers is -1"),
        ({"drivers": ["a", "a"]}, "two drivers have the id a"),
        ({"demands": [1, 2, 3, 4]}, "demands has length 4; expected 5"),
        ({"demands": [1, 2, 3, 4, 5]}, r"demands\[0\] must be 0"),
        ({"demands": [0, 2, -3, 4, 5]}, "demand of request 2"),
        ({"demands": [0, 2, None, 4, 5]}, "demand of request 2"),
        ({"demands": [0, 2, "x", 4, 5]}, "demands must be numbers"),
        ({"demands": 1, "capacities": [1, 2, 3]}, "capacities has length 3; expected 2"),
        ({"capacities": 5}, "capacities need demands"),
        ({"service_times": [5] * 5}, r"service_times\[0\] must be 0"),
        ({"starts": [0, 5]}, "starts holds 5; expected a node from 0 to 4"),
        ({"shipments": [(1, 2), (2, 3)]}, "holds node 2 twice"),
        ({"shipments": [1, 2]}, r"\(pickup, delivery\) pairs"),
        ({"shipments": [(1, 7)]}, "shipments holds 7"),
        ({"shipments": [(1, 2)], "demands": [0, 3, -2, 0, 0]}, "differs at nodes 1 and 2"),
        ({"shipments": [(1, 2)], "collections": [0, 1, 0, 0, 0]}, "0 at nodes 1 and 2"),
        ({"demands": 1, "collections": np.zeros((5, 2))}, "must have 1 numbers"),
        ({"collections": [0, -1, 0, 0, 0]}, "collection of request 1"),
        ({"breaks": (30, 0, 9)}, "a list of"),
        ({"breaks": [(30, 9)]}, "a list of"),
        ({"breaks": [[], [], []]}, "breaks has length 3"),
        ({"breaks": [(30, 50, 60)], "shifts": (0, 70)}, "break 1 of driver 1 cannot"),
        ({"max_stops": 2.5}, "most stops of driver 1 is 2.5"),
        ({"priorities": 0.5}, "priority of request 1 is 0.5"),
        ({"speed_factors": [1, 0]}, "speed factor of driver 2 is 0"),
        ({"cost_per_hour": -1}, "cost per hour of driver 1"),
        ({"hour": 0}, "hour is 0"),
        ({"profiles": "bike"}, "has the profile bike"),
        ({"durations": {"van": LEGS, "bike": LEGS}}, "pass profiles="),
        ({"distances": {"van": LEGS}, "durations": {"bike": LEGS}}, "no matrix for the profile"),
        ({"fixed_drivers": {1: "Ann"}}, "driver Ann, who is not in the fleet"),
        ({"fixed_drivers": {0: 1}}, "node 0, which is not served"),
        ({"starts": "open", "reloads": True}, "nowhere to reload"),
        ({"drivers": "needed"}, "no array by driver tells"),
        ({"drivers": "many"}, "drivers is 'many'"),
        ({"time_windows": [[(0, 5), (7, 99)], *[(0, 99)] * 4]}, "depot 0 several windows"),
        (
            {"starts": 1, "depot": 0, "time_windows": [(5, 99), *[(0, 99)] * 4]},
            "depot 0 shorter hours",
        ),
        ({"ends": [0, None]}, 'ends holds None.*or "open"'),
        ({"requests": [1, 1]}, "two requests have the id 1"),
        ({"requests": 4}, "expected a list of the nodes"),
        ({"time_windows": [1, 2, 3]}, r"expected \(earliest, latest\) pairs"),
        ({"time_windows": [(0, 5), *[(7, 9)] * 4]}, "closes the depot at 5"),
        ({"time_windows": [*[(0, 99)] * 4, (9, 7)]}, "request 4 ends at 7"),
        ({"profit": [1, 2, 3, 4]}, "5 nodes, depots included"),
        ({"profit": np.ones((3, 5))}, "3"),
        ({"allowed": np.ones((3, 5))}, r"shape \(3, 4\)"),
        ({"allowed": [0, 1, 2, 1, 1]}, "true or false"),
        ({"speed": 0}, "speed is 0"),
        ({"speed": 1, "durations": LEGS}, "not both"),
        ({"rounding": "up"}, "unknown rounding"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arrays_are_refused_by_name(options, message):
    with pytest.raises(fa.InputError, match=message):
        fa.from_arrays(**{"distances": LEGS, "drivers": 2, **options})
