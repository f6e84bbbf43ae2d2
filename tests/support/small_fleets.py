"""Small problems that each have one of the richer constraints, and their best plans."""

import math
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from fair_assign_plugin import Problem
from fair_assign_plugin.model.given.fleet import Break, Driver, Request, Stop
from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.travel import Travel
from fair_assign_plugin.model.results.schedule import schedule
from support.rich_days import all_days

# Two depots, four places of requests, and two of pickups.
POINTS = np.array([(0, 0), (9, 9), (2, 0), (6, 1), (5, 5), (0, 3), (1, 7), (8, 4)])
LEGS = abs(POINTS[:, None] - POINTS).sum(axis=2) + np.tri(len(POINTS), k=-1, dtype=int)


def _without(*legs):
    matrix = LEGS.astype(float)
    matrix[tuple(np.transpose(legs))] = math.inf
    return matrix


_ONE_WAY = _without((0, 2), (5, 0))
_SLOW = {"profiles": {"van": Travel(distances=LEGS.T * 2)}}
_LATE = {2: {"latest": 12}}
# Changes to requests by position, to both drivers, to the first, to the map, and to the instance.
RULES = {
    "shipment": {"requests": {3: {"pickup": Stop(id="p", location=7)}}},
    "shipment and reloads": {
        "requests": {3: {"pickup": Stop(id="p", location=7)}},
        "drivers": {"capacity": (4,)},
        "instance": {"reloads": True},
    },
    "collection": {"requests": {3: {"collection": (6,)}, 0: {"collection": (3,)}}},
    "collection and reloads": {
        "requests": {3: {"collection": (6,)}, 0: {"collection": (5,)}},
        "instance": {"reloads": True},
    },
    "backhaul": {
        "requests": {2: {"demand": (0,), "collection": (1,)}},
        "instance": {"deliveries_first": True},
    },
    "release": {"requests": {0: {"release": 20}, **_LATE}, "instance": {"reloads": True}},
    "windows": {
        "requests": {3: {"windows": ((0, 2), (40, 50))}, 0: {"latest": 30}, 2: {"earliest": 55}}
    },
    "setup": {
        "requests": {3: {"setup": 9}, 2: {"latest": 14}, 1: {"latest": 30}, 0: {"earliest": 20}}
    },
    "break": {
        "requests": {2: {"latest": 20}, 3: {"latest": 20}},
        "drivers": {"breaks": (Break(9, ((3, 5),)),)},
    },
    "depot": {"drivers": {"depot": 6}},
    "open start": {"drivers": {"start": None}},
    "max stops": {"drivers": {"max_stops": 3}},
    "max driving": {"drivers": {"max_driving": 22}},
    "profile": {"first": {"profile": "van"}, "travel": _SLOW},
    "speed": {"requests": {2: {"latest": 30}, 3: {"latest": 30}}, "drivers": {"speed_factor": 0.5}},
    "time cost": {"requests": {0: {"latest": 5}, 3: {"earliest": 60}}, "drivers": {"time_cost": 2}},
    "driving cost": {"drivers": {"driving_cost": 3}, "travel": {"durations": LEGS.T**2}},
    "leg costs": {"travel": {"costs": LEGS.T % 5}},
    "no route": {"travel": {"distances": _ONE_WAY}},
    "no route for one": {
        "first": {"profile": "van"},
        "travel": {"profiles": {"van": Travel(distances=_ONE_WAY)}},
    },
}


def small_fleet(rule=None, profit="stops"):
    """Four requests and two drivers, of whom the first is a little cheaper."""
    changes = RULES.get(rule, {})
    requests = (Request(id=at, location=at + 2, demand=(2,), service=2) for at in range(4))
    driver = Driver(id=1, start=0, end=0, capacity=(8,), fixed_cost=4)
    driver = replace(driver, **changes.get("drivers", {}))
    instance = Instance(
        name="small",
        travel=Travel(**{"distances": LEGS, "durations": LEGS, **changes.get("travel", {})}),
        drivers=(replace(driver, **changes.get("first", {})), replace(driver, id=2, fixed_cost=5)),
        requests=tuple(replace(r, **changes.get("requests", {}).get(r.id, {})) for r in requests),
        **{"reloads": False, **changes.get("instance", {})},
    )
    return Problem(profit, instance=instance)


@cache
def least_cost(rule):
    """Of a valid plan, by trying every one."""
    instance = small_fleet(rule).instance

    @cache
    def best_day(driver, requests):
        days = (schedule(instance, driver, day) for day in all_days(instance, requests))
        return min((day.cost for day in days if not day.violations), default=math.inf)

    def cost(owners, driver):
        requests = tuple(at for at, owner in enumerate(owners) if owner == driver)
        return best_day(driver, requests) if requests else 0

    return min(cost(owners, 0) + cost(owners, 1) for owners in product((0, 1), repeat=4))
