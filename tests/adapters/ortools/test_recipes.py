"""The recipes run as they are written, against the real OR-Tools and PyVRP."""

import inspect
import re
from dataclasses import fields
from functools import cache
from itertools import pairwise, permutations, product

import pytest

import fair_assign_plugin as fa
from support import definitions, pages

PAGE = "docs/recipes.md"


def test_the_page_runs_and_its_first_plan_is_the_cheapest_fair_one():
    pytest.importorskip("pyvrp")
    names = pages.run_page(PAGE)
    legs, starts, stops = names["distances"].tolist(), names["starts"], names["problem"].request_ids
    profit, anyone = definitions.additive([names["fares"]] * 3), [[True] * len(legs)] * 3

    @cache
    def shortest(start, bundle):
        paths = ([start, *order, start] for order in permutations(bundle))
        return min(sum(legs[a][b] for a, b in pairwise(path)) for path in paths)

    splits = [
        [tuple(s for s, owner in zip(stops, owners, strict=True) if owner == d) for d in range(3)]
        for owners in product(range(3), repeat=len(stops))
    ]
    fitting = [s for s in splits if all(sum(names["demands"][n] for n in b) <= 12 for b in s)]
    fitting.sort(key=lambda split: sum(map(shortest, starts, split)))
    best = next(s for s in fitting if not definitions.unfair_pairs("feq1", s, profit, anyone))
    assert names["plan"].cost == sum(map(shortest, starts, best))


def test_every_argument_and_field_is_documented():
    documented = set(re.findall(r"`(\w+)", (pages.ROOT / PAGE).read_text(encoding="utf-8")))
    assert set(inspect.signature(fa.from_arrays).parameters) <= documented
    assert {field.name for field in fields(fa.RoutingTask)} <= documented


def test_the_engineers_walkthrough_runs_and_its_curve_ends_fair():
    names = pages.run_page("docs/engineer.md")
    curve = names["result"].curve
    assert len(curve) > 1 and curve[-1].certificate.fair
    assert max(names["ours"].profits) < max(names["theirs"].profits)
