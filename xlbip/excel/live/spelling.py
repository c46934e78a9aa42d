"""Files put a prefix on functions newer than Excel 2007; an open workbook shows them without."""

import re

from openpyxl.utils.formulas import FORMULAE

_QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'|\[[^\]]*\]"""
_CALL = re.compile(rf"{_QUOTED}|(?<![\w.!])([A-Z][A-Z0-9.]*)\(")
_PREFIX = re.compile(rf"{_QUOTED}|(_xl(?:fn|ws|pm)\.)")
_NEWER = re.compile(
    r"[A-Z]+\.[A-Z.0-9]+|CONCAT|TEXT(JOIN|SPLIT|BEFORE|AFTER)|(MAX|MIN)?IFS|IFNA|SWITCH|XOR|DAYS"
    r"|X(LOOKUP|MATCH)|UNIQUE|SORTBY|SEQUENCE|[HV]STACK|TAKE|DROP|TO(COL|ROW)|CHOOSE(COL|ROW)S"
    r"|NUMBERVALUE|ISOWEEKNUM|ISFORMULA|FORMULATEXT|BIT(AND|X?OR)|UNI(CHAR|CODE)|MUNIT"
)


def as_in_files(formula: str) -> str:
    def spelled(found: re.Match[str]) -> str:
        name = found[1]
        if name in ("FILTER", "SORT"):
            return f"_xlfn._xlws.{found[0]}"
        newer = name and name not in FORMULAE and _NEWER.fullmatch(name)
        return f"_xlfn.{found[0]}" if newer else found[0]

    return _CALL.sub(spelled, formula)


def as_typed(formula: str) -> str:
    return "=" + _PREFIX.sub(lambda found: "" if found[1] else found[0], formula)
