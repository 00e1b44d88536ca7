"""`help()` on a public name must be enough to use it."""

import enum
import inspect
import re

import pytest
import surface
from amaranth.lib import wiring


def gaps(path):
    found, name = surface.resolve(path), path.partition(":")[2]
    if not (inspect.isclass(found) or inspect.isfunction(found)):
        return
    if name.endswith(".elaborate"):  # Amaranth calls it; users do not
        return
    # A method may take its text from the interface that it implements.
    text = (inspect.getdoc(found) if "." in name else found.__doc__) or ""
    if not text or text.startswith(f"{name}("):  # the second is a dataclass's default
        yield "has no docstring"
    elif "." not in name and not isinstance(found, enum.EnumType):
        words = set(re.findall(r"\w+", text))
        needed = [each for each, kind, _ in surface.arguments(found) if "VAR" not in kind]
        if inspect.isclass(found) and issubclass(found, wiring.Component):
            needed += ["latency", "InputError"]
        yield from (f"does not mention {word}" for word in needed if word not in words)
    if re.search(r"\b_[A-Za-z]|`(Engine|Kernel|HashCore|PacketCore|TrailerCore)`", text):
        yield "points to something private"


PATHS = list(surface.public_paths())


@pytest.mark.parametrize("module", sorted({path.partition(":")[0] for path in PATHS}))
def test_docstrings_give_every_parameter(module):
    lines = [f"{p} {gap}" for p in PATHS if p.startswith(f"{module}:") for gap in gaps(p)]
    assert not lines, "\n".join(lines)
