"""The README's chart: throughput against area, for every CRC-32 engine."""

from collections.abc import Sequence
from io import StringIO

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from ._report import FAMILIES
from ._targets import Row

# Each line has a marker of its own, so that colour is not the only signal.
_LINES = {
    "crc-32/fast-engine/": ("hashfab fast", "#0072b2", "o"),
    "crc-32/small-engine/": ("hashfab small", "#009e73", "s"),
    "crc-32/crcgen/": ("crcgen", "#d55e00", "^"),
    "crc-32/amaranth/": ("amaranth.lib.crc", "#777777", "v"),
}
# Where a label is clear of the line beside its own, in points from the marker.
_OFFSETS = {"s": (11, -4), "v": (8, -10)}


def chart(hardware: Sequence[Row]) -> str:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    figure.suptitle("CRC-32 engines, marked with their bits per cycle. Up and left is better.")
    plots = figure.subplots(1, len(FAMILIES), sharex=True, sharey=True)
    for plot, (device, family) in zip(plots, FAMILIES.items(), strict=True):
        measured = [row for row in hardware if row["device"] == device and "failed" not in row]
        for start, (label, colour, marker) in _LINES.items():
            rows = [row for row in measured if row["name"].startswith(start)]
            points = [(row["luts"], row["gbps"]) for row in rows]
            plot.loglog(*zip(*points, strict=True), color=colour, marker=marker, label=label)
            for row, point in zip(rows, points, strict=True):
                offset = _OFFSETS.get(marker, (-7, 5))
                place = {"xytext": offset, "textcoords": "offset points", "ha": "center"}
                plot.annotate(row["data_width"], point, color=colour, fontsize=8, **place)
        plot.set(title=family, xlabel="LUTs", xticks=[50, 100, 200, 500, 1000, 2000, 5000])
        plot.set(yticks=[1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
        plot.grid(color="#e4e4e4")
        for axis in plot.xaxis, plot.yaxis:
            axis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    plots[0].set_ylabel("Gb/s at nextpnr's Fmax")
    plots[0].legend(loc="upper left")
    text = StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hashfab"}):
        figure.savefig(text, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Type"]))
    return text.getvalue()
