"""Random profits and feasibilities on plain Python data, and the problems that they make."""

import random
from fractions import Fraction
from typing import Any, NamedTuple

import fair_assign_plugin as fa
from support.definitions import additive, feasible_and_complete, unfair_pairs

KINDS = ("common", "by driver", "money", "curve", "subadditive", "superadditive")


class Setting(NamedTuple):
    """`profit` is for the definitions to use, and `arguments` say the same to `Problem`."""

    profit: Any
    feasible: list
    arguments: dict

    def problem(self):
        return fa.Problem(feasible=self.feasible, **self.arguments)

    def unfair_pairs(self, notion, bundles):
        weights = (self.arguments.get("shares"), self.arguments.get("carry"))
        return unfair_pairs(notion, bundles, self.profit, self.feasible, *weights)

    def require_guarantee(self, notion, bundles):
        assert feasible_and_complete(bundles, self.feasible)
        assert notion == "none" or self.unfair_pairs(notion, bundles) == {}


def random_setting(seed, kind, *, weighted=False):
    chance = random.Random(f"{seed} {kind}")
    drivers, requests = chance.randint(1, 5), chance.randint(1, 10)
    density = chance.choice([0.4, 0.7, 1])
    feasible = [[chance.random() < density for _ in range(requests)] for _ in range(drivers)]
    profit, arguments = random_profits(chance, kind, drivers, requests, weighted=weighted)
    return Setting(profit, feasible, arguments)


def random_profits(chance, kind, drivers, requests, *, weighted=False):
    """A profit function, and the arguments of `Problem` that mean the same."""
    most = chance.choice([2, 9, 60])
    values = [[chance.randint(0, most) for _ in range(requests)] for _ in range(drivers)]
    if kind == "common":
        values = values[:1] * drivers
    if kind == "money":
        values = [[value / 10 for value in row] for row in values]
    profit, arguments = additive(values), {"profit": values}
    if kind == "curve":
        profit, arguments["pay"] = _with_curves(chance, profit, drivers, most)
    if kind in ("subadditive", "superadditive"):
        profit = arguments["profit"] = _function(chance, kind, values)
    if weighted:
        arguments["shares"] = [chance.choice([1, 1, 0.5, Fraction(1, 3), 2]) for _ in values]
        arguments["carry"] = [chance.choice([0, chance.randint(0, 30 * most) / 10]) for _ in values]
    return profit, arguments


def random_bundles(chance, drivers, requests):
    """Every request goes to somebody, with no regard to feasibility or fairness."""
    holders = [chance.randrange(drivers) for _ in range(requests)]
    return [[j for j, holder in enumerate(holders) if holder == i] for i in range(drivers)]


def _with_curves(chance, total_of, drivers, most):
    terms = [
        (chance.randint(1, 2 * most), chance.choice([0, 0.5, 1.5]), chance.randint(most, 5 * most))
        for _ in range(drivers)
    ]

    def profit(driver, bundle):
        total, (tier, rate, cap) = total_of(driver, bundle), terms[driver]
        return min(total if total < tier else tier + 3 + Fraction(rate) * (total - tier), cap)

    return profit, [
        fa.PayCurve(rates={tier: rate}, bonuses={tier: 3}, cap=cap) for tier, rate, cap in terms
    ]


def _function(chance, kind, values):
    districts = [chance.randrange(4) for _ in values[0]]

    def best_of_each_district(driver, bundle):
        best = {
            districts[j]: values[driver][j] for j in sorted(bundle, key=values[driver].__getitem__)
        }
        return sum(best.values())

    def sum_and_synergy(driver, bundle):
        pairs = sum(districts[a] == districts[b] for a in bundle for b in bundle if a < b)
        return sum(values[driver][j] for j in bundle) + 4 * pairs

    return best_of_each_district if kind == "subadditive" else sum_and_synergy
