"""The temperature, and the weights that press drivers into the bands and within the limits.

Amounts are in typical legs and typical values, so that no unit matters. A pair of constants runs
geometrically from its first to its second as the phase of a cooling goes from 0 to 1.
"""

import numpy as np

from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.search.cooling import Round
from fair_assign_plugin.search.solution import Solution
from fair_assign_plugin.search.views import Views

HOT, COLD = 0.7, 0.015
FULL_EFFORT = 1000  # iterations per request; with fewer, heat would undo more than they can mend
LONGEST_STRING = 8
STEP = 0.15  # the least that being outside a band or a limit weighs, by the end

# These have an entry for unfairness, and one for violations. At its utmost, fairness comes first.
FIRST_WEIGHT = np.array([0.3, 1.0])
LEAST_WEIGHT = np.array([0.02, 0.05])
UTMOST_WEIGHT = np.array([1e8, 1e4])
FIRST_TOLERANCE = np.array([0.08, 0.1])  # per driver
LAST_TOLERANCE = np.array([0.15, 0.05])  # for the whole fleet

FLEET_RATE, DRIVER_RATE = 35, 100  # the most that a weight's logarithm could move in one cooling
DRIVER_RANGE = 3  # of the logarithm of a driver's own factor
STRICT_FROM, CLOSING_FROM = 0.6, 0.95  # phases


class PenaltyManager:
    """A weight is one for the fleet, times a factor that grows while that driver is at fault.

    Factors alone would not do: drivers would shed them by swapping trips.
    """

    def __init__(self, solution: Solution, views: Views, warmth: float) -> None:
        self.solution, self.days, self.warmth = solution, solution.s.days, warmth
        self.value = views.mean_value
        self._rescale(float(solution.s.nearness[:, :4].mean() + solution.remoteness.mean() / 10))

    def fit_to_plan(self) -> None:
        """Take the typical leg from the plan on the solution, in place of a guess."""
        days = self.days
        self._rescale(days["distance"].sum() / (days["stops"].sum() + days["trips"].sum()))

    def relax(self) -> None:
        """Return to the first weights."""
        self.fleet = FIRST_WEIGHT.copy()
        self.log_factors = np.zeros((3, len(self.days)))
        self._weigh()

    def insist(self) -> None:
        """Let nothing buy unfairness."""
        self.fleet[0] = UTMOST_WEIGHT[0]
        self._weigh()

    def adapt(self, round_: Round) -> None:
        """Prepare the next round, from how the last one ended."""
        if round_.is_fresh:
            self.relax()
        days, phase = self.days, round_.phase
        ease = min(round_.effort / FULL_EFFORT, 1)
        hot, cold = HOT * self.warmth * ease**0.5, COLD * ease**0.25
        self.solution.set(
            temperature=self.leg_cost * hot * (cold / hot) ** phase,
            string_length=min(days["stops"].sum() / days["trips"].sum(), LONGEST_STRING),
            band_step=STEP * phase * self.value,
            violation_step=STEP * phase * self.leg,
        )
        faults = np.array([days["under"], days["over"], days["violation"]])
        amounts = np.array([faults[:2].sum() / self.value, faults[2].sum() / self.leg])
        self.fleet *= np.exp(self._fleet_change(amounts, round_))
        self.fleet = np.clip(self.fleet, LEAST_WEIGHT, UTMOST_WEIGHT)
        pull = (faults > 0) - self.log_factors / DRIVER_RANGE
        self.log_factors += min(DRIVER_RATE * round_.stride, 1) * pull
        self.log_factors -= self.log_factors.mean(axis=1, keepdims=True)
        self._weigh()

    def _fleet_change(self, amounts: Floats, round_: Round) -> Floats:
        """Steer towards a shrinking tolerance, then against any fault, then only upwards."""
        step = min(FLEET_RATE * round_.stride, 0.5)
        if round_.phase > CLOSING_FROM:
            return np.where(amounts > 0, max(step, 0.2), 0.0)
        first = FIRST_TOLERANCE * len(self.days)
        tolerance = first * (LAST_TOLERANCE / first) ** round_.phase
        push = np.clip(amounts / tolerance - 1, 0.5 if round_.phase > STRICT_FROM else -1, 1)
        return step * np.where(amounts > 0, push, -0.35)

    def _rescale(self, leg: float) -> None:
        days = self.days
        self.leg = leg or 1.0
        self.leg_cost = leg * days["unit_cost"].mean() or days["fixed_cost"].mean() / 10 or 1.0
        self.relax()

    def _weigh(self) -> None:
        under, over, violation = np.exp(self.log_factors) * self.leg_cost
        self.days["under_weight"] = under * self.fleet[0] / self.value
        self.days["over_weight"] = over * self.fleet[0] / self.value
        self.days["violation_weight"] = violation * self.fleet[1] / self.leg
