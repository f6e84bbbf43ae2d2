"""What a repair changed."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fair_assign_plugin.model.results.plan import Plan


class Move(NamedTuple):
    """A request that changed driver, all as positions. None stands for nobody."""

    request: int
    source: int | None
    target: int | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Repair:
    """A plan as it was given, and as it is now."""

    original: Plan
    plan: Plan

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """Every request that a driver lost or gained."""
        before, after = _holders(self.original), _holders(self.plan)
        moves: list[Move] = []
        for request in sorted(before.keys() | after.keys()):
            had, has = before.get(request, set()), after.get(request, set())
            if had != has:
                target = min(has - had, default=None)
                sources: list[int | None] = [*sorted(had - has)] or [None]
                moves += [Move(request, source, target) for source in sources]
        return tuple(moves)

    @property
    def added_cost(self) -> float:
        return self.plan.cost - self.original.cost


def _holders(plan: Plan) -> dict[int, set[int]]:
    holders: dict[int, set[int]] = {}
    for driver, bundle in enumerate(plan.bundles):
        for request in bundle:
            holders.setdefault(request, set()).add(driver)
    return holders
