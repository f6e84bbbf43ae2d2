"""Tiny towns on a grid, with every valid plan listed by brute force and none of our code."""

import math
import random
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise, permutations, product

import fair_assign_plugin as fa
from fair_assign_plugin.model.given.fleet import Driver, Request
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel


@dataclass(frozen=True)
class Option:
    """A valid way to serve some of the requests."""

    bundles: tuple
    cost: int
    gap: int
    left_out: tuple


@dataclass(frozen=True)
class Town:
    """The depot is place 0, and request j is at place j + 1. Each driver makes one trip."""

    points: list
    values: list
    demands: list
    services: list
    deadlines: list
    priorities: list
    capacities: list
    shifts: list

    @cached_property
    def legs(self):
        return [[abs(x - u) + abs(y - v) for u, v in self.points] for x, y in self.points]

    def problem(self, profit=None, **instance_options):
        requests = (
            Request(
                id=j + 1,
                location=j + 1,
                demand=(self.demands[j],),
                service=self.services[j],
                latest=self.deadlines[j],
                priority=self.priorities[j],
            )
            for j in range(len(self.values))
        )
        drivers = (
            Driver(id=f"d{i}", start=0, end=0, capacity=(room,), latest=shift)
            for i, (room, shift) in enumerate(zip(self.capacities, self.shifts, strict=True))
        )
        instance = Instance(
            name="town",
            travel=Travel(distances=self.legs),
            drivers=tuple(drivers),
            requests=tuple(requests),
            reloads=False,
            **instance_options,
        )
        return fa.Problem(profit or self.values, instance=instance)

    def length(self, order):
        return sum(self.legs[a][b] for a, b in pairwise([0, *(j + 1 for j in order), 0]))

    def faults(self, driver, order):
        """The limits that this trip breaks."""
        now, here, faults = 0, 0, set()
        for j in order:
            now, here = now + self.legs[here][j + 1], j + 1
            faults |= {"late"} if now > self.deadlines[j] else set()
            now += self.services[j]
        faults |= {"overtime"} if now + self.legs[here][0] > self.shifts[driver] else set()
        is_heavy = sum(self.demands[j] for j in order) > self.capacities[driver]
        return faults | ({"overload"} if is_heavy else set())

    def can_serve(self, driver, request):
        return not self.faults(driver, [request])

    def is_valid(self, plan):
        days = enumerate(plan.trips)
        return all(len(day) <= 1 and not (day and self.faults(i, day[0])) for i, day in days)

    def gap(self, bundles, off_duty=()):
        """Under FEQ1."""
        widest = 0
        working = [i for i in range(len(bundles)) if i not in off_duty]
        for i, k in permutations(working, 2):
            seen = [self.values[j] for j in bundles[k] if self.can_serve(i, j)]
            own = sum(self.values[j] for j in bundles[i])
            widest = max(widest, sum(seen) - max(seen, default=0) - own)
        return widest

    @cached_property
    def options(self):
        drivers, requests = range(len(self.shifts)), range(len(self.values))
        servable = [j for j in requests if any(self.can_serve(i, j) for i in drivers)]
        days = [self._shortest_days(driver, servable) for driver in drivers]
        options = []
        for holders in product([*drivers, None], repeat=len(servable)):
            *bundles, left_out = (
                tuple(j for j, holder in zip(servable, holders, strict=True) if holder == i)
                for i in [*drivers, None]
            )
            costs = [day.get(bundle) for day, bundle in zip(days, bundles, strict=True)]
            if None not in costs:
                options.append(Option(tuple(bundles), sum(costs), self.gap(bundles), left_out))
        return options

    @property
    def complete_options(self):
        return [option for option in self.options if not option.left_out]

    def _shortest_days(self, driver, requests):
        days = {}
        for size in range(len(requests) + 1):
            for bundle in combinations(requests, size):
                valid = [o for o in permutations(bundle) if not self.faults(driver, o)]
                if valid:
                    days[bundle] = min(map(self.length, valid))
        return days


def random_town(seed, *, requests=6, drivers=3, tight=False, **changes):
    """In a `tight` town the limits often leave no valid plan that serves everything."""
    chance = random.Random(seed)

    def each(count, least, most):
        return [chance.randint(least, most) for _ in range(count)]

    town = Town(
        points=[(10, 10), *zip(each(requests, 0, 20), each(requests, 0, 20), strict=True)],
        values=each(requests, 1, 9),
        demands=each(requests, 1, 5),
        services=each(requests, 2, 8),
        deadlines=each(requests, 12, 45) if tight else [math.inf] * requests,
        priorities=[chance.choice([0, 0, 1, 5]) for _ in range(requests)],
        capacities=each(drivers, 4, 10) if tight else [16] * drivers,
        shifts=each(drivers, 35, 75) if tight else [500] * drivers,
    )
    return replace(town, **changes)


def scattered(requests, drivers, seed=0, **options):
    """A problem too large for brute force: requests all over a square, with the depot inside."""
    chance = random.Random(seed)
    points = [(chance.randint(0, 100), chance.randint(0, 100)) for _ in range(requests)]
    return fa.from_arrays(coordinates=[(40, 50), *points], drivers=drivers, **options)


def interrupting(after):
    """A listener that presses Ctrl-C at its report with this number, from 0."""
    reports = iter(range(after + 1))

    def listen(_):
        if next(reports, None) == after:
            raise KeyboardInterrupt

    return listen
