"""Random routing tasks, judged and solved by brute force with none of our code."""

from itertools import combinations, pairwise, permutations

import numpy as np

from fair_assign_plugin import RoutingTask

NO_LIMIT = 2**52
RULES = ("capacity", "windows", "shift", "duration", "range", "open", "asymmetric")


def distance(task, trips):
    return sum(int(task.distances[leg]) for leg in pairwise(_path(task, trips)))


def broken_rules(task, trips):
    """The names of the rules that these trips break."""
    assert sorted(node for trip in trips for node in trip) == list(range(1, len(task.service) - 1))
    starts = _earliest_starts(task, trips)
    broken = {
        "capacity": any((task.demands[list(t)].sum(axis=0) > task.capacity).any() for t in trips),
        "reloads": len(trips) > 1 and not task.reloads,
        "windows": any(start > task.latest[node] for node, start in starts),
        "range": distance(task, trips) > task.max_distance,
    }
    broken["duration"] = not broken["windows"] and _shortest_day(task, trips) > task.max_duration
    return {rule for rule, is_broken in broken.items() if is_broken}


def shortest_valid(task):
    """The distance of the best valid day, or None."""
    stops = len(task.service) - 2
    cuts = [
        c for n in range(stops if task.reloads else 1) for c in combinations(range(1, stops), n)
    ]
    days = [
        [order[a:b] for a, b in pairwise((0, *cut, stops))]
        for order in permutations(range(1, stops + 1))
        for cut in cuts
    ]
    days.sort(key=lambda day: distance(task, day))
    return next((distance(task, day) for day in days if not broken_rules(task, day)), None)


def random_task(seed, stops, rules=RULES, *, unit=1, shuffled=False, **changes):
    """A task whose limits lie close around a random day, so that they bind.

    That day is the order to start from. With `shuffled` it is hidden, and the start may be late.
    """
    random = np.random.default_rng(seed)
    points = random.uniform(0, 100, (stops + 2, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    durations = distances.copy()
    if "asymmetric" in rules:
        for matrix in (distances, durations):
            matrix += random.integers(0, 15, matrix.shape) * (1 - np.eye(stops + 2, dtype=int))
    if "open" in rules:
        distances[:, -1] = durations[:, -1] = 0
    demands = np.pad(random.integers(1, 10, (stops, 2)), ((1, 1), (0, 0)))
    fields = {
        "distances": distances * unit,
        "durations": durations * unit,
        "demands": demands,
        "capacity": np.array([16, 19] if "capacity" in rules else [NO_LIMIT] * 2),
        "service": np.pad(random.integers(0, 10, stops), 1) * unit,
        "earliest": np.zeros(stops + 2, dtype=np.int64),
        "latest": np.full(stops + 2, NO_LIMIT),
        "max_duration": NO_LIMIT,
        "max_distance": NO_LIMIT,
        "reloads": "capacity" in rules,
        "trips": (),
        "time_limit": None,
        "seed": 0,
    }
    day = _cut_to_fit(RoutingTask(**fields), range(1, stops + 1))
    _set_limits_around(day, fields, rules, random, unit)
    if shuffled:
        day = _cut_to_fit(RoutingTask(**fields), (random.permutation(stops) + 1).tolist())
    return RoutingTask(**{**fields, "trips": day, **changes})


def _set_limits_around(day, fields, rules, random, unit):
    task = RoutingTask(**fields)
    if "shift" in rules:
        task.earliest[[0, -1]] = 50 * unit
    if "windows" in rules:
        for node, start in _earliest_starts(task, day)[:-1]:
            if node:
                task.earliest[node] = max(start + random.integers(-150, 30) * unit, 0)
        for node, start in _earliest_starts(task, day)[:-1]:
            if node:
                task.latest[node] = start + random.integers(0, 150) * unit
    if "shift" in rules:
        task.latest[[0, -1]] = _earliest_starts(task, day)[-1][1] + 5 * unit
    if "duration" in rules:
        fields["max_duration"] = _shortest_day(task, day) + 5 * unit
    if "range" in rules:
        fields["max_distance"] = distance(task, day) + 5 * unit


def _cut_to_fit(task, order):
    trips = [[]]
    for node in order:
        if (task.demands[[*trips[-1], node]].sum(axis=0) > task.capacity).any():
            trips.append([])
        trips[-1].append(node)
    return tuple(map(tuple, trips))


def _path(task, trips):
    return [node for trip in trips for node in (0, *trip)] + [len(task.service) - 1]


def _earliest_starts(task, trips, departure=0):
    now = max(departure, int(task.earliest[0]))
    starts = [(0, now)]
    for here, there in pairwise(_path(task, trips)):
        arrival = now + int(task.service[here] + task.durations[here, there])
        starts.append((there, now := max(arrival, int(task.earliest[there]))))
    return starts


def _shortest_day(task, trips):
    """Of a day that is on time: leaving at the last moment, it waits least."""
    last = int(task.latest[-1])
    for here, there in reversed(list(pairwise(_path(task, trips)))):
        leg = int(task.service[here] + task.durations[here, there])
        last = min(last - leg, int(task.latest[here]))
    starts = _earliest_starts(task, trips, last)
    return starts[-1][1] - starts[0][1]
