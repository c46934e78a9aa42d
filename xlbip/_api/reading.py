"""Reading a model from a file."""

import os
import warnings
from pathlib import Path

from xlbip.model.model import Model


def read(path: str | os.PathLike[str], sheet: str | None = None) -> Model:
    """The Solver model of a saved .xlsx or .xlsm workbook, or the model in an .lp or .mps file."""
    from xlbip.workbook.files.reader import read_snapshot
    from xlbip.workbook.model_files import is_model_file
    from xlbip.workbook.model_reader import read_model
    from xlbip.workbook.solver_names import choose_sheet

    if is_model_file(Path(path)):
        from xlbip.workbook.model_files.reading import read_model_file

        return read_model_file(Path(path))
    snapshot = read_snapshot(Path(path))
    source = read_model(snapshot, choose_sheet(snapshot, sheet))
    for message in source.warnings:
        warnings.warn(message, stacklevel=2)
    return source.model
