"""What the planner allows, and what they ask for."""

import math
from dataclasses import dataclass

import numpy as np

from xlbip.methods.baseline import Baseline, establish
from xlbip.model.errors import XlbipError
from xlbip.model.model import Model
from xlbip.model.rows import Floats, Mask
from xlbip.solvers.solver import Solver

DEFAULT_ITERATIONS = 100


@dataclass(frozen=True, eq=False)
class Limits:
    min_changes: int = 1
    max_changes: int | None = None
    #: The columns that must stay as they are.
    keep: Mask | None = None
    max_iterations: int = DEFAULT_ITERATIONS
    #: In place of the best ratio: the most gain, or the fewest changes that reach an objective.
    most_gain: bool = False
    target: float | None = None

    def __post_init__(self) -> None:
        for what, count, least in (
            ("minimum number of changes", self.min_changes, 0),
            ("maximum number of changes", self.max_changes, 0),
            ("iteration limit", self.max_iterations, 1),
        ):
            if count is not None and not (isinstance(count, int | np.integer) and count >= least):
                raise XlbipError(
                    "bad_input", f"The {what} is {count!r}. Give a whole number, {least} or more."
                )
        if self.max_changes is not None and self.min_changes > max(self.max_changes, 1):
            raise XlbipError(
                "bad_input",
                f"The minimum of {self.min_changes} changes is above the maximum of "
                f"{self.max_changes}. Lower the minimum or raise the maximum.",
            )
        if self.target is not None and not math.isfinite(self.target):
            raise XlbipError("bad_input", f"The target is {self.target}. Give a number.")
        if self.target is not None and self.most_gain:
            raise XlbipError(
                "bad_input", "Both the most gain and a target objective are asked for. Choose one."
            )

    @property
    def least(self) -> int:
        """A plan with no change gains nothing, so a minimum of 0 is the same as 1."""
        return max(self.min_changes, 1)

    @property
    def restrictive(self) -> bool:
        narrowed = self.max_changes is not None or self.keep is not None
        return narrowed or self.least > 1 or self.target is not None

    def baseline(self, model: Model, current: Floats, weights: Floats, solver: Solver) -> Baseline:
        if self.keep is not None:
            # A kept cell that is not binary stays at what it holds, in the current plan as well.
            resting = np.where(model.integer, np.rint(model.start), model.start)
            model = model.fixing(self.keep & ~model.binary, resting)
        return establish(model, current, weights, solver)

    def allowed(self, baseline: Baseline) -> Model:
        """The model with its kept cells held and its changes capped, but with no minimum."""
        model = baseline.model
        model = model if self.keep is None else model.fixing(self.keep, baseline.plan)
        return (
            model if self.max_changes is None else baseline.limiting(model, most=self.max_changes)
        )
