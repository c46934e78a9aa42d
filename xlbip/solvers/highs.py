"""HiGHS, in this process."""

import math
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from xlbip.model.errors import XlbipError
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import Answer, Problem

# Past this `Problem.resolution`, HiGHS can call a feasible model infeasible.
_FINEST_RESOLUTION = 5e6
_EXACT = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-8}


def load(problem: Problem, *, relaxed: bool = False) -> Any:
    """A silent `highspy.Highs` that holds the problem, or its LP relaxation."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    rows = problem.rows
    highs.passModel(
        rows.width,
        len(rows),
        len(rows.values),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        rows.starts.astype(np.int32),
        rows.columns.astype(np.int32),
        rows.values,
        (problem.integer & (not relaxed)).astype(np.int32),
    )
    return highs


def run_within(highs: Any, budget: Budget, *, integer: bool) -> None:
    """Run until done, out of time or interrupted."""

    def stop_if_asked(event: Any) -> None:
        if budget.spent:
            event.interrupt()

    highs.setOptionValue("time_limit", budget.remaining)
    (highs.cbMipInterrupt if integer else highs.cbSimplexInterrupt).subscribe(stop_if_asked)
    highs.run()


def run(problem: Problem, budget: Budget) -> Answer:
    if problem.resolution > _FINEST_RESOLUTION:
        # Looser rows only let more plans through, and each plan is checked exactly afterwards.
        sizes = np.abs(problem.rows.values) * problem.integer[problem.rows.columns]
        whole = problem.rows.per_row(np.logical_and, sizes > 0, False)
        room = whole * problem.rows.per_row(np.maximum, sizes) / _FINEST_RESOLUTION
        problem = replace(
            problem, row_lower=problem.row_lower - room, row_upper=problem.row_upper + room
        )
    highs = load(problem)
    for option, value in _EXACT.items():
        highs.setOptionValue(option, value)
    if math.isfinite(problem.cutoff):
        highs.setOptionValue("objective_bound", float(problem.cutoff))
    if problem.nodes:
        highs.setOptionValue("mip_max_nodes", problem.nodes)
    run_within(highs, budget, integer=bool(problem.integer.any()))

    status, states = highs.getModelStatus(), highspy.HighsModelStatus
    if status in (states.kInfeasible, states.kObjectiveBound):
        return Answer("infeasible")
    if status in (states.kUnbounded, states.kUnboundedOrInfeasible):
        return Answer("unbounded")
    if status not in (states.kOptimal, states.kTimeLimit, states.kInterrupt, states.kSolutionLimit):
        raise XlbipError(
            "solver_failed",
            f"HiGHS ended without an answer ({highs.modelStatusToString(status)}). "
            "Try again with the solver cbc.",
        )
    info = highs.getInfo()
    bounded = problem.integer.any() and math.isfinite(info.mip_dual_bound)
    bound = float(info.mip_dual_bound) if bounded else None
    if status != states.kOptimal and info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer("unknown", bound=bound)
    values = np.array(highs.getSolution().col_value)
    return Answer("optimal" if status == states.kOptimal else "feasible", values, bound)
