"""Classes of drivers who judge every bundle alike. Fairness needs one level per class."""

from dataclasses import dataclass

import numpy as np

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, DayProfits
from fair_assign_plugin.model.given.rows import Rows, group
from fair_assign_plugin.model.numbers import Floats, Ints

MOST_TALLIES = 1_000_000  # drivers × views
_MOST_CALLS = 100_000  # to a profit function, for what single requests are worth
_STAND_IN_MEAN = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class Views:
    """With no views there are no bands: fairness is off, or has too many views to follow.

    Attributes
    ----------
    view_of
        By driver, the view of which they are a member.
    feasible_rows
        By view, its row of the feasibilities.
    valuers
        By holder and view, the driver whose profit counts: a member for FEF1, else the holder.
    values
        Whole numbers by driver and request. For a profit function, they stand in for it.
        A day profit has none.
    """

    view_of: Ints
    feasible_rows: Ints
    valuers: Ints
    values: Rows

    @property
    def count(self) -> int:
        return len(self.feasible_rows)

    @property
    def mean_value(self) -> float:
        return float(self.values.distinct.mean()) or 1.0


def views_of(problem: Problem, fairness: str) -> Views:
    drivers, feasible_rows, profits = problem.num_drivers, problem.feasible.row_of, problem.profits
    kinds = profits.kind_of if fairness == "fef1" else np.zeros(drivers, dtype=np.int64)
    view_of, firsts = group(zip(feasible_rows.tolist(), kinds.tolist(), strict=True))
    if fairness == "none" or drivers == 1 or drivers * len(firsts) > MOST_TALLIES:
        firsts, values = firsts[:0], Rows.repeat(np.zeros(problem.num_requests), drivers)
    elif isinstance(profits, DayProfits):
        values = Rows.repeat(np.zeros(problem.num_requests), drivers)
    elif isinstance(profits, CallableProfits):
        values = _stand_ins(problem, profits)
    else:
        values = profits.values
    valuers = firsts if fairness == "fef1" else np.arange(drivers)[:, None]
    return Views(
        view_of=view_of,
        feasible_rows=feasible_rows[firsts],
        valuers=np.broadcast_to(valuers, (drivers, len(firsts))),
        values=values,
    )


def _stand_ins(problem: Problem, profits: CallableProfits) -> Rows:
    """What each request earns alone, and a little more, so that every request counts."""
    feasible, drivers = problem.feasible, problem.num_drivers
    if drivers * problem.num_requests <= _MOST_CALLS:
        alone: Floats = np.zeros(feasible.shape)
        for driver, request in np.argwhere(feasible.dense()).tolist():
            alone[driver, request] = profits.raw(driver, (request,))
        row_of = np.arange(drivers)
    else:
        alone, row_of = np.zeros((1, problem.num_requests)), np.zeros(drivers, dtype=np.int64)
        for request in np.flatnonzero(problem.servable).tolist():
            alone[0, request] = profits.raw(int(np.argmax(feasible.column(request))), (request,))
    return Rows.of(np.rint(_STAND_IN_MEAN * (alone / (alone.mean() or 1) + 0.01)), row_of)
