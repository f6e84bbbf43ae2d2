"""A band for each driver's profit: the usual way to ask a router for balance.

OR-Tools' maintainers advise soft lower and upper bounds at the end of each route
(https://github.com/google/or-tools/issues/1386). They leave the choice of bounds open.
"""

import math
from typing import NamedTuple

import numpy as np

from fair_assign_plugin.adapters.solvers.coarsening import step_for
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import SummedProfits
from fair_assign_plugin.model.given.rows import Rows

HIGHEST_VALUE = 10**4
RISK = 0.1  # that some random bundle holds no request as large as the band is wide


class ProfitBands(NamedTuple):
    """Values by driver and request, and in the same unit each driver's lower and upper bound."""

    values: Rows
    bounds: list[tuple[int, int]]
    width: int


def profit_bands(problem: Problem) -> ProfitBands:
    """Bands around an even split of the summed values, by share and after carry-over.

    Profits within one band are EQ1 if every bundle holds a request worth the band's width, so the
    width is a value that nearly every bundle reaches.
    """
    profits = problem.profits
    if problem.measures_days:
        raise InputError(
            f"soft bounds need a value for each request; for {problem.profit_name}, "
            "use the method ortools-span"
        )
    if not isinstance(profits, SummedProfits):
        raise InputError("soft bounds need a value for each request, not a profit function")
    step = step_for(profits.values.distinct.max(), HIGHEST_VALUE)
    values = Rows((profits.values.distinct + step // 2) // step, profits.values.row_of)
    typical = np.average(values.distinct, axis=0, weights=np.bincount(values.row_of))
    typical = typical[problem.servable]
    drivers = problem.num_drivers
    quantile = min((RISK / drivers) ** (drivers / len(typical)), 0.5)
    width = max(int(np.quantile(typical, quantile)), 1)
    carry = np.array(problem.carry, dtype=float) * profits.scale / step
    targets = _even_split(typical.sum(), np.array(problem.shares, dtype=float), carry)
    lowers = [max(math.floor(target - (width - 1) / 2), 0) for target in targets]
    return ProfitBands(values, [(lower, lower + width) for lower in lowers], width)


def _even_split(total: float, shares: np.ndarray, carry: np.ndarray) -> list[float]:
    """What each driver gets if the lowest standings are raised to one level."""
    order = np.argsort(carry / shares)
    level = ((total + carry[order].cumsum()) / shares[order].cumsum()).min()
    return list(np.maximum(level * shares - carry, 0).round(6))
