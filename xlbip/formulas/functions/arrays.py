"""Functions that rearrange or multiply arrays."""

from xlbip.formulas.expression import Context
from xlbip.formulas.functions.registry import OMITTED, excel
from xlbip.formulas.linear import Linear, total
from xlbip.formulas.operators import multiply
from xlbip.formulas.syntax import Node
from xlbip.formulas.values import VALUE, CellError, Grid, Value, as_bool, check_size, checked


@excel("TRANSPOSE")
def transpose(context: Context, array: Node) -> Value:
    return context.grid(array).transposed()


@excel("MMULT")
def matrix_product(context: Context, left: Node, right: Node) -> Value:
    first, second = context.grid(left), context.grid(right)
    items = [checked(item) for grid in (first, second) for _, item in grid.tally()]
    if first.width != second.height or not all(isinstance(x, float | Linear) for x in items):
        return VALUE
    check_size(first.height * first.width, second.width)
    columns = second.transposed().full()
    return Grid.of(
        [[total(map(multiply, row, column)) for column in columns] for row in first.full()]
    )


@excel("FILTER")
def filter_(context: Context, array: Node, include: Node, otherwise: Node = OMITTED) -> Value:
    grid, tests = context.grid(array), context.grid(include)
    by_columns = (tests.height, tests.width) != (grid.height, 1)
    if by_columns:
        grid, tests = grid.transposed(), tests.transposed()
    if (tests.height, tests.width) != (grid.height, 1):
        return VALUE
    last = tests.height if as_bool(tests.fill) else len(tests.rows)
    chosen = [i for i in range(last) if as_bool(tests.at(i, 0))]
    if not chosen:
        return CellError("#CALC!") if otherwise == OMITTED else context.evaluate(otherwise)
    check_size(len(chosen), grid.width)
    kept = Grid.of([[grid.at(i, j) for j in range(grid.width)] for i in chosen])
    return kept.transposed() if by_columns else kept
