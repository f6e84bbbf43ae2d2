"""What a plan must meet."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Goal:
    """A notion, the gap that it allows, and whether limits come before it.

    With `keep_limits`, a plan is valid, then serves as much as it can, then has the least gap.
    With `max_price`, it has the least gap for at most that many per cent above the cheapest plan.
    One search never sees a price: the pipeline tries several tolerances.
    """

    fairness: str
    tolerance: Fraction = Fraction(0)
    keep_limits: bool = False
    max_price: float | None = None
