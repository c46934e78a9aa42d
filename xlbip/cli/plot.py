"""The trade-off's charts as a picture file."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from xlbip.actions.drawing import BLUE, RULE
from xlbip.actions.tradeoff_sheet import curves
from xlbip.methods.tradeoff import Tradeoff
from xlbip.model.errors import XlbipError
from xlbip.workbook.files.storage import check_writable, replace_file

_KINDS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_plot_path(path: Path) -> None:
    if path.suffix.lower() not in _KINDS:
        raise XlbipError(
            "bad_input", f"{path.name} is no picture's name. End it in .png, .svg or .pdf."
        )
    check_writable(path)


def save_plot(result: Tradeoff, headline: str, path: Path) -> None:
    pictures = curves(result)
    figure = Figure(figsize=(max(4.2 * len(pictures), 9), 3.9), layout="constrained")
    figure.suptitle(headline, color=f"#{BLUE}", fontweight="bold", wrap=True)
    for place, curve in enumerate(pictures, 1):
        axes = figure.add_subplot(1, len(pictures), place)
        axes.plot(curve.x, curve.y, color=f"#{BLUE}", marker="o", markersize=4)
        axes.set(title=curve.title, xlabel=curve.x_title, ylabel=curve.y_title)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(axis="y", color=f"#{RULE}")
        axes.spines[["top", "right"]].set_visible(False)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=130)
    replace_file(path, buffer.getvalue())
