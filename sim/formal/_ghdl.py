"""Turn VHDL into Verilog that Yosys can read, with `ghdl --synth`.

GHDL 2.0's Verilog has three faults, which are repaired here: a wide constant is a string, a `case`
lacks its default, and a name may be one of Verilog's keywords.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from hashfab.toolchain import failure, find_tool, scratch_folder, started

# Verilog's keywords that VHDL allows as names, and that anyone would use.
_KEYWORDS = (
    "always|assign|automatic|buf|cell|config|design|disable|edge|event|forever|fork|include|initial"
    "|input|instance|join|large|medium|module|output|parameter|reg|repeat|small|table|task|tri|wire"
)
_NAME_OR_STATEMENT = rf"(?m)(^\s*\(?)?(?<![\w\\$'])({_KEYWORDS})\b(\s*<?=)?"
_CASE = r"(?m)(^ +\d+'b[01]+: (\w+) <?= .*;\n)( +endcase)"


def _synthesised(language: str, arguments: Sequence[str], folder: Path) -> str:
    import subprocess

    command = [find_tool("ghdl"), "--synth", f"--out={language}", *arguments]
    with scratch_folder() as scratch, open(scratch / "remarks", "w+", errors="replace") as remarks:
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": remarks}
        with started(command, cwd=folder, **pipes) as process:
            text = process.communicate()[0].decode(errors="replace")
        remarks.seek(0)
        if process.returncode:
            raise failure(command[0], remarks.read(), process.returncode)
    return text


def _operand(vhdl: str) -> str:
    if repeated := re.fullmatch(r"\((\d+) downto 0 => '(.)'\)", vhdl):
        return '"' + repeated[2] * (int(repeated[1]) + 1) + '"'
    return vhdl.removeprefix("wrap_").replace("'", '"')


def _escaped(found: re.Match[str]) -> str:
    opening, word, assigned = found.groups("")
    begins_statement = found[1] is not None and not assigned
    return found[0] if begins_statement else f"{opening}\\{word} {assigned}"


def ghdl_verilog(arguments: Sequence[str], folder: Path) -> str:
    """The Verilog of `ghdl --synth *arguments`, run in `folder`."""
    text = _synthesised("verilog", arguments, folder)
    if re.search(_CASE, text):
        # Its VHDL has the same nets, and is whole.
        selections = r"(?m)select (\w+) <=\n(?:.*,\n)*? *(.*) when others;"
        defaults = dict(re.findall(selections, _synthesised("vhdl", arguments, folder)))

        def completed(case: re.Match[str]) -> str:
            if case[2] not in defaults:
                return case[0]
            return f"{case[1]}      default: {case[2]} <= {_operand(defaults[case[2]])};\n{case[3]}"

        text = re.sub(_CASE, completed, text)
    text = re.sub('"([01XZ]+)"', lambda bits: f"{len(bits[1])}'b{bits[1]}", text)
    return re.sub(_NAME_OR_STATEMENT, _escaped, text)
