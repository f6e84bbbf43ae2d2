"""Cuts a budget into coolings, and those into rounds. Only a time limit brings in the clock."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fair_assign_plugin.model.budget import Budget

COOLING = 20  # × requests², in iterations: a small problem gains more from starting again
SHORTEST_COOLING = 2000
SHORTEST_ROUND, LONGEST_ROUND = 20, 5000  # iterations, the longer per thread
LEAST_ROUNDS = 400  # in a budget, for the weights to adapt in
ROUND_SECONDS = (0.001, 0.05)  # the longer bounds the wait for Ctrl-C
_USUAL_SPEED = 100_000  # iterations a second, until it is known


class Round(NamedTuple):
    """Iterations at one temperature, with fixed bands and weights."""

    iterations: int  # in this round
    spent: float  # of the budget
    phase: float  # of this cooling, from 0 to 1
    stride: float  # the phase gained since the last round
    is_fresh: bool  # whether a cooling begins
    effort: float  # iterations per request that the whole budget should give


def rounds(budget: Budget, requests: int, threads: int) -> Iterator[Round]:
    """Run each round before asking for the next. The last cooling ends with the budget."""
    cooling = max(COOLING * requests**2, SHORTEST_COOLING)
    # Threads get longer rounds each, since they wait for one another in between.
    longest = min(max(10 * requests, 50) * threads, LONGEST_ROUND) * threads
    longest = int(min(longest, max(budget.iterations / LEAST_ROUNDS, SHORTEST_ROUND)))
    is_timed = budget.seconds < math.inf
    seconds = min(max(threads * budget.seconds / LEAST_ROUNDS, ROUND_SECONDS[0]), ROUND_SECONDS[1])
    length = SHORTEST_ROUND if is_timed else longest
    done, done_before, spent_before, phase = 0, 0, 0.0, 1.0
    while (spent := budget.spent(done)) < 1:
        if is_fresh := phase >= 1:
            done_before, spent_before, phase = done, spent, 0.0
        earlier = phase
        phase = max((done - done_before) / cooling, (spent - spent_before) / (1 - spent_before))
        expected = min(budget.iterations, _USUAL_SPEED * budget.seconds)
        effort = (done + 1000) / (spent + 1000 / expected) / requests
        iterations, began = int(min(length, budget.iterations - done)), budget.elapsed
        yield Round(iterations, spent, min(phase, 1), phase - earlier, is_fresh, effort)
        done += iterations
        if is_timed:
            stretch = seconds / max(budget.elapsed - began, seconds / 2)
            length = min(max(round(length * stretch), SHORTEST_ROUND), longest)
