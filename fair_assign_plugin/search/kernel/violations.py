"""How far a day is from valid: time warp, overtime, excess distance or stops, and reloads."""

from fair_assign_plugin.search.kernel.geometry import end_of
from fair_assign_plugin.search.kernel.jit import called, inlined
from fair_assign_plugin.search.kernel.segments import excess_time, whole_day
from fair_assign_plugin.search.kernel.state import Record, State
from fair_assign_plugin.search.kernel.timetable import NO_REQUEST, drive


@inlined
def violation(s: State, day: Record, warp: float, length: float, trips: int, stops: int) -> float:
    excess = warp + max(length - day.max_distance, 0.0) + max(trips - 1, 0) * s.run.trip_violation
    if s.rich:
        excess += max(stops - day.max_stops, 0.0) * s.run.stop_violation
    return float(excess)


@inlined
def penalised_excess(run: Record, excess: float, spare: float) -> float:
    """What a violation weighs. Load that needs a forbidden reload counts, so that it dwindles."""
    return stepped(excess + max(-spare, 0.0) * run.load_violation, run.violation_step)


@inlined
def stepped(excess: float, step: float) -> float:
    """What an excess weighs: nothing if there is none, and never less than `step`."""
    return excess + step if excess > 0 else 0.0


@called
def retime(s: State, driver: int) -> None:
    """Bring a day's duration and time warp up to date."""
    day = s.days[driver]
    day.stale, day.time_warp, day.duration = False, 0.0, 0.0
    if s.nodes[end_of(s, driver)].next == end_of(s, driver):
        return
    whole = whole_day(s, day)
    day.duration, day.time_warp = whole[0], excess_time(day, whole)
    if s.rich and s.run.has_timetable:
        day.time_warp = drive(s, driver, NO_REQUEST, False)[0]
