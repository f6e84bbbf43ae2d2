"""`audit` for a plan in any form, a file among them."""

from fair_assign_plugin.files.plan_sources import PlanSource, record_of
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import Number
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.pipeline.record_audit import audit_record


def audit(
    problem: Problem,
    plan: PlanSource,
    *,
    fairness: str | None = None,
    tolerance: Number | str | None = None,
    keep_limits: bool | None = None,
) -> Audit:
    """Say whether a plan is valid, and under which notions it is fair.

    Where the instance names no fleet and `read` was given none, the drivers are the plan's.
    Idle drivers are off duty if the plan lists them so, or the problem has the drivers "needed".

    Parameters
    ----------
    plan
        A `Plan`; the path of a plan file; or for each driver a list of trips, or one trip, of
        stop positions.
    fairness
        The notion that the plan must meet to pass: "feq1", "strict", "fef1", "eq1", "ef1" or
        "none". The default is that of `solve`.
    tolerance
        The gap that still passes.
    keep_limits
        If true, a request that is not served counts as left out, not as missing. If false, none
        does. By default those do that the plan lists as left out, or for VROOM input all.
    """
    return audit_record(
        problem, record_of(plan), fairness=fairness, tolerance=tolerance, keep_limits=keep_limits
    )
