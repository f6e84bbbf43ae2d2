"""Small random instances that mix every constraint, and a minute-by-minute simulation of a day.

The simulation reads only the given fields, and shares no logic with the package. All numbers are
whole, so trying every minute for every choice finds the best timing.
"""

import math
import random
from itertools import combinations, pairwise, permutations

import numpy as np

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel

PLACES = 7


def rich_instance(seed, requests=4, drivers=2, metric=False):
    """With `metric`, travel obeys the triangle inequality and every leg is possible."""
    chance = random.Random(seed)
    # Each instance has its own mix, so that constraints also appear alone.
    density = {name: chance.choice([0, 0, 0.3, 0.8]) for name in _FEATURES}

    def has(feature):
        return chance.random() < density[feature]

    fleet = tuple(_driver(chance, has, number) for number in range(drivers))
    can_reload = all(driver.loads_at is not None for driver in fleet)
    slow = _travel(chance, has, metric)
    return Instance(
        name=f"rich-{seed}",
        travel=_travel(chance, has, metric, slow=slow),
        drivers=fleet,
        requests=tuple(_request(chance, has, number) for number in range(requests)),
        reloads=can_reload and chance.random() < 0.7,
        deliveries_first=chance.random() < 0.3,
    )


_FEATURES = (
    *("window", "windows", "shipment", "collection", "release", "setup", "no_route", "costs"),
    *("breaks", "depot", "open", "shift", "limit", "profile", "time_cost"),
)


def _travel(chance, has, metric, **profiles):
    def matrix():
        if metric:
            points = np.array([[chance.randint(0, 5) for _ in "xy"] for _ in range(PLACES)])
            return np.abs(points[:, None] - points).sum(axis=2)
        return [[chance.randint(0, 9) for _ in range(PLACES)] for _ in range(PLACES)]

    distances = np.array(matrix(), dtype=float)
    if not metric and has("no_route"):
        for _ in range(6):
            distances[chance.randrange(PLACES), chance.randrange(PLACES)] = math.inf
    costs = matrix() if has("costs") else None
    return Travel(distances=distances, durations=matrix(), costs=costs, profiles=profiles)


def _windows(chance, count):
    edges = sorted(chance.sample(range(90), 2 * count))
    pairs = zip(edges[::2], edges[1::2], strict=True)
    return tuple((a, a if chance.random() < 0.1 else b) for a, b in pairs)


def _times(chance, has):
    count = chance.randint(2, 3) if has("windows") else int(has("window"))
    return {
        "location": chance.randrange(PLACES),
        "service": chance.randint(0, 5),
        "setup": chance.randint(1, 4) * has("setup"),
        "windows": _windows(chance, count),
    }


def _request(chance, has, number):
    def load():
        return (chance.randint(0, 4), chance.randint(0, 2))

    pickup = Stop(id=f"p{number}", **_times(chance, has)) if has("shipment") else None
    collection = load() if pickup is None and has("collection") else ()
    return Request(
        id=f"r{number}",
        demand=(0, 0) if collection and chance.random() < 0.5 else load(),
        pickup=pickup,
        collection=collection,
        release=chance.randint(1, 40) * has("release"),
        **_times(chance, has),
    )


def _driver(chance, has, number):
    def limit(low, high):
        return chance.randint(low, high) if has("limit") and chance.random() < 0.5 else math.inf

    def rest():
        return Break(chance.randint(0, 8), _windows(chance, chance.choice([0, 1, 1, 1, 2])))

    count = chance.randint(1, 3) * has("breaks")
    while True:
        try:
            return Driver(
                id=f"d{number}",
                start=None if has("open") else chance.randrange(2),
                end=None if has("open") else chance.randrange(2),
                depot=chance.randrange(3) if has("depot") else None,
                capacity=(chance.randint(4, 10), chance.randint(2, 6)),
                earliest=chance.randint(0, 20) * has("shift"),
                latest=chance.randint(50, 110) if has("shift") else math.inf,
                breaks=tuple(rest() for _ in range(count)),
                max_duration=limit(20, 70),
                max_distance=limit(15, 40),
                max_driving=limit(15, 40),
                max_stops=limit(1, 5),
                fixed_cost=chance.randint(0, 5),
                unit_cost=chance.randint(1, 2),
                time_cost=chance.randint(1, 2) * has("time_cost"),
                driving_cost=chance.randint(0, 2) * has("time_cost"),
                service_cost=chance.randint(0, 2) * has("time_cost"),
                profile="slow" if has("profile") else "",
                speed_factor=0.5 if has("profile") else 1,
            )
        except InputError:  # the breaks do not fit
            continue


def random_day(chance, instance, requests, tidy=True):
    """These requests in random trips. Unless `tidy`, shipments may be split or reversed."""
    count = chance.choice([1, 1, 2, 3])
    trips = [[] for _ in range(count)]
    for request in requests:
        trip, first = chance.choice(trips), 0
        for stop in _stops_of(instance, request):
            trip, first = (trip, first) if tidy else (chance.choice(trips), 0)
            trip.insert(at := chance.randint(first, len(trip)), stop)
            first = at + 1
    return [trip for trip in trips if trip]


def all_days(instance, requests):
    """Every way to serve these requests in trips, shipments split or reversed too."""
    stops = [stop for request in requests for stop in _stops_of(instance, request)]
    most_cuts = len(stops) - 1 if instance.may_reload else 0
    for order in permutations(stops):
        for count in range(most_cuts + 1):
            for cuts in combinations(range(1, len(stops)), count):
                yield [order[a:b] for a, b in pairwise([0, *cuts, len(stops)])]


def _shipments(instance):
    return [at for at, request in enumerate(instance.requests) if request.pickup]


