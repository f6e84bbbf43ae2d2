"""The temperature, and the weights that press drivers into the bands and within the limits.

Amounts are in typical legs and typical values, so that no unit matters. A pair of constants runs
geometrically from its first to its second as the phase of a cooling goes from 0 to 1.
"""

import numpy as np

from fair_assign_plugin.model.numbers import Floats
from fair_assign_plugin.search.cooling import Round
from fair_assign_plugin.search.problem_data import time_per_distance
from fair_assign_plugin.search.solution import Solution

HOT, COLD = 0.7, 0.015
FULL_EFFORT = 1000  # iterations per request; with fewer, heat would undo more than they can mend
LONGEST_STRING = 8
STEP = 0.15  # the least that being outside a band or a limit weighs, by the end

# These have an entry for unfairness, and one for violations.
FIRST_WEIGHT = np.array([0.3, 1.0])
FIRM_WEIGHT = np.array([1.0, 1.0])
LEAST_WEIGHT = np.array([0.02, 0.05])
FAIRNESS_FIRST, LIMITS_FIRST = np.array([1e8, 1e4]), np.array([1e2, 1e8])  # the utmost weights
FIRST_TOLERANCE = np.array([0.08, 0.1])  # per driver
LAST_TOLERANCE = np.array([0.15, 0.05])  # for the whole fleet

# A weight on violations that soared early would freeze the search. So it has a rising ceiling.
FIRST_CEILING, CEILING_RISE = 1.5, 300
STIFFNESS = 2  # times that weight warms a search in which every day is past its limit

UNDER_ON_DAYS = 0.5  # of the weight: a short day is too easily mended by a longer way
FLEET_RATE, DRIVER_RATE = 35, 100  # the most that a weight's logarithm could move in one cooling
DRIVER_RANGE = 3  # of the logarithm of a driver's own factor
STRICT_FROM, CLOSING_FROM = 0.6, 0.95  # phases
# Under time windows, routes merge far more readily than they split. So until some phase, an idle
# driver is paid to work: at first so many times the usual way out from the depot.
SUBSIDY, SUBSIDY_UNTIL = 2.0, 0.5
OMISSION, FORBIDDEN = 1e9, 1e30  # what leaving a request out weighs, and then any violation


