"""What an action has to say. The Main sheet, the terminal and JSON all show this."""

from dataclasses import dataclass, field
from typing import Any

from xlbip.model.changes import Move
from xlbip.model.errors import XlbipError
from xlbip.model.results import Result, Status

Figures = dict[str, float | str | None]

#: What to say where a method ends without a plan.
NO_PLAN: dict[Status, str] = {
    "infeasible": "No plan meets all the constraints. Relax a limit, or remove a constraint.",
    "unbounded": "The objective can be improved without end. Add the limit that is missing.",
    "unknown": "The search stopped before it found a plan.",
}


@dataclass(frozen=True, kw_only=True)
class Failure(Result):
    code: str
    message: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Report:
    result: Result
    #: The outcome in a sentence or two.
    headline: str
    figures: Figures = field(default_factory=dict)
    moves: tuple[Move, ...] = ()
    #: Where each input came from.
    sources: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None
    #: Further lines for the terminal and the Main sheet, such as a list of constraints.
    details: tuple[str, ...] = ()

    @staticmethod
    def of_error(error: XlbipError) -> "Report":
        failure = Failure(status="error", code=error.code, message=error.message, cells=error.cells)
        return Report(failure, error.message)

    def to_dict(self) -> dict[str, Any]:
        shared = {"message": self.headline, "sheet": self.sheet, "sources": self.sources}
        return self.result.to_dict() | shared | {"moves": [move.text for move in self.moves]}


def proof(status: Status) -> str:
    return "Yes" if status in ("optimal", "already_optimal") else "No"
