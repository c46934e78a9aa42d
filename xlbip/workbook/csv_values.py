"""One value per cell from a CSV file, as spreadsheets save it or people type it."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from xlbip.model.errors import XlbipError
from xlbip.workbook.text_files import decode
from xlbip.workbook.typed_values import cleaned, numbers_in, word_value
from xlbip.workbook.value_table import BLANK, Field, Table, Wanted, find_values, misfit

MOST_BYTES = 50_000_000
MOST_FIELDS = 4_000_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_FENCE = re.compile(r"^```.*\n?", re.MULTILINE)
_NO_SEPARATOR = "\x1f"


def text_fields(texts: Iterable[str], wanted: Wanted, *, comma_likely: bool) -> dict[str, Field]:
    distinct = set(texts)
    numbers = numbers_in(distinct, comma_likely=comma_likely)

    def field(text: str) -> Field:
        if text in numbers:
            number = numbers[text]
            return Field("unclear", text, 1.0) if number is None else Field("number", text, number)
        if wanted.yes_no and (value := word_value(text)) is not None:
            return Field("word", text, value)
        return Field("text", text.strip()) if cleaned(text) else BLANK

    return {text: field(text) for text in distinct}


def read_csv(path: Path, wanted: Wanted) -> list[float]:
    tables = _tables(_text_of(path, wanted), path.name, wanted)
    found: list[list[float]] = []
    refusals = []
    for table in tables:
        try:
            values = find_values(table, wanted)
        except XlbipError as error:
            refusals.append(error)
            continue
        if values is not None and values not in found:
            found.append(values)
    if len(found) > 1 and wanted.yes_no:
        found = [values for values in found if set(values) <= {0, 1}] or found
    if len(found) > 1:
        raise XlbipError(
            "bad_input",
            f"The commas in {path.name} may separate values or mark decimals. Add a first line "
            "'sep=,' if they separate values, or 'sep=;' if they mark decimals.",
        )
    if not found:
        raise refusals[0] if refusals else misfit(tables[0], wanted)
    return found[0]


def _text_of(path: Path, wanted: Wanted) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise XlbipError(
            "bad_input", f"{path} cannot be opened ({error.strerror}). Check who may read it."
        ) from None
    labels = (part for name in wanted.targets[0].names for part in (name.row, name.column))
    if len(data) > MOST_BYTES or sum(map(data.count, b",;\t\n\r ")) > MOST_FIELDS:
        raise XlbipError(
            "too_large",
            f"{path.name} has more than {MOST_BYTES // 10**6} MB or {MOST_FIELDS:,} fields. "
            f"Keep only {wanted.what} in it.",
        )
    text = None if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) else decode(data, labels)
    if text is None:
        raise XlbipError(
            "bad_input",
            f"{path.name} is not a text file. Save it as CSV, or give a range of the workbook.",
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _tables(text: str, title: str, wanted: Wanted) -> list[Table]:
    """The ways in which the text may be split, the likeliest first."""
    skipped = int(text.startswith("```"))
    text = _FENCE.sub("", text)
    declared = _DECLARED.match(text)
    if declared:
        text, skipped = text[declared.end() + 1 :], skipped + 1

    def split(separator: str) -> Table:
        return _split(text, separator, title, skipped, wanted)

    def values(table: Table) -> int:
        return sum(field.is_value for row in table.rows for field in row)

    if declared and declared[1] != '"':
        return [split(declared[1])]
    by_comma = split(",")
    others = [split(separator) for separator in "\t;" if separator in text]
    best = max(others, key=values, default=None)
    if best and values(best) >= values(by_comma):
        return [best]
    last_line = text.rstrip().rpartition("\n")[2].split()
    last_fields = text_fields(last_line, wanted, comma_likely=False).values()
    if len(last_line) > 1 and all(field.is_value for field in last_fields):
        by_space = split(" ")
        if values(by_space) > values(by_comma):
            return [by_space]
    # A single column of decimal commas has no separator to tell it by.
    return [by_comma, split(_NO_SEPARATOR)] if re.search(r"\d,\d", text) else [by_comma]


def _split(text: str, separator: str, title: str, skipped: int, wanted: Wanted) -> Table:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, lines = [], [skipped + 1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(skipped + reader.line_num + 1)
    except csv.Error:  # an endless field: the quote is unclosed, or this is not the separator
        rows.append([text.split("\n")[lines[-1] - skipped - 1][:100] + "..."])
    texts = (item for row in rows for item in row)
    fields = text_fields(texts, wanted, comma_likely=separator == ";")
    return Table(
        [[fields[item] for item in row] for row in rows],
        title,
        lambda row, column: f"{title}, line {lines[row]}, value {column + 1}",
    )
