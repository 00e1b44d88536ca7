"""The docs' tables, drawn from the results file alone."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from . import golden_costs, identify_speeds, packet_scaling, tool_speeds
from ._markdown import table
from ._targets import Row

PAGES = ("README.md", "docs/benchmarks.md")
FAMILIES = {"ice40": "iCE40", "ecp5": "ECP5"}
_WITH_UNROUTED = FAMILIES | {"xc7": "Xilinx 7"}
_SECTIONS = {
    "crc": ("crc",),
    "fnv": ("fnv",),
    "fletcher": ("fletcher", "adler"),
    "sums": ("internet", "sum-8", "ubx"),
    "bloom": ("bloom",),
}
_FIGURES = {"luts": "LUTs", "block_rams": "block RAMs", "fmax_mhz": "Fmax", "gbps": "Gb/s"}
_HEADLINES = {
    "crc-32/small-engine/64": "crc-32/crcgen/64",
    "crc-32/fast-engine/64": "crc-32/crcgen/64",
    "crc-32/fast-engine/2048": None,
    "crc-32/fast-stream/64": "crc-32/liteeth/64",
    "crc-32/small-append/32": "crc-32/liteeth-append/32",
    "crc-32/small-check/32": "crc-32/liteeth-check/32",
    "internet/small-engine/16": "internet/textbook/16",
    "adler-32/fast-engine/8": "adler-32/textbook/8",
    "fnv1a-32/fast-engine/8": "fnv1a-32/textbook/8",
}


def _section(row: Row) -> str | None:
    if re.search("-(append|check)", row["name"]):
        return "packets"
    found = (name for name, starts in _SECTIONS.items() if row["algorithm"].startswith(starts))
    return next(found, None)


def _design(row: Row) -> str:
    origin = "**hashfab**" if row["origin"] == "hashfab" else row["origin"]
    return f"{origin}, {row['description']}"


def _hardware(rows: Iterable[Row]) -> str:
    def line(row: Row) -> list[object]:
        about = [row["algorithm"], _design(row), row["data_width"], row["latency"]]
        if "failed" in row:
            return [*about, f"failed: {row['failed'].replace('|', '/')}", "", "", "", ""]
        cells = [row["luts"], row["flip_flops"], row["block_rams"] or ""]
        if not row["fmax_by_seed"]:
            return [*about, *cells, "", ""]
        mhz = f"{row['fmax_mhz']:.0f}" + " (one seed)" * (len(row["fmax_by_seed"]) == 1)
        return [*about, *cells, mhz, f"{row['gbps']:.1f}"]

    heading = ["Design", "Bits per cycle", "Latency", "LUTs", "Flip-flops", "RAMs", "MHz", "Gb/s"]
    rows = list(rows)
    return "\n\n".join(
        table([family, *heading], (line(row) for row in rows if row["device"] == device), labels=2)
        for device, family in _WITH_UNROUTED.items()
        if device in FAMILIES or any(row["device"] == device for row in rows)
    )


def _ratio(row: Row) -> str:
    """With a third decimal where two would hide which side of its target it fell."""
    hidden = round(row["measured"], 2) in (row["at_least"], row["at_most"])
    return f"{row['measured']:.{2 + hidden}f}x"


def _against(row: Row) -> str:
    if not row["peer"]:
        return ""
    how = " more than" if row.get("difference") else "x"
    if isinstance(row["peer"], str):
        return f"{how} `{row['peer']}`"
    return f"{how} the lower of " + " and ".join(f"`{peer}`" for peer in row["peer"])


def _targets(verdicts: Iterable[Row]) -> str:
    lines: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for row in verdicts:
        bound = (
            f"at least {row['at_least']:g}" if row["at_least"] else f"at most {row['at_most']:g}"
        )
        target = f"{_FIGURES[row['figure']]} {bound}{_against(row)}"
        if row["measured"] is None:
            figure = "no figure"
        elif row.get("difference"):
            figure = f"{row['measured']:+.0f}"
        else:
            figure = _ratio(row) if row["peer"] else f"{row['measured']:.0f}"
        verdict = figure if row["met"] else f"**{figure}, missed**"
        lines[f"`{row['case']}`", target][row["device"]] = verdict
    rows = (
        [*about, *(by.get(device, "") for device in _WITH_UNROUTED)] for about, by in lines.items()
    )
    return table(["Core", "Target", *_WITH_UNROUTED.values()], rows, labels=2)


def _headlines(hardware: Iterable[Row]) -> str:
    rows = {row["name"]: row for row in hardware if row["device"] == "ecp5"}

    def line(core: Row, peer: Row | None) -> list[object]:
        about = f"{core['algorithm']}, {core['description']}, {core['data_width']} bits"
        ours = [core["luts"], core["flip_flops"], f"{core['fmax_mhz']:.0f}", f"{core['gbps']:.1f}"]
        theirs = peer and f"{peer['origin']}: {peer['luts']} LUTs, {peer['fmax_mhz']:.0f} MHz"
        return [about, *ours, core["latency"], theirs or ""]

    return table(
        ["On an ECP5-25", "LUTs", "Flip-flops", "MHz", "Gb/s", "Latency", "Peer"],
        (line(rows[core], rows.get(peer)) for core, peer in _HEADLINES.items() if core in rows),
    )


def _setting(results: Row) -> str:
    lines = [[name, version] for name, version in results["tools"].items()]
    lines += [["Placement seeds", ", ".join(map(str, results["seeds"]))], ["CPU", results["cpu"]]]
    return table(["Measured with", "Version"], lines, labels=2)


def parts(results: dict[str, Any]) -> dict[str, str]:
    """Markdown, by the name of the mark that it fills."""
    hardware = results["hardware"]
    software = (
        [row["algorithm"], row["implementation"], row["gbps"]] for row in results["software"]
    )
    return {
        **{
            section: _hardware(row for row in hardware if _section(row) == section)
            for section in (*_SECTIONS, "packets")
        },
        "headlines": _headlines(hardware),
        "targets": _targets(results["targets"]),
        "setting": _setting(results),
        "software": table(["Algorithm", "Software, on one core", "Gb/s"], software, labels=2),
        "tool-speeds": tool_speeds.report(results["tool_speeds"]),
        "packet-scaling": packet_scaling.report(results.get("packet_scaling", [])),
        "identify-speeds": identify_speeds.report(results.get("identify_speeds", [])),
        "golden-costs": golden_costs.report(results["golden_costs"]),
    }
