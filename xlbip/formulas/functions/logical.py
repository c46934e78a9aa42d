"""AND, OR and their relatives."""

from collections.abc import Callable, Sequence

from xlbip.formulas import logic
from xlbip.formulas.cases import broadcast, merged, truth
from xlbip.formulas.expression import Context
from xlbip.formulas.functions.registry import excel
from xlbip.formulas.functions.tally import Tally, any_stands, elements, folded, single_cases
from xlbip.formulas.linear import Linear, Number
from xlbip.formulas.operators import as_flag
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import VALUE, Scalar, Value


def _over_flags(
    context: Context, arguments: Sequence[Node], combine: Callable[[Tally], Number]
) -> Value:
    def fold(flags: Tally) -> Scalar:
        some = any_stands(flags)
        return merged(((some, truth(combine(flags))), (1 - some, VALUE)))

    found = single_cases(elements(context, arguments, as_flag))
    return folded(
        [(times, as_flag(x) if isinstance(x, bool | float | Linear) else x) for times, x in found],
        fold,
    )


@excel("AND")
def and_(context: Context, first: Node, *others: Node) -> Value:
    def none_fails(flags: Tally) -> Number:
        return 1 - logic.any_of(logic.all_of((times, 1 - flag)) for times, flag in flags)

    return _over_flags(context, (first, *others), none_fails)


@excel("OR")
def or_(context: Context, first: Node, *others: Node) -> Value:
    return _over_flags(context, (first, *others), lambda x: logic.any_of(map(logic.all_of, x)))


@excel("XOR")
def exclusive_or(context: Context, first: Node, *others: Node) -> Value:
    def odd(flags: Tally) -> Number:
        result: Number = 0.0
        for times, flag in flags:
            counts = logic.all_of((times if isinstance(times, Linear) else times % 2, flag))
            result = logic.either(counts, 1 - result, result)
        return result

    return _over_flags(context, (first, *others), odd)


@excel("NOT")
def not_(context: Context, value: Node) -> Value:
    return broadcast(lambda item: truth(1 - as_flag(item)), context.operand(value))
