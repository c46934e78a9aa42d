"""Twelve projects that compete for money and engineers. The figures are invented."""

from xlbip.examples.layout import Entry, Layout, cells
from xlbip.workbook.solver_names import Goal, Relation

#: Name, funded today, value, cost, engineers.
PROJECTS = (
    ("New warehouse", 1, 410, 320, 4),
    ("Web shop", 1, 290, 140, 6),
    ("Fleet renewal", 1, 180, 210, 1),
    ("Solar roof", 0, 150, 90, 1),
    ("Packing robot", 0, 340, 190, 5),
    ("Staff training", 1, 70, 40, 1),
    ("Customer app", 0, 260, 110, 7),
    ("Cold store", 0, 300, 220, 2),
    ("Billing system", 1, 160, 130, 5),
    ("Route planning", 0, 210, 70, 3),
    ("Showroom", 1, 90, 120, 1),
    ("Heat recovery", 0, 120, 60, 2),
)
BUDGET, ENGINEERS = 1000, 20


def build() -> bytes:
    layout = Layout(
        "Which projects to fund",
        "A 1 in the yellow cells funds that project. Money is in thousands.",
        (24, 12, 12, 12, 12),
    )
    layout.table(4, ["Objective", ""], [["Total value", "=SUMPRODUCT(B8:B19,C8:C19)"]])
    layout.table(7, ["Project", "Funded", "Value", "Cost", "Engineers"], PROJECTS)
    limits: list[list[Entry]] = [
        ["Budget", "=SUMPRODUCT(B8:B19,D8:D19)", BUDGET],
        ["Engineers", "=SUMPRODUCT(B8:B19,E8:E19)", ENGINEERS],
    ]
    layout.table(21, ["Limit", "Used", "Available"], limits)
    layout.solver(
        Goal.MAXIMISE,
        cells("B5"),
        [cells("B8:B19")],
        [
            (cells("B22:B23"), Relation.AT_MOST, cells("C22:C23")),
            (cells("B8:B19"), Relation.BINARY, '"binary"'),
        ],
    )
    return layout.to_bytes()
