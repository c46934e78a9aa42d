import pytest

from xlbip import Model
from xlbip.methods.choice.structure import describe_structure, structure_of

# Four groups of two: ab, cd, ef, gh. Cell i is in none.
CELLS = "abcdefghi"


def row(plus, minus="", scale=1):
    return [scale * ((cell in plus) - (cell in minus)) for cell in CELLS]


def model_with(*rules, kinds="binary"):
    rows = [(row(pair), "=", 1) for pair in ("ab", "cd", "ef")] + [(row("gh"), "<=", 1), *rules]
    return Model.from_arrays([1] * 9, *map(list, zip(*rows, strict=True)), kinds=kinds)


@pytest.mark.parametrize(
    ("rule", "kinds"),
    [
        ((row("a", "cd"), ">=", 0), [("SS", True)]),
        ((row("c", "i", 0.3), "<=", 0), [("SS", True)]),
        ((row("a", "ce"), ">=", 0), [("SM", True)]),
        ((row("a", "ce"), "<=", 0), [("MS", False)]),
        ((row("ag", "ce"), ">=", 0), [("MM", False)]),
        ((row("a", "ce"), "=", 0), [("MS", False), ("SM", True)]),
        ((row("a", "c"), ">=", 1), []),
        (([2, 0, -1, 0, 0, 0, 0, 0, 0], ">=", 0), []),
    ],
)
def test_tells_the_kinds_of_rule_apart(rule, kinds):
    found = structure_of(model_with(rule)).contingencies
    assert [(rule.kind, rule.binary_valued) for rule in found] == kinds


def test_groups_are_found_whatever_their_scale_and_sign():
    found = structure_of(model_with((row("ac", scale=-2), ">=", -3), (row("bdf"), "<=", 2)))
    assert [group.required for group in found.groups] == [True, True, True, False]
    assert [(group.row, group.required) for group in found.crossing] == [(4, False)]


def test_describes_what_it_found():
    lines = describe_structure(model_with((row("a", "c"), ">=", 0)))
    assert lines[0].startswith("3 groups of 2 cells where exactly one is chosen: ")
    assert lines[1].startswith("1 group of 2 cells where at most one is chosen: ")
    assert lines[2].startswith("1 rule where a choice in one group needs a choice in another")


def test_says_nothing_without_structure():
    assert describe_structure(model_with(kinds="continuous")) == []
    assert describe_structure(Model.from_arrays([1, 2])) == []
