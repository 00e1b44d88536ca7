"""Outside programs: finding and running them, synthesis, caches and safe file writes."""

from ._files import replacing, require_file_name, require_no_input, require_writable, write_whole
from ._folders import cache_folder, exclusively, scratch_folder
from ._jobs import in_parallel
from ._platform import path_entry, stops_as_interrupts
from ._processes import LimitExceeded, ToolFailed, capped, failure, run_tool, started
from ._synthesis import (
    DEVICES,
    FMAX_CAVEAT,
    WRITE_NETLIST,
    Device,
    Netlist,
    find_device,
    reported_fmax,
    require_fit,
    route,
    run_yosys,
    synthesise,
)
from ._tools import (
    TOOLS,
    find_tool,
    fpga_tool,
    has_tool,
    locate_tool,
    missing_extra,
    tool_variable,
    tool_version,
    version_number,
    which,
)
from ._wheels import wheel_verilator

__all__ = [
    "DEVICES",
    "FMAX_CAVEAT",
    "TOOLS",
    "WRITE_NETLIST",
    "Device",
    "LimitExceeded",
    "Netlist",
    "ToolFailed",
    "cache_folder",
    "capped",
    "exclusively",
    "failure",
    "find_device",
    "find_tool",
    "fpga_tool",
    "has_tool",
    "in_parallel",
    "locate_tool",
    "missing_extra",
    "path_entry",
    "replacing",
    "reported_fmax",
    "require_file_name",
    "require_fit",
    "require_no_input",
    "require_writable",
    "route",
    "run_tool",
    "run_yosys",
    "scratch_folder",
    "started",
    "stops_as_interrupts",
    "synthesise",
    "tool_variable",
    "tool_version",
    "version_number",
    "wheel_verilator",
    "which",
    "write_whole",
]
