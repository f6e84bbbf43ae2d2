"""Algorithm 2 of the paper, Feasible-Envy-Graph: feasible, complete and FEF1."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.given.profits import CallableProfits, additive_values
from fair_assign_plugin.model.numbers import Ints

# Given a request, the unenvied drivers who can serve it, and all bundles: one of those drivers.
Choose: TypeAlias = Callable[[int, Ints, Sequence[Sequence[int]]], int]


def feasible_envy_graph(
    problem: Problem, order: Iterable[int] | None = None, choose: Choose | None = None
) -> list[list[int]]:
    """Give each request to a driver whom no rival for it envies, and pass bundles round cycles.

    The paper leaves two choices open. By default requests go in order of position, returned ones
    joining the back of the queue, and each goes to the first unenvied driver.
    """
    remaining = deque(np.flatnonzero(problem.servable).tolist() if order is None else order)
    graph = _FeasibleEnvyGraph(problem)
    while remaining:
        request = remaining.popleft()
        unenvied = graph.unenvied_in_projection(request)  # Modifications 1 and 2
        driver = choose(request, unenvied, graph.bundles) if choose else int(unenvied[0])
        graph.give(driver, request)
        for swapper in graph.eliminate_cycles(driver):  # Modification 3
            remaining.extend(graph.return_non_feasible(swapper))
    return graph.bundles


class _FeasibleEnvyGraph:
    """`worth[i, k]` is the paper's p_i(F_ik), and `envies[i, k]` the edge from i to k."""

    def __init__(self, problem: Problem) -> None:
        self.feasible, self.profits = problem.feasible, problem.profits
        size = problem.num_drivers
        self.values = additive_values(self.profits)
        self.bundles: list[list[int]] = [[] for _ in range(size)]
        self.worth: NDArray[Any] = np.zeros((size, size), dtype=np.int64 if self.values else object)
        self.envies = np.zeros((size, size), dtype=bool)

    def unenvied_in_projection(self, request: int) -> Ints:
        """The drivers feasible for a request whom no other such driver envies."""
        rivals = self.feasible.column(request)
        return np.flatnonzero(rivals & ~self.envies[rivals].any(axis=0))

    def give(self, driver: int, request: int) -> None:
        self.bundles[driver].append(request)
        self._revalue(driver, [request], sign=1)

    def return_non_feasible(self, driver: int) -> list[int]:
        bundle = np.array(self.bundles[driver], dtype=np.int64)
        kept = self.feasible[driver][bundle]
        returned: list[int] = bundle[~kept].tolist()
        if returned:
            self.bundles[driver] = bundle[kept].tolist()
            self._revalue(driver, returned, sign=-1)
            if isinstance(self.profits, CallableProfits):
                # Each viewer's envy ended without the last request, and must still do so.
                for viewer in range(len(self.bundles)):
                    sees = self.feasible[viewer][bundle]
                    now, before = bundle[sees & kept][:-1], bundle[sees][:-1]
                    self.profits.require_monotone(viewer, now.tolist(), before.tolist())
        return returned

    def eliminate_cycles(self, receiver: int) -> list[int]:
        """Make the graph acyclic again. Returns the drivers who swapped bundles.

        New edges only ever lead to a driver whose bundle changed, so every cycle has one.
        """
        suspects, swappers = {receiver}, set()
        while suspects:
            if cycle := self._cycle_through(suspect := min(suspects)):
                self._rotate(cycle)
                suspects.update(cycle)
                swappers.update(cycle)
            else:
                suspects.remove(suspect)
        return sorted(swappers)

    def _cycle_through(self, driver: int) -> list[int]:
        """A shortest cycle, each driver envying the next; empty if there is none."""
        enviers = self.envies[:, driver]
        if not enviers.any():
            return []
        layers = [self.envies[driver]]
        unseen = ~layers[0]
        while not (layers[-1] & enviers).any():
            layers.append(self.envies[layers[-1]].any(axis=0) & unseen)
            if not layers[-1].any():
                return []
            unseen &= ~layers[-1]
        backwards = [driver]
        for layer in reversed(layers):
            backwards.append(int(np.argmax(layer & self.envies[:, backwards[-1]])))
        return backwards[::-1]

    def _rotate(self, cycle: list[int]) -> None:
        envied = [*cycle[1:], cycle[0]]
        for driver, bundle in zip(cycle, [self.bundles[k] for k in envied], strict=True):
            self.bundles[driver] = bundle
        self.worth[:, cycle] = self.worth[:, envied]
        for driver in cycle:
            self._redraw_edges(driver)

    def _revalue(self, holder: int, changed: list[int], sign: int) -> None:
        """Update what everyone makes of a bundle that gained (+1) or lost (−1) these requests."""
        can_serve = self.feasible.distinct[:, changed][self.feasible.row_of]
        if self.values is not None:
            values = self.values.distinct[:, changed][self.values.row_of]
            self.worth[:, holder] += sign * (values * can_serve).sum(axis=1)
        else:
            for viewer in np.flatnonzero(can_serve.any(axis=1)).tolist():
                feasible = self.feasible[viewer]
                now = {request for request in self.bundles[holder] if feasible[request]}
                worth = self.profits(viewer, now)
                wrong_way = sign * (worth - self.worth[viewer, holder]) < 0
                if wrong_way and isinstance(self.profits, CallableProfits):
                    before = now ^ {request for request in changed if feasible[request]}
                    self.profits.require_monotone(viewer, now & before, now | before)
                self.worth[viewer, holder] = worth
        self._redraw_edges(holder)

    def _redraw_edges(self, driver: int) -> None:
        self.envies[:, driver] = self.worth.diagonal() < self.worth[:, driver]
        self.envies[driver] = self.worth[driver, driver] < self.worth[driver]
