"""Seeded test problems after chapter 6 and the appendix of Wan's report."""

import numpy as np

from xlbip import Model
from xlbip.model.rows import Floats


def random_family(
    seed: int,
    *,
    general: int = 3,
    rules: int = 8,
    sets: int = 10,
    size: int = 5,
    tightness: float = 2.0,
) -> Model:
    """The defaults are the report's base case. It gives no range for the numbers; 1 to 100 here.

    The general constraints come first. Below a tightness of about 1.7 most are infeasible.
    """
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 101, sets * size)
    uses = rng.integers(1, 101, (general, sets, size))
    needs = (uses.max(axis=2) + uses.min(axis=2)).sum(axis=1) / tightness
    contingent = np.zeros((rules, sets, size))
    for rule in contingent:
        for chosen, sign in zip(rng.choice(sets, 2, replace=False), (1, -1), strict=True):
            rule[chosen, rng.choice(size, rng.integers(1, size), replace=False)] = sign
    rows = [uses.reshape(general, sets * size), contingent.reshape(rules, sets * size)]
    return Model.from_arrays(
        cost,
        np.vstack([*rows, _one_each(sets, size)]),
        [">="] * (general + rules) + ["="] * sets,
        [*needs, *[0] * rules, *[1] * sets],
        sense="min",
    )


def knapsack(seed: int, sets: int = 20, size: int = 20) -> Model:
    """One general constraint; the defaults give the report's largest, with 400 variables."""
    return random_family(seed, general=1, sets=sets, size=size)


def basketball(seed: int, teams: int) -> Model:
    """Half the teams play at home, each against one visitor, with the least travel.

    The report does not list its 20 cities, so these lie at random in 2,500 by 1,200 miles.
    """
    cities = np.random.default_rng(0).uniform((0, 0), (2500, 1200), (20, 2))
    chosen = np.random.default_rng(seed).permutation(cities)[:teams]
    miles = np.rint(np.linalg.norm(chosen[:, None] - chosen, axis=2))
    np.fill_diagonal(miles, miles.max() + 1)
    hosting = np.zeros((teams, teams, teams))
    for city in range(teams):
        hosting[city, :, city] = -1
        hosting[city, city, city] = 1
    return Model.from_arrays(
        miles.ravel(),
        np.vstack([hosting.reshape(teams, -1), _one_each(teams, teams)]),
        [">="] * teams + ["="] * teams,
        [0] * teams + [1] * teams,
        sense="min",
    )


def _one_each(sets: int, size: int) -> Floats:
    return np.repeat(np.eye(sets), size, axis=1)
