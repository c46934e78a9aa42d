"""The solver that a name stands for."""

from xlbip.solvers.budget import Budget
from xlbip.solvers.solver import Solver


def make_solver(name: str, budget: Budget) -> Solver:
    return Solver(name, budget)
