"""The cells of the Main sheet that the planner fills in."""

from dataclasses import dataclass

from xlbip.formulas.addresses import Cell
from xlbip.formulas.evaluator import Evaluator
from xlbip.methods.limits import DEFAULT_ITERATIONS
from xlbip.model.errors import XlbipError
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
    default: float | None
    #: The least whole number allowed; None for any number above 0.
    least: int | None

    @property
    def name(self) -> str:
        return f"xlbip_{self.key}"


MIN_CHANGES = Setting("min_changes", "Minimum changes", "", 0.0, 0)
MAX_ITERATIONS = Setting("max_iterations", "Iteration limit", "", float(DEFAULT_ITERATIONS), 1)
TIME_LIMIT = Setting("time_limit", "Time limit", "Seconds; blank for none", None, None)
SETTINGS = (MIN_CHANGES, MAX_ITERATIONS, TIME_LIMIT)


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

    def number(self, setting: Setting) -> float | None:
        cell = self._cells.get(setting)
        value = None if cell is None else Evaluator(self._snapshot, {}, ()).value(cell)
        if cell is None or value is None or (isinstance(value, str) and not value.strip()):
            return setting.default
        number = cell_number(cell, value)
        if setting.least is None:
            fits, wanted = number > 0, "a number above 0"
        else:
            fits = number.is_integer() and number >= setting.least
            wanted = f"a whole number, {setting.least} or more"
        if not fits:
            raise XlbipError(
                "bad_input",
                f"'{setting.label}' in {cell} is {number:g}. Enter {wanted}, or clear the cell.",
                [str(cell)],
            )
        return number

    def count(self, setting: Setting, option: int | None) -> int | None:
        """The option if one was given, or else the cell."""
        number = self.number(setting) if option is None else option
        return None if number is None else int(number)
