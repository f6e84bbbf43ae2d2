"""Days that mix every constraint, against a minute-by-minute simulation."""

import random
from itertools import pairwise

import pytest

from fair_assign_plugin.model.given.hours_and_driven import day_measure, day_measure_without_each
from fair_assign_plugin.model.results.schedule import schedule
from support.rich_days import Simulation, random_day, rich_instance

SEEDS = range(500)


def sample(seed, tidy=True, spare=0, **options):
    chance = random.Random(seed)
    count = chance.randint(1, 5)
    instance = rich_instance(seed, requests=count + spare, drivers=1, **options)
    return instance, random_day(chance, instance, range(count), tidy)


def test_validity_hours_and_cost_are_those_of_the_simulation():
    seen = set()
    for seed in SEEDS:
        instance, trips = sample(seed, tidy=seed % 5 > 0)
        day, truth = schedule(instance, 0, trips), Simulation(instance, 0, trips)
        causes = {violation.cause for violation in day.violations}
        causes = {"time" if cause in ("late", "overtime") else cause for cause in causes}
        # What an impossible leg takes, and what a broken shipment weighs, are not defined.
        undefined = {"time", "too_far"} if "no_route" in truth.broken else set()
        undefined |= {"overload"} if "order" in truth.broken else set()
        assert causes - undefined == truth.broken - undefined, seed
        if "order" not in causes:
            assert list(day.loads) == truth.peaks, seed
        if truth.hours is not None and "no_route" not in causes:
            figures = (day.hours, day.finish, day.cost, day.distance, day.driving)
            expected = (truth.hours, truth.finish, truth.cost, truth.distance, truth.driving)
            assert figures == expected, seed
        seen |= causes or {"valid"}
    assert len(seen) == 8, seen


def test_the_stated_times_can_be_driven_even_on_a_late_day():
    places = set()
    for seed in SEEDS:
        instance, trips = sample(seed)
        day, vehicle = schedule(instance, 0, trips), instance.drivers[0]
        late = [violation.request for violation in day.violations if violation.cause == "late"]
        for visit in day.visits:
            stop = instance.stop(visit.stop)
            windows = stop.windows or ((stop.earliest, stop.latest),)
            in_window = any(opens <= visit.start <= closes for opens, closes in windows)
            assert in_window or (visit.request in late and visit.start > stop.latest), seed
            assert visit.arrival <= visit.start == visit.departure - visit.setup - stop.service
            if not visit.trip or vehicle.loads_at is not None:
                release = instance.requests[visit.request].release
                assert release <= day.depot_calls[visit.trip].departure <= visit.arrival, seed
        for taken, rest in zip(day.breaks, vehicle.breaks, strict=True):
            assert any(opens <= taken.start <= closes for opens, closes in rest.windows), seed
            assert vehicle.earliest <= taken.start == taken.end - rest.length, seed
            assert taken.end <= vehicle.latest, seed
            assert all(v.departure <= taken.start for v in day.visits[: taken.after_visits]), seed
            assert all(v.arrival >= taken.end for v in day.visits[taken.after_visits :]), seed
            places.add((taken.end <= day.departure, taken.start >= day.finish))

        # Between any two events there is time for the driving between them.
        events = [(day.departure, day.departure, 0), (day.finish, day.finish, day.driving)]
        events += [(visit.arrival, visit.departure, visit.driving) for visit in day.visits]
        events += [(taken.start, taken.end, taken.driving) for taken in day.breaks]
        for (_, end, driven), (start, _, further) in pairwise(sorted(events)):
            assert start - end >= further - driven >= 0, seed
        inside = [b.end - b.start for b in day.breaks if day.departure <= b.start < day.finish]
        assert day.hours == day.finish - day.departure - sum(inside), seed
        assert day.departure >= vehicle.earliest and day.waiting >= 0
    assert {(True, False), (False, False), (False, True)} <= places


@pytest.mark.parametrize(("name", "field"), [("hours", "hours"), ("driven", "distance")])
def test_a_day_without_a_request_is_that_day_timed_again(name, field):
    for seed in SEEDS:
        instance, trips = sample(seed, tidy=seed % 10 > 0)
        ticks = instance.ticks

        def measured(gone, instance=instance, trips=trips):
            kept = [[s for s in trip if instance.ticks.request_of[s] != gone] for trip in trips]
            return getattr(schedule(instance, 0, kept), field)

        assert ticks.in_units(day_measure(instance, 0, trips, name)) == measured(None), seed
        without = day_measure_without_each(instance, 0, trips, name)
        expected = {request: measured(request) for request in range(len(instance.requests))}
        assert {j: ticks.in_units(amount) for j, amount in without.items()} == expected, seed


@pytest.mark.parametrize("name", ["hours", "driven"])
def test_a_further_trip_never_shortens_a_day_on_a_metric_map(name):
    for seed in SEEDS:
        instance, trips = sample(seed, spare=1, metric=True)
        longer = [*trips, instance.stops_of(len(instance.requests) - 1)]
        assert day_measure(instance, 0, longer, name) >= day_measure(instance, 0, trips, name), seed
