"""The temperature, and the weights that press each driver into the bands and the limits."""

import numpy as np

from fair_assign_plugin.search.board import Board
from fair_assign_plugin.search.layout import KNOBS as K
from fair_assign_plugin.search.views import Views


class Pressure:
    def __init__(self, board: Board, views: Views, warmth: float) -> None:
        self.board, self.days, self.warmth = board, board.s.days, warmth
        self.mean_value = views.mean_value
        nearness = board.s.nearness
        self.rescale(float(nearness[:, : min(4, nearness.shape[1])].mean() + board.remoteness.mean() / 10))

    def rescale(self, leg: float) -> None:
        days = self.days
        self.leg = leg or 1
        self.leg_cost = leg * days["unit_cost"].mean() or days["fixed_cost"].mean() / 10 or 1.0
        self.relax()

    def fit_to_plan(self) -> None:
        days = self.days
        stops, trips = days["stops"].sum(), days["trips"].sum()
        self.rescale(days["distance"].sum() / (stops + trips))

    def relax(self) -> None:
        self.g = np.log([K["w0"], K["b0"]])
        self.local = np.zeros((3, len(self.days)))
        self.apply()

    def insist(self) -> None:
        self.g[0] = 12
        self.apply()

    def apply(self):
        w = np.exp(self.local + self.g[[0, 0, 1], None]) * self.leg_cost
        d = self.days
        d["under_weight"], d["over_weight"] = w[:2] / self.mean_value
        d["breach_weight"] = w[2] / self.leg

    def adapt(self, phase: float, stride: float, effort: float) -> None:
        days = self.days
        hot, cold = K["t0"] * self.warmth * min(effort / K["eff"], 1) ** K["gam"], K["t1"] * min(effort / K["eff"], 1) ** K["gam1"]
        self.board.set(
            band_step=np.ceil(self.mean_value * K["edge"] * phase * 16) / 16, breach_step=np.ceil(self.leg * K["bedge"] * phase),
            temperature=self.leg_cost * hot * (cold / hot) ** phase,
            string_length=min(days["stops"].sum() / days["trips"].sum(), K["length"]),
        )
        m = len(days)
        bad = np.array([days["under"], days["over"], days["breach"]])
        amounts = np.array([bad[:2].sum() / self.mean_value, bad[2].sum() / self.leg])
        first = np.array([K["a0"], K["c0"]]) * m
        last = np.array([K["a1"], K["c1"]])
        target = first * (last / first) ** phase
        step = min(K["rate"] * stride * K["late"] ** phase, 0.5)
        push = np.clip(amounts / target - 1, -1, 1)
        push = np.where(amounts > 0, np.maximum(push, K["nz"] if phase > K["nzp"] else -1), -K["down"])
        if phase > K["close"]:
            step, push = max(step, 0.2), amounts > 0
        self.g = np.clip(self.g + step * push, np.log([K["floor"], K["bfloor"]]), [18, 9])
        ls = min(K["lrate"] * stride, 1)
        self.local += ls * ((bad > 0) - self.local / K["lmax"])
        self.local -= self.local.mean(axis=1, keepdims=True) * K["centre"]
        self.apply()
