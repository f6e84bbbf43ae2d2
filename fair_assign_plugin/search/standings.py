"""From a total of values to what fairness compares, (carry + pay) ÷ share, and back again."""

import numpy as np

from fair_assign_plugin.model.given.pay import PayCurve, pieces_of
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import DayProfits, SummedProfits
from fair_assign_plugin.model.numbers import Floats, Ints

# Standings this close count as equal here. The exact checker has the last word.
_TIE = 1e-13


class Standings:
    """The standings of a table of valuers. Pay is in the units of the scaled values."""

    def __init__(
        self, problem: Problem, profits: SummedProfits | DayProfits, valuers: Ints
    ) -> None:
        self.plain = profits.additive and not problem.weighted
        if self.plain:
            return
        self.shares = np.array(problem.shares, dtype=np.float64)[valuers]
        # With equal shares, what everybody carries would only cost precision.
        common = min(problem.carry) if len(set(problem.shares)) == 1 else 0
        carry = [float((amount - common) * profits.scale) for amount in problem.carry]
        self.carry = np.array(carry)[valuers]
        curves = [pieces_of(curve or PayCurve()) for curve in profits.curves]
        most = max(len(pieces) for pieces, _ in curves)
        padded = [[*pieces, *[pieces[-1]] * (most - len(pieces))] for pieces, _ in curves]
        starts, pays, self.rates = np.array(padded, dtype=np.float64).T[:, :, valuers]
        self.starts, self.pays = np.round(starts * profits.scale, 6), pays * profits.scale
        self.ends = np.concatenate([self.starts[1:], np.full((1, *valuers.shape), np.inf)])
        caps = [np.inf if cap is None else float(cap * profits.scale) for _, cap in curves]
        self.caps = np.array(caps)[valuers]

    def of(self, totals: Floats) -> Floats:
        if self.plain:
            return totals
        within = (self.starts <= totals) & (totals < self.ends)
        pay = np.where(within, self.pays + self.rates * (totals - self.starts), 0).sum(axis=0)
        standings: Floats = (self.carry + np.minimum(pay, self.caps)) / self.shares
        return standings

    def band(self, levels: Floats, slack: float) -> tuple[Floats, Floats]:
        """The least total within `slack` of each level, and the greatest that does not pass it."""
        if self.plain:
            return np.floor(levels) - slack, np.floor(levels)
        margin = _TIE * levels + np.finfo(float).tiny ** 0.5
        return self._least_total(levels - slack - margin), self._least_total(levels + margin) - 1

    def _least_total(self, levels: Floats) -> Floats:
        wanted = levels * self.shares - self.carry
        missing = wanted - self.pays
        with np.errstate(divide="ignore", invalid="ignore"):
            totals = np.where(missing > 0, self.starts + missing / self.rates, self.starts)
        totals = np.where(totals < self.ends, totals, np.inf).min(axis=0)
        return np.where(wanted > self.caps, np.inf, np.ceil(totals))
