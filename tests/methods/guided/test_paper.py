"""Appendix B: maximise x1 + x2 with x2 <= 3 and 2 x1 + x2 <= 6. The optimum is 4."""

import pytest

from xlbip import Model
from xlbip._api.exploring import Explorer, explore

EXAMPLE = Model.from_arrays([1, 1], [[0, 1], [2, 1]], "<=", [3, 6], kinds="integer")
MIRRORED = Model.from_arrays(
    [-1, -1], [[0, -1], [-2, -1]], ">=", [-3, -6], sense="min", kinds="integer"
)
A, C, D = (3, 3), (1, 4), (6, 2)


def test_from_a_the_compromise_is_that_of_table_3():
    search = Explorer(EXAMPLE, A)
    assert search.broken == ("constraint 2 is 3 over its limit",)  # G2 = 9 > 6
    products = {0: 0, 1: 1, 2: 4, 3: 9}
    assert search.feasible().text == f"x2: 3 to {min(products, key=products.get)}"
    assert (search.plan, search.broken, search.binding) == ((3, 0), (), ("constraint 2",))


@pytest.mark.parametrize("model", [EXAMPLE, MIRRORED])
def test_from_a_only_leave_gets_further(model):
    search = Explorer(model, A)
    steps = search.feasible, search.improve, search.leave, search.improve
    assert [step() and search.plan for step in steps] == [(3, 0), (3, 0), (2, 1), (2, 2)]


@pytest.mark.parametrize("model", [EXAMPLE, MIRRORED])
@pytest.mark.parametrize(("start", "end"), [(C, (1, 3)), (D, (2, 2))])
def test_c_and_d_move_to_where_the_slack_is_zero(model, start, end):
    search = Explorer(model, start)
    assert search.feasible().feasible
    assert search.plan == end


def test_backtrack_also_gets_out_of_the_corner():
    search = Explorer(EXAMPLE, (3, 0))
    search.backtrack()
    assert search.plan == (2, 2)


@pytest.mark.parametrize("start", [A, C, D])
def test_every_start_ends_at_the_optimum(start):
    result = explore(EXAMPLE, start)
    assert (result.status, result.objective, result.bound) == ("optimal", 4, 4.5)
    assert result.gap == pytest.approx(0.5 / 4.5)
