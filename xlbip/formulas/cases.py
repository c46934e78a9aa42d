"""Functions of single values, applied to arrays and to values that decision cells pick."""

from collections.abc import Callable, Iterable, Sequence

from xlbip.formulas import logic
from xlbip.formulas.linear import Linear, Number, simplified, total
from xlbip.formulas.values import (
    Cases,
    FailureError,
    Grid,
    Plain,
    Refusal,
    Scalar,
    UndecidedError,
    check_size,
)

# An array with more refused elements than this is given up as a whole.
_MOST_REFUSED = 10_000


def truth(flag: Number) -> bool | Cases:
    flag = simplified(flag)
    return Cases(((flag, True), (1 - flag, False))) if isinstance(flag, Linear) else bool(flag)


def options_of(value: Scalar) -> Sequence[tuple[Number, Scalar]]:
    return value.options if isinstance(value, Cases) else ((1.0, value),)


def merged(options: Iterable[tuple[Number, Scalar]]) -> Scalar:
    """One value from several, of whose flags exactly one is 1 in any plan."""
    amounts: list[tuple[Number, Number]] = []
    kinds: dict[tuple[type, Plain], list[Number]] = {}
    for outer, value in options:
        for inner, item in options_of(value):
            flag = logic.all_of((outer, inner))
            if flag == 0:
                continue
            if isinstance(item, Refusal):
                return item
            assert not isinstance(item, Cases)
            if isinstance(item, float | Linear):
                amounts.append((outer, item))
                item = 0.0
            kinds.setdefault((type(item), item), []).append(flag)
        if len(kinds) > logic.MOST_VALUES:
            return Refusal("too_large", f"can give more than {logic.MOST_VALUES:,} different texts")
    amount = logic.selected(amounts, complete=len(kinds) == 1) if amounts else 0.0
    values = [amount if kind is float else item for kind, item in kinds]
    if len(values) == 1:
        return values[0]
    flags = [total(group) for group in list(kinds.values())[:-1]]
    return Cases(tuple(zip((*flags, 1 - total(flags)), values, strict=True)))


def variants(
    obstacle: UndecidedError, arguments: Sequence[Scalar]
) -> list[tuple[Number, list[Scalar]]]:
    """The arguments for each value of the one that a function could not take as it is."""
    places = [i for i, item in enumerate(arguments) if item is obstacle.item]
    places += [i for i, item in enumerate(arguments) if isinstance(item, Cases)]
    item = arguments[places[0]] if places else None
    options: Sequence[tuple[Number, Scalar]] | None = None
    if isinstance(item, Cases):
        options = item.options
    elif isinstance(item, Linear) and item.helpers:
        options = logic.values_of(item, sums=obstacle.sums)
    if options is None:
        raise FailureError(obstacle.value)
    return [(flag, [x if old is item else old for old in arguments]) for flag, x in options]


def attempt(function: Callable[..., Scalar], *arguments: Scalar) -> Scalar:
    """A failure is the result, except one of size, which ends the whole formula."""
    try:
        try:
            return function(*arguments)
        except UndecidedError as obstacle:
            each = variants(obstacle, arguments)
        return merged((flag, attempt(function, *variant)) for flag, variant in each)
    except FailureError as failure:
        if failure.value.code == "too_large":
            raise
        return failure.value


def each_case(function: Callable[[Scalar], Scalar], value: Scalar) -> Scalar:
    """For a function that looks at a value's kind."""
    if isinstance(value, Cases):
        return merged((flag, function(item)) for flag, item in value.options)
    return value if isinstance(value, Refusal) else function(value)


def broadcast(function: Callable[..., Scalar], *operands: Scalar | Grid) -> Scalar | Grid:
    """Apply a function of single values element by element."""
    if not any(isinstance(operand, Grid) for operand in operands):
        return attempt(function, *operands)  # type: ignore[arg-type]
    grids = [x if isinstance(x, Grid) else Grid(1, 1, [[x]]) for x in operands]
    height, width = max(g.height for g in grids), max(g.width for g in grids)
    arrays = [g for g in grids if (g.height, g.width) != (1, 1)]
    aligned = all((g.height, g.width) == (height, width) for g in arrays)
    rows, columns, fill = height, width, None
    if arrays and aligned:
        rows, columns = max(g.stored[0] for g in arrays), max(g.stored[1] for g in arrays)
    if (rows, columns) != (height, width):
        fill = attempt(
            function, *(g.at(0, 0) if g.height * g.width == 1 else g.fill for g in grids)
        )
    elif not aligned and width <= height:
        # Whole columns against a row: below the cells in use, every row comes out the same.
        used = max(g.stored[0] if g.height == height else g.height for g in grids)
        tail = [attempt(function, *[g.spread(used, j) for g in grids]) for j in range(width)]
        if used < height and len({(type(item), item) for item in tail}) == 1:
            rows, fill = used, tail[0]
    check_size(rows, columns)
    results: list[list[Scalar]] = []
    refused: list[Refusal] = []
    for i in range(rows):
        results.append(
            [attempt(function, *[g.spread(i, j) for g in grids]) for j in range(columns)]
        )
        refused += [item for item in results[-1] if isinstance(item, Refusal)]
        if len(refused) > _MOST_REFUSED:
            return refused[0]
    return Grid(height, width, results, fill)
