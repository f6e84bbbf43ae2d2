"""Proofs by arithmetic that no valid plan exists, or that none is fair."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fair_assign_plugin.model.given.instance import Instance
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import additive_values
from fair_assign_plugin.model.given.ticks import UNLIMITED, Ticks
from fair_assign_plugin.model.numbers import Bools, Ints, show

Limit: TypeAlias = Literal["capacity", "shift", "stops"]

_MOST_KINDS = 50  # of drivers, to build an argument on
_MOST_NAMED = 8


class Proof(NamedTuple):
    """An argument, the limit that it rests on, and the driver whom it is about, if one."""

    text: str
    limit: Limit
    driver: int | None = None


def impossibility(
    problem: Problem, fairness: str | None = None, tolerance: Fraction = Fraction(0)
) -> str | None:
    """Why no valid plan exists, or none within the tolerance, where simple arithmetic proves it."""
    proof = too_much_work(problem)
    # With drivers needed, whoever cannot keep up may have the day off.
    if not proof and fairness != "none" and not problem.require_instance().drivers_needed:
        proof = cannot_keep_up(problem, tolerance)
    return proof and proof.text


class Workload:
    """What some requests take at the least, to hold against what some drivers have.

    With `one_trip`, loads count as if there were no reloads.
    """

    def __init__(self, instance: Instance, requests: Bools, *, one_trip: bool = False) -> None:
        self.instance, ticks = instance, instance.ticks
        stops = requests[ticks.request_of]
        self.stops, self.service = int(stops.sum()), int(ticks.service[stops].sum())
        # Deliveries all leave the depot together, and collections all come back together.
        loads = np.maximum(*(load[requests].sum(axis=0) for load in _depot_loads(ticks)))
        self.load = loads if one_trip or not instance.may_reload else 0 * loads

    def exceeds(self, drivers: Bools) -> bool:
        """Whether it is plainly too much for these drivers."""
        return self.shortage(drivers) is not None

    def shortage(self, drivers: Bools) -> tuple[Limit, str, str] | None:
        """The limit that falls short, what the drivers have, and what the requests need."""
        instance, ticks = self.instance, self.instance.ticks
        room = np.minimum(ticks.capacity[drivers], self.load).astype(object).sum(axis=0)
        for dimension in np.flatnonzero(self.load > room):
            has, needs = (ticks.load_in_units(load)[dimension] for load in (room, self.load))
            return "capacity", show(has), show(needs)
        if self.service > (time := sum(shift_lengths(ticks)[drivers].tolist())):
            has_time, service = (
                instance.show_duration(ticks.exact(t)) for t in (time, self.service)
            )
            return "shift", has_time, service
        if self.stops > (most := sum(ticks.max_stops[drivers].tolist())):
            return "stops", show(most), show(self.stops)
        return None


def too_much_work(problem: Problem) -> Proof | None:
    """Some drivers have more to do than their limits allow, however it is shared."""
    instance = problem.require_instance()
    for drivers, requests in captive_requests(problem):
        if not (shortage := Workload(instance, requests).shortage(drivers)):
            continue
        limit, has, needs = shortage
        ids = [str(problem.driver_ids[driver]) for driver in np.flatnonzero(drivers)]
        who, what = f"the {len(ids)} drivers" if ids[1:] else "the driver", "the requests"
        if not drivers.all():
            names = ", ".join(ids[:_MOST_NAMED]) + (", …" if ids[_MOST_NAMED:] else "")
            who = f"driver{'s' if ids[1:] else ''} {names}"
            what = "the requests that only they can serve"
        trips = f"one trip each {who} carry" if ids[1:] else f"one trip {who} carries"
        reason = {
            "capacity": f"with {trips} {has}, but {what} need {needs}",
            "shift": f"the shifts of {who} add up to {has}, "
            f"but {what} take {needs} in service alone",
            "stops": f"{who} may make {has} stops in all, but {what} have {needs}",
        }[limit]
        return Proof(f"No valid plan exists: {reason}.", limit)
    return None


def cannot_keep_up(problem: Problem, tolerance: Fraction = Fraction(0)) -> Proof | None:
    """Nobody may lead a driver who can serve everything by more than one request.

    So a limit on what that driver can earn limits everybody, and the rest may be too much.
    """
    values, servable, rows = additive_values(problem.profits), problem.servable, problem.feasible
    if not values or len(values.distinct) != 1 or not servable.any():
        return None
    all_rounders = np.flatnonzero((rows.distinct == servable).all(axis=1)[rows.row_of]).tolist()
    worth = values[0][servable]
    # One request's profit, as a whole number and as it is, gives the scale.
    best = int(np.flatnonzero(servable)[np.argmax(worth)])
    if not (all_rounders and (largest := problem.profit(0, [best]))):
        return None
    unit = largest / int(worth.max())
    for limit, sizes, rooms in _budgets(problem.require_instance()):
        if not sizes[servable].any() or rooms[all_rounders].min() >= UNLIMITED:
            continue
        suspects = {
            min(all_rounders, key=lambda d: int(rooms[d]) / problem.shares[d]),
            min(all_rounders, key=lambda d: problem.standing(d, Fraction(0))),
        }
        for driver in sorted(suspects):
            most = unit * _most_value(worth, sizes[servable], int(rooms[driver]))
            level = problem.standing(driver, most) + tolerance / max(problem.shares)
            others = sum(
                max(level * problem.shares[other] - problem.carry[other], Fraction(0)) + largest
                for other in range(problem.num_drivers)
                if other != driver
            )
            if most + others < unit * int(worth.sum()):
                return _falls_behind(problem, driver, limit, most, tolerance)
    return None


def captive_requests(problem: Problem) -> list[tuple[Bools, Bools]]:
    """Groups of drivers, each with the requests that nobody outside it can serve."""
    feasible = problem.feasible
    groups = [(np.ones(problem.num_drivers, dtype=bool), problem.servable)]
    if 1 < len(feasible.distinct) <= _MOST_KINDS:
        for kinds in np.unique(feasible.distinct, axis=1).T[:_MOST_KINDS]:
            captive = problem.servable & ~feasible.distinct[~kinds].any(axis=0)
            groups.append((kinds[feasible.row_of], captive))
    return groups


def shift_lengths(ticks: Ticks) -> Ints:
    """By driver, the most time that they can work."""
    lengths: Ints = np.minimum(ticks.max_duration, ticks.shift_end - ticks.shift_start)
    return lengths


def _depot_loads(ticks: Ticks) -> tuple[Ints, Ints]:
    """By request, what leaves the depot and what returns to it. A shipment does neither."""
    return ticks.demand * (ticks.pickup_of < 0)[:, None], ticks.collection


def _budgets(instance: Instance) -> Iterator[tuple[Limit, Ints, Ints]]:
    """Each limit on a whole day, with what it takes by request and what there is by driver."""
    ticks, count = instance.ticks, len(instance.requests)
    for loads in () if instance.may_reload else _depot_loads(ticks):
        for sizes, rooms in zip(loads.T, ticks.capacity.T, strict=True):
            yield "capacity", sizes, rooms
    service = np.zeros(count, dtype=np.int64)
    np.add.at(service, ticks.request_of, ticks.service)
    yield "shift", service, shift_lengths(ticks)
    yield "stops", np.bincount(ticks.request_of, minlength=count), ticks.max_stops


def _falls_behind(
    problem: Problem, driver: int, limit: Limit, most: Fraction, tolerance: Fraction
) -> Proof:
    within = {"capacity": "one trip", "shift": "the shift", "stops": "the stop limit"}[limit]
    claim, lead = "fair", "one request"
    if tolerance:
        claim, lead = "within the tolerance", f"one request and {problem.show_profit(tolerance)}"
    text = (
        f"No valid plan is {claim}: {within} of {problem.driver_labels[driver]} allows "
        f"at most {problem.show_profit(most)}, so the others cannot serve the rest "
        f"without leading by more than {lead}."
    )
    return Proof(text, limit, driver)


def _most_value(worth: Ints, sizes: Ints, room: int) -> int:
    """An upper bound on the value that fits: the fractional knapsack."""
    total = int(worth[sizes == 0].sum())
    kinds, counts = np.unique(np.c_[worth, sizes][sizes > 0], axis=0, return_counts=True)
    items = zip(kinds.tolist(), counts.tolist(), strict=True)
    for (value, size), count in sorted(items, key=lambda item: Fraction(*item[0]), reverse=True):
        if size * count > room:
            return total + int(value * room // size)
        total, room = total + value * count, room - size * count
    return total
