"""The look of every chart. matplotlib is loaded by the first one that is drawn."""

from __future__ import annotations

import base64
import io
import math
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from dagster_project.outputs.report.blocks import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GREEN, AMBER, BLUE, RED, GREY, INK = "#2b7a5b", "#d9822b", "#3a6ea5", "#b3382c", "#9aa5a0", "#1d2723"
SERIES = (GREEN, AMBER, BLUE, "#8a5a9e", RED, "#6b6b3a")
MARKERS = "os^Dv<"
MAX_POINTS = 1500
MAX_LABEL_CHARACTERS = 26
_LEGEND_ROW_PIXELS = 17

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "treeledger",
    "text.parse_math": False,  # a dollar sign in a stratum's name is a dollar sign
    "text.usetex": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 10),
    "grid.color": "#e8ecea",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0.1,
    "legend.borderpad": 0.2,
    "legend.columnspacing": 1,
    "legend.handletextpad": 0.3,
    "legend.labelspacing": 0.3,
    "lines.markeredgewidth": 0,
}


def draw(
    title: str, caption: str, x_label: str, y_label: str, paint: Callable[[Axes], None], height: float = 3.3
) -> Chart:
    """Let `paint` fill one pair of axes. Margins are fixed, since working them out doubles the time."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # the user's own matplotlibrc must not change the report
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser, not matplotlib, draws the text
        figure = Figure(figsize=(4.8, height))
        axes = figure.add_axes((0.145, 0.48 / height, 0.825, 1 - 0.58 / height), xlabel=x_label, ylabel=y_label)
        axes.locator_params(nbins=5)
        paint(axes)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", dpi=170, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Chart(title, caption, base64.b64encode(svg.getvalue()).decode())


def legend(axes: Axes) -> None:
    """Of every labelled line, in room made above the axes, where it can hide no point."""
    lines = [line for line in axes.lines if not str(line.get_label()).startswith("_child")]
    labels = [str(line.get_label()) for line in lines]
    columns = 3 if max(map(len, labels)) < 17 else 2
    box = axes.get_position()
    room = math.ceil(len(lines) / columns) * _LEGEND_ROW_PIXELS / axes.figure.bbox.height
    axes.set_position((box.x0, box.y0, box.width, box.height - room))
    axes.legend(lines, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)


def thousands(axis: Any) -> None:
    axis.set_major_formatter(lambda value, _: f"{value:z,.10g}")
