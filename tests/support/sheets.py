"""Models read straight from cells in memory, and judged by SciPy."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.support.books import solver_names
from xlbip.formulas.addresses import position
from xlbip.formulas.book import Sheet
from xlbip.workbook.model_reader import read_model
from xlbip.workbook.snapshot import Snapshot


def snapshot_with(cells, adj, opt, constraints=(), saved=None, names=None, **others):
    values, formulas = {position(at): x for at, x in (saved or {}).items()}, {}
    for address, content in cells.items():
        if isinstance(content, str) and content.startswith("="):
            formulas[position(address)] = content[1:]
        else:
            values[position(address)] = content if isinstance(content, str) else float(content)
    hidden = solver_names("Model", adj, opt, constraints, **others)
    return Snapshot(
        sheets={"Model": Sheet("Model", values, formulas)},
        names={("Model", name): text for name, text in (hidden | (names or {})).items()},
    )


def read_cells(*model, **options):
    return read_model(snapshot_with(*model, **options), "Model")


def objective_range(model, plan):
    """The least and the most that the helpers allow with the decision cells fixed, or None."""
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[: len(plan)] = upper[: len(plan)] = plan
    rows = LinearConstraint(model.rows.dense(), model.row_lower, model.row_upper)
    ends = [
        milp(
            sign * model.objective,
            integrality=np.array(model.integer, int),
            bounds=Bounds(lower, upper),
            constraints=[rows] if len(model.rows) else [],
            options={"mip_rel_gap": 0, "presolve": False},
        )
        for sign in (1, -1)
    ]
    return None if ends[0].x is None else tuple(model.value(end.x) for end in ends)
