"""Find one value per cell in a table that may also hold titles, labels and empty space."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, pairwise
from typing import Literal, NamedTuple

from xlbip.model.errors import XlbipError
from xlbip.model.model import Name
from xlbip.model.wording import counted, shortened
from xlbip.workbook.typed_values import cleaned

#: A "word" is yes or no in some form. An "unclear" number has a mark that can be read two ways.
Kind = Literal["blank", "number", "word", "text", "unclear"]
_MOST_HEADINGS = 30
_MOST_LABELS = 4
_TOTALS = ("total", "totals", "sum", "grand total", "summe", "totaal", "totale")


class Field(NamedTuple):
    kind: Kind
    text: str = ""
    value: float = 0.0

    @property
    def is_value(self) -> bool:
        return self.kind in ("number", "word", "unclear")


BLANK = Field("blank")
#: A row and a column of the table, from 0.
Spot = tuple[int, int]


class Target(NamedTuple):
    """Cells that take a value each."""

    names: Sequence[Name]
    #: The length of each of their rows on the sheet.
    lengths: tuple[int, ...]
    #: The height and width that their table has when it is turned on its side, if that shows.
    turned: tuple[int, int] | None


class Wanted(NamedTuple):
    """What is being read: all the decision cells' values, or the binary cells' only."""

    what: str
    targets: tuple[Target, ...]
    #: As in "Give one for each of the 3 binary cells".
    amount: str
    yes_no: bool
    blank_is_zero: bool


@dataclass(frozen=True)
class Table:
    rows: list[list[Field]]
    title: str
    #: How a message names a spot.
    place: Callable[[int, int], str]
    #: Whether `place` gives a cell's address.
    in_workbook: bool = False

    def at(self, row: int, column: int) -> Field:
        fields = self.rows[row]
        return fields[column] if column < len(fields) else BLANK

    def error(self, spot: Spot, rest: str) -> XlbipError:
        place = self.place(*spot)
        return XlbipError("bad_input", f"{place} {rest}", [place] * self.in_workbook)

    def number(self, spot: Spot, wanted: Wanted) -> float:
        field = self.at(*spot)
        if field.kind == "text" or (field.kind == "blank" and not wanted.blank_is_zero):
            held = f"holds '{shortened(field.text, 40)}'" if field.text else "is empty"
            remedy = "1 or 0 (or yes or no)" if wanted.yes_no else "a number"
            raise self.error(spot, f"{held}. Put {remedy} there.")
        if field.kind == "unclear":
            raise self.error(
                spot,
                f"holds '{field.text}', where the mark may stand for thousands or for decimals. "
                "Write it without a thousands separator, or with one more decimal.",
            )
        return field.value


def find_values(table: Table, wanted: Wanted) -> list[float] | None:
    """From the largest part of the table that fits; None if no part does."""
    refusal = None
    for body in chain(_bodies(table), _bodies_within_margins(table, wanted)):
        if found := body.fit(wanted):
            target, lines = found
            spots = [spot for line in lines for spot in line]
            ordered = body.by_label(spots, target)
            try:
                if ordered is None:
                    refuse_turned(table, wanted, target, [len(line) for line in lines])
            except XlbipError as error:  # unless its first row turns out to be a title
                refusal = refusal or error
                continue
            return [table.number(spot, wanted) for spot in ordered or spots]
    if refusal:
        raise refusal
    return None


def refuse_turned(table: Table, wanted: Wanted, target: Target, lengths: list[int]) -> None:
    if target.turned and lengths == [target.turned[1]] * target.turned[0]:
        height, width = target.turned
        raise XlbipError(
            "bad_input",
            f"{table.title} has {height} rows of {width} values, but {wanted.what} must have "
            f"{width} rows of {height}. It looks transposed: swap its rows and columns.",
            [table.title] * table.in_workbook,
        )


def misfit(table: Table, wanted: Wanted) -> XlbipError:
    """Why `find_values` found nothing."""
    filled = [i for i, row in enumerate(table.rows) if any(field.is_value for field in row)]
    if not filled:
        return XlbipError(
            "bad_input",
            f"{table.title} holds no values for {wanted.what}. Give {wanted.amount}, row by row.",
        )
    left = min(next(j for j, f in enumerate(table.rows[i]) if f.is_value) for i in filled)
    body = _Body(table, filled[0], left)
    for i in filled + list(range(filled[0], len(table.rows))):
        for j in range(left, body.ends[i]):
            if table.at(i, j).kind == "text" or not wanted.blank_is_zero:
                table.number((i, j), wanted)
    lengths = [body.ends[i] - left for i in filled]
    usual, hint = Counter(lengths).most_common(1)[0][0], ""
    padded = [max(len(table.rows[i]) for i in filled) - left] * len(filled)
    for target in wanted.targets:
        refuse_turned(table, wanted, target, padded)
    odd = [(i, length) for i, length in zip(filled, lengths, strict=True) if length != usual]
    if odd and body.has_zeros:
        i, length = odd[0]
        hint = f" The row that starts at {table.place(i, left)} has {length}; others have {usual}."
    elif len(filled) > 1 and usual > 1 and not odd:
        hint = f" It has {len(filled)} rows of {usual}."
    elif label := next((f for row in table.rows for f in row if f.kind == "text"), None):
        hint = f" '{shortened(label.text, 40)}' was taken as a label."
    verb = "is" if sum(lengths) == 1 else "are"
    return XlbipError(
        "bad_input",
        f"There {verb} {counted(sum(lengths), 'value')} in {wanted.what} ({table.title}).{hint} "
        f"Give {wanted.amount}, row by row.",
        [table.title] * table.in_workbook,
    )


def _bodies(table: Table) -> Iterator["_Body"]:
    """Each way to cut off headings above and labels on the left that leaves only values."""
    used = [i for i, row in enumerate(table.rows) if any(f.kind != "blank" for f in row)]
    last_text = [
        max((j for j, field in enumerate(row) if field.kind == "text"), default=-1)
        for row in table.rows
    ]
    for top in (0, *(i + 1 for i in used[:_MOST_HEADINGS])):
        least = max(last_text[top:], default=_MOST_LABELS) + 1
        for left in range(least, _MOST_LABELS + 1):
            body = _Body(table, top, left)
            if body.has_labels_beside() and body.has_headings_above():
                yield body
        if sum(any(field.is_value for field in row) for row in table.rows[:top]) > _MOST_LABELS:
            return  # this far down, they are no headings


def _bodies_within_margins(table: Table, wanted: Wanted) -> Iterator["_Body"]:
    """The same without a row of totals below, and without totals or remarks on the right."""

    def is_total(field: Field) -> bool:
        return field.kind == "text" and _key(field.text).rstrip(":") in _TOTALS

    rows = list(table.rows)
    filled = [i for i, row in enumerate(rows) if any(field.is_value for field in row)]
    if len(filled) < 2:
        return
    if any(map(is_total, rows[filled[-1]][:_MOST_LABELS])):
        del rows[filled.pop() :]
    labels = {_key(part) for name in wanted.targets[0].names for part in name}
    width = widest = max(map(len, rows))
    for j in range(widest - 1, max(widest - 1 - _MOST_LABELS, 0), -1):
        column = [table.at(i, j) for i in range(len(rows))]
        texts = {_key(field.text) for field in column if field.kind == "text"}
        totals = any(map(is_total, column))
        if texts & labels or (not totals and any(field.is_value for field in column)):
            break
        if totals or any(table.at(i, j).kind == "text" for i in filled):
            width = j
    if (len(rows), width) != (len(table.rows), widest):
        yield from _bodies(replace(table, rows=[row[:width] for row in rows]))


def _counts_up(fields: Sequence[Field]) -> bool:
    """Whether these are consecutive whole numbers, which can be labels."""
    whole = all(field.kind == "number" and field.value.is_integer() for field in fields)
    return whole and all(b.value - a.value == 1 for a, b in pairwise(fields))


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cleaned(text)).casefold().split())


class _Body:
    """The part of a table from row `top` down and from column `left` on."""

    def __init__(self, table: Table, top: int, left: int) -> None:
        self._table, self._top, self._left = table, top, left
        self._span = range(top, len(table.rows))
        #: By row, the column after its last field that is not blank.
        self.ends = {
            i: next((j for j in range(len(row), 0, -1) if row[j - 1].kind != "blank"), 0)
            for i, row in enumerate(table.rows[top:], top)
        }
        self._used = [i for i in self._span if self.ends[i]]
        fields = {field for i in self._used for field in table.rows[i][left:] if field.is_value}
        self._has_values = bool(fields)
        self._has_words = any(field.kind == "word" for field in fields)
        self.has_zeros = any(field.value == 0 for field in fields)

    def has_labels_beside(self) -> bool:
        for j in range(self._left):
            column = [self._table.at(i, j) for i in self._used]
            kinds = {field.kind for field in column}
            if kinds & {"number", "unclear"}:
                numbered = len(column) > 1 and _counts_up(column)
                if not (numbered and (column[-1].value > 1 or self._top)):
                    return False
            elif "word" in kinds and "text" not in kinds and self._has_words:
                return False
        return True

    def has_headings_above(self) -> bool:
        below_a_heading = False
        for row in reversed(self._table.rows[: self._top]):
            fields = [field for field in row[self._left :] if field.kind != "blank"]
            kinds = Counter(field.kind for field in fields)
            first = next((field for field in row if field.kind != "blank"), BLANK)
            worded = 2 * kinds["text"] >= len(fields) and first.kind != "number"
            letters = kinds["word"] + kinds["text"] == len(fields) and not self._has_words
            remark = below_a_heading and first.kind == "text" and len(fields) == 1
            if fields and not (worded or letters or remark or self._numbers_columns(row, fields)):
                return False
            below_a_heading = below_a_heading or bool(fields)
        return True

    def _numbers_columns(self, row: list[Field], fields: list[Field]) -> bool:
        if not _counts_up(fields):
            return False
        if len(fields) == 1:  # the corner of a numbered column is blank
            return self._left > 0 and row[0].kind == "blank"
        return fields[-1].value > 1 or (self._left > 0 and row[0].kind == "blank")

    def fit(self, wanted: Wanted) -> tuple[Target, list[list[Spot]]] | None:
        """Where zeros are written out, blanks are first taken as spacing; otherwise as zeros."""
        ways = [self._packed]
        if wanted.blank_is_zero:
            ways.insert(self.has_zeros, self._with_blanks)
        for way in ways:
            for target in wanted.targets:
                if lines := way(target):
                    return target, lines
        return None

    def _packed(self, target: Target) -> list[list[Spot]] | None:
        """The values alone, if the only gaps between them are whole rows or columns."""
        at, left = self._table.at, self._left
        lines = [
            [(i, j) for j in range(left, self.ends[i]) if at(i, j).is_value] for i in self._used
        ]
        if sum(map(len, lines)) != len(target.names) or not all(lines):
            return None
        columns = sorted({j for line in lines for _, j in line})
        if len(lines) == 1:
            columns = list(range(left, left + len(columns)))
        return lines if all(line[-1][1] == columns[len(line) - 1] for line in lines) else None

    def _with_blanks(self, target: Target) -> list[list[Spot]] | None:
        count, left, rows = len(target.names), self._left, self._table.rows
        widest = max((len(rows[i]) for i in self._span), default=0) - left
        shapes = [target.lengths, (count,), (1,) * count]
        if target.turned:
            shapes.append((target.turned[1],) * target.turned[0])
        for lengths in dict.fromkeys(shapes):
            if widest < max(lengths) or not (self._has_values or widest + left > 1):
                continue
            choices = [
                chosen
                for chosen in self._row_choices(len(lengths))
                if all(
                    self.ends[i] <= left + length
                    and (not self.has_zeros or max(len(rows[i]), 1) >= left + length)
                    for i, length in zip(chosen, lengths, strict=True)
                )
            ]
            if len(choices) > 1 and self._used:
                raise self._table.error(
                    (choices[0][0], left),
                    "starts an empty row, which may be spacing or may stand for 0. Write 0 where "
                    "it is meant, or remove the rows that are only spacing.",
                )
            if choices:
                pairs = zip(choices[0], lengths, strict=True)
                return [[(i, j) for j in range(left, left + length)] for i, length in pairs]
        return None

    def _row_choices(self, height: int) -> list[Sequence[int]]:
        """Up to two ways to take that many rows, among them all that hold something."""
        used, rows = self._used, self._table.rows
        if len(used) >= height:
            return [used] * (len(used) == height)
        # A row of separators says more than an empty line does.
        pools = [[i for i in self._span if self.ends[i] or len(rows[i]) > 1], list(self._span)]
        if self.has_zeros and not self._table.in_workbook:
            pools[1] = list(range(used[0], used[-1] + 1))
        for pool in pools:
            first, last = (pool.index(used[0]), pool.index(used[-1])) if used else (0, 0)
            starts = range(max(last - height + 1, 0), min(first, len(pool) - height) + 1)
            if starts:
                return [pool[start : start + height] for start in starts[:2]]
        return []

    def by_label(self, spots: list[Spot], target: Target) -> list[Spot] | None:
        """The spots in the cells' order, if the table's labels are those of the cells."""
        table = self._table
        if not self._top and not self._left:
            return None

        def label(fields: Sequence[Field]) -> str:
            return ", ".join(_key(field.text) for field in fields if field.kind in ("text", "word"))

        beside = {i: label(table.rows[i][: self._left]) for i in self._span}
        above = {
            j: self._top and label([table.at(self._top - 1, j)]) for j in {j for _, j in spots}
        }
        placed = list(zip(spots, target.names, strict=True))
        spellings = [
            [f"{beside[i]}, {above[j]}" for i, j in spots],
            [beside[i] for i, _ in spots],
            [above[j] or "" for _, j in spots],
            [f"{above[j]}, {beside[i]}" for i, j in spots],
        ]
        down = {_key(name.row) for name in target.names} - {""}
        across = {_key(name.column) for name in target.names} - {""}
        # The model's labels on one side only: the other side is in the model's order.
        if across.isdisjoint(above.values()):
            spellings.append([f"{beside[i]}, {_key(name.column)}" for (i, _), name in placed])
        if down.isdisjoint(beside.values()):
            spellings.append([f"{_key(name.row)}, {above[j]}" for (_, j), name in placed])
        labels = [_key(name.label) for name in target.names]
        for known in (labels, [_key(name.cell) for name in target.names]):
            for keys in spellings:
                if len(set(keys)) == len(keys) and set(keys) == set(known):
                    where = dict(zip(keys, spots, strict=True))
                    return [where[key] for key in known]
        swapped = set(above.values()) == down or {beside[i] for i, _ in spots} == across
        if swapped and across != down and min(len(across), len(down)) > 1:
            raise table.error(
                spots[0], "starts a table whose labels look transposed. Swap its rows and columns."
            )
        names = dict(zip(labels, target.names, strict=True))
        for keys in spellings if len(names) == len(labels) else ():
            for spot, key, own in zip(spots, keys, labels, strict=True):
                if key != own and key in names and len(set(keys)) > 1:
                    raise table.error(
                        spot,
                        f"is labelled '{names[key].label}', but stands in the place of "
                        f"'{names[own].label}'. Use the model's order, or all of its labels.",
                    )
        return None
