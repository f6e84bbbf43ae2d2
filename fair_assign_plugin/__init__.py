"""Certified-fair assignment of requests to drivers, for existing routing stacks.

>>> import fair_assign_plugin as fa
>>> plan = fa.solve(fa.read("sample"), method="paper")
>>> plan.certificate.fair
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fair_assign_plugin.adapters.arrays import from_arrays
    from fair_assign_plugin.errors import InputError
    from fair_assign_plugin.evaluation.comparison import compare
    from fair_assign_plugin.fairness.checker import check
    from fair_assign_plugin.fairness.existence import exists
    from fair_assign_plugin.files.auditing import audit
    from fair_assign_plugin.files.reading import read
    from fair_assign_plugin.files.writing import to_dict, write
    from fair_assign_plugin.model.given.pay import PayCurve
    from fair_assign_plugin.model.given.problem import Problem
    from fair_assign_plugin.model.results.certificate import Certificate
    from fair_assign_plugin.model.results.plan import Assignment, Plan
    from fair_assign_plugin.model.routing_task import Router, RoutingTask
    from fair_assign_plugin.pipeline.price_curve import price_curve
    from fair_assign_plugin.pipeline.repairing import repair
    from fair_assign_plugin.pipeline.routing import route
    from fair_assign_plugin.pipeline.solving import assign, solve

__version__ = "0.2.0"

__all__ = [
    "Assignment",
    "Certificate",
    "InputError",
    "PayCurve",
    "Plan",
    "Problem",
    "Router",
    "RoutingTask",
    "assign",
    "audit",
    "check",
    "compare",
    "exists",
    "from_arrays",
    "price_curve",
    "read",
    "repair",
    "route",
    "solve",
    "to_dict",
    "write",
]

# Each name is imported on first use, so that the command line starts at once.
_HOMES = {
    "Assignment": "model.results.plan",
    "Certificate": "model.results.certificate",
    "InputError": "errors",
    "PayCurve": "model.given.pay",
    "Plan": "model.results.plan",
    "Problem": "model.given.problem",
    "Router": "model.routing_task",
    "RoutingTask": "model.routing_task",
    "assign": "pipeline.solving",
    "audit": "files.auditing",
    "check": "fairness.checker",
    "compare": "evaluation.comparison",
    "exists": "fairness.existence",
    "from_arrays": "adapters.arrays",
    "price_curve": "pipeline.price_curve",
    "read": "files.reading",
    "repair": "pipeline.repairing",
    "route": "pipeline.routing",
    "solve": "pipeline.solving",
    "to_dict": "files.writing",
    "write": "files.writing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
