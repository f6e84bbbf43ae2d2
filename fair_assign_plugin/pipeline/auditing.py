"""Re-prices, validates and judges a plan from anywhere, trusting nothing written in it."""

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.fairness.checker import certify, check
from fair_assign_plugin.model.arguments import require_problem
from fair_assign_plugin.model.given.ledger import new_key
from fair_assign_plugin.model.given.plan_record import PlanRecord
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.audit import Audit
from fair_assign_plugin.model.results.certificate import NOTIONS, require_notion
from fair_assign_plugin.model.results.plan import Plan, bundles_of
from fair_assign_plugin.pipeline import stated_figures
from fair_assign_plugin.pipeline.placement import Placement
from fair_assign_plugin.pipeline.plan_fleet import with_fleet_of


def audit_record(problem: Problem, record: PlanRecord, *, fairness: str) -> Audit:
    """Say whether a recorded plan is valid, and under which notions it is fair."""
    require_problem(problem)
    problem = _for_record(problem, record)
    require_notion(problem, fairness, (*NOTIONS, "none"))
    if record.day in problem.ledger.entries:
        raise InputError(
            f"the carry-over already holds the day of {record.name}; carry only earlier days"
        )
    placed = Placement(problem, record)
    bundles = bundles_of(placed.trips)
    priced = Plan(
        problem=problem,
        trips=placed.trips,
        fairness=fairness,
        certificate=certify(problem, bundles, fairness),
        day=record.day or new_key(),
    )
    notions = ("feq1", "eq1") if problem.weighted else NOTIONS
    # A plan with unknown stops has no true cost to hold its claim against.
    false_cost, cost_notes = (
        ([], []) if placed.unknown else stated_figures.judge_cost(priced, record)
    )
    return Audit(
        plan=priced,
        certificates={notion: check(problem, bundles, fairness=notion) for notion in notions},
        violations=(*placed.unknown, *false_cost, *priced.violations),
        claimed_cost=record.cost,
        notes=(*placed.notes, *cost_notes, *stated_figures.differences(priced, record)),
    )


def _for_record(problem: Problem, record: PlanRecord) -> Problem:
    instance = problem.require_instance()
    fitted = with_fleet_of(instance, record)
    if fitted.drivers == instance.drivers:
        return problem
    try:
        return problem.replace(instance=fitted)
    except InputError:
        # Shares, pay or values were given by driver, and that names the fleet.
        return problem
