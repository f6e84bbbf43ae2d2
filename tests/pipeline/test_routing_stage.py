"""The second stage: how it cuts long days, shares its time, and treats a router's answers."""

import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.model import budget
from fair_assign_plugin.pipeline.fleet_routing import routing_reserve


class Recorder:
    """Notes each task, takes all the time that it is given, and answers as told."""

    def __init__(self, answer=lambda task: task.trips):
        self.answer, self.tasks, self.now = answer, [], 0.0

    def route(self, task):
        self.tasks.append(task)
        self.now += task.time_limit or 0
        return self.answer(task)

    @property
    def sizes(self):
        return [len(task.distances) - 2 for task in self.tasks]


@pytest.fixture
def slow(monkeypatch):
    """A router whose use of time is all that budgets see."""
    router = Recorder()
    began = {}
    monkeypatch.setattr(
        budget.Budget,
        "elapsed",
        property(lambda self: router.now - began.setdefault(id(self), (self, router.now))[1]),
    )
    return router


def scattered(stops, drivers, **options):
    points = np.random.default_rng(0).uniform(0, 1000, (stops + 1, 2))
    problem = fa.from_arrays(coordinates=points, drivers=drivers, profit="stops", **options)
    return fa.assign(problem, method="paper")


def in_order(assignment, *trips):
    return replace(assignment, trips=(tuple(map(tuple, trips)),))


@pytest.mark.parametrize(("stops", "drivers"), [(100, 25), (3000, 300), (2000, 1)])
def test_every_stop_gets_its_turn_within_the_reserve(slow, stops, drivers):
    assignment = scattered(stops, drivers)
    reserve = routing_reserve(assignment.problem, 10)
    plan = fa.route(assignment, router=slow, time_limit=reserve)
    assert plan.run.unrouted == 0 and sum(slow.sizes) == stops
    assert min(task.time_limit for task in slow.tasks) > 0.001
    assert slow.now <= reserve + 1e-9 <= 0.61


def test_with_too_little_time_the_drivers_left_out_are_counted(slow):
    plan = fa.route(scattered(400, 100), router=slow, time_limit=0.02)
    assert 0 < plan.run.unrouted == 100 - len(slow.tasks) < 100
    assert plan.valid and plan.certificate.fair


def test_pieces_are_as_large_as_the_time_allows(slow):
    assignment = scattered(800, 1)
    for time_limit, size in [(None, 400), (60, 400), (0.7, 100), (0.1, 30)]:
        slow.tasks.clear()
        fa.route(assignment, router=slow, time_limit=time_limit)
        assert max(slow.sizes) == size and sum(slow.sizes) == 800


@pytest.mark.parametrize("end", [0, 1, "open"])
def test_the_pieces_of_a_day_join_up(end):
    """Stops on a line, shuffled within each piece."""
    places = np.array([0, 2000, *range(1, 1001)])
    problem = fa.from_arrays(
        coordinates=np.c_[places, 0 * places], drivers=1, ends=end, requests=range(2, 1002)
    )
    random = np.random.default_rng(0)
    trip = [
        stop for ends in pairwise([0, 333, 666, 1000]) for stop in random.permutation(range(*ends))
    ]
    given = in_order(fa.assign(problem, method="paper"), map(int, trip))
    router = Recorder(lambda task: [(np.argsort(task.distances[0, 1:-1]) + 1).tolist()])
    plan = fa.route(given, router=router)
    assert plan.trips == ((tuple(range(1000)),),)
    # The last piece runs from the stop before it to the end of the day.
    before = trip[665] + 1
    way = {0: before, 1: 2000 - before, "open": 0}[end]
    assert router.tasks[0].distances[0, -1] == way * problem.instance.ticks.scale


def test_many_trips_in_pieces_lose_no_request_and_overload_none():
    assignment = scattered(450, 1, demands=1, capacities=10)
    singly = Recorder(lambda task: [[node] for trip in task.trips for node in trip])
    backwards = Recorder(lambda task: [trip[::-1] for trip in task.trips])
    merged = Recorder(lambda task: [[node for trip in task.trips for node in trip]])
    given = fa.route(assignment, time_limit=0)
    for router in (singly, backwards, merged):
        assert fa.route(assignment, router=router).trips == given.trips
        assert router.sizes == [50, 400]


def test_a_shorter_day_that_is_late_is_not_used():
    distances = [[0, 5, 1], [1, 0, 5], [5, 1, 0]]
    durations = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
    windows = [(0, 99), (0, 5), (0, 99)]
    problem = fa.from_arrays(distances, durations=durations, time_windows=windows, drivers=1)
    given = in_order(fa.assign(problem, method="paper"), [0, 1])
    assert fa.route(given, router=Recorder(lambda task: [[2, 1]])).trips == given.trips


@pytest.mark.parametrize("answer", [[[1, 2]], [[1, 2, 3, 3]], [[0, 1, 2, 3]], []])
def test_a_router_that_loses_or_invents_a_stop_is_refused(answer):
    with pytest.raises(fa.InputError, match="driver 1 must visit each of the nodes 1 to 3 once"):
        fa.route(scattered(3, 1), router=Recorder(lambda task: answer))


def test_or_tools_is_loaded_before_the_clock_starts():
    script = (
        "import sys; from fair_assign_plugin.pipeline.fleet_routing import choose_router;"
        "choose_router('ortools'); assert 'ortools.constraint_solver.pywrapcp' in sys.modules"
    )
    assert subprocess.run([sys.executable, "-P", "-c", script], check=False).returncode == 0
