"""Shipments and the other constraints in the routing stage, in audits and in repairs."""

import random
from dataclasses import replace

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.plan_record import DriverRecord, PlanRecord
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.pipeline.settings import default_time_limit


def courier(count, drivers=2, *, plain=0, profit="stops", driver=None, seed=0, **options):
    """`count` shipments, each from place 2j + 1 to 2j + 2; then deliveries and collections."""
    chance = random.Random(seed)
    points = [(chance.randint(0, 99), chance.randint(0, 99)) for _ in range(2 * count + plain + 1)]
    requests = [
        Request(
            id=f"to{j}",
            location=2 * j + 2,
            demand=(chance.randint(1, 3),),
            pickup=Stop(id=f"from{j}", location=2 * j + 1),
        )
        for j in range(count)
    ]
    loads = [{"demand": (2,)}, {"collection": (3,)}]
    requests += [
        Request(id=f"r{j}", location=2 * count + j + 1, **loads[j % 2]) for j in range(plain)
    ]
    terms = {"start": 0, "end": 0, "capacity": (6,), **(driver or {})}
    instance = Instance(
        name="courier",
        travel=Travel(coordinates=points),
        drivers=tuple(Driver(id=i + 1, **terms) for i in range(drivers)),
        requests=tuple(requests),
        **options,
    )
    return fa.Problem(profit, instance=instance)


def record(terms, *days):
    drivers = tuple(DriverRecord(i + 1, (tuple(day),)) for i, day in enumerate(days))
    return PlanRecord(name="given", drivers=drivers, terms=terms)


def require_drivable(plan):
    """Each shipment is picked up and then delivered on one trip, and no vehicle is overloaded."""
    requests = plan.problem.instance.requests
    by_pickup = dict(enumerate((j for j, r in enumerate(requests) if r.pickup), len(requests)))
    for trip in (trip for day in plan.trips for trip in day):
        own = [requests[stop] for stop in trip if stop not in by_pickup]
        load, aboard = sum(r.demand[0] for r in own if not r.pickup), set()
        assert load <= 6
        for stop in trip:
            if stop in by_pickup:
                aboard.add(by_pickup[stop])
                load += requests[by_pickup[stop]].demand[0]
            else:
                load += sum(requests[stop].collection) - requests[stop].demand[0]
                if requests[stop].pickup:
                    aboard.remove(stop)
            assert load <= 6
        assert not aboard


class Nearest:
    """A router that knows nothing of shipments."""

    def __init__(self):
        self.tasks = []

    def route(self, task):
        self.tasks.append(task)
        order, left = [0], set(range(1, len(task.distances) - 1))
        while left:
            order.append(min(left, key=lambda node: task.distances[order[-1], node]))
            left.remove(order[-1])
        return [order[1:]]


def test_a_plan_is_placed_alike_by_ids_locations_and_positions():
    problem = courier(3)
    sources = [
        record("ids", ["from0", "from1", "to1", "to0"], ["from2", "to2"]),
        record("locations", [1, 3, 4, 2], [5, 6]),
        [[3, 4, 1, 0], [5, 2]],
    ]
    for source in sources:
        audit = fa.audit(problem, source)
        assert audit.passed and audit.plan.trips == (((3, 4, 1, 0),), ((5, 2),))
        assert audit.plan.bundles == ((1, 0), (2,)) and audit.plan.profits == (2, 1)


def test_at_a_shared_location_what_is_on_board_is_delivered_first():
    problem = courier(2, drivers=1)
    first, second = problem.instance.requests
    back = replace(second, location=1, pickup=replace(second.pickup, location=2))
    problem = problem.replace(instance=replace(problem.instance, requests=(first, back)))
    audit = fa.audit(problem, record("locations", [1, 2, 2, 1]))
    assert audit.valid and audit.plan.trips == (((2, 0, 3, 1),),)


def test_a_visit_to_the_warehouse_is_a_reload_but_one_to_home_is_not():
    problem = courier(0, drivers=1, plain=4, driver={"depot": 4})
    problem = problem.replace(
        instance=replace(problem.instance, requests=problem.instance.requests[:3])
    )
    audit = fa.audit(problem, record("locations", [0, 4, 1, 4, 2, 3, 0]))
    assert audit.valid and audit.plan.trips == (((0,), (1, 2)),)
    assert not fa.audit(problem, record("locations", [1, 0, 2, 3])).valid


