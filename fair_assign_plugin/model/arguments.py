"""Checks on the arguments that several public functions share."""

from numbers import Integral

from fair_assign_plugin.errors import InputError
from fair_assign_plugin.model.given.problem import Problem
from fair_assign_plugin.model.results.plan import Assignment, Plan


def require_problem(given: object) -> None:
    if not isinstance(given, Problem):
        raise InputError(
            f"expected a Problem, as read() or from_arrays() makes; got {type(given).__name__}"
        )


def require_result(given: object) -> None:
    if not isinstance(given, Assignment | Plan):
        raise InputError(
            "expected an Assignment or a Plan, as assign() or solve() makes; "
            f"got {type(given).__name__}"
        )


def require_whole(name: str, number: object, least: int) -> None:
    if not isinstance(number, Integral) or int(number) < least:
        raise InputError(f"{name} is {number!r}; expected a whole number, {least} or more")


def require_listener(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {progress!r}; expected a function that takes a report")
