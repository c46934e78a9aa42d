"""The Main sheet: settings, results, the list of changes and the troubleshooting area."""

from xlbip.actions.drawing import FIGURE, HEADING, INPUT, NOTE, ROW, Canvas, number_style
from xlbip.actions.job import Job
from xlbip.actions.report import Failure, Report
from xlbip.actions.settings import MIN_CHANGES, SETTINGS
from xlbip.formulas.addresses import Area
from xlbip.workbook.edits import ScrollBar
from xlbip.workbook.own_sheets import new_page

# Always in this order and place, so that users' formulas can point at them.
RESULTS = (
    *("Current objective", "New objective", "Improvement", "Changes", "Weighted changes"),
    *("Gain per change", "Score", "Best possible objective", "Iterations", "Proved best"),
)
_STEPS = (
    "1. Initialize checks the current plan and backs it up.",
    "2. Move the slider to ask for more changes.",
    "3. Solve writes the plan that gains most per change.",
    "4. Accept keeps that plan; Reset brings yours back.",
)
_SOURCES = {"current": "Current plan", "weights": "Weights", "objective": "Objective"}
_WIDTHS = (24, 18, 3, 18, 12, 24)
_LABEL, _FIGURE, _SETTING, _INPUT, _HINT = 2, 3, 5, 6, 7
_LONGEST_SCROLL_BAR = 30_000  # Excel's limit


def draw_main(job: Job, report: Report) -> None:
    canvas = Canvas(new_page(job.snapshot, job.edits, job.sheet, "main", "Main"), _WIDTHS)
    failed = isinstance(report.result, Failure)
    stuck = failed or report.result.status in ("infeasible", "unbounded", "unknown", "no_plan")
    row = canvas.top(
        "The most gain per change",
        f"For the model on '{job.sheet}'. Type only in the yellow cells: xlbip redraws the rest.",
        "xlbip could not go on, and changed no cell of the model. See Troubleshooting below."
        if failed
        else report.headline,
        alert=stuck,
    )
    row = max(_draw_results(canvas, row, report), _draw_controls(canvas, row, job)) + 1
    messages = [report.headline] * failed + list(report.result.warnings)
    row = canvas.section(row, "Troubleshooting", messages or ["Nothing to report."])
    if report.moves:
        row = _draw_moves(canvas, row, report)
    if report.details:
        row = canvas.section(row, "Details", report.details)
    if report.sources:
        lines = (
            f"{label}: {report.sources[key]}"
            for key, label in _SOURCES.items()
            if key in report.sources
        )
        canvas.section(row, "Where the inputs came from", lines, NOTE)


def _draw_results(canvas: Canvas, row: int, report: Report) -> int:
    row = canvas.text(row, (_LABEL, _FIGURE), "Results", HEADING)
    for label in dict.fromkeys((*RESULTS, *report.figures)):
        value = report.figures.get(label)
        value = float(value) if isinstance(value, int) else value
        canvas.cell(row, _FIGURE, value, number_style(FIGURE, [value]))
        row = canvas.text(row, (_LABEL, _LABEL), label, ROW)
    return row


def _draw_controls(canvas: Canvas, row: int, job: Job) -> int:
    row = canvas.text(row, (_SETTING, _HINT), "Settings", HEADING)
    for setting in SETTINGS:
        content = job.settings.contents[setting]
        cell = canvas.cell(row, _INPUT, content, INPUT)
        job.edits.names[cell.sheet, setting.name] = cell.area.reference
        canvas.text(row, (_SETTING, _SETTING), setting.label)
        hint = setting.hint
        if setting is MIN_CHANGES:
            end, hint = _slider_end(job)
            position = int(content) if isinstance(content, float) and content > 0 else 0
            # Excel would pull the cell back to the end of a bar that is too short for it.
            end = min(max(end, position), _LONGEST_SCROLL_BAR)
            track = Area(cell.sheet, row + 1, _SETTING, row + 1, _HINT)
            canvas.page.scroll_bar = ScrollBar(track, cell, end, min(position, end))
        canvas.text(row, (_HINT, _HINT), hint and f"  {hint}", NOTE)
        row += 2 if setting is MIN_CHANGES else 1
    row = canvas.text(row + 1, (_SETTING, _HINT), "Steps", HEADING)
    for step in _STEPS:
        row = canvas.text(row, (_SETTING, _HINT), step)
    return row


def _slider_end(job: Job) -> tuple[int, str]:
    end = (job.finding("reach") or {}).get("slider_max")
    if end is not None:
        return end, f"The best plan takes {end:,}"
    stored = job.backup.cells.values() if job.backup else ()
    return sum(cell.current is not None for cell in stored), "Initialize sets the range"


def _draw_moves(canvas: Canvas, row: int, report: Report) -> int:
    own = f"{report.sheet}!"
    return canvas.table(
        row,
        [("What to change", (2, 5)), ("Cells", (6, 6)), ("Objective change", (7, 7))],
        [
            (move.text, ", ".join(cell.removeprefix(own) for cell in move.cells), move.effect)
            for move in report.moves
        ],
        signed=["Objective change"],
    )
