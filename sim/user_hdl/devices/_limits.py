"""The time and memory that a user's design may take, and the words for running out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hashfab.golden.errors import ToolError
from hashfab.toolchain import LimitExceeded, capped

_TIMEOUTS_A_TASK = 20


@dataclass(frozen=True)
class Limits:
    """The seconds for one simulated cycle, and the MiB for any one program."""

    cycle_seconds: float
    mebibytes: int

    @property
    def task_seconds(self) -> float:
        """For one compilation, simulation or proof."""
        return _TIMEOUTS_A_TASK * self.cycle_seconds

    def out_of_time(self, task: str) -> ToolError:
        return ToolError(
            f"out of time: {task} timed out after {self.task_seconds:g} s,"
            f" which is {_TIMEOUTS_A_TASK} times --timeout"
        )

    @contextmanager
    def applied(self, task: str) -> Iterator[None]:
        """Cap each program that the block starts. If a limit is passed, say which."""
        try:
            with capped(seconds=self.task_seconds, memory=self.mebibytes << 20):
                yield
        except LimitExceeded as error:
            if error.resource == "time":
                raise self.out_of_time(task) from None
            raise ToolError(
                f"out of memory: {task} took over {self.mebibytes} MiB (see --memory)"
            ) from None
