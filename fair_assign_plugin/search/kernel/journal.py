"""An iteration's changes are noted first, so that they can be scored, then kept or undone."""

from fair_assign_plugin.search.kernel.bands import outside_bands
from fair_assign_plugin.search.kernel.day_measures import tally_day
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.pointers import copy_record
from fair_assign_plugin.search.kernel.segments import outdate
from fair_assign_plugin.search.kernel.state import ALONE, Record, State
from fair_assign_plugin.search.kernel.timetable import NO_REQUEST, drive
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
        run.owed += day.score - day.cost + day.time_cost * day.hours
        s.touched[at] = driver
        copy_record(s.old_days[at], day)
        for view in range(s.tallies.shape[1]):
            copy_record(s.old_tallies[at, view], s.tallies[driver, view])
        day.touched = True
    day.stale = run.timed
    return day


@called
def assess_cost(s: State, driver: int) -> None:
    """Work out a day's cost and violation."""
    day, run = s.days[driver], s.run
    if day.stale:
        retime(s, driver)
    day.hours = day.duration
    if s.rich and run.has_timetable and (run.counts_hours or day.time_cost):
        day.hours = drive(s, driver, NO_REQUEST, True)[1]
    day.violation = violation(s, day, day.time_warp, day.distance, day.trips, day.stops)
    day.cost = day.unit_cost * day.distance + day.time_cost * day.hours + run.move_cost * day.moved
    day.cost += day.fixed_cost if day.stops else 0.0
    if s.rich:
        day.cost += day.service_cost * day.serving


@called
def assess_fairness(s: State, driver: int) -> None:
    """Complete the score of a day whose cost is assessed."""
    day = s.days[driver]
    if s.measures_days:
        tally_day(s, driver)
    day.under, day.over = outside_bands(s, driver)
    day.score = score_before_fairness(s.run, day)
    day.score += day.under_weight * day.under + day.over_weight * day.over


@inlined
def score_before_fairness(run: Record, day: Record) -> float:
    return float(day.cost + day.violation_weight * penalised_excess(run, day.violation, day.spare))


@inlined
def omission_change(run: Record) -> float:
    more = run.omitted - run.kept_omitted
    return float(run.omission_cost * more) if more else 0.0


@inlined
def is_within(s: State, slack: float) -> bool:
    """Whether the changes raise the score by at most `slack`. If so, all days are assessed."""
    change = omission_change(s.run)
    for at in range(s.run.num_touched):
        assess_cost(s, s.touched[at])
        day, old = s.days[s.touched[at]], s.old_days[at]
        before = score_before_fairness(s.run, old) if _is_reordered(s, at) else old.score
        change += score_before_fairness(s.run, day) - before
    for at in range(s.run.num_touched):
        if change > slack:
            return False
        assess_fairness(s, s.touched[at])
        day = s.days[s.touched[at]]
        if not _is_reordered(s, at):
            change += day.under_weight * day.under + day.over_weight * day.over
    return not change > slack


@inlined
def _is_reordered(s: State, at: int) -> bool:
    """A new order of the same stops is judged by cost alone, so that padding never pays."""
    if s.measures_days:
        return bool(s.days[s.touched[at]].fingerprint == s.old_days[at].fingerprint)
    return False


@inlined
def undo(s: State) -> None:
    run = s.run
    for at in range(run.num_noted - 1, -1, -1):
        node, old = s.nodes[s.noted[at]], s.old_nodes[at]
        if run.timed and (node.next != old.next or node.driver != old.driver):
            s.is_current[s.noted[at], ALONE] = False
        copy_record(node, old)
        for dimension in range(s.rooms.shape[1]):
            s.rooms[s.noted[at], dimension] = s.old_rooms[at, dimension]
    if run.timed:
        _outdate_restored_legs(s)
    for at in range(run.num_touched):
        driver = s.touched[at]
        copy_record(s.days[driver], s.old_days[at])
        for view in range(s.tallies.shape[1]):
            copy_record(s.tallies[driver, view], s.old_tallies[at, view])
    run.free_head, run.omitted = run.first_free_head, run.kept_omitted
    _start_afresh(run)


@called
def keep(s: State) -> None:
    """Make the changes final. `is_within` has assessed them."""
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
    run.first_free_head, run.kept_omitted = run.free_head, run.omitted
    _start_afresh(run)


@inlined
def save_if_best(s: State) -> None:
    """Of the solutions within all bands, the best breaks least, omits least, then costs least."""
    run = s.run
    best = (run.best_violation, run.best_omitted, run.best_cost)
    if run.num_unfair or (run.violation, run.omitted, run.cost) >= best:
        return
    run.best_violation, run.best_omitted, run.best_cost = run.violation, run.omitted, run.cost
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
def _outdate_restored_legs(s: State) -> None:
    """`undo` flags each node whose leg or day it changed, in the place of its own segment."""
    for at in range(s.run.num_noted):
        node = s.noted[at]
        if not s.is_current[node, ALONE]:
            s.is_current[node, ALONE] = True
            if s.nodes[node].driver < len(s.days):
                outdate(s, node, s.nodes[node].next)


@inlined
def _start_afresh(run: Record) -> None:
    run.num_noted = run.num_touched = run.num_pooled = run.num_listed = 0
    run.added = run.owed = 0.0
