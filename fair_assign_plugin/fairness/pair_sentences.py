"""One driver's claim against another as sentences, in the user's units."""

from collections.abc import Sequence
from fractions import Fraction

from fair_assign_plugin.model.given.problem import Problem


def explain_pair(
    problem: Problem,
    notion: str,
    driver: int,
    other: int,
    profits: Sequence[Fraction],
    removed: int | None,
) -> str:
    """`profits` are today's: the driver's own, and the other's with and without `removed`."""
    me, them = problem.driver_labels[driver], problem.driver_labels[other]
    own, whole, reduced = profits
    show, verb = problem.show_profit, problem.unit.verb
    if notion == "off duty":
        return f"{opening(me)} has the day off, and is compared with nobody."
    mine = f"{opening(me)} {verb} {show(own)}{_so_far(problem, driver, own)}."
    scope = "" if notion in ("eq1", "ef1") else f" that {me} could serve"
    if removed is None:
        return f"{mine} {opening(them)} has no request{scope}."
    without = f"{show(reduced)} without request {problem.request_ids[removed]}"
    if notion in ("ef1", "fef1"):
        theirs, other = f"{opening(them)}'s requests{scope} would earn {me}", driver
    elif notion == "feq1" and not problem.measures_days:
        theirs = f"From requests{scope}, {them} {verb}"
    else:
        theirs = f"{opening(them)} {verb}"
        without += f", which {me} could serve" if notion == "strict" else ""
    # What the driver's total would be if they stood where the other does without the request.
    level = problem.standing(other, reduced) * problem.shares[driver]
    excess = level - problem.carry[driver] - own
    theirs += f" {show(whole)}, and {'still ' if excess > 0 else ''}{without}"
    carried, rescaled = _is_carried(problem), problem.shares[driver] != problem.shares[other]
    if (carried and notion not in ("ef1", "fef1")) or rescaled:
        terms = ["with earlier days"] * carried + [f"at {me}'s share"] * rescaled
        theirs += f". {opening(' and '.join(terms), always=True)}, that is {show(level)}"
    return f"{mine} {theirs}" + (f": {show(excess)} more." if excess > 0 else ".")


def opening(label: str, *, always: bool = False) -> str:
    """A driver's label at the start of a sentence. A name is left as it is written."""
    return label[0].upper() + label[1:] if always or label.startswith("driver ") else label


def _is_carried(problem: Problem) -> bool:
    return problem.weighted and any(problem.carry)


def _so_far(problem: Problem, driver: int, profit: Fraction) -> str:
    if not _is_carried(problem):
        return ""
    return f" today, and {problem.show_profit(problem.carry[driver] + profit)} with earlier days"
