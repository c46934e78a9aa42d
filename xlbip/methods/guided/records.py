"""What a guided search reports, and what it remembers between steps."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xlbip.model.results import Result
from xlbip.model.rows import Floats


@dataclass(frozen=True)
class Step:
    """A line of the log, or a move on offer."""

    #: The procedure, or what the user did.
    action: str
    #: What changes, in the planner's labels.
    text: str
    #: After the step.
    objective: float
    feasible: bool


@dataclass(frozen=True, kw_only=True)
class Exploration(Result):
    objective: float | None = None
    plan: tuple[float, ...] | None = None
    #: The optimum of the LP relaxation, without any locks.
    bound: float | None = None
    #: The distance from `objective` to `bound`, as a fraction of the larger of the two.
    gap: float | None = None
    log: tuple[Step, ...] = ()


class Stop(NamedTuple):
    """A place that Undo can return to."""

    plan: Floats
    locked: frozenset[int] = frozenset()


@dataclass
class Trail:
    """The last stop is where the search stands."""

    stops: list[Stop]
    log: list[Step] = field(default_factory=list)
    #: The best feasible plan so far.
    best: Floats | None = None
