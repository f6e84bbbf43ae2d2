"""The plan that is published beside an instance."""

from dataclasses import replace

from fair_assign_plugin.adapters.vrplib.sol_files import read_solution
from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.goal import Goal
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Plan, Run
from fair_assign_plugin.pipeline.judging import judged
from fair_assign_plugin.pipeline.placement import Placement


def published_plan(problem: Problem) -> Plan | None:
    """The `.sol` beside the instance as a plan of this problem, if it is valid under its rules.

    It is re-priced. Where equal vehicles may reload, routes beyond the fleet are further trips.
    """
    source = problem.instance.source if problem.instance else None
    if source is None or not source.with_suffix(".sol").is_file():
        return None
    try:
        placed = Placement(problem, read_solution(source.with_suffix(".sol")))
    except InputError:
        return None
    plan = judged(problem, Goal("none"), placed.trips, placed.off_duty)
    plan = replace(plan, run=Run(method="published"))
    return plan if plan.valid and not placed.unknown else None
