"""Every method against enumeration in exact fractions, and against published frontiers."""

import itertools
import math
import operator
import random
from fractions import Fraction

import pytest

from benchmarks.frontier_instances import INSTANCES
from tests.support.brute import dot
from tests.support.needs import shared
from xlbip import Model
from xlbip._api.frontiers import frontier

FOR_TWO = ["auto", "box", "epsilon", "two-stage", "augmented"]
FOR_MORE = ["auto", "augmented"]
HOLDS = {"<=": operator.le, "=": operator.eq, ">=": operator.ge}
STYLES = {
    "ties": lambda rng, n: n // 3,
    "whole": lambda rng, n: n,
    "decimal": lambda rng, n: Fraction(n * 7 + rng.randint(0, 3), 40),
    "fractions": lambda rng, n: Fraction(n, rng.choice([3, 7, 11])),
    "millions": lambda rng, n: n and 10**6 + n,
    "billions": lambda rng, n: rng.choice([0, 10**9]) + n,
    "tiny": lambda rng, n: Fraction(n, 10**8),
    "roots": lambda rng, n: n * Fraction(math.sqrt(rng.choice([2, 3, 5]))),
}


def nondominated(values, senses):
    signs = [1 if sense == "max" else -1 for sense in senses]
    kept = []
    for gain in sorted({tuple(map(operator.mul, signs, v)) for v in values}, reverse=True):
        if not any(all(map(operator.ge, other, gain)) for other in kept):
            kept.append(gain)
    return [tuple(float(s * g) for s, g in zip(signs, gain, strict=True)) for gain in kept]


def random_problem(seed, count):
    """The model, its objectives, and each feasible plan's exact values."""
    rng = random.Random(seed)
    ranges = [(0, 1)] * rng.randint(4, 6) + rng.choice([[], [(0, 3)], [(-2, 2), (0, 2)]])
    inside = [rng.randint(*ends) for ends in ranges]
    rows = [[rng.randint(-2, 9) for _ in ranges] for _ in range(rng.randint(1, 2))]
    relations = [rng.choice(["<=", "<=", "<=", ">=", ">=", "="]) for _ in rows]
    limits = [dot(row, inside) for row in rows]
    aims = []
    for k in range(count):
        style = list(STYLES.values())[(seed + k * rng.randint(0, 1)) % len(STYLES)]
        aims.append((rng.choice(["max", "min"]), [style(rng, rng.randint(-6, 9)) for _ in ranges]))
    table = {
        plan: tuple(dot(row, plan) for _, row in aims)
        for plan in itertools.product(*(range(low, high + 1) for low, high in ranges))
        if all(HOLDS[r](dot(a, plan), b) for a, r, b in zip(rows, relations, limits, strict=True))
    }
    lower, upper = zip(*ranges, strict=True)
    model = Model.from_arrays(
        [0] * len(ranges), rows, relations, limits, kinds="integer", lower=lower, upper=upper
    )
    return model, [(sense, [float(c) for c in row]) for sense, row in aims], table


def check_against_enumeration(seed, count, methods, **options):
    model, aims, table = random_problem(seed, count)
    expected = nondominated(table.values(), [sense for sense, _ in aims])
    for method in methods:
        found = frontier(model, aims, method=method, **options)
        assert (found.status, found.complete) == ("optimal", True), method
        reached = [tuple(map(float, table[point.plan])) for point in found.points]
        assert reached == expected, method
        for point, values in zip(found.points, expected, strict=True):
            assert point.objectives == pytest.approx(values, rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("seed", range(16))
def test_two_objectives_agree_with_enumeration(seed):
    check_against_enumeration(seed, 2, FOR_TWO, solver="highs" if seed % 3 else "cbc", workers=1)


@pytest.mark.parametrize(("seed", "count"), [*((s, 3) for s in range(16, 24)), (24, 4), (25, 4)])
def test_more_objectives_agree_with_enumeration(seed, count):
    check_against_enumeration(seed, count, FOR_MORE, solver="highs", workers=1)


@pytest.mark.parametrize(("seed", "count"), [(33, 2), (34, 2), (41, 3)])
def test_splitting_the_range_loses_no_point(seed, count):
    check_against_enumeration(seed, count, FOR_TWO if count == 2 else FOR_MORE, workers=3)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        *itertools.product(["didactic", "sppnw41", "2KP50-92"], FOR_TWO),
        *itertools.product(["KP-10", "AP-5"], FOR_MORE),
        ("2KP50-11", "auto"),
    ],
)
def test_published_frontiers(name, method):
    shared("frontiers")
    instance = INSTANCES[name]()
    found = frontier(instance.model(), instance.aims(), method=method, workers=1)
    assert sorted(point.objectives for point in found.points) == instance.points()
    assert found.complete
    count = len(found.points)
    assert found.solves <= {"box": 3 * count, "epsilon": 2 * count + 1}.get(method, 3 * count + 6)


@pytest.mark.parametrize("method", FOR_MORE)
@pytest.mark.parametrize("workers", [1, 2])
def test_points_below_the_payoff_tables_nadir_are_found(method, workers):
    # The first three choices fill the payoff table, whose worst value is 2 in each objective.
    choices = [(9, 2, 2), (2, 9, 2), (2, 2, 9), (8, 8, 0), (8, 0, 8), (0, 8, 8)]
    model = Model.from_arrays([0] * 6, [[1] * 6], "=", 1)
    aims = [("max", row) for row in zip(*choices, strict=True)]
    found = frontier(model, aims, method=method, workers=workers, solver="highs")
    assert {point.objectives for point in found.points} == set(choices)
    assert (found.ideal, found.nadir) == ((9, 9, 9), (0, 0, 0))
