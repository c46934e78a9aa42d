"""What worksheet functions that solve have in common: their models, a cache and a time limit."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from xlbip.excel.arguments import Cells, like, numbers, words
from xlbip.excel.live.reader import read_live
from xlbip.excel.macros import model_sheet
from xlbip.methods.baseline import checked_plan, checked_weights
from xlbip.methods.solver_choice import make_solver
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.solvers.budget import Budget
from xlbip.solvers.solver import Solver
from xlbip.workbook.inputs import Inputs
from xlbip.workbook.model_reader import read_model
from xlbip.workbook.solver_names import choose_sheet

T = TypeVar("T")

#: Excel stands still while a function runs.
SECONDS = 20.0
_MOST_KEPT = 256
_SIGNS = {"\u2264": "<=", "\u2265": ">=", "=<": "<=", "=>": ">="}
_answers: OrderedDict[Hashable, Any] = OrderedDict()


def from_ranges(
    objective: Cells,
    coefficients: Cells,
    relations: Cells,
    limits: Cells,
    current: Cells,
    weights: Cells,
    sense: Cells,
) -> Inputs:
    """A model of yes/no cells. Each constraint is a row of coefficients, or each is a column."""
    if limits is None or coefficients is None:
        raise XlbipError("bad_input", "Give the coefficients and the limits of the constraints.")
    plan, ends = numbers(current, "current"), numbers(limits, "limits")
    values, matrix = (
        like(objective, plan, "objective", "current"),
        numbers(coefficients, "coefficients"),
    )
    upright = plan.shape[1] == 1 and ends.shape[1] >= ends.shape[0]
    if matrix.shape[0] == plan.size and (matrix.shape[1] != plan.size or upright):
        matrix = matrix.T
    signs = [_SIGNS.get(word.strip(), word) for word in words(relations)]
    aim = "".join(words(sense)) or "max"
    model = Model.from_arrays(values, matrix, signs, ends, sense=aim)
    return _inputs(model, current, weights)


def from_sheet(caller: Any, current: Cells, weights: Cells, sheet: Cells) -> Inputs:
    """The Solver model of the named sheet, else of the formula's own, else the usual one."""
    home = caller.sheet
    snapshot = read_live(home.book, calculating=True)
    wanted = "".join(words(sheet))
    name = choose_sheet(snapshot, wanted) if wanted else model_sheet(snapshot, home.name)
    return _inputs(read_model(snapshot, name).model, current, weights)


def _inputs(model: Model, current: Cells, weights: Cells) -> Inputs:
    plan = numbers(current, "current")
    costs = None if weights is None else like(weights, plan, "weights", "current")
    checked = checked_plan(model, plan, "current"), checked_weights(model, costs, "weights")
    return Inputs(model, *checked, "current", "weights")


def solved(inputs: Inputs, question: Hashable, work: Callable[[Solver], T]) -> T:
    """`work`'s result, found within `SECONDS`, or remembered for the same numbers and question."""
    key = inputs.fingerprint, question
    if key not in _answers:
        _answers[key] = work(make_solver("cbc", Budget(SECONDS)))
        if len(_answers) > _MOST_KEPT:
            _answers.popitem(last=False)
    _answers.move_to_end(key)
    answer: T = _answers[key]
    return answer


def out_of_time() -> XlbipError:
    """A cell cannot say that its plan is unproved, so it shows this instead."""
    return XlbipError(
        "solver_failed", f"No answer was proved within {SECONDS:g} seconds. Use the ribbon instead."
    )
