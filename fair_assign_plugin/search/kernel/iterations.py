"""What Python calls: lay out given trips, and run one round of simulated annealing."""

import math

from fair_assign_plugin.search.kernel.edits import fits, insert, open_trip, to_pool
from fair_assign_plugin.search.kernel.exchanges import hand_over, swap_tails
from fair_assign_plugin.search.kernel.geometry import end_of, is_at_hand
from fair_assign_plugin.search.kernel.jit import entry, inlined
from fair_assign_plugin.search.kernel.journal import (
    add_to_totals,
    assess_cost,
    assess_fairness,
    is_within,
    keep,
    save_if_best,
    undo,
    watch_if_penalised,
)
from fair_assign_plugin.search.kernel.pointers import by_reference
from fair_assign_plugin.search.kernel.polishing import polish
from fair_assign_plugin.search.kernel.random_numbers import uniform
from fair_assign_plugin.search.kernel.recreate import recreate
from fair_assign_plugin.search.kernel.ruin import remove_misfits, remove_partners, remove_strings
from fair_assign_plugin.search.kernel.selection import pick_driver, pick_seed, shortlist
from fair_assign_plugin.search.kernel.state import State, Table

MOST_LISTED = 6  # of the drivers whose trips were cut into
SWAP_TAILS, HAND_OVER = 0.5, 0.015  # chances; otherwise strings are removed
ALSO_RUIN = 0.6  # the chance that strings are removed after one of those moves too
OUTSIDER = 0.3  # the chance that some other driver is shortlisted


@entry
def lay_out(state: State, stops: Table) -> None:
    """Append stops, each a row of stop, driver and whether it opens a trip."""
    s = by_reference(state)
    for row in range(len(stops)):
        stop, driver, opens = stops[row, 0], stops[row, 1], stops[row, 2]
        last = s.nodes[end_of(s, driver)].prev
        if opens or not fits(s, s.nodes[last].trip, stop):
            last = open_trip(s, last)
        insert(s, stop, last)
        keep(s)


@entry
def anneal(state: State, newcomers: Table, iterations: int) -> None:
    """Place the newcomers, then iterate at one temperature, with fixed bands and weights.

    The best solution of a call with no newcomers is left in `saved_next` and the `best` fields.
    """
    s = by_reference(state)
    run = s.run
    _take_stock(s)
    for step in range(-len(newcomers), iterations):
        placing = step < 0
        slack = math.inf if placing else -run.temperature * math.log(1 - uniform(run))
        if placing:
            to_pool(s, newcomers[step])
        elif not _disturb(s, slack):
            continue
        if recreate(s, slack, placing) and _is_accepted(s, slack):
            keep(s)
            save_if_best(s)
        else:
            undo(s)


@inlined
def _is_accepted(s: State, slack: float) -> bool:
    """Under a day profit, what passes is polished and must pass again."""
    while is_within(s, slack):
        changed = False
        if s.measures_days and s.tallies.shape[1]:
            for at in range(s.run.num_touched):
                changed |= polish(s, s.touched[at])
        if not changed:
            return True
    return False


@inlined
def _take_stock(s: State) -> None:
    run = s.run
    if s.measures_days and run.unpolished:
        run.unpolished = False
        for at in range(run.num_drivers):
            while polish(s, s.drivers[at]):
                keep(s)
            keep(s)
    run.cost = run.violation = 0.0
    run.num_unfair = run.num_penalised = 0
    for at in range(run.num_drivers):
        driver = s.drivers[at]
        s.days[driver].penalised, s.days[driver].priced = False, -1
        assess_cost(s, driver)
        assess_fairness(s, driver)
        add_to_totals(run, s.days[driver], 1)
        watch_if_penalised(s, driver)
    run.best_violation = run.best_omitted = run.best_cost = math.inf
    save_if_best(s)


@inlined
def _disturb(s: State, slack: float) -> bool:
    """Make one random move, and shortlist drivers for what it pools. False if none was made."""
    run = s.run
    run.iteration = run.iteration % 2**31 + 1
    run.num_listed = 0
    seed, move = pick_seed(s), uniform(run)
    if move < SWAP_TAILS + HAND_OVER and is_at_hand(s, seed):
        if not (swap_tails(s, seed, slack) if move < SWAP_TAILS else hand_over(s, seed)):
            return False
        if s.rich and run.has_cargo:
            remove_misfits(s)
    if not run.num_touched or run.num_pooled or uniform(run) < ALSO_RUIN:
        remove_strings(s, seed)
        if s.rich and run.has_cargo:
            remove_partners(s)
    for at in range(min(run.num_touched, MOST_LISTED)):
        shortlist(s, s.touched[at])
    if uniform(run) < OUTSIDER:
        shortlist(s, pick_driver(s, 0.5))
    return True
