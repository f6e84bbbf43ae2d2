"""An iteration's changes are noted first, so that they can be scored, then kept or undone."""

from fair_assign_plugin.search.kernel.bands import outside_bands
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.pointers import copy_record
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.violations import penalised_excess, retime, violation


@inlined
def note(s: State, node: int) -> Record:
    """Remember a node, and return it for changing."""
    at = s.run.num_noted
    s.run.num_noted = at + 1
    s.noted[at] = node
    copy_record(s.old_nodes[at], s.nodes[node])
    for dimension in range(s.rooms.shape[1]):
        s.old_rooms[at, dimension] = s.rooms[node, dimension]
    return s.nodes[node]


@inlined
def touch(s: State, driver: int) -> Record:
    """Remember a day and its tallies, and return it for changing."""
    day, run = s.days[driver], s.run
    if not day.touched:
        at = run.num_touched
        run.num_touched = at + 1
        run.owed += day.score - day.cost
        s.touched[at] = driver
        copy_record(s.old_days[at], day)
        for view in range(s.tallies.shape[1]):
            copy_record(s.old_tallies[at, view], s.tallies[driver, view])
        day.touched = True
    day.stale = run.timed
    return day


@called
def assess(s: State, driver: int) -> None:
    """Work out a day's score."""
    day = s.days[driver]
    if day.stale:
        retime(s, driver)
    day.under, day.over = outside_bands(s, driver)
    day.violation = violation(s.run, day, day.time_warp, day.distance, day.trips)
    day.cost = day.unit_cost * day.distance + s.run.move_cost * day.moved
    day.cost += day.fixed_cost if day.stops else 0.0
    unfairness = day.under_weight * day.under + day.over_weight * day.over
    day.score = (
        day.cost
        + unfairness
        + day.violation_weight * penalised_excess(s.run, day.violation, day.spare)
    )


@inlined
def score_change(s: State) -> float:
    change = 0.0
    for at in range(s.run.num_touched):
        assess(s, s.touched[at])
        change += s.days[s.touched[at]].score - s.old_days[at].score
    return change


@inlined
def undo(s: State) -> None:
    run = s.run
    for at in range(run.num_noted - 1, -1, -1):
        copy_record(s.nodes[s.noted[at]], s.old_nodes[at])
        for dimension in range(s.rooms.shape[1]):
            s.rooms[s.noted[at], dimension] = s.old_rooms[at, dimension]
    for at in range(run.num_touched):
        driver = s.touched[at]
        copy_record(s.days[driver], s.old_days[at])
        s.days[driver].stale = run.timed
        for view in range(s.tallies.shape[1]):
            copy_record(s.tallies[driver, view], s.old_tallies[at, view])
    run.free_head = run.first_free_head
    _turn_page(run)


@called
def keep(s: State) -> None:
    """Make the changes final. `score_change` has assessed them."""
    run = s.run
    for at in range(run.num_touched):
        add_to_totals(run, s.old_days[at], -1)
        add_to_totals(run, s.days[s.touched[at]], 1)
        s.days[s.touched[at]].touched = False
        watch_if_penalised(s, s.touched[at])
    for at in range(run.num_noted):
        node = s.noted[at]
        if not s.is_unsaved[node]:
            s.is_unsaved[node] = True
            s.unsaved[run.num_unsaved] = node
            run.num_unsaved += 1
    run.first_free_head = run.free_head
    _turn_page(run)


@inlined
def save_if_best(s: State) -> None:
    """Of the plans within all bands, the best breaks the limits least, then costs least."""
    run = s.run
    if run.num_unfair or (run.violation, run.cost) >= (run.best_violation, run.best_cost):
        return
    run.best_violation, run.best_cost = run.violation, run.cost
    for at in range(run.num_unsaved):
        node = s.unsaved[at]
        s.saved_next[node], s.is_unsaved[node] = s.nodes[node].next, False
    run.num_unsaved = 0


@inlined
def add_to_totals(run: Record, day: Record, sign: int) -> None:
    run.cost += sign * day.cost
    run.violation += sign * day.violation
    run.num_unfair += sign * (day.under + day.over > 0)


@inlined
def has_penalty(day: Record) -> bool:
    return bool(day.under + day.over + day.violation > 0)


@inlined
def watch_if_penalised(s: State, driver: int) -> None:
    day = s.days[driver]
    if has_penalty(day) and not day.penalised:
        day.penalised = True
        s.penalised[s.run.num_penalised] = driver
        s.run.num_penalised += 1


@inlined
def _turn_page(run: Record) -> None:
    run.num_noted = run.num_touched = run.num_pooled = run.num_listed = 0
    run.added = run.owed = 0.0
