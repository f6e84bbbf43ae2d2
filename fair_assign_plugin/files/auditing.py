"""`audit` for a plan in any form, a file among them."""

from fair_assign_plugin.adapters.plan_files.plan_sources import PlanSource, record_of
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.pipeline.auditing import audit_record


def audit(problem: Problem, plan: PlanSource, *, fairness: str = "feq1") -> Audit:
    """Say whether a plan is valid, and under which notions it is fair.

    Where the instance names no fleet and `read` was given none, the drivers are the plan's.

    Parameters
    ----------
    plan
        A `Plan`; the path of a `.sol` or `.json` file; or for each driver a list of trips, or one
        trip, of request positions.
    fairness
        The notion that the plan must meet to pass: "feq1", "fef1", "eq1", "ef1" or "none".
    """
    return audit_record(problem, record_of(plan), fairness=fairness)
