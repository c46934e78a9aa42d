"""Which depots to open, at least cost, with deliveries as continuous cells. Invented figures."""

from xlbip.examples.layout import Entry, Layout, cells
from xlbip.workbook.solver_names import Goal, Relation

REGIONS = ("North", "East", "South", "West")
DEMANDS = (60, 80, 70, 50)
#: Name, open today, fixed cost, capacity, cost per tonne to each region, tonnes sent today.
DEPOTS = (
    ("Harbour", 1, 900, 120, (4, 9, 12, 8), (60, 0, 0, 0)),
    ("Airport", 1, 1100, 100, (8, 5, 9, 11), (0, 80, 0, 0)),
    ("Old town", 1, 950, 90, (10, 8, 6, 9), (0, 0, 70, 0)),
    ("Riverside", 1, 700, 80, (9, 12, 8, 4), (0, 0, 0, 50)),
    ("Ring road", 0, 800, 150, (7, 4, 5, 9), (0, 0, 0, 0)),
    ("Rail yard", 0, 650, 120, (5, 10, 9, 4), (0, 0, 0, 0)),
)


def build() -> bytes:
    layout = Layout(
        "Which depots to open",
        "A 1 opens that depot, and counts as a change. The tonnes delivered follow freely.",
        (22, *[11] * 6),
    )
    total = "=SUMPRODUCT(B8:B13,C8:C13)+SUMPRODUCT(B16:E21,B26:E31)"
    layout.table(4, ["Objective", ""], [["Total cost", total]])
    layout.table(7, ["Depot", "Open", "Fixed cost", "Capacity"], [depot[:4] for depot in DEPOTS])
    sent: list[list[Entry]] = [
        [depot[0], *depot[5], f"=SUM(B{16 + i}:E{16 + i})", f"=B{8 + i}*D{8 + i}"]
        for i, depot in enumerate(DEPOTS)
    ]
    sent += [["Delivered", *(f"=SUM({c}16:{c}21)" for c in "BCDE")], ["Demand", *DEMANDS]]
    layout.table(15, ["Tonnes", *REGIONS, "Sent", "Can send"], sent)
    layout.table(25, ["Cost per tonne", *REGIONS], [[depot[0], *depot[4]] for depot in DEPOTS])
    layout.solver(
        Goal.MINIMISE,
        cells("B5"),
        [cells("B8:B13"), cells("B16:E21")],
        [
            (cells("F16:F21"), Relation.AT_MOST, cells("G16:G21")),
            (cells("B22:E22"), Relation.EQUAL, cells("B23:E23")),
            (cells("B8:B13"), Relation.BINARY, '"binary"'),
        ],
    )
    return layout.to_bytes()
