"""A model where plans are easy to find and the proof takes hours."""

import numpy as np
from openpyxl.utils import get_column_letter

from tests.support.books import write_model
from xlbip import Model


def hard_arrays():
    rng = np.random.default_rng(0)
    uses = rng.integers(1, 1000, (30, 250))
    return uses.sum(0) // 30 + rng.integers(1, 500, 250), uses, uses.sum(1) // 4


def hard_model():
    profits, uses, capacities = hard_arrays()
    return Model.from_arrays(profits, uses, "<=", capacities)


def write_hard(path):
    profits, uses, capacities = hard_arrays()
    cells = {f"B{row}": int(limit) for row, limit in enumerate(capacities, 3)}
    for row, line in enumerate([profits, *uses], 2):
        cells[f"A{row}"] = f"=SUMPRODUCT(C1:IR1,C{row}:IR{row})"
        cells |= {f"{get_column_letter(j)}{row}": int(value) for j, value in enumerate(line, 3)}
    limits = [("A3:A32", "<=", "B3:B32"), ("C1:IR1", "bin", "binary")]
    return write_model(path, cells, "C1:IR1", "A2", limits)
