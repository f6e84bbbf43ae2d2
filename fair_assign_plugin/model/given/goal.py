"""What a plan must meet."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Goal:
    """A notion, the gap that it allows, and whether limits come before it.

    With `keep_limits`, a plan is valid, then serves as much as it can, then has the least gap.
    """

    fairness: str
    tolerance: Fraction = Fraction(0)
    keep_limits: bool = False
