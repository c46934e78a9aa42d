"""What a formula can give, and Excel's conversions between those kinds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlbip.formulas.addresses import Area, Cell
from xlbip.formulas.linear import Linear, Number, simplified, weighted_sum


@dataclass(frozen=True, slots=True)
class CellError:
    """One of Excel's error values."""

    code: str
    #: The text that was used as a number, if that is the cause.
    text: str | None = field(default=None, compare=False, repr=False)


DIV0, NA, NAME, NULL, NUM, REF, VALUE = map(
    CellError, ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
)


@dataclass(frozen=True, slots=True)
class Refusal:
    """A value that xlbip cannot give. It spreads like an error, but IFERROR cannot hide it.

    `chain` leads from the cell at fault to the cell that holds this value, as nested pairs.
    """

    code: str
    reason: str
    chain: "tuple[Cell, Refusal | None] | None" = None
    #: Where the usual remedy for `code` does not fit.
    remedy: str | None = None
    #: The column that needs a bound, if that is the cause.
    unbounded: int | None = None

    def seen_from(self, cell: Cell) -> "Refusal":
        return replace(self, chain=(cell, self if self.chain else None))

    def cells(self) -> list[Cell]:
        """From the cell that holds this value down to the cell at fault."""
        found = []
        link: Refusal | None = self
        while link and link.chain:
            cell, link = link.chain
            found.append(cell)
        return found


@dataclass(frozen=True, slots=True, eq=False)
class Cases:
    """A value whose kind or text depends on decision cells, such as the result of a comparison.

    Each option has a flag, and exactly one flag is 1. At most one option is a number.
    """

    options: "tuple[tuple[Number, Plain | Linear], ...]"


#: What a cell of a saved workbook holds. None is a blank.
Plain = float | str | bool | CellError | None
Scalar = Plain | Linear | Cases | Refusal


class FailureError(Exception):
    """Ends a calculation with an error value or a refusal as its result."""

    def __init__(self, value: CellError | Refusal) -> None:
        self.value = value


class UndecidedError(FailureError):
    """A function needs a constant. It may still be worked out for each value of `item`."""

    def __init__(self, item: Scalar, use: str, sums: bool = False) -> None:
        super().__init__(Refusal("nonlinear", f"{use} a value that depends on decision cells"))
        self.item = item
        #: Whether to go through the values of a sum of several cells, too.
        self.sums = sums


def nonlinear(reason: str) -> FailureError:
    return FailureError(Refusal("nonlinear", reason))


def unsupported(reason: str, remedy: str | None = None) -> FailureError:
    """For a constant that only Excel can work out; its saved value stands in, if it has one."""
    return FailureError(Refusal("unsupported", reason, remedy=remedy))


@dataclass(frozen=True, slots=True)
class Reference:
    areas: tuple[Area, ...]


@dataclass(frozen=True, slots=True)
class Grid:
    """An array. Beyond `rows` every element is `fill`, so whole columns cost only cells in use."""

    height: int
    width: int
    rows: Sequence[Sequence[Scalar]]
    fill: Scalar = None

    @staticmethod
    def of(rows: Sequence[Sequence[Scalar]]) -> "Grid":
        return Grid(len(rows), len(rows[0]), rows)

    @property
    def stored(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0]) if self.rows else 0

    def at(self, row: int, column: int) -> Scalar:
        """Counted from 0."""
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return self.fill

    def spread(self, row: int, column: int) -> Scalar:
        """As Excel pairs arrays: one row or column repeats, and past the end is #N/A."""
        row, column = row if self.height > 1 else 0, column if self.width > 1 else 0
        return self.at(row, column) if row < self.height and column < self.width else NA

    def tally(self) -> list[tuple[int, Scalar]]:
        """Every element, with how often it stands."""
        found: list[tuple[int, Scalar]] = [(1, item) for row in self.rows for item in row]
        rest = self.height * self.width - len(found)
        return [*found, (rest, self.fill)] if rest else found

    def full(self) -> list[list[Scalar]]:
        check_size(self.height, self.width)
        return [[self.at(i, j) for j in range(self.width)] for i in range(self.height)]

    def transposed(self) -> "Grid":
        return Grid(self.width, self.height, list(zip(*self.rows, strict=True)), self.fill)


@dataclass(frozen=True, slots=True, eq=False)
class Fork:
    """Like `Cases`, for options among which are ranges or arrays."""

    options: "tuple[tuple[Number, Value], ...]"


Value = Scalar | Grid | Reference | Fork

MOST_ARRAY_CELLS = 10_000_000
_NUMERIC_TEXT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(%?)\s*")


def check_size(height: int, width: int) -> None:
    if height * width > MOST_ARRAY_CELLS:
        reason = f"works on an array of more than {MOST_ARRAY_CELLS:,} cells"
        raise FailureError(Refusal("too_large", reason))


def checked(value: Scalar) -> float | str | bool | Linear | None:
    if isinstance(value, CellError | Refusal):
        raise FailureError(value)
    if isinstance(value, Cases):
        raise UndecidedError(value, "needs a constant in place of")
    return value


def text_as_number(text: str) -> float | None:
    found = _NUMERIC_TEXT.fullmatch(text)
    number = math.inf if found is None else float(found[1]) / (100 if found[2] else 1)
    return number if math.isfinite(number) else None


def as_number(value: Scalar) -> Number:
    """As an operand of arithmetic."""
    if type(value) is float or type(value) is Linear:
        return value
    if isinstance(value, Cases) and all(isinstance(x, bool | float) for _, x in value.options):
        return weighted_sum((float(x), flag) for flag, x in value.options)  # type: ignore[arg-type]
    value = checked(value)
    if not isinstance(value, str):
        return value if isinstance(value, Linear) else float(value or 0)
    number = text_as_number(value)
    if number is not None:
        return number
    if re.fullmatch(r"[-+\d\s.,/:$€£()%]*\d[-+\d\s.,/:$€£()%]*", value):
        reason = f'reads the text "{value}" as a number, which varies by language'
        raise unsupported(reason, "Type it as a number.")
    raise FailureError(CellError(VALUE.code, value))


def fixed(value: Scalar, use: str, *, sums: bool = False) -> float | str | bool | None:
    """A value that must not depend on the decision cells. `use` is a verb, such as "compares"."""
    if isinstance(value, Cases):
        raise UndecidedError(value, use)
    known = checked(value)
    if not isinstance(known, Linear):
        return known
    constant = simplified(known)
    if isinstance(constant, Linear):
        raise UndecidedError(value, use, sums)
    return constant


def as_float(value: Scalar, use: str, *, sums: bool = False) -> float:
    return float(fixed(as_number(value), use, sums=sums) or 0.0)


def as_bool(value: Scalar, use: str = "tests") -> bool:
    known = fixed(value, use)
    if not isinstance(known, str):
        return bool(known)
    if known.upper() not in ("TRUE", "FALSE"):
        raise FailureError(VALUE)
    return known.upper() == "TRUE"


def as_text(value: Scalar) -> str:
    known = fixed(value, "makes text of")
    if isinstance(known, bool):
        return "TRUE" if known else "FALSE"
    return f"{known + 0.0:.15G}" if isinstance(known, float) else known or ""
