"""An add-in's VBA, as another program reads it."""

import warnings
from pathlib import Path

with warnings.catch_warnings(action="ignore"):  # it calls pyparsing by old names
    from oletools.olevba import VBA_Parser


def modules_in(path):
    found = VBA_Parser(path.name, path.read_bytes()).extract_macros()
    return {Path(name).stem: text.replace("\r\n", "\n") for _, _, name, text in found}
