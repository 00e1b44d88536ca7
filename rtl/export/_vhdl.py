"""Write a CRC step as VHDL-93. Yosys writes no VHDL, so the equations are written here."""

from hashfab.golden.errors import InputError
from hashfab.rtl.core import Core, require_core
from hashfab.rtl.crc import CrcStep, lfsr, swaps_lanes
from hashfab.rtl.xor import plan, transpose

from ._heading import heading, module_name, port_table


def _vector(width: int) -> str:
    return f"std_logic_vector({width - 1} downto 0)"


def to_vhdl(core: Core, *, name: str | None = None) -> str:
    """The text of one VHDL-93 file that holds `core`, with the same shared gates as its Verilog.

    Parameters
    ----------
    core
        A `CrcStep`.
    name
        The entity's name. The default is made from the core's options.

    Raises
    ------
    InputError
        If `core` is not a step, or `name` is not an identifier, is reserved or is a port's name.
    """
    require_core(core)
    if not isinstance(core, CrcStep):
        raise InputError(f"VHDL is written for role step only: export role {core.role} as Verilog")
    top, crc = module_name(core, name, "vhdl"), core.algorithm
    shifts = lfsr(crc, core.data_width, reflected=crc.refin)
    layers = plan(tuple(transpose(shifts.feedback + shifts.feed, crc.width)))

    bits = range(core.data_width)
    order = sorted(bits, key=lambda bit: -(bit // 8)) if swaps_lanes(core) else bits
    signals = [f"crcIn({bit})" for bit in range(crc.width)] + [f"data({bit})" for bit in order]
    declarations, equations = [], []
    for depth, layer in enumerate(layers):
        target = "crcOut" if depth == len(layers) - 1 else f"sums{depth}"
        if target != "crcOut":
            declarations.append(f"  signal {target} : {_vector(len(layer))};")
        for position, gate in enumerate(layer):
            terms = " xor ".join(signals[signal] for signal in gate.plain)
            equations.append(f"  {target}({position}) <= {terms};")
        signals = [f"{target}({position})" for position in range(len(layer))]

    ports = [f"    {port} : {way} {_vector(width)}" for port, way, width, _ in port_table(core)]
    return "\n".join(
        [
            *(f"-- {line}".rstrip() for line in heading(core, top, "vhdl")),
            "\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n",
            f"entity {top} is\n  port (",
            ";\n".join(ports),
            f"  );\nend entity {top};\n",
            f"architecture equations of {top} is",
            *declarations,
            "begin",
            *equations,
            "end architecture equations;\n",
        ]
    )
