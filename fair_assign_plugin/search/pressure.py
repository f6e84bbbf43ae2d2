"""The temperature, and the weights that press each driver into the bands and the limits."""

import numpy as np

from fair_assign_plugin.search.board import Board
from fair_assign_plugin.search.layout import KNOBS as K
from fair_assign_plugin.search.views import Views


class Pressure:
    """All amounts are relative to the cost of a typical leg, so no unit matters."""

    def __init__(self, board: Board, views: Views, warmth: float) -> None:
        self.board, self.days, self.warmth = board, board.s.days, warmth
        self.mean_value = views.mean_value
        nearness = board.s.nearness
        self.rescale(float(nearness[:, : min(4, nearness.shape[1])].mean() + board.remoteness.mean() / 10))

    def rescale(self, leg: float) -> None:
        days = self.days
        self.leg_cost = leg * days["unit_cost"].mean() or days["fixed_cost"].mean() / 10 or 1.0
        per_value, per_tick = self.leg_cost / self.mean_value, self.leg_cost / (leg or 1)
        self.units = {"under": per_value * K["w0"], "over": per_value * K["w0"], "breach": per_tick * K["b0"]}
        self.relax()

    def fit_to_plan(self) -> None:
        days = self.days
        stops, trips = days["stops"].sum(), days["trips"].sum()
        self.rescale(days["distance"].sum() / (stops + trips))

    def relax(self) -> None:
        for name, unit in self.units.items():
            self.days[f"{name}_weight"] = unit

    def insist(self) -> None:
        for name in ("under", "over"):
            self.days[f"{name}_weight"] = self.units[name] * 1e4

    def adapt(self, phase: float, stride: float) -> None:
        days = self.days
        hot, cold = K["t0"] * self.warmth, K["t1"]
        self.board.set(
            temperature=self.leg_cost * hot * (cold / hot) ** phase,
            string_length=min(days["stops"].sum() / days["trips"].sum(), K["length"]),
        )
        step = min(K["rate"] * stride, 1.0)
        last = K["p1"] / len(days)
        tolerated = K["p0"] * (last / K["p0"]) ** (phase ** K["pshape"])
        floor = K["floor0"] * (K["floor1"] / K["floor0"]) ** phase / K["w0"]
        if phase > K["close"]:
            step, tolerated = max(step, 0.3), 0
        for name, unit in self.units.items():
            weights = days[f"{name}_weight"]
            weights *= np.exp(step * ((days[name] > 0) - tolerated))
            np.clip(weights, unit * floor, unit * (1e4 if name == "breach" else 1e8), out=weights)