@pytest.mark.parametrize(
    "broken",
    [
        [[0, 3, 4, 1], [5, 2]],
        [[3, 4, 1], [5, 2, 0]],
        [[[3], [0, 4, 1]], [[5, 2]]],
        [[3, 0, 4], [5, 2]],
        [[3, 0, 1], [5, 2]],
        [[3, 0, 4, 1], [5, 2, 3]],
    ],
    ids=["reversed", "two drivers", "two trips", "not delivered", "not picked up", "twice"],
)
def test_a_broken_shipment_fails_the_audit_and_is_repaired(broken):
    audit = fa.audit(courier(3), broken)
    plan = fa.repair(audit.plan, iterations=200).plan
    assert not audit.valid and plan.as_asked
    require_drivable(plan)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("deliveries_first", [False, True])
def test_bundles_from_anywhere_get_an_order_that_can_be_driven(seed, deliveries_first):
    problem = courier(8, plain=8, seed=seed, deliveries_first=deliveries_first)
    plan = fa.route(fa.assign(problem, method="paper"), time_limit=0)
    assert plan.as_asked
    require_drivable(plan)


def test_an_order_that_no_longer_matches_its_bundle_is_not_used():
    assignment = fa.route(fa.assign(courier(4), method="paper"))
    swapped = fa.assign(courier(4), method="paper")
    swapped = replace(swapped, bundles=swapped.bundles[::-1], trips=assignment.trips)
    plan = fa.route(swapped)
    assert plan.valid and tuple(map(tuple, map(sorted, plan.bundles))) == swapped.bundles


@pytest.mark.parametrize(
    "driver", [{}, {"start": None, "depot": 0}, {"breaks": (Break(30, ((100, 120),)),)}], ids=str
)
def test_a_router_that_knows_nothing_new_spoils_nothing(driver):
    assignment = fa.assign(courier(8, plain=4, driver=driver, reloads=True), method="paper")
    given, router = fa.route(assignment, time_limit=0), Nearest()
    plan = fa.route(assignment, router=router)
    assert router.tasks and plan.valid and plan.cost <= given.cost
    require_drivable(plan)


def test_a_long_day_is_cut_between_shipments():
    problem, router = courier(250, drivers=1), Nearest()
    trip = [stop for j in range(0, 250, 2) for stop in (250 + j, 251 + j, j, j + 1)]
    plan = fa.route(fa.audit(problem, [trip]).plan, router=router)
    assert len(router.tasks) > 1 and plan.valid
    assert sum(len(task.shipments) for task in router.tasks) == 250


@pytest.mark.parametrize("profit", ["stops", "hours"])
def test_shipments_are_left_out_whole(profit):
    problem = courier(12, profit=profit, driver={"max_stops": 7})
    plan = fa.solve(problem, keep_limits=True, iterations=500)
    assert plan.valid and len(plan.left_out) == 6
    assert all("exceed the most stops" in reason for reason in plan.left_out.values())
    require_drivable(plan)


def test_drivers_needed_counts_both_stops_of_a_shipment():
    plan = fa.solve(courier(12, 9, driver={"max_stops": 6}, drivers_needed=True), iterations=500)
    assert plan.as_asked and len(plan.off_duty) == 5


def test_slower_searches_get_a_longer_default_limit():
    lunch = {"breaks": (Break(30, ((100, 120),)),)}
    slow = [courier(50), courier(0, plain=50, profit="hours"), courier(0, plain=50, driver=lunch)]
    assert default_time_limit(courier(0, plain=50)) == 1
    assert [default_time_limit(problem) for problem in slow] == [3, 3, 3]
    assert default_time_limit(courier(2500)) == 120


@pytest.mark.parametrize(("count", "skipped"), [(8, False), (150, True)])
def test_an_audit_says_where_days_of_many_shipments_are_not_checked_for_padding(count, skipped):
    points = [(node * 37 % 101, node * 59 % 103) for node in range(2 * count + 1)]
    pairs = [(node, node + 1) for node in range(1, 2 * count, 2)]
    problem = fa.from_arrays(coordinates=points, shipments=pairs, drivers=2, profit="hours")
    stops_of = problem.instance.stops_of
    days = [[stop for job in range(first, count, 2) for stop in stops_of(job)] for first in (0, 1)]
    audit = fa.audit(problem, days)
    assert any("too long to check for padding" in note for note in audit.notes) == skipped
    assert bool(audit.plan.padding) != skipped
