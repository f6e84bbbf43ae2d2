"""Where an iteration works: drivers with a penalty are picked more often than others."""

from fair_assign_plugin.search.kernel.edits import is_left_out
from fair_assign_plugin.search.kernel.geometry import end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.journal import has_penalty
from fair_assign_plugin.search.kernel.random_numbers import below, uniform
from fair_assign_plugin.search.kernel.state import State

FOCUS = 0.25  # the share of iterations that start from a driver with a penalty, if there is one
DRAWS = 30  # to find a request that is left out


@called
def pick_driver(s: State, focus: float) -> int:
    """With probability `focus` a driver with a penalty, if there is one. Otherwise any."""
    run = s.run
    if uniform(run) < focus:
        while run.num_penalised:
            at = below(run, run.num_penalised)
            day = s.days[s.penalised[at]]
            if has_penalty(day) or day.touched:
                return int(s.penalised[at])
            day.penalised = False
            run.num_penalised -= 1
            s.penalised[at] = s.penalised[run.num_penalised]
    return int(s.drivers[below(run, run.num_drivers)])


@inlined
def pick_trip(s: State, driver: int) -> int:
    """The head of any trip of a driver who has one."""
    head: int = s.nodes[end_of(s, driver)].following
    for _ in range(below(s.run, s.days[driver].trips)):
        head = s.nodes[head].following
    return head


@inlined
def pick_stop(s: State, head: int) -> int:
    stop: int = s.nodes[head].next
    for _ in range(below(s.run, s.nodes[head].size)):
        stop = s.nodes[stop].next
    return stop


@inlined
def pick_seed(s: State) -> int:
    """The stop around which to change the solution."""
    run = s.run
    if run.omitted and uniform(run) < FOCUS:
        for _ in range(DRAWS):
            seed = int(s.seeds[below(run, run.num_seeds)])
            if is_left_out(s, seed):
                return seed
    if run.num_penalised and uniform(run) < FOCUS:
        driver = pick_driver(s, 1.0)
        if s.days[driver].stops:
            return pick_stop(s, pick_trip(s, driver))
        shortlist(s, driver)
    return int(s.seeds[below(run, run.num_seeds)])


@inlined
def shortlist(s: State, driver: int) -> None:
    for at in range(s.run.num_listed):
        if s.listed[at] == driver:
            return
    s.listed[s.run.num_listed] = driver
    s.run.num_listed += 1
