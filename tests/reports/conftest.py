"""Fixtures for the tests of pages."""

import pytest

from fair_assign_plugin.reports.plan_views import PlanView


@pytest.fixture
def no_charts(monkeypatch):
    """Pages without their bars and matrix, which take most of the time to draw."""
    for chart in ("bars", "matrix"):
        monkeypatch.setattr(PlanView, chart, lambda *given: "")
