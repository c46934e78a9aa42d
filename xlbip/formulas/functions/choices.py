"""Functions that pick one of their arguments, and tests of a value's kind."""

from collections.abc import Callable
from dataclasses import replace

from xlbip.formulas.expression import Context
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.linear import Linear
from xlbip.formulas.operators import order
from xlbip.formulas.syntax import Call, Constant, Named, Node
from xlbip.formulas.values import (
    NA,
    VALUE,
    CellError,
    Grid,
    Refusal,
    Scalar,
    Value,
    as_bool,
    as_float,
    as_number,
    broadcast,
    checked,
)

_FALSE = Constant(False)


def _pick(
    context: Context, key: Node, options: tuple[Node, ...], place: Callable[[Scalar], int]
) -> Value:
    """With a single key only the chosen option is evaluated, and it may stay a reference."""
    keys = context.operand(key)
    if not isinstance(keys, Grid):
        at = place(keys)
        if not 0 <= at < len(options):
            return VALUE
        return 0.0 if options[at] == OMITTED else context.evaluate(options[at])

    def one(item: Scalar, *values: Scalar) -> Scalar:
        at = place(item)
        if not 0 <= at < len(values):
            return VALUE
        return 0.0 if values[at] is None else values[at]

    return broadcast(one, keys, *map(context.arrays.operand, options))


@excel("IF")
def if_(context: Context, test: Node, yes: Node, no: Node = _FALSE) -> Value:
    return _pick(context, test, (no, yes), as_bool)


@excel("CHOOSE")
def choose(context: Context, index: Node, *options: Node) -> Value:
    return _pick(context, index, options, lambda item: int(as_float(item, "chooses by")) - 1)


@excel("IFS")
def ifs(context: Context, test: Node, value: Node, *rest: Node) -> Value:
    return if_(context, test, value, Call("IFS", rest) if rest else Constant(NA))


@excel("SWITCH")
def switch(context: Context, key: Node, *cases: Node) -> Value:
    labels = [context.scalar(node) for node in cases[:-1:2]]
    options = (*cases[1::2], cases[-1] if len(cases) % 2 else Constant(NA))

    def place(item: Scalar) -> int:
        return next((i for i, label in enumerate(labels) if order(item, label) == 0), len(labels))

    return _pick(context, key, options, place)


def _unless(context: Context, value: Node, other: Node, caught: Callable[[Scalar], bool]) -> Value:
    result = context.operand(value)
    if not isinstance(result, Grid):
        return context.operand(other) if caught(result) else result
    return broadcast(lambda a, b: b if caught(a) else a, result, context.operand(other))


@excel("IFERROR")
def if_error(context: Context, value: Node, other: Node) -> Value:
    return _unless(context, value, other, lambda item: isinstance(item, CellError))


@excel("IFNA")
def if_missing(context: Context, value: Node, other: Node) -> Value:
    return _unless(context, value, other, lambda item: item == NA)


@excel("LET")
def let(context: Context, *arguments: Node) -> Value:
    if len(arguments) % 2 == 0:
        return VALUE
    inner = context.arrays
    for name, value in zip(arguments[:-1:2], arguments[1::2], strict=True):
        if not isinstance(name, Named):
            return VALUE
        inner = replace(inner, bound={**inner.bound, name.name.lower(): (inner.evaluate(value),)})
    return inner.evaluate(arguments[-1])


@excel("N")
def number_or_zero(context: Context, value: Node) -> Value:
    return broadcast(
        lambda item: 0.0 if isinstance(checked(item), str) else as_number(item),
        context.operand(value),
    )


def _kind_test(name: str, holds: Callable[[Scalar], bool]) -> None:
    @excel(name)
    def test(context: Context, value: Node) -> Value:
        return broadcast(
            lambda x: x if isinstance(x, Refusal) else holds(x), context.operand(value)
        )


_kind_test("ISNUMBER", lambda item: isinstance(item, float | Linear))
_kind_test("ISTEXT", lambda item: isinstance(item, str))
_kind_test("ISBLANK", lambda item: item is None)
_kind_test("ISERROR", lambda item: isinstance(item, CellError))
_kind_test("ISERR", lambda item: isinstance(item, CellError) and item != NA)
_kind_test("ISNA", lambda item: item == NA)
