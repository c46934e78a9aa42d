"""A model as LP or MPS text.

The writers of HiGHS and PuLP round to 15 and 12 digits, and PuLP's drops the objective's constant.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xlbip.model.model import Model, Name

#: A comment that tells the decision variables from the helpers after them.
DECISIONS_MARK = "xlbip decision variables:"
#: Carries the objective's constant in LP files: CBC gives a bare one the wrong sign in a maximum.
ONE = "one"
_TERMS_PER_LINE = 3  # some readers stop at 255 characters


class _Limit(NamedTuple):
    name: str
    row: int
    relation: str
    value: float


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _identifiers(letter: str, names: Sequence[Name], count: int) -> list[str]:
    """Such as x2_B3_Van. The number keeps them apart, and the letter keeps them from keywords."""

    def hint(name: Name) -> str:
        text = unicodedata.normalize(
            "NFKD", f"{name.cell.rpartition('!')[2]} {name.row} {name.column}"
        )
        plain = "".join(c for c in text if not unicodedata.combining(c))
        return "_".join(re.findall("[A-Za-z0-9]+", plain))[:40]

    hints = [*map(hint, names), *["helper"] * (count - len(names))]
    return [f"{letter}{number}_{text}".rstrip("_") for number, text in enumerate(hints, 1)]


def _limits(model: Model) -> Iterator[_Limit]:
    """A row with two limits becomes two rows: MPS would store their rounded difference."""
    names = _identifiers("c", model.row_names, len(model.rows))
    for i, (low, high) in enumerate(zip(model.row_lower, model.row_upper, strict=True)):
        if low == high:
            yield _Limit(names[i], i, "=", low)
            continue
        if low > -math.inf:
            yield _Limit(names[i] + "_low" * bool(high < math.inf), i, ">=", low)
        if high < math.inf:
            yield _Limit(names[i], i, "<=", high)


def as_lp(model: Model) -> str:
    names = _identifiers("x", model.names, model.width)

    def total(terms: Iterable[tuple[int, float]]) -> str:
        parts = [f"{'-' if v < 0 else '+'} {_number(abs(v))} {names[j]}" for j, v in terms]
        starts = range(0, len(parts), _TERMS_PER_LINE)
        lines = (" ".join(parts[at : at + _TERMS_PER_LINE]) for at in starts)
        return "\n   ".join(lines) or f"0 {names[0]}"

    # Every variable is in the objective, since readers number them as they first appear.
    goal = total(enumerate(model.objective.tolist()))
    if model.constant:
        goal += f"\n   {'-' if model.constant < 0 else '+'} {_number(abs(model.constant))} {ONE}"
    lines = [f"\\ {DECISIONS_MARK} {model.variables}"]
    lines += ["Maximize" if model.sign > 0 else "Minimize", f" obj: {goal}", "Subject To"]
    for name, row, relation, value in _limits(model):
        columns, values = model.rows.row(row)
        terms = zip(columns.tolist(), values.tolist(), strict=True)
        lines.append(f" {name}: {total(terms)} {relation} {_number(value)}")
    lines.append("Bounds")
    for name, low, high in zip(names, model.lower, model.upper, strict=True):
        if high < math.inf:
            lines.append(f" {_number(low)} <= {name} <= {_number(high)}")
        elif low:
            lines.append(f" {name} free" if math.isinf(low) else f" {name} >= {_number(low)}")
    lines += [f" {ONE} = 1"] * bool(model.constant)
    whole = [f" {name}" for name, integer in zip(names, model.integer, strict=True) if integer]
    return "\n".join([*lines, *["Generals"] * bool(whole), *whole, "End", ""])


def as_mps(model: Model) -> str:
    """Free MPS, since fixed columns have no room for the digits."""
    names, limits = _identifiers("x", model.names, model.width), list(_limits(model))
    lines = [f"* {DECISIONS_MARK} {model.variables}", "NAME          xlbip FREE"]
    lines += ["OBJSENSE", "    MAX"] * (model.sign > 0)
    letters = {"=": "E", ">=": "G", "<=": "L"}
    lines += ["ROWS", " N  obj", *(f" {letters[item.relation]}  {item.name}" for item in limits)]
    entries = [[f"obj  {_number(cost)}"] for cost in model.objective]
    for limit in limits:
        for j, value in zip(*model.rows.row(limit.row), strict=True):
            entries[j].append(f"{limit.name}  {_number(value)}")
    lines.append("COLUMNS")
    inside = False
    for name, integer, column in zip(names, model.integer.tolist(), entries, strict=True):
        if integer != inside:
            lines.append(_marker(inside := integer))
        lines += [f"    {name}  {entry}" for entry in column]
    lines += [_marker(False)] * inside
    lines += ["RHS", *[f"    RHS  obj  {_number(-model.constant)}"] * bool(model.constant)]
    lines += [f"    RHS  {item.name}  {_number(item.value)}" for item in limits if item.value]
    lines.append("BOUNDS")
    # Both ends are stated, since readers disagree on the defaults of whole-number columns.
    for name, low, high in zip(names, model.lower, model.upper, strict=True):
        if math.isinf(low) and math.isinf(high):
            lines.append(f" FR BOUND  {name}")
            continue
        lines.append(
            f" MI BOUND  {name}" if math.isinf(low) else f" LO BOUND  {name}  {_number(low)}"
        )
        lines.append(
            f" PL BOUND  {name}" if math.isinf(high) else f" UP BOUND  {name}  {_number(high)}"
        )
    return "\n".join([*lines, "ENDATA", ""])


def _marker(whole: bool) -> str:
    return f"    MARKER  'MARKER'  '{'INTORG' if whole else 'INTEND'}'"
