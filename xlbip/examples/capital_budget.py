"""Six investments over three years: pick one option for each, and some options need others."""

from xlbip.examples.layout import Entry, Layout, cells
from xlbip.workbook.solver_names import Goal, Relation

OPTIONS = ("Basic", "Standard", "Full")
#: By project and option: net present value, then the spending in each year, in thousands.
PROJECTS = {
    "Factory": ((310, 220, 90, 40), (520, 340, 170, 90), (700, 430, 290, 160)),
    "Warehouse": ((120, 60, 80, 20), (230, 110, 130, 70), (330, 150, 210, 110)),
    "IT system": ((90, 50, 30, 30), (170, 90, 70, 60), (260, 160, 90, 80)),
    "Web shop": ((110, 20, 50, 40), (240, 40, 110, 90), (390, 70, 160, 170)),
    "Fleet": ((80, 40, 30, 40), (150, 60, 70, 80), (210, 120, 60, 110)),
    "Solar roof": ((60, 10, 20, 60), (130, 30, 50, 100), (190, 40, 110, 130)),
}
BUDGETS = (700, 600, 450)
CURRENT = ("Standard", "Standard", "Basic", "Basic", "Standard", None)
RULES = (
    ("Full warehouse needs a standard or full factory", "=D9", "=C8+D8"),
    ("Standard or full web shop needs standard or full IT", "=C11+D11", "=C10+D10"),
    ("Full fleet needs a standard or full warehouse", "=D12", "=C9+D9"),
    ("Full solar roof needs a full factory", "=D13", "=D8"),
)


def build() -> bytes:
    layout = Layout(
        "Which investments to make",
        "A 1 in the yellow cells picks that option. The first three projects must go ahead.",
        (48, 11, 11, 11, 11),
    )
    tops = (27, 35, 43, 51)
    totals = [f"=SUMPRODUCT(B8:D13,B{top + 1}:D{top + 6})" for top in tops]
    layout.table(4, ["Objective", ""], [["Net present value", totals[0]]])
    plan: list[list[Entry]] = [
        [project, *(int(option == chosen) for option in OPTIONS), f"=SUM(B{row}:D{row})"]
        for row, (project, chosen) in enumerate(zip(PROJECTS, CURRENT, strict=True), 8)
    ]
    layout.table(7, ["Plan", *OPTIONS, "Picked"], plan)
    years: list[list[Entry]] = [
        [f"Year {year}", totals[year], budget] for year, budget in enumerate(BUDGETS, 1)
    ]
    layout.table(15, ["Budgets", "Spending", "Budget"], years)
    layout.table(20, ["Rules", "Picked", "Allowed"], RULES)
    titles = ("Net present value", *(f"Spending in year {year}" for year in (1, 2, 3)))
    for part, (top, title) in enumerate(zip(tops, titles, strict=True)):
        figures: list[list[Entry]] = [
            [project, *(option[part] for option in options)]
            for project, options in PROJECTS.items()
        ]
        layout.table(top, [title, *OPTIONS], figures)
    layout.solver(
        Goal.MAXIMISE,
        cells("B5"),
        [cells("B8:D13")],
        [
            (cells("E8:E10"), Relation.EQUAL, "1"),
            (cells("E11:E13"), Relation.AT_MOST, "1"),
            (cells("B16:B18"), Relation.AT_MOST, cells("C16:C18")),
            (cells("B21:B24"), Relation.AT_MOST, cells("C21:C24")),
            (cells("B8:D13"), Relation.BINARY, '"binary"'),
        ],
    )
    return layout.to_bytes()
