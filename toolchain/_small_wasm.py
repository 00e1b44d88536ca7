"""Run a YoWASP program under `ulimit -v`: SCRIPT ARGUMENT...

wasmtime reserves every address that a program could name, and so need not check any. This makes it
reserve little and check instead, which is slower. YoWASP has no setting for that.
"""

import runpy
import sys


def main() -> None:
    import wasmtime

    class Config(wasmtime.Config):
        def __init__(self) -> None:
            super().__init__()
            self.memory_reservation = 0
            self.memory_reservation_for_growth = 256 << 20
            self.memory_guard_size = 64 << 10

    wasmtime.Config = Config  # type: ignore[misc]
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")


if __name__ == "__main__":
    main()
