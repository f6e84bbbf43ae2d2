"""The public functions name an argument of the wrong kind, and take their options by keyword."""

import inspect

import pytest

import fair_assign_plugin as fa
from fair_assign_plugin.adapters import ortools

PROBLEM = fa.from_arrays([[0, 1], [1, 0]], drivers=1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fa.solve("sample"), "expected a Problem.*got str"),
        (lambda: fa.assign("sample"), "expected a Problem"),
        (lambda: fa.check("sample", [[0]]), "expected a Problem"),
        (lambda: fa.audit("sample", [[0]]), "expected a Problem"),
        (lambda: fa.exists("sample"), "expected a Problem"),
        (lambda: fa.compare("sample"), "expected a Problem"),
        (lambda: ortools.read_plan("sample", None, None, object()), "expected a Problem"),
        (lambda: fa.route(PROBLEM), "expected an Assignment.*got Problem"),
        (lambda: ortools.pin(PROBLEM, None, None), "expected an Assignment"),
        (lambda: ortools.warm_start(PROBLEM, None, None, None), "expected an Assignment"),
        (lambda: fa.solve(PROBLEM, progress=True), "progress is True"),
        (lambda: fa.route(fa.assign(PROBLEM, method="paper"), progress=1), "progress is 1"),
        (lambda: fa.solve(PROBLEM, iterations=""), "iterations is ''"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, cause):
    with pytest.raises(fa.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    "function",
    [
        getattr(module, name)
        for module in (fa, ortools)
        for name in module.__all__
        if name.islower()
    ],
)
def test_options_are_keyword_only(function):
    _, *others = inspect.signature(function).parameters.values()
    options = [option for option in others if option.default is not option.empty]
    assert [option.name for option in options if option.kind != option.KEYWORD_ONLY] == []
