"""What drivers really had on earlier days, beside the carry that fairness counts for them."""

from fractions import Fraction

from fair_assign_plugin.model.given.problem import Problem


def really_earned(problem: Problem) -> list[Fraction]:
    """By driver, the earlier profits without any credit."""
    earned = problem.ledger.earned()
    return [earned.get(str(name), Fraction(0)) for name in problem.driver_ids]


def has_credits(problem: Problem) -> bool:
    """Whether anybody's carry is not what they really earned."""
    return list(problem.carry) != really_earned(problem)


def credits_days_off(problem: Problem) -> bool:
    """Whether today's comparison counts earlier days off as days worked."""
    return problem.carry != problem.rota_carry
