"""Draws a page's figures. Each colour has a marker or a hatch of its own, so that none relies on colour alone."""

from __future__ import annotations

import io
import warnings
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ...core.display.legible import printable
from .model import Bars, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^DvPX*h"
_HATCHES = ("", "////", "....", "", "xxxx", "")
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "pdf.fonttype": 42,
    "svg.hashsalt": "bigraded",
    "text.parse_math": False,
}
_UNDATED: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def drawn(content: Plot | Bars) -> dict[str, bytes]:
    """Draws a figure, and returns the bytes of its SVG and PDF files by suffix."""
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a user's label in a script that the font lacks
        if isinstance(content, Plot):
            entries = sum(bool(series.points and series.label) for series in content.series)
            figure = Figure((4.8, 3.3 + 0.19 * ((entries + 1) // 2)), layout="constrained")
            _lines(axes := figure.add_subplot(), content)
        else:
            figure = Figure((4.8, 1.5 + 0.27 * len(content.labels)), layout="constrained")
            _bars(axes := figure.add_subplot(), content)
        axes.set(title=printable(content.title), xlabel=content.xlabel)
        figure.legend(loc="outside lower center", ncols=2)
        files = {}
        for suffix, metadata in _UNDATED.items():
            figure.savefig(stream := io.BytesIO(), format=suffix, metadata=metadata)
            figure.set_layout_engine("none")
            files[suffix] = stream.getvalue()
    return files


def _tick(value: float, _: object = None) -> str:
    for unit, letter in ((1e15, " P"), (1e12, " T"), (1e9, " G"), (1e6, " M"), (1e3, " k")):
        if value >= 10 * unit or (value >= unit and value % unit == 0):
            return f"{value / unit:.3g}{letter}"
    return f"{value:.10f}".rstrip("0").rstrip(".")


def _plain_ticks(axis: Any, low: float, high: float) -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    axis.set_major_locator(LogLocator(subs=(1,) if high / low > 200 else (1, 2, 5) if high / low > 5 else "all"))
    axis.set_major_formatter(_tick)
    axis.set_minor_locator(NullLocator())


def _lines(axes: Axes, plot: Plot) -> None:
    for series in plot.series:
        if not series.points:
            continue
        x, y = zip(*sorted(series.points), strict=True)
        label = f" {printable(series.label)}" if series.label else "_"  # matplotlib hides what starts with _
        look: dict[str, Any] = {"color": "#666666" if series.style is None else _COLOURS[series.style % len(_COLOURS)]}
        if series.is_guide:
            look |= {"linestyle": "--" if series.dashed else ":", "linewidth": 1.1}
        else:
            look |= {"marker": _MARKERS[(series.style or 0) % len(_MARKERS)], "markersize": 4.5, "linewidth": 1.3}
            look |= {"linestyle": "--", "markerfacecolor": "white"} if series.dashed else {}
        axes.plot(x, y, label=label, **look)
    axes.set(xscale="log", yscale="log", ylabel=plot.ylabel)
    _plain_ticks(axes.xaxis, *axes.get_xlim())
    _plain_ticks(axes.yaxis, *axes.get_ylim())
    sizes = sorted({x for series in plot.series for x, _ in series.points})
    if all(after / before > (sizes[-1] / sizes[0]) ** 0.1 for before, after in pairwise(sizes)):
        axes.set_xticks(sizes)  # there is room to name each
    axes.grid()


def _bars(axes: Axes, bars: Bars) -> None:
    places, starts = range(len(bars.labels)), [0.0] * len(bars.labels)
    height = 0.7 if bars.stacked else 0.8 / len(bars.parts)
    for k, (name, values) in enumerate(bars.parts.items()):
        look: dict[str, Any] = {"color": _COLOURS[k], "hatch": _HATCHES[k], "edgecolor": "white", "label": name}
        if bars.stacked:
            axes.barh(places, values, height, starts, **look)
            starts = [start + value for start, value in zip(starts, values, strict=True)]
        else:
            axes.barh([place - 0.4 + (k + 0.5) * height for place in places], values, height, **look)
    axes.set_yticks(places, bars.labels)
    axes.set_ylim(len(bars.labels) - 0.4, -0.6)
    if bars.stacked:
        axes.set_xlim(0, 100)
    else:
        values = [value for part in bars.parts.values() for value in part if value]
        axes.set(xscale="log", xlim=(min(values) / 3, max(values) * 1.5))
        _plain_ticks(axes.xaxis, *axes.get_xlim())
        axes.grid(axis="x")
