"""The `hashfab_verify` fixture. pytest loads this on every run, so it imports nothing early."""

import os
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .user_hdl import Verification


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("hashfab")
    group.addoption(
        "--hashfab-simulator",
        choices=["icarus", "verilator"],
        help="the simulator of hashfab_verify for Verilog (icarus, if it is installed)",
    )
    group.addoption(
        "--hashfab-seed", type=int, default=0, metavar="N", help="the seed of hashfab_verify (0)"
    )


@pytest.fixture
def hashfab_verify(request: pytest.FixtureRequest, tmp_path: Path) -> Callable[..., "Verification"]:
    """`hashfab_verify(algorithm, *design, **options)` fails the test unless the design matches.

    It takes the arguments of `hashfab.sim.verify`, returns its `Verification` and raises its
    errors: `VerificationError` on a mismatch, `InputError` or `ToolError` if the design cannot be
    tested. Files are looked for beside the test first. Unless given, `vcd` is a file in `tmp_path`,
    and `simulator` and `seed` come from `--hashfab-simulator` and `--hashfab-seed`.
    """
    from hashfab.golden.errors import HashfabError

    from .user_hdl import Options, verify_with

    calls = count(1)

    def located(part: Any) -> Any:
        if isinstance(part, list | tuple):
            return [*map(located, part)]
        is_beside = isinstance(part, str | os.PathLike) and (request.path.parent / part).exists()
        return request.path.parent / part if is_beside else part

    def check(algorithm: Any, *design: Any, **options: Any) -> "Verification":
        __tracebackhide__ = True
        defaults = {
            "simulator": request.config.getoption("hashfab_simulator"),
            "seed": request.config.getoption("hashfab_seed"),
        }
        waves = None if "vcd" in options else tmp_path / f"mismatch-{next(calls)}.vcd"
        given = {name: value for name, value in (defaults | options).items() if value is not None}
        given["libraries"] = {
            name: located(own) for name, own in given.get("libraries", {}).items()
        }
        try:
            return verify_with(algorithm, [*map(located, design)], Options(**given), waves)
        except HashfabError as error:
            # The report is about the user's design: hashfab's own frames would bury it.
            raise error.with_traceback(None) from None

    return check
