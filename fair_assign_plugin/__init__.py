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
    from fair_assign_plugin.evaluation.output import write
    from fair_assign_plugin.fairness.checker import check
    from fair_assign_plugin.fairness.exact import exists
    from fair_assign_plugin.model.certificate import Certificate
    from fair_assign_plugin.model.pay import PayCurve
    from fair_assign_plugin.model.plan import Assignment, Plan
    from fair_assign_plugin.model.problem import Problem
    from fair_assign_plugin.model.routing import Router, RoutingTask
    from fair_assign_plugin.pipeline.auditing import audit
    from fair_assign_plugin.pipeline.reading import read
    from fair_assign_plugin.pipeline.repairing import repair
    from fair_assign_plugin.pipeline.routing import route
    from fair_assign_plugin.pipeline.solving import assign, solve

__version__ = "0.1.0"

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
    "read",
    "repair",
    "route",
    "solve",
    "write",
]

# Each name is imported on first use, so that the command line starts at once.
_HOMES = {
    "Assignment": "model.plan",
    "Certificate": "model.certificate",
    "InputError": "errors",
    "PayCurve": "model.pay",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "Router": "model.routing",
    "RoutingTask": "model.routing",
    "assign": "pipeline.solving",
    "audit": "pipeline.auditing",
    "check": "fairness.checker",
    "compare": "evaluation.comparison",
    "exists": "fairness.exact",
    "from_arrays": "adapters.arrays",
    "read": "pipeline.reading",
    "repair": "pipeline.repairing",
    "route": "pipeline.routing",
    "solve": "pipeline.solving",
    "write": "evaluation.output",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
