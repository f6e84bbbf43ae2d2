"""Audits, repairs and exact decisions as JSON."""

from fair_assign_plugin.adapters.json_text import json_text
from fair_assign_plugin.adapters.plan_files import plan_json
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.numbers import plain
from fair_assign_plugin.model.results.audit_result import Audit
from fair_assign_plugin.model.results.plan import Assignment
from fair_assign_plugin.model.results.recorded_settings import problem_settings
from fair_assign_plugin.model.results.repair_result import Repair

MAX_PAIRS = 10_000


def audit_json(audit: Audit, *, explain: int | None = None) -> str:
    """The verdict, the worst pairs under the notion asked, and perhaps one driver's account."""
    plan, problem = audit.plan, audit.plan.problem
    fields = {
        "format": plan_json.format_of(plan),
        "kind": "audit",
        "instance": problem.name,
        "fairness": plan.fairness,
        "passed": audit.passed,
        "valid": audit.valid,
        "fair": plan.certificate.fair,
        "gap": plain(plan.certificate.gap),
        "tolerance": plain(plan.tolerance),
        "verdict": str(audit),
        "cost": plan.cost,
        "claimed_cost": audit.claimed_cost,
        "notions": {
            notion: {
                "fair": verdict.fair,
                "gap": plain(verdict.gap),
                "num_unfair_pairs": verdict.num_unfair_pairs,
            }
            for notion, verdict in audit.certificates.items()
        },
        "violations": plan_json.violation_fields(problem, audit.violations),
        "unfair_pairs": plan_json.pair_fields(
            problem, plan.certificate.unfair_pairs(limit=MAX_PAIRS)
        ),
        "drivers": plan_json.driver_fields(plan),
        **plan_json.omission_fields(plan),
        "notes": list(dict.fromkeys((*audit.notes, *plan.notes))),
        "settings": problem_settings(problem),
    }
    if explain is not None:
        fields["explanation"] = audit.explain(explain).split("\n")
    return json_text(fields)


def repair_json(repair: Repair) -> str:
    """The plan file of the repaired plan, with what changed."""
    problem = repair.plan.problem
    driver_id: dict[int | None, object] = dict(enumerate(problem.driver_ids))
    driver_id[None] = None
    moves = [
        {
            "request": problem.request_ids[move.request],
            "from": driver_id[move.source],
            "to": driver_id[move.target],
        }
        for move in repair.moves
    ]
    changes = {"original_cost": repair.original.cost, "added_cost": plain(repair.added_cost)}
    return json_text({**plan_json.plan_fields(repair.plan), **changes, "moves": moves})


def decision_json(problem: Problem, notion: str, answer: str, found: Assignment | None) -> str:
    """The answer to whether an assignment exists, with the one that was found."""
    drivers = None
    if found:
        drivers = [
            {
                "id": name,
                "profit": plain(profit),
                "requests": [problem.request_ids[r] for r in bundle],
            }
            for name, profit, bundle in zip(
                problem.driver_ids, found.profits, found.bundles, strict=True
            )
        ]
    return json_text(
        {
            "format": 1,
            "kind": "decision",
            "instance": problem.name,
            "notion": notion,
            "answer": answer,
            "drivers": drivers,
            "unassigned": plan_json.reason_fields(problem, problem.unservable),
        }
    )