def _stops_of(instance, request):
    shipments = _shipments(instance)
    if request not in shipments:
        return [request]
    return [len(instance.requests) + shipments.index(request), request]


class Simulation:
    """One day. `broken` holds the causes of its violations, with "time" for any of the clock's.

    `hours` and `finish` are None where no timing keeps the windows, breaks and shift.
    """

    def __init__(self, instance, driver, trips):
        self.instance, self.vehicle = instance, instance.drivers[driver]
        self.broken, self.peaks = set(), []
        self.distance = self.driving = self.service = self.leg_costs = 0
        self.tasks = []  # None for a minute of driving, else the windows and the length of work
        self.travel = instance.travel.profiles.get(self.vehicle.profile, instance.travel)
        self._drive(trips)
        for trip in trips:
            self._carry(trip)
        self.hours, self.finish = self._best_timing()
        vehicle = self.vehicle
        checks = {
            "time": self.hours is None
            or self.hours > vehicle.max_duration
            or self.driving > vehicle.max_driving,
            "too_far": self.distance > vehicle.max_distance,
            "too_many_stops": sum(map(len, trips)) > vehicle.max_stops,
            "extra_trip": len(trips) > 1 and not instance.may_reload,
        }
        self.broken |= {cause for cause, fails in checks.items() if fails}

    @property
    def cost(self):
        vehicle = self.vehicle
        legs = vehicle.unit_cost * self.distance if self.travel.costs is None else self.leg_costs
        times = vehicle.driving_cost * self.driving + vehicle.service_cost * self.service
        return vehicle.fixed_cost + legs + times + vehicle.time_cost * self.hours

    def _owner(self, stop):
        count = len(self.instance.requests)
        return stop if stop < count else _shipments(self.instance)[stop - count]

    def _drive(self, trips):
        vehicle, requests = self.vehicle, self.instance.requests
        here = vehicle.start
        depot = vehicle.start if vehicle.depot is None else vehicle.depot
        for number, trip in enumerate(trips):
            if depot is not None or not number:
                here = self._leg(here, depot)
                release = max(requests[self._owner(stop)].release for stop in trip)
                self.tasks.append((((release, math.inf),), 0))
            for stop in trip:
                place = (
                    requests[stop] if stop < len(requests) else requests[self._owner(stop)].pickup
                )
                work = place.service + (place.setup if here != place.location else 0)
                here = self._leg(here, place.location)
                self.service += work
                self.tasks.append((place.windows or ((place.earliest, place.latest),), work))
        self._leg(here, vehicle.end)

    def _leg(self, origin, target):
        if origin is None or target is None:
            return target
        if self.travel.distances[origin, target] == math.inf:
            self.broken.add("no_route")
            return target
        minutes = int(self.travel.durations[origin, target] / self.vehicle.speed_factor)
        self.distance += int(self.travel.distances[origin, target])
        self.driving += minutes
        if self.travel.costs is not None:
            self.leg_costs += int(self.travel.costs[origin, target])
        self.tasks += [None] * minutes
        return target

    def _carry(self, trip):
        requests = [self.instance.requests[self._owner(stop)] for stop in trip]
        load = sum((np.array(r.demand) for r in requests if not r.pickup), np.zeros(2, int))
        peak, on_board, collected = load, set(), False
        for stop, request in zip(trip, requests, strict=True):
            if request.pickup and stop != self._owner(stop):
                on_board.add(request.id)
                load = load + request.demand
            elif request.pickup and request.id not in on_board:
                self.broken.add("order")
            else:
                on_board.discard(request.id)
                load = load - request.demand + (request.collection or 0)
            if collected and not request.pickup and any(request.demand):
                self.broken.add("order")
            collected |= self.instance.deliveries_first and any(request.collection)
            peak = np.maximum(peak, load)
        self.peaks.append(tuple(peak.tolist()))
        if on_board:
            self.broken.add("order")
        if (peak > self.vehicle.capacity).any():
            self.broken.add("overload")

    def _best_timing(self):
        """By tasks done and breaks taken, an array over the minutes of the fewest hours so far."""
        vehicle, rests = self.vehicle, self.vehicle.breaks
        minutes = np.arange(int(min(vehicle.latest, 130 + self.driving + self.service)) + 1)

        def after(hours, windows, length):
            is_open = np.logical_or.reduce([(a <= minutes) & (minutes <= b) for a, b in windows])
            moved = np.concatenate([np.full(length, math.inf), np.where(is_open, hours, math.inf)])
            return moved[: len(minutes)]

        def wait(hours, pay):
            return np.minimum.accumulate(hours - pay * minutes) + pay * minutes

        def rest_or_wait(table, pay):
            table = [wait(table[0], pay), *table[1:]]
            for taken, rest in enumerate(rests):
                rested = after(table[taken], rest.windows, rest.length)
                table[taken + 1] = wait(np.minimum(table[taken + 1], rested), pay)
            return table

        never = np.full(len(minutes), math.inf)
        at_home = np.where(minutes >= vehicle.earliest, 0, math.inf)
        table = rest_or_wait([at_home, *[never] * len(rests)], pay=0)
        for task in self.tasks:
            windows, length = task or (((0, math.inf),), 1)
            table = [after(hours, windows, length) + length for hours in rest_or_wait(table, 1)]
        ends = sorted(
            (int(hours[now]), now, taken)
            for taken, hours in enumerate(rest_or_wait(table, 1))
            for now in np.flatnonzero(hours < math.inf).tolist()
        )
        fitting = ((hours, now) for hours, now, taken in ends if self._can_rest(now, rests[taken:]))
        return next(fitting, (None, None))

    def _can_rest(self, now, rests):
        for rest in rests:
            now = min((max(now, a) for a, b in rest.windows if now <= b), default=math.inf)
            now += rest.length
        return now < math.inf and now <= self.vehicle.latest
