from dataclasses import replace

import numpy as np
import pytest

from benchmarks.choice_problems import basketball, knapsack, random_family
from tests.methods.choice.cases import ranked, small_case
from tests.support.brute import random_case
from xlbip import Model, XlbipError, improve, optimize
from xlbip.methods.choice import optimum
from xlbip.methods.choice.choices import Choices
from xlbip.methods.choice.relaxation import Relaxation
from xlbip.methods.choice.search import RULES, Tactics
from xlbip.methods.choice.solver import ChoiceSolver, structure_in
from xlbip.solvers.budget import Budget
from xlbip.solvers.problem import reduce


def choose(model, seconds=None, **options):
    return optimize(model, method="choice", time_limit=seconds, **options)


def example(cost, sizes, rows, limits):
    groups = np.repeat(np.eye(len(sizes)), sizes, axis=1)
    relations = [">="] * len(rows) + ["="] * len(sizes)
    return Model.from_arrays(cost, [*rows, *groups], relations, [*limits, 1, 1, 1], sense="min")


EXAMPLE_1 = example(
    [1, 3, 4, 2, 3, 4, 2, 3, 4],
    [3, 3, 3],
    [[2, 5, 9, 1, 2, 3, 3, 4, 5], [0, 0, 1, 0, 0, -1, 0, 0, 0], [0, 0, 0, 1, 0, 0, 0, 0, -1]],
    [12, 0, 0],
)
EXAMPLE_2 = example(
    [1, 2, 4, 2, 5, 6, 9, 9, 10, 10],
    [3, 4, 3],
    [
        [1, 0, 1, 0, -1, -1, 0, 0, -1, 0],
        [0, -1, 0, 0, 0, 1, 0, -1, 0, -1],
        [0, 0, -1, -1, 0, 0, -1, 0, 0, 1],
    ],
    [0, 0, 0],
)


@pytest.mark.parametrize("rule", RULES)
def test_the_examples_of_the_report(rule):
    first, second = choose(EXAMPLE_1, branching=rule), choose(EXAMPLE_2, branching=rule)
    assert (first.status, first.objective, first.bound) == ("optimal", 8, 8)
    assert first.plan == (0, 0, 1, 1, 0, 0, 1, 0, 0)
    assert (second.status, second.objective) == ("optimal", 16)
    assert second.plan == (1, 0, 0, 0, 0, 1, 0, 1, 0, 0)


def test_the_first_bound_of_example_1_is_the_published_one():
    problem = reduce(EXAMPLE_1).problem
    choices = Choices(problem, structure_in(problem))
    vertex = Relaxation(choices, Budget()).solve(choices.mask(choices.everything))
    assert len(choices.needs) == 1
    assert choices.least_cost + vertex.bound == pytest.approx(53 / 7)
    assert vertex.shares == pytest.approx([1 / 7, 0, 6 / 7, 1, 0, 0, 1, 0, 0])


def test_every_rule_agrees_with_enumeration():
    statuses = set()
    for seed in range(150):
        case, plans = small_case(seed)
        best, model = ranked(case, plans)[:1], case.model()
        for tactics in (*map(Tactics, RULES), Tactics(patience=1)):
            solver = ChoiceSolver(tactics=tactics)
            status, plan, _ = solver.solve(model)
            found = [] if plan is None else [model.value(plan)]
            assert found == pytest.approx(best, rel=1e-13, abs=1e-12), (seed, tactics)
            assert not solver.notes
            statuses.add(status)
    assert statuses == {"optimal", "infeasible"}


def test_agrees_with_cbc_on_the_families_of_the_report():
    models = [random_family(seed, tightness=1.55 + seed / 40) for seed in range(20)]
    statuses = set()
    for model in (*models, knapsack(0), basketball(0, 10)):
        expected = optimize(model)
        statuses.add(expected.status)
        for rule in RULES:
            found = choose(model, branching=rule)
            assert (found.status, found.objective) == (expected.status, expected.objective)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(("sense", "constant"), [("min", 0), ("min", -600), ("max", 150)])
def test_a_plan_within_a_percentage_keeps_its_promise(sense, constant):
    short = 0
    for seed in range(25):
        model = random_family(seed)
        objective = model.objective * (1 if sense == "min" else -1)
        model = replace(model, sense=sense, objective=objective, constant=constant)
        best = choose(model).objective
        for percent in (1, 5, 30):
            found = choose(model, within=percent)
            assert abs(found.objective - best) <= percent / 100 * abs(best)
            assert model.sign * (found.bound - best) >= 0
            assert found.status == "feasible" or found.objective == best
            short += found.objective != best
    assert short


def test_more_improvements_never_give_a_worse_plan():
    short = 0
    for seed in range(20):
        model = random_family(seed, general=5)
        best, found = choose(model), [choose(model, improvements=n) for n in (0, 1, 50)]
        assert found[0].objective >= found[1].objective >= found[2].objective == best.objective
        assert all(result.bound <= best.objective for result in found)
        if found[0].objective > best.objective:
            short += 1
            assert found[0].status == "feasible"
            assert found[0].warnings == ("As asked, the search stopped after 0 improvements.",)
    assert short


class Countdown(Budget):
    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def spent(self):
        self.looks -= 1
        return self.looks < 0


def test_a_search_cut_short_at_any_node_tells_the_truth():
    model = random_family(3, general=6, sets=20)
    best, statuses = optimize(model).objective, set()
    for looks in (0, 1, 2, 3, 5, 20, 40, 60, 80, 100, 120, 10**6):
        found = optimum.optimize(model, Countdown(looks))
        statuses.add(found.status)
        assert found.bound is None or found.bound <= best
        assert found.status != "optimal" or found.objective == best
    assert statuses == {"unknown", "feasible", "optimal"}


def test_honours_the_time_limit():
    found = choose(random_family(0, general=30, sets=80, size=10), 0.3)
    assert found.status in ("feasible", "unknown")
    assert "time limit" in found.warnings[0]


def test_serves_as_the_solver_of_improve():
    for seed in range(120):
        case = random_case(seed)
        ratios = [gain / weighted for gain, weighted, _ in case.plans() if gain > 0]
        weights = [float(weight) for weight in case.weights]
        if set(case.kinds) == {"binary"} and ratios:
            found = improve(case.model(), case.current, weights=weights, solver="choice")
            assert found.ratio == pytest.approx(float(max(ratios)), rel=1e-9), seed


def test_as_a_solver_it_says_when_cbc_stood_in():
    found = optimize(Model.from_arrays([2, 1], [[2, 2]], "<=", 7, kinds="integer"), solver="choice")
    assert found.objective == 6
    assert "CBC stood in" in found.warnings[0]


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        (Model.from_arrays([2, 1], [[2, 3]], "<=", 4), {}, "has neither"),
        (Model.from_arrays([2, 1], [[1, 1]], "<=", 1, kinds="continuous"), {}, "is not binary"),
        (EXAMPLE_1, {"within": 100}, "below 100"),
        (EXAMPLE_1, {"within": float("nan")}, "below 100"),
        (EXAMPLE_1, {"improvements": -1}, "0 or more"),
        (EXAMPLE_1, {"branching": "best"}, "worst-alternative"),
    ],
)
def test_says_why_it_refuses(model, options, reason):
    with pytest.raises(XlbipError, match=reason):
        choose(model, **options)
