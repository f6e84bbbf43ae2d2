"""Random routing problems with every constraint, driven and solved with none of our code."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise, product
from typing import Any

import fair_assign_plugin as fa
from support.settings import Setting, random_profits

RULES = (
    *("allowed", "capacity", "dimensions", "costs", "depots", "open", "asymmetric", "durations"),
    *("windows", "shifts", "max_duration", "max_distance", "one trip"),
)


@dataclass(frozen=True)
class Vehicle:
    start: int
    end: Any
    capacity: list
    fixed_cost: int
    unit_cost: float
    shift: tuple
    max_duration: float
    max_distance: float
    allowed: list


@dataclass(frozen=True)
class Fleet:
    """Request j is at node j. The nodes after the requests are depots."""

    distances: list
    durations: list
    demands: list
    services: list
    windows: list
    vehicles: list
    reloads: bool
    profit: Any
    pay_arguments: dict

    def problem(self):
        def each(name):
            return [getattr(vehicle, name) for vehicle in self.vehicles]

        depots = len(self.distances) - len(self.demands)
        arguments = dict(self.pay_arguments)
        if not callable(arguments["profit"]):
            arguments["profit"] = [row + [0] * depots for row in arguments["profit"]]
        return fa.from_arrays(
            self.distances,
            durations=None if self.durations is self.distances else self.durations,
            requests=range(len(self.demands)),
            demands=self.demands + [[0] * len(self.demands[0])] * depots,
            service_times=self.services + [0] * depots,
            time_windows=self.windows + [(0, math.inf)] * depots,
            starts=each("start"),
            ends=each("end"),
            capacities=each("capacity"),
            fixed_costs=each("fixed_cost"),
            unit_costs=each("unit_cost"),
            shifts=each("shift"),
            max_duration=each("max_duration"),
            max_distance=each("max_distance"),
            allowed=[row + [True] * depots for row in each("allowed")],
            reloads=self.reloads,
            **arguments,
        )

    @cached_property
    def setting(self):
        """A driver is feasible for a request if a day of that request alone is valid."""
        feasible = [
            [not self.broken_rules(driver, [[j]]) for j in range(len(self.demands))]
            for driver in range(len(self.vehicles))
        ]
        return Setting(self.profit, feasible, self.pay_arguments)

    def cost(self, driver, trips):
        vehicle = self.vehicles[driver]
        if not trips:
            return 0
        return vehicle.fixed_cost + Fraction(vehicle.unit_cost) * self._length(vehicle, trips)

    def broken_rules(self, driver, trips):
        """The causes for which this day is invalid."""
        if not trips:
            return set()
        vehicle = self.vehicles[driver]
        starts = self._starts(vehicle, trips, vehicle.shift[0])
        late = any(start > self._window(node)[1] for node, start in starts[:-1])
        broken = {
            "forbidden": not all(vehicle.allowed[j] for trip in trips for j in trip),
            "overload": not all(self._fits(vehicle, trip) for trip in trips),
            "extra_trip": len(trips) > 1 and not self.reloads,
            "late": late,
            "overtime": starts[-1][1] > vehicle.shift[1]
            or (not late and self._shortest_day(vehicle, trips) > vehicle.max_duration),
            "too_far": self._length(vehicle, trips) > vehicle.max_distance,
        }
        return {cause for cause, is_broken in broken.items() if is_broken}

    def require_honest(self, plan):
        """The plan keeps the guarantee, and its cost and validity are as it says."""
        self.setting.require_guarantee(plan.fairness, plan.bundles)
        broken = set().union(*(self.broken_rules(*day) for day in enumerate(plan.trips)))
        assert not broken & {"forbidden", "overload"}
        assert plan.valid == (not broken)
        assert broken <= {violation.cause for violation in plan.violations}
        assert plan.cost == sum(self.cost(*day) for day in enumerate(plan.trips))

    def cheapest_fair(self, notion):
        """The cost of the best valid, complete and fair plan, or None if there is none."""
        setting = self.setting._replace(profit=cache(self.profit))
        days = [self._cheapest_days(driver) for driver in range(len(self.vehicles))]
        takers = [
            [driver for driver, can in enumerate(column) if can] or [None]
            for column in zip(*setting.feasible, strict=True)
        ]
        valid = []
        for holders in product(*takers):
            bundles = [
                tuple(j for j, holder in enumerate(holders) if holder == driver)
                for driver in range(len(days))
            ]
            costs = [day.get(bundle) for day, bundle in zip(days, bundles, strict=True)]
            if None not in costs:
                valid.append((sum(costs), bundles))
        for cost, bundles in sorted(valid):
            if notion == "none" or not setting.unfair_pairs(notion, bundles):
                return cost
        return None

    def _cheapest_days(self, driver):
        """The least cost of each bundle that has a valid day, over all orders and reloads."""
        vehicle, best = self.vehicles[driver], {}

        def extend(trips, left, here, now, length):
            for j in left:
                options = [[*trips, [j]]] if self.reloads or not trips else []
                if trips and self._fits(vehicle, [*trips[-1], j]):
                    options.append([*trips[:-1], [*trips[-1], j]])
                for day in options:
                    via = vehicle.start if len(day[-1]) == 1 else here
                    start = now + self.durations[here][via] + self.durations[via][j]
                    start = max(start, self.windows[j][0])
                    if start > self.windows[j][1]:
                        continue
                    so_far = length + self.distances[here][via] + self.distances[via][j]
                    whole = so_far + self._leg(self.distances, j, vehicle.end)
                    rest = left - {j}
                    if whole < best.get(rest, (math.inf,))[0] and not self.broken_rules(
                        driver, day
                    ):
                        best[rest] = whole, day
                    extend(day, rest, j, start + self.services[j], so_far)

        options = frozenset(j for j, can in enumerate(self.setting.feasible[driver]) if can)
        extend([], options, vehicle.start, vehicle.shift[0], 0)
        costs = {tuple(sorted(options - k)): self.cost(driver, day) for k, (_, day) in best.items()}
        return {(): 0, **costs}

    def _fits(self, vehicle, trip):
        return all(
            sum(self.demands[j][dimension] for j in trip) <= room
            for dimension, room in enumerate(vehicle.capacity)
        )

    def _length(self, vehicle, trips):
        return sum(self._leg(self.distances, *leg) for leg in pairwise(_path(vehicle, trips)))

    def _leg(self, matrix, here, there):
        return 0 if there == "open" else matrix[here][there]

    def _window(self, node):
        return self.windows[node] if node in range(len(self.windows)) else (0, math.inf)

    def _time(self, here, there):
        service = self.services[here] if here < len(self.services) else 0
        return service + self._leg(self.durations, here, there)

    def _starts(self, vehicle, trips, departure):
        starts = [(vehicle.start, now := departure)]
        for here, there in pairwise(_path(vehicle, trips)):
            now = max(now + self._time(here, there), self._window(there)[0])
            starts.append((there, now))
        return starts

    def _shortest_day(self, vehicle, trips):
        """Of a day that is on time: leaving at the last moment, it waits least."""
        last = 10**6
        for here, there in reversed(list(pairwise(_path(vehicle, trips)))):
            last = min(last - self._time(here, there), self._window(here)[1])
        return self._starts(vehicle, trips, last)[-1][1] - last


def random_fleet(seed, *, requests, drivers, rules=None, kind="common", weighted=False):
    """With no `rules` named, each one applies by chance."""
    chance = random.Random(seed)
    if rules is None:
        rules = [rule for rule in RULES if chance.random() < 0.5]
    points = [(chance.uniform(0, 100), chance.uniform(0, 100)) for _ in range(requests + 3)]

    def matrix(noise):
        return [
            [round(math.dist(a, b)) + chance.randint(0, noise) * (a != b) for b in points]
            for a in points
        ]

    def either(rule, chosen, otherwise):
        return chosen if rule in rules else otherwise

    stops = -(-requests // drivers)
    day, dimensions = 130 + 60 * stops, either("dimensions", 2, 1)
    tight = bool({"capacity", "dimensions"} & {*rules})

    def vehicle():
        start, end = (requests + either("depots", chance.randrange(3), 0) for _ in range(2))
        leaves = chance.randint(0, 60)
        return Vehicle(
            start=start,
            end=either("open", chance.choice(["open", end]), end),
            capacity=[chance.randint(8, 24) if tight else 9 * requests for _ in range(dimensions)],
            fixed_cost=either("costs", chance.randint(0, 80), 0),
            unit_cost=either("costs", chance.choice([0.5, 1, 1.25, 2]), 1),
            shift=either("shifts", (leaves, day + chance.randint(20, 200)), (0, math.inf)),
            max_duration=either("max_duration", day + chance.randint(-40, 120), math.inf),
            max_distance=either("max_distance", day + chance.randint(-60, 80), math.inf),
            allowed=[either("allowed", chance.random() < 0.75, True) for _ in range(requests)],
        )

    distances = matrix(either("asymmetric", 25, 0))
    opens = [chance.randint(0, day - 60) for _ in range(requests)]
    profit, arguments = random_profits(chance, kind, drivers, requests, weighted=weighted)
    return Fleet(
        distances=distances,
        durations=either("durations", matrix(20), distances),
        demands=[[chance.randint(1, 9) for _ in range(dimensions)] for _ in range(requests)],
        services=[chance.randint(0, 10) for _ in range(requests)],
        windows=[either("windows", (t, t + chance.randint(40, 200)), (0, math.inf)) for t in opens],
        vehicles=[vehicle() for _ in range(drivers)],
        reloads="one trip" not in rules,
        profit=profit,
        pay_arguments=arguments,
    )


def small_case(seed, most_requests=7):
    """A fleet that brute force can solve, and a notion."""
    chance = random.Random(f"small {seed}")
    fleet = random_fleet(
        seed,
        requests=chance.randint(3, most_requests),
        drivers=chance.randint(2, 4),
        kind=chance.choice(["common", "common", "by driver"]),
    )
    return fleet, chance.choice(["feq1", "fef1"])


def _path(vehicle, trips):
    return [node for trip in trips for node in (vehicle.start, *trip)] + [vehicle.end]
