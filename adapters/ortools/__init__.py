"""OR-Tools: the default router, a peer, and fair assignments in your own `RoutingModel`."""

from fair_assign_plugin.adapters.ortools.own_model import pin, read_plan, warm_start

__all__ = ["pin", "read_plan", "warm_start"]
