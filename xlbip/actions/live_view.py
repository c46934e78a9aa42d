"""Plain formulas that show the slider's position from a stored trade-off, with no add-in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from xlbip.actions.job import Job
from xlbip.actions.slider_store import CHANGED, FIRST_ROW, OUTDATED, SLIDER, Column, read_store
from xlbip.formulas.addresses import Area, Cell, Position
from xlbip.workbook.edits import Content, Formula

#: A formula, and every value that it can give.
Following = tuple[Formula, list[Content]]

STALE = "The model has changed since this trade-off was worked out. Press Trade-off again."
_FIGURES = {
    "Current objective": Column.CURRENT,
    "New objective": Column.OBJECTIVE,
    "Improvement": Column.IMPROVEMENT,
    "Changes": Column.CHANGES,
    "Weighted changes": Column.WEIGHTED,
    "Gain per change": Column.RATIO,
    "Score": Column.SCORE,
    "Best possible objective": Column.BEST,
    "Proved best": Column.PROVED,
}
_PREVIEW = " Solve applies this plan."
_LONGEST_LITERAL = 250  # Excel refuses more than 255 characters of text within a formula


def literal(text: str) -> str:
    pieces = (text[i : i + _LONGEST_LITERAL] for i in range(0, len(text) or 1, _LONGEST_LITERAL))
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


@dataclass(frozen=True)
class LiveView:
    store: str
    cells: Mapping[Position, Content]
    positions: int
    #: The address of the slider's cell, on the sheet that the formulas are for.
    slider: str

    def _column(self, column: Column, rows: int) -> str:
        return Area(self.store, FIRST_ROW, column, FIRST_ROW + rows - 1, column).reference

    def _values(self, column: Column) -> list[Content]:
        return [self.cells.get((FIRST_ROW + i, column)) for i in range(self.positions)]

    def _here(self, column: Column) -> str:
        return f"INDEX({self._column(column, self.positions)},{self.slider})"

    def _or_else(self, text: str, otherwise: str = '""') -> str:
        return f"IFERROR(IF({self.slider}>=1,{text},{otherwise}),{otherwise})"

    def figure(self, label: str) -> Following | None:
        if label not in _FIGURES:
            return None
        return Formula(self._or_else(self._here(_FIGURES[label]))), self._values(_FIGURES[label])

    def headline(self, position: Content, said: str) -> Following:
        """What the action said, until the slider moves or the model changes."""
        hint = literal(f"Move the slider between 1 and {self.positions} to see a plan.")
        text = self._or_else(f"{self._here(Column.HEADLINE)}&{literal(_PREVIEW)}", hint)
        if isinstance(position, float):
            text = f"IF({self.slider}={position:g},{literal(said)},{text})"
        changed = Cell(self.store, *CHANGED).area.reference
        previews = (f"{line}{_PREVIEW}" for line in self._values(Column.HEADLINE))
        return Formula(f"IF({changed},{literal(STALE)},{text})"), [said, STALE, *previews]

    def moves(self) -> Iterator[list[Following]]:
        """For each row of the list of changes: its text, its cells and its effect."""
        starts, counts = self._values(Column.MOVES_BEFORE), self._values(Column.MOVE_COUNT)
        lists = {
            (int(start), int(count))
            for start, count in zip(starts, counts, strict=True)
            if isinstance(start, float) and isinstance(count, float)
        }
        length = max((before + count for before, count in lists), default=0)
        for rank in range(1, max((count for _, count in lists), default=0) + 1):
            rows = [FIRST_ROW + before + rank - 1 for before, count in lists if count >= rank]
            line = []
            for column in (Column.MOVE_TEXT, Column.MOVE_CELLS, Column.MOVE_EFFECT):
                place = f"{self._here(Column.MOVES_BEFORE)}+{rank}"
                item = f"INDEX({self._column(column, length)},{place})"
                text = self._or_else(f'IF({self._here(Column.MOVE_COUNT)}>={rank},{item},"")')
                line.append((Formula(text), [self.cells.get((row, column)) for row in rows]))
            yield line


def live_view(job: Job, slider: Cell) -> LiveView | None:
    """None where no trade-off holds. One that no longer does is marked, for its sheet to say."""
    store, finding = read_store(job), job.finding(SLIDER)
    if store is None:
        return None
    if not finding:
        job.write(Cell(store[0], *OUTDATED), 1.0)
        return None
    positions = finding["positions"]
    return LiveView(*store, positions, slider.area.a1("$")) if positions else None
