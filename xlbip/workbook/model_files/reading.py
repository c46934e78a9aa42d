"""The model in an LP or MPS file, read by HiGHS."""

import re
import tempfile
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from xlbip.model.errors import XlbipError
from xlbip.model.model import Model, Name
from xlbip.model.rows import Rows
from xlbip.model.wording import shortened
from xlbip.workbook.files.reader import read_bytes
from xlbip.workbook.model_files.writing import DECISIONS_MARK, ONE
from xlbip.workbook.text_files import decode

_DECISIONS = re.compile(rf"[\\*] {DECISIONS_MARK} (\d{{1,9}})\n")
# PuLP states the sense of an MPS file in this comment alone.
_PULP_MAXIMUM = re.compile(r"^\*SENSE: ?Max", re.MULTILINE | re.IGNORECASE)
# PuLP 4 also negates the costs there. Only its numbers tell it from PuLP 3: e0, not e+00.
_PULP_4_NUMBER = re.compile(r"\.\d{12}e(?:\d|-\d\s)")
# HiGHS reads on past what it cannot use. That would be another model than the one in the file.
_DROPPED = re.compile(r"ignor|not defined|undefined|duplicate|same name", re.IGNORECASE)
_OPTIONS = {"log_to_console": False, "small_matrix_value": 1e-12, "large_matrix_value": np.inf}


def read_model_file(path: Path) -> Model:
    text = decode(read_bytes(path))
    if text is None or not text.strip():
        raise _unreadable(path, "it is not text" if text is None else "it is empty")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip() + "\n"
    held = _parsed(path, text)
    lp, kinds = held.lp_, highspy.HighsVarType
    if held.hessian_.dim_:
        raise XlbipError(
            "nonlinear", f"The objective in {path.name} is quadratic. Give a linear one."
        )
    if not lp.num_col_:
        raise _unreadable(path, "it has no variables")
    types, names = lp.integrality_ or [kinds.kContinuous] * lp.num_col_, lp.col_names_
    for name, kind in zip(names, types, strict=True):
        if kind not in (kinds.kContinuous, kinds.kInteger):
            raise XlbipError(
                "bad_input",
                f"{name} in {path.name} is semi-continuous. Model it with a binary variable.",
                [name],
            )
    matrix = lp.a_matrix_
    by_column = Rows(
        np.array(matrix.start_, np.int64),
        np.array(matrix.index_, np.int64),
        np.array(matrix.value_, float),
        lp.num_row_,
    )
    costs = np.array(lp.col_cost_, float)
    if not np.isfinite([*costs, lp.offset_, *by_column.values]).all():
        raise _unreadable(path, "a coefficient is not a finite number")
    marked = _DECISIONS.match(text)
    commented = _PULP_MAXIMUM.search(text) and "OBJSENSE" not in text
    if commented and _PULP_4_NUMBER.search(text):
        costs = 0.0 - costs
    return Model(
        sense="max" if commented or lp.sense_ == highspy.ObjSense.kMaximize else "min",
        objective=costs,
        constant=float(lp.offset_),
        rows=by_column.transposed(),
        row_lower=np.array(lp.row_lower_, float),
        row_upper=np.array(lp.row_upper_, float),
        lower=np.array(lp.col_lower_, float),
        upper=np.array(lp.col_upper_, float),
        integer=np.array([kind == kinds.kInteger for kind in types]),
        start=np.zeros(lp.num_col_),
        names=tuple(map(Name, names[: (marked and int(marked[1])) or None])),
        row_names=tuple(
            Name(name if name and not name.startswith("HiGHS_R") else f"constraint {number}")
            for number, name in enumerate(lp.row_names_ or [""] * lp.num_row_, 1)
        ),
    )


def _parsed(path: Path, text: str) -> Any:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    # HiGHS takes only UTF-8, and goes by an ending in lower case.
    with tempfile.TemporaryDirectory(prefix="xlbip-", ignore_cleanup_errors=True) as folder:
        copy, log = Path(folder, f"model{path.suffix.lower()}"), Path(folder, "log.txt")
        copy.write_bytes(text.encode())
        highs.setOptionValue("log_file", str(log))
        failed = highs.readModel(str(copy)) == highspy.HighsStatus.kError
        highs.setOptionValue("log_file", "")
        said = log.read_text("utf-8", "replace").replace(str(copy), path.name)
    notes = re.findall(r"^(WARNING|ERROR):\s*(.*)(?:\n\s*--> .*:(\d+):\d+)?", said, re.MULTILINE)
    for level, message, line in notes:
        if level == "ERROR" or _DROPPED.search(message) or (failed and "Line" in message):
            place = f"in line {line}, " if line else ""
            raise _unreadable(path, place + shortened(message.strip(" ."), 200))
    if failed:
        raise _unreadable(path, "it is not in that format")
    highs.ensureColwise()
    lp = highs.getLp()
    if _DECISIONS.match(text) and lp.col_names_[-1:] == [ONE]:
        last = lp.num_col_ - 1
        in_no_row = lp.a_matrix_.start_[last] == lp.a_matrix_.start_[last + 1]
        if in_no_row and lp.col_lower_[last] == lp.col_upper_[last] == 1:
            highs.changeObjectiveOffset(lp.offset_ + lp.col_cost_[last])
            highs.deleteCols(1, np.array([last], np.int32))
    return highs.getModel()


def _unreadable(path: Path, why: str) -> XlbipError:
    kind = "CPLEX LP" if path.suffix.lower() == ".lp" else "MPS"
    return XlbipError(
        "bad_file",
        f"{path.name} cannot be read as {kind}: {why}. Correct the file, or export it again.",
    )
