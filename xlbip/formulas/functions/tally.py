"""The values that a function folds into one, where decision cells may say which of them count."""

from collections.abc import Callable, Iterator, Sequence

from xlbip.formulas import logic
from xlbip.formulas.cases import attempt, merged, options_of
from xlbip.formulas.expression import Context
from xlbip.formulas.linear import Linear, Number, total, weighted_sum
from xlbip.formulas.operators import divide
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import (
    Cases,
    CellError,
    FailureError,
    Fork,
    Grid,
    Reference,
    Refusal,
    Scalar,
    Value,
    as_number,
)

#: Each value with how often it stands: a count, or a flag.
Elements = list[tuple[Number, Scalar]]
Tally = list[tuple[Number, Number]]
Fold = Callable[[Tally], Scalar]


def only_if(flag: Number, times: Number) -> Number:
    """How often a value stands that counts only where the flag is 1."""
    both = isinstance(flag, Linear) and isinstance(times, Linear)
    return logic.all_of((flag, times)) if both else flag * times


def elements_of(context: Context, value: Value, typed: Callable[[Scalar], Scalar]) -> Elements:
    """`typed` converts a value that is given directly, not in a range or an array."""
    if isinstance(value, Fork):
        return [
            (only_if(flag, times), item)
            for flag, option in value.options
            for times, item in elements_of(context, option, typed)
        ]
    if isinstance(value, Reference):
        return [pair for area in value.areas for pair in context.cells.read_area(area).tally()]
    return [*value.tally()] if isinstance(value, Grid) else [(1, attempt(typed, value))]


def elements(
    context: Context, arguments: Sequence[Node], typed: Callable[[Scalar], Scalar] = as_number
) -> Elements:
    return [x for node in arguments for x in elements_of(context, context.evaluate(node), typed)]


def single_cases(found: Elements) -> Iterator[tuple[Number, Scalar]]:
    for times, item in found:
        if isinstance(item, Refusal):
            raise FailureError(item)
        for flag, option in options_of(item):
            yield only_if(flag, times), option


def folded(found: Elements, fold: Fold) -> Scalar:
    """Text, TRUE, FALSE and blanks are passed over. The first error that stands is the result."""
    tally: Tally = []
    faults: dict[CellError, list[Number]] = {}
    for times, item in found:
        if type(item) is float or type(item) is Linear:
            tally.append((times, item))
        elif isinstance(item, Cases | CellError | Refusal):
            for flag, option in single_cases([(times, item)]):
                if isinstance(option, float | Linear):
                    tally.append((flag, option))
                elif isinstance(option, CellError) and isinstance(flag, Linear):
                    faults.setdefault(option, []).append(flag)
                elif isinstance(option, CellError) and flag:
                    raise FailureError(option)
    result = fold([pair for pair in tally if pair[0] != 0])
    for error, flags in reversed(faults.items()):
        failing = logic.any_of(flags)
        result = merged(((failing, error), (1 - failing, result)))
    return result


def added(tally: Tally) -> Number:
    return weighted_sum(
        (1.0, logic.either(times, item, 0.0)) if isinstance(times, Linear) else (times, item)
        for times, item in tally
    )


def mean(tally: Tally) -> Scalar:
    return attempt(divide, added(tally), total(times for times, _ in tally))


def any_stands(found: Sequence[tuple[Number, Scalar]]) -> Number:
    return logic.any_of(x if isinstance(x, Linear) else min(x, 1.0) for x, _ in found)


def greatest(tally: Tally) -> Number:
    """0 where no number stands."""
    if not any(isinstance(times, Linear) or isinstance(x, Linear) for times, x in tally):
        return max((x for _, x in tally if isinstance(x, float)), default=0.0)
    if not any(isinstance(times, Linear) for times, _ in tally):
        return logic.largest(item for _, item in tally)
    floor = min(logic.span(item)[0] for _, item in tally)
    floor = min(floor, 0.0)
    best = logic.largest(logic.either(times, item, floor) for times, item in tally)
    return best - floor * (1 - any_stands(tally)) if floor else best


def least(tally: Tally) -> Number:
    return 0.0 - greatest([(times, -1.0 * item) for times, item in tally])
