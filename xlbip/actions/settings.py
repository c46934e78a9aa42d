"""The cells of the Main sheet that the planner fills in."""

from collections.abc import Callable
from dataclasses import dataclass

from xlbip.formulas.addresses import Cell
from xlbip.formulas.evaluator import Evaluator
from xlbip.formulas.values import CellError, Refusal, Scalar, as_text
from xlbip.methods.limits import DEFAULT_ITERATIONS
from xlbip.model.errors import XlbipError
from xlbip.model.wording import shortened
from xlbip.workbook.edits import Content, content_of
from xlbip.workbook.input_values import cell_number, find_areas
from xlbip.workbook.own_sheets import find_sheet
from xlbip.workbook.snapshot import Snapshot


@dataclass(frozen=True)
class Setting:
    """Its cell is found through a hidden name, so the layout can change between releases."""

    key: str
    label: str
    hint: str
    default: float | None = None

    @property
    def name(self) -> str:
        return f"xlbip_{self.key}"


MIN_CHANGES = Setting("min_changes", "Minimum changes", "", 0.0)
MAX_CHANGES = Setting("max_changes", "Maximum changes", "Blank for none")
MOST_GAIN = Setting("most_gain", "Most gain", "yes: the most within the maximum")
TARGET = Setting("target", "Target objective", "The fewest changes that reach it")
KEEP = Setting("keep", "Cells to keep", "A range or name, such as B2:D2")
MAX_ITERATIONS = Setting("max_iterations", "Iteration limit", "", float(DEFAULT_ITERATIONS))
TIME_LIMIT = Setting("time_limit", "Time limit", "Seconds; blank for none")
SETTINGS = (MIN_CHANGES, MAX_CHANGES, MOST_GAIN, TARGET, KEEP, MAX_ITERATIONS, TIME_LIMIT)

_WHOLE = (lambda x: x.is_integer() and x >= 0, "a whole number, 0 or more")
_RULES: dict[Setting, tuple[Callable[[float], bool], str]] = {
    MIN_CHANGES: _WHOLE,
    MAX_CHANGES: _WHOLE,
    MAX_ITERATIONS: (lambda x: x.is_integer() and x >= 1, "a whole number, 1 or more"),
    TIME_LIMIT: (lambda x: x > 0, "a number above 0"),
}
_ANSWERS = {
    "yes": True,
    "true": True,
    "x": True,
    "1": True,
    "no": False,
    "false": False,
    "0": False,
}


class Settings:
    """What the Main sheet holds, and what it will hold when it is drawn again."""

    def __init__(self, snapshot: Snapshot, sheet: str) -> None:
        self._snapshot = snapshot
        self._cells: dict[Setting, Cell] = {}
        self.contents: dict[Setting, Content] = {item: item.default for item in SETTINGS}
        if main := find_sheet(snapshot, sheet, "main"):
            for setting in SETTINGS:
                for area in find_areas(snapshot, main, setting.name)[:1]:
                    self._cells[setting] = area.corner
                    self.contents[setting] = content_of(snapshot, area.corner)

    def _value(self, setting: Setting) -> Scalar:
        cell = self._cells.get(setting)
        value = None if cell is None else Evaluator(self._snapshot, {}, ()).value(cell)
        return (value.strip() or None) if isinstance(value, str) else value

    def wrong(self, setting: Setting, held: str, wanted: str) -> XlbipError:
        cell = self._cells[setting]
        return XlbipError(
            "bad_input",
            f"'{setting.label}' in {cell} is {held}. Enter {wanted}, or clear the cell.",
            [str(cell)],
        )

    def number(self, setting: Setting) -> float | None:
        if (value := self._value(setting)) is None:
            return setting.default
        number = cell_number(self._cells[setting], value)
        if setting in _RULES and not _RULES[setting][0](number):
            raise self.wrong(setting, f"{number:g}", _RULES[setting][1])
        return number

    def text(self, setting: Setting) -> str:
        value = self._value(setting)
        if isinstance(value, CellError | Refusal):
            raise self.wrong(setting, "an error", "plain text")
        return as_text(value)

    def flag(self, setting: Setting) -> bool:
        text = self.text(setting) or "no"
        if text.lower() not in _ANSWERS:
            raise self.wrong(setting, f"'{shortened(text, 40)}'", "yes or no")
        return _ANSWERS[text.lower()]

    def count(self, setting: Setting, option: int | None) -> int | None:
        """The option if one was given, or else the cell."""
        number = self.number(setting) if option is None else option
        return None if number is None else int(number)
