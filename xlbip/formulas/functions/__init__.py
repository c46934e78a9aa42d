"""Excel's functions. Those that can carry decision cells or references are written here."""

from xlbip.formulas.expression import Context
from xlbip.formulas.functions import (
    arrays,
    choices,
    conditional,
    foreign,
    logical,
    lookups,
    references,
    sums,
)
from xlbip.formulas.functions.registry import FUNCTIONS
from xlbip.formulas.syntax import Call
from xlbip.formulas.values import Value, unsupported

__all__ = ["arrays", "call", "choices", "conditional", "logical", "lookups", "references", "sums"]


def call(context: Context, node: Call) -> Value:
    if node.name not in FUNCTIONS:
        return foreign.call(context, node)
    function, least, most = FUNCTIONS[node.name]
    if not least <= len(node.arguments) <= most:
        raise unsupported(f"gives {node.name} the wrong number of arguments")
    return function(context, *node.arguments)
