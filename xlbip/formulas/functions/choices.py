"""Functions that pick one of their arguments, and tests of a value's kind."""

from collections.abc import Callable
from dataclasses import replace

from xlbip.formulas.cases import broadcast, each_case, truth
from xlbip.formulas.expression import Context
from xlbip.formulas.functions.references import for_each, whole
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.linear import Linear
from xlbip.formulas.operators import as_flag
from xlbip.formulas.syntax import Call, Chain, Constant, Named, Node
from xlbip.formulas.values import (
    NA,
    VALUE,
    Cases,
    CellError,
    Grid,
    Scalar,
    Value,
    as_bool,
    as_number,
    checked,
)

_FALSE = Constant(False)


def _pick(
    context: Context, keys: Scalar | Grid, options: tuple[Node, ...], place: Callable[[Scalar], int]
) -> Value:
    """With a single key only options that it can pick are evaluated, and may stay references."""

    def option(key: Scalar) -> Value:
        at = place(key)
        if not 0 <= at < len(options):
            return VALUE
        return 0.0 if options[at] == OMITTED else context.evaluate(options[at])

    if not isinstance(keys, Grid):
        return for_each(context, option, keys)

    def one(item: Scalar, *values: Scalar) -> Scalar:
        at = place(item)
        if not 0 <= at < len(values):
            return VALUE
        return 0.0 if values[at] is None else values[at]

    return broadcast(one, keys, *map(context.arrays.operand, options))


@excel("IF")
def if_(context: Context, test: Node, yes: Node, no: Node = _FALSE) -> Value:
    tests = broadcast(lambda item: truth(as_flag(item)), context.operand(test))
    return _pick(context, tests, (no, yes), as_bool)


@excel("CHOOSE")
def choose(context: Context, index: Node, *options: Node) -> Value:
    return _pick(context, context.operand(index), options, lambda item: whole(item) - 1)


@excel("IFS")
def ifs(context: Context, test: Node, value: Node, *rest: Node) -> Value:
    return if_(context, test, value, Call("IFS", rest) if rest else Constant(NA))


@excel("SWITCH")
def switch(context: Context, key: Node, *cases: Node) -> Value:
    tests: list[Node] = []
    for label, value in zip(cases[:-1:2], cases[1::2], strict=True):
        tests += [Chain(key, (("=", label),)), value]
    return context.evaluate(
        Call("IFS", (*tests, *(Constant(True), *cases[-1:]) * (len(cases) % 2)))
    )


def _unless(context: Context, value: Node, other: Node, caught: Callable[[Scalar], bool]) -> Value:
    result = context.operand(value)
    if not isinstance(result, Grid | Cases):
        return context.operand(other) if caught(result) else result
    return broadcast(
        lambda a, b: each_case(lambda item: b if caught(item) else item, a),
        result,
        context.operand(other),
    )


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
        return broadcast(lambda x: each_case(holds, x), context.operand(value))


_kind_test("ISNUMBER", lambda item: isinstance(item, float | Linear))
_kind_test("ISTEXT", lambda item: isinstance(item, str))
_kind_test("ISBLANK", lambda item: item is None)
_kind_test("ISERROR", lambda item: isinstance(item, CellError))
_kind_test("ISERR", lambda item: isinstance(item, CellError) and item != NA)
_kind_test("ISNA", lambda item: item == NA)
