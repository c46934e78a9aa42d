"""Models from arrays and from PuLP, and the checks on the numbers that callers pass."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Name
from xlbip.model.rows import Floats, Rows


def numbers(given: Any, what: str, *, finite: bool = True) -> Floats:
    """A private float copy of a list, an array or a SciPy sparse matrix."""
    try:
        values = np.array(given.toarray() if hasattr(given, "toarray") else given, np.float64)
    except (TypeError, ValueError):
        raise XlbipError("bad_input", f"Give {what} as numbers, in rows of equal length.") from None
    if np.isnan(values).any() or (finite and np.isinf(values).any()):
        raise XlbipError("bad_input", f"A value in {what} is missing or endless. Give a number.")
    return values


def _one_each(values: NDArray[Any], count: int, what: str) -> NDArray[Any]:
    if values.size not in (1, count):
        raise XlbipError("bad_input", f"There are {values.size} {what}. Give 1 or {count}.")
    return np.broadcast_to(values.ravel(), count).copy()


def _words(given: str | Sequence[str], count: int, what: str, *allowed: str) -> NDArray[np.str_]:
    words = np.char.lower(np.char.strip(np.array(given, np.str_)))
    for word in words.ravel().tolist():
        if word not in allowed:
            choices = ", ".join(allowed)
            raise XlbipError("bad_input", f"'{word}' is not one of the {what}. Use {choices}.")
    return _one_each(words, count, what)


def from_arrays(
    objective: ArrayLike,
    coefficients: ArrayLike | None,
    relations: str | Sequence[str],
    limits: ArrayLike,
    sense: str,
    kinds: str | Sequence[str],
    lower: ArrayLike,
    upper: ArrayLike,
    constant: float,
    labels: Sequence[str] | None,
) -> Model:
    costs = numbers(objective, "the objective").ravel()
    width = len(costs)
    if not width:
        raise XlbipError("bad_input", "The objective is empty. Give one number per variable.")
    matrix = numbers([] if coefficients is None else coefficients, "the coefficients")
    matrix = np.atleast_2d(matrix) if matrix.size else np.zeros((0, width))
    if matrix.shape[1:] != (width,):
        raise XlbipError(
            "bad_input",
            f"The objective has {width} numbers but a row of coefficients has "
            f"{matrix.shape[-1]}. Give one row per constraint and one column per variable.",
        )
    height = len(matrix)
    signs = _words(relations, height, "relations", "<=", "=", "==", ">=")
    ends = _one_each(numbers(limits, "the limits"), height, "limits")
    types = _words(kinds, width, "kinds", "binary", "integer", "continuous")
    lows = _one_each(numbers(lower, "the lower bounds", finite=False), width, "lower bounds")
    highs = _one_each(numbers(upper, "the upper bounds", finite=False), width, "upper bounds")
    if labels is not None and len(labels) != width:
        raise XlbipError("bad_input", f"There are {len(labels)} labels. Give {width}.")
    return Model(
        sense="max" if _words(sense, 1, "senses", "max", "min")[0] == "max" else "min",
        objective=costs,
        constant=float(constant),
        rows=Rows.from_dense(matrix),
        row_lower=np.where(signs == "<=", -np.inf, ends),
        row_upper=np.where(signs == ">=", np.inf, ends),
        lower=np.where(types == "binary", np.maximum(lows, 0), lows),
        upper=np.where(types == "binary", np.minimum(highs, 1), highs),
        integer=types != "continuous",
        start=np.zeros(width),
        names=tuple(
            Name(f"x{j + 1}", "" if labels is None else str(labels[j])) for j in range(width)
        ),
        row_names=tuple(Name(f"constraint {i + 1}") for i in range(height)),
    )


def from_pulp(problem: Any) -> Model:
    variables = [v for v in problem.variables() if v.name != "__dummy"]
    column = {variable.name: j for j, variable in enumerate(variables)}

    def terms(expression: Any) -> dict[int, float]:
        return {column[v.name]: factor for v, factor in expression.items() if v.name in column}

    def or_else(values: Sequence[float | None], default: float) -> Floats:
        return np.array([default if value is None else value for value in values], np.float64)

    constraints = list(problem.constraints())
    goal = problem.objective
    return Model(
        sense="max" if problem.sense == -1 else "min",
        objective=Rows.from_dicts([{} if goal is None else terms(goal)], len(column)).dense()[0],
        constant=0.0 if goal is None else float(goal.constant),
        rows=Rows.from_dicts(map(terms, constraints), len(column)),
        row_lower=or_else([row.getLb() for row in constraints], -np.inf),
        row_upper=or_else([row.getUb() for row in constraints], np.inf),
        lower=or_else([v.lowBound for v in variables], -np.inf),
        upper=or_else([v.upBound for v in variables], np.inf),
        integer=np.array([v.cat != "Continuous" for v in variables], bool),
        start=or_else([v.varValue for v in variables], 0.0),
        names=tuple(map(Name, column)),
        row_names=tuple(
            Name(row.name or f"constraint {i + 1}") for i, row in enumerate(constraints)
        ),
    )
