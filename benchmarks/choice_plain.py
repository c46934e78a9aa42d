"""The yardstick: textbook branch and bound on the LP code of the multiple-choice search."""

import math

import numpy as np

from xlbip.methods.choice.choices import Choices
from xlbip.methods.choice.relaxation import Relaxation
from xlbip.methods.choice.structure import Structure, find_structure
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Answer, Problem
from xlbip.solvers.solver import Solver


class PlainSolver(Solver):
    """Every constraint in the LP; depth first on the most fractional variable, nearer end first.

    It expects whole costs, and like the search looks only for plans better by 1 or more.
    """

    nodes = 0

    def __init__(self, budget: Budget | None = None) -> None:
        super().__init__("highs", budget)

    def _run(self, problem: Problem) -> Answer:
        found = find_structure(problem.rows, problem.row_lower, problem.row_upper, problem.integer)
        choices = Choices(problem, Structure(found.groups, [], []))
        lp = Relaxation(choices, self.budget)
        best, ceiling = None, math.inf
        waiting = [(0.0, choices.everything)]
        while waiting and not self.budget.spent:
            bound, allowed = waiting.pop()
            if bound > ceiling:
                continue
            self.nodes += 1
            vertex = lp.solve(choices.mask(allowed))
            if vertex is None or vertex.bound > ceiling:
                continue
            j = int(np.abs(vertex.shares - 0.5).argmin())
            if abs(vertex.shares[j] - 0.5) > 0.5 - 1e-6:
                best = choices.values(vertex.shares > 0.5)
                ceiling = float(choices.cost @ (vertex.shares > 0.5)) - 1
                continue
            off, on = allowed & ~(1 << j), allowed & ~choices.set_of[j] | 1 << j
            order = (off, on) if vertex.shares[j] >= 0.5 else (on, off)
            waiting += [(vertex.bound, branch) for branch in order]
        if best is None:
            return Answer("unknown" if waiting else "infeasible")
        return Answer("feasible" if waiting else "optimal", best)
