"""The definitions by brute force, on plain Python data and with none of our code."""

import math
from fractions import Fraction
from itertools import pairwise


def additive(values):
    """A profit function from a table by driver and request."""
    return lambda driver, bundle: sum(Fraction(str(values[driver][j])) for j in bundle)


def unfair_pairs(notion, bundles, profit, feasible, shares=None, carry=None):
    """{(i, k): shortfall} for every pair that fails."""
    count = len(bundles)
    shares, carry = shares or [1] * count, carry or [0] * count

    def standing(driver, bundle):
        amounts = (carry[driver], profit(driver, tuple(sorted(bundle))), shares[driver])
        earlier, today, share = (Fraction(str(amount)) for amount in amounts)
        return (earlier + today) / share

    if notion == "strict":
        days = [[bundle] for bundle in bundles]

        def earned(driver, trips):
            return profit(driver, tuple(sorted(j for trip in trips for j in trip)))

        return strict_failures(days, earned, feasible, shares, carry)
    failures = {}
    for i in range(count):
        seen = [{j for j in b if feasible[i][j] or not notion.startswith("f")} for b in bundles]
        for k in range(count):
            if seen[k]:
                valuer = i if notion.endswith("ef1") else k
                least = min(standing(valuer, seen[k] - {j}) for j in seen[k])
                if standing(i, seen[i]) < least:
                    failures[i, k] = least - standing(i, seen[i])
    return failures


def strict_failures(days, earned, feasible, shares=None, carry=None, pickups=None):
    """{(i, k): shortfall} under the strict notion, for `earned(driver, trips)`.

    `pickups` maps a shipment to its other stop.
    """
    count, pickups = len(days), pickups or {}
    shares, carry = shares or [1] * count, carry or [0] * count

    def standing(driver, trips):
        amounts = (carry[driver], earned(driver, trips), shares[driver])
        earlier, today, share = (Fraction(str(amount)) for amount in amounts)
        return (earlier + today) / share

    failures = {}
    for k, day in enumerate(days):
        held = [j for trip in day for j in trip if j not in pickups.values()]
        rests = {j: standing(k, without(day, j, pickups.get(j))) for j in held}
        for i in range(count):
            options = [rests[j] for j in held if feasible[i][j]]
            if i != k and options and (own := standing(i, days[i])) < min(options):
                failures[i, k] = min(options) - own
    return failures


def without(day, *stops):
    """The same trips in the same order, less these stops and any trip that they leave empty."""
    kept = ([stop for stop in trip if stop not in stops] for trip in day)
    return [trip for trip in kept if trip]


def gap(failures, shares=None):
    """The widest shortfall, as profit for a driver with the largest share."""
    largest = max(Fraction(str(share)) for share in shares or [1])
    return max(failures.values(), default=0) * largest


def driven(legs, places, starts, ends):
    """`earned` for the distance driven: `legs[a][b]` between the `places` of stops.

    Each driver reloads at their start, and an end of None is open.
    """

    def earned(driver, trips):
        path = _path(trips, places, starts[driver], ends[driver])
        return sum(Fraction(str(legs[a][b])) for (a, _), (b, _) in pairwise(path) if a != b)

    return earned


def hours(legs, places, starts, ends, service=None, windows=None, shift_starts=None):
    """`earned` for hours, from whole numbers, by trying every departure.

    `windows[stop]` is (earliest, latest). A departure counts unless it makes a stop late, or later
    than it has to be.
    """
    service = service or [0] * len(places)
    windows = windows or [(0, math.inf)] * len(places)

    def drive(path, now):
        lateness = []
        for (a, _), (b, stop) in pairwise(path):
            now += legs[a][b] if a != b else 0
            if stop is not None:
                now = max(now, windows[stop][0])
                lateness.append(max(now - windows[stop][1], 0))
                now += service[stop]
        return now, lateness

    def earned(driver, trips):
        path = _path(trips, places, starts[driver], ends[driver])
        first = shift_starts[driver] if shift_starts else 0
        last = max([first, *(windows[stop][0] for _, stop in path if stop is not None)])
        days = {departure: drive(path, departure) for departure in range(first, last + 1)}
        return min(end - at for at, (end, late) in days.items() if late == days[first][1])

    return earned


def _path(trips, places, start, end):
    """Each place in driving order, with its stop if it is one. An idle driver goes nowhere."""
    path = []
    for trip in filter(None, trips):
        path += [(start, None), *((places[stop], stop) for stop in trip)]
    return path + [(end, None)] * (bool(path) and end is not None)


def feasible_and_complete(bundles, feasible):
    served = sorted(j for bundle in bundles for j in bundle)
    servable = [j for j, column in enumerate(zip(*feasible, strict=True)) if any(column)]
    return served == servable and all(feasible[i][j] for i, b in enumerate(bundles) for j in b)
