"""Making somebody else's plan fair, with few changes."""

from dataclasses import replace

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify
from fair_assign_plugin.model.progress import Listener
from fair_assign_plugin.model.results.plan import Plan
from fair_assign_plugin.model.results.repair import Repair
from fair_assign_plugin.model.routing_task import Router
from fair_assign_plugin.pipeline.routing import choose_router
from fair_assign_plugin.pipeline.settings import planned_run, require_method, start_clock
from fair_assign_plugin.pipeline.solving import both_stages, get_ready


def repair(
    plan: Plan,
    *,
    fairness: str = "feq1",
    router: str | Router = "ortools",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    progress: Listener | None = None,
) -> Repair:
    """Make a plan valid and fair, adding little cost and moving few requests.

    A valid plan that is already fair keeps its trips. The options are those of `solve`.
    """
    if not isinstance(plan, Plan):
        raise InputError("repair takes a Plan; for a file or for trips, pass audit(...).plan")
    problem = plan.problem
    require_method(problem, fairness, "search")
    run = planned_run(problem, "search", time_limit, iterations, seed, threads)
    chosen = choose_router(router)
    original = replace(
        plan, fairness=fairness, certificate=certify(problem, plan.bundles, fairness)
    )
    if original.valid and (original.certificate.fair or fairness == "none"):
        return Repair(original=original, plan=original)
    get_ready(problem, fairness, "search", progress)
    repaired = both_stages(problem, fairness, chosen, run, start_clock(run, progress), plan.trips)
    return Repair(original=original, plan=replace(repaired, day=plan.day))
