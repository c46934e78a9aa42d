"""The solver that a name stands for."""

from xlbip.model.errors import XlbipError
from xlbip.solvers.budget import Budget
from xlbip.solvers.solver import Solver


def make_solver(name: str, budget: Budget) -> Solver:
    if name.strip().lower() == "choice":
        from xlbip.methods.choice.solver import ChoiceSolver

        return ChoiceSolver(budget)
    return Solver(name, budget)


def wants_choice(method: str | None, *options: object) -> bool:
    """Whether Optimize is to use the multiple-choice search, which alone takes `options`."""
    if method is None and any(option is not None for option in options):
        raise XlbipError(
            "bad_input",
            "'within', 'improvements' and 'branching' steer the multiple-choice search. Ask for "
            "the method choice as well, or leave them out.",
        )
    if method is not None and method.strip().lower() != "choice":
        raise XlbipError(
            "bad_input", f"Optimize has no method '{method}'. Give choice, or leave the method out."
        )
    return method is not None
