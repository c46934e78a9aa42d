"""Which of ten suppliers to keep under contract: cost against risk. The figures are invented."""

from xlbip.examples.layout import Layout, cells
from xlbip.workbook.solver_names import Goal, Relation

#: Name, under contract now, yearly cost, late deliveries a year, capacity.
SUPPLIERS = (
    ("Alder", 1, 410, 9, 30),
    ("Birch", 0, 520, 3, 30),
    ("Cedar", 1, 290, 14, 25),
    ("Elm", 0, 640, 2, 35),
    ("Hazel", 1, 350, 6, 20),
    ("Larch", 0, 230, 17, 25),
    ("Maple", 1, 480, 8, 35),
    ("Oak", 0, 760, 4, 50),
    ("Rowan", 0, 180, 7, 15),
    ("Willow", 0, 330, 1, 15),
)
DEMAND = 100


def build() -> bytes:
    layout = Layout(
        "Which suppliers to keep",
        "A 1 in the yellow cells keeps that supplier. Frontier weighs B5 against B6.",
        (18, 12, 12, 16, 12),
    )
    totals = [f"=SUMPRODUCT(B10:B19,{column}10:{column}19)" for column in "CDE"]
    layout.table(
        4,
        ["Totals", "", "Needed"],
        [["Cost", totals[0]], ["Late deliveries", totals[1]], ["Capacity", totals[2], DEMAND]],
    )
    layout.table(9, ["Supplier", "Keep", "Cost", "Late deliveries", "Capacity"], SUPPLIERS)
    layout.solver(
        Goal.MINIMISE,
        cells("B5"),
        [cells("B10:B19")],
        [
            (cells("B7"), Relation.AT_LEAST, cells("C7")),
            (cells("B10:B19"), Relation.BINARY, '"binary"'),
        ],
    )
    return layout.to_bytes()
