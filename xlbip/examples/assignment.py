"""Fifteen tasks on five machines: OR-Library's first gap1 problem, with the thesis's plan."""

from xlbip.examples.layout import Layout, cells
from xlbip.formulas.addresses import column_letters
from xlbip.workbook.solver_names import Goal, Relation

PROFITS = (
    (17, 21, 22, 18, 24, 15, 20, 18, 19, 18, 16, 22, 24, 24, 16),
    (23, 16, 21, 16, 17, 16, 19, 25, 18, 21, 17, 15, 25, 17, 24),
    (16, 20, 16, 25, 24, 16, 17, 19, 19, 18, 20, 16, 17, 21, 24),
    (19, 19, 22, 22, 20, 16, 19, 17, 21, 19, 25, 23, 25, 25, 25),
    (18, 19, 15, 15, 21, 25, 16, 16, 23, 15, 22, 17, 19, 22, 24),
)
HOURS = (
    (8, 15, 14, 23, 8, 16, 8, 25, 9, 17, 25, 15, 10, 8, 24),
    (15, 7, 23, 22, 11, 11, 12, 10, 17, 16, 7, 16, 10, 18, 22),
    (21, 20, 6, 22, 24, 10, 24, 9, 21, 14, 11, 14, 11, 19, 16),
    (20, 11, 8, 14, 9, 5, 6, 19, 19, 7, 6, 6, 13, 9, 18),
    (8, 13, 13, 13, 10, 20, 25, 16, 16, 17, 10, 10, 5, 12, 23),
)
CAPACITIES = (36, 34, 38, 27, 33)
CURRENT_MACHINES = (1, 2, 3, 4, 5, 4, 1, 2, 1, 5, 3, 2, 5, 1, 3)


def build() -> bytes:
    layout = Layout(
        "Which machine does which task",
        "A 1 in the yellow cells gives that task to that machine. Each task needs one machine.",
        (14, *[7.5] * 15, 11, 10),
    )
    tasks = [f"Task {task}" for task in range(1, 16)]
    layout.table(4, ["Objective", ""], [["Total profit", "=SUMPRODUCT(B16:P20,B8:P12)"]])
    plan: list[list[float | str]] = [
        [
            f"Machine {i + 1}",
            *(int(machine == i + 1) for machine in CURRENT_MACHINES),
            f"=SUMPRODUCT(B{23 + i}:P{23 + i},B{8 + i}:P{8 + i})",
            capacity,
        ]
        for i, capacity in enumerate(CAPACITIES)
    ]
    totals = [f"=SUM({letter}8:{letter}12)" for letter in map(column_letters, range(2, 17))]
    layout.table(7, ["Plan", *tasks, "Hours used", "Capacity"], [*plan, ["Assigned", *totals]])
    for top, title, figures in ((15, "Profit", PROFITS), (22, "Hours", HOURS)):
        rows: list[list[float | str]] = [[f"Machine {i}", *row] for i, row in enumerate(figures, 1)]
        layout.table(top, [title, *tasks], rows)
    layout.solver(
        Goal.MAXIMISE,
        cells("B5"),
        [cells("B8:P12")],
        [
            (cells("Q8:Q12"), Relation.AT_MOST, cells("R8:R12")),
            (cells("B13:P13"), Relation.EQUAL, "1"),
            (cells("B8:P12"), Relation.BINARY, '"binary"'),
        ],
    )
    return layout.to_bytes()
