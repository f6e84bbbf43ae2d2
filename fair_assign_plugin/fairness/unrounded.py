"""Where values were rounded on the way in, judges the close pairs again on the values as given."""

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.numbers import show, to_fraction

if TYPE_CHECKING:
    from fair_assign_plugin.fairness.pair_judge import PairJudge


def rounding_caveat(judge: "PairJudge", tolerance: Fraction) -> str | None:
    """A sentence, if values were rounded and the gap on those given is past the tolerance."""
    profits = judge.problem.profits
    if not isinstance(profits, SummedProfits) or profits.given is None:
        return None
    if (gap := _gap_as_given(judge, profits)) <= tolerance:
        return None
    return (
        f"That holds for the values rounded to steps of {1 / profits.scale:g}; "
        f"on the values as given, the gap is {show(gap)}."
    )


def _gap_as_given(judge: "PairJudge", profits: SummedProfits) -> Fraction:
    problem, given = judge.problem, profits.given
    assert given is not None
    exact = cache(lambda value: to_fraction(value, "a value"))

    def standing(valuer: int, driver: int, holder: int, *, less_one: bool) -> Fraction:
        row = given[valuer] if given.ndim == 2 else given
        total = sum(map(exact, row[judge.counted(driver, holder)]), Fraction(0))
        if less_one:
            total -= max(map(exact, row[judge.removable(driver, holder)]))
        curve = profits.curves[valuer]
        return problem.standing(valuer, curve(total) if curve else total)

    widest = Fraction(0)
    # Rounding, and the floating-point product before it, move a value by less than two steps.
    error = 2 * max(map(len, judge.bundles), default=0)
    for drivers, own, others, reduced in judge.comparisons(error):
        if not len(others) or reduced.max() <= own.min():
            continue
        first = int(drivers[0])
        lowest = min(standing(i, i, i, less_one=False) for i in drivers[own < reduced.max()])
        highest = max(
            standing(first if judge.envy else k, first, k, less_one=True)
            for k in others[reduced > own.min()]
        )
        widest = max(widest, highest - lowest)
    return widest * max(problem.shares, default=1)
