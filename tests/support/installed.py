"""Outside programs that a test needs."""

import os

import pytest

from hashfab.toolchain import which


def require(program):
    """Skip the test if `program` is missing. With CI set it goes on, and so fails."""
    if not which(program) and not os.environ.get("CI"):
        pytest.skip(f"{program} is not installed")