class PenaltyManager:
    """A weight is one for the fleet, times a factor that grows while that driver is at fault.

    Factors alone would not do: drivers would shed them by swapping trips.
    """

    def __init__(self, solution: Solution, warmth: float, *, limits_first: bool) -> None:
        self.solution, self.days, self.warmth = solution, solution.s.days, warmth
        self.utmost = LIMITS_FIRST if limits_first else FAIRNESS_FIRST
        self.limits_are_hard = False
        # Fairness puts everybody to work anyway.
        self.subsidises = (
            solution.features.has_windows and warmth >= 1 and not solution.s.tallies.size
        )
        self.value = solution.typical_value
        self.pace = time_per_distance(solution.ticks) if solution.features.timed else 1.0
        self._rescale(float(solution.s.nearness[:, :4].mean() + solution.remoteness.mean() / 10))

    def fit_to_solution(self) -> None:
        """Take the typical leg from the solution in hand, in place of a guess."""
        days, no_route = self.days, self.solution.ticks.no_route
        days = days[days["violation"] < no_route / 2] if no_route else days
        days = days[days["distance"] < no_route] if no_route else days
        if legs := days["stops"].sum() + days["trips"].sum():
            self._rescale(days["distance"].sum() / legs / self._cost_per_length())

    def relax(self) -> None:
        """Return to the first weights."""
        self.fleet = FIRST_WEIGHT.copy()
        self.log_factors = np.zeros((3, len(self.days)))
        self._weigh()

    def stand_firm(self) -> None:
        """Raise the weights to where a solution that is nearly right does not drift away."""
        self.fleet = np.maximum(self.fleet, FIRM_WEIGHT)

    def insist(self) -> None:
        """Let nothing buy unfairness."""
        self.fleet[0] = self.utmost[0]
        self._weigh()

    def forbid_violations(self) -> None:
        """Let nothing but the need to serve a request buy a violation."""
        self.fleet[1] = self.utmost[1]
        self._weigh()

    def set_hard_limits(self, hard: bool) -> None:
        """With hard limits, a request that fits nowhere is left out."""
        self.limits_are_hard = hard
        self._weigh()

    def adapt(self, round_: Round) -> None:
        """Prepare the next round, from how the last one ended."""
        if round_.is_fresh:
            self.relax()
        days, phase = self.days, round_.phase
        if self.subsidises:
            way_out = self.solution.remoteness.mean() * self.cost_per_tick
            self.solution.subsidise(SUBSIDY * way_out * max(1 - phase / SUBSIDY_UNTIL, 0))
        ease = min(round_.effort / FULL_EFFORT, 1)
        hot = HOT * self.warmth * ease**0.4
        cold = min(COLD * ease**0.25, hot)
        self.solution.set(
            temperature=self._stiffness(phase) * self.leg_cost * hot ** (1 - phase) * cold**phase,
            string_length=min(
                max(days["stops"].sum() / max(days["trips"].sum(), 1), 1), LONGEST_STRING
            ),
            band_step=STEP * phase * self.value,
            violation_step=STEP * phase * self.excess,
        )
        faults = np.array([days["under"], days["over"], days["violation"]])
        amounts = np.array([faults[:2].sum() / self.value, faults[2].sum() / self.excess])
        change = self._fleet_change(amounts, round_) * (True, not self.limits_are_hard)
        self.fleet = np.clip(self.fleet * np.exp(change), LEAST_WEIGHT, self.utmost)
        if phase < CLOSING_FROM:
            self.fleet[1] = min(self.fleet[1], FIRST_CEILING * CEILING_RISE ** (phase**2))
        pull = (faults > 0) - self.log_factors / DRIVER_RANGE
        self.log_factors += min(DRIVER_RATE * round_.stride, 1) * pull
        self.log_factors -= self.log_factors.mean(axis=1, keepdims=True)
        self._weigh()

    def _num_working(self) -> int:
        return max(int(np.count_nonzero(self.days["stops"])), 1)

    def _stiffness(self, phase: float) -> float:
        """On a day past its limit a detour costs more, which would act like a lower temperature."""
        days = self.days
        if phase >= CLOSING_FROM or self.limits_are_hard:
            return 1.0
        share = np.count_nonzero(days["violation"]) / self._num_working()
        return float(1 + STIFFNESS * self.fleet[1] * share**2)

    def _fleet_change(self, amounts: Floats, round_: Round) -> Floats:
        """Steer towards a shrinking tolerance, then against any fault, then only upwards."""
        step = min(FLEET_RATE * round_.stride, 0.5)
        if round_.phase > CLOSING_FROM:
            return np.where(amounts > 0, max(step, 0.2), 0.0)
        first = FIRST_TOLERANCE * (len(self.days), self._num_working())
        tolerance = first * (LAST_TOLERANCE / first) ** round_.phase
        push = np.clip(amounts / tolerance - 1, 0.5 if round_.phase > STRICT_FROM else -1, 1)
        return step * np.where(amounts > 0, push, -0.35)

    def _cost_per_length(self) -> float:
        """Roughly what the kernel counts as a leg's distance, per tick of its length."""
        days = self.days
        if not self.solution.features.blends_costs:
            return 1.0
        by_length = np.where(days["has_leg_costs"], 1, days["distance_cost"])
        return float((by_length + days["driving_cost"] * self.pace).mean()) or 1.0

    def _rescale(self, leg: float) -> None:
        days = self.days
        # A typical leg's worth of a violation, and of cost.
        self.excess = leg * self.pace or 1.0
        rate = days["unit_cost"] * self._cost_per_length() + days["time_cost"] * self.pace
        self.cost_per_tick = float(rate.mean())
        self.leg_cost = leg * self.cost_per_tick or days["fixed_cost"].mean() / 10 or 1.0
        self.relax()

    def _weigh(self) -> None:
        under, over, violation = np.exp(self.log_factors) * self.leg_cost
        under *= UNDER_ON_DAYS if self.solution.problem.measures_days else 1
        self.days["under_weight"] = under * self.fleet[0] / self.value
        self.days["over_weight"] = over * self.fleet[0] / self.value
        self.days["violation_weight"] = violation * self.fleet[1] / self.excess
        omission = np.inf
        if self.limits_are_hard:
            omission = OMISSION * (self.leg_cost + self.days["fixed_cost"].max())
            self.days["violation_weight"] = FORBIDDEN * omission
        self.solution.set(omission_cost=omission)
