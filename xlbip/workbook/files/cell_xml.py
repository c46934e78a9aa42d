"""How a value is spelled inside a cell's XML."""

from xlbip.formulas.values import CellError, Plain
from xlbip.workbook.files.package import encoded

MOST_CHARACTERS = 32_767


def stored_form(value: Plain, *, computed: bool) -> tuple[str | None, str]:
    """The cell's type and its text. Typed text is "inlineStr", which is never read as a formula."""
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, CellError):
        return "e", value.code
    if isinstance(value, str):
        return "str" if computed else "inlineStr", encoded(value[:MOST_CHARACTERS])
    return None, "" if value is None else repr(float(value) + 0.0).removesuffix(".0")
