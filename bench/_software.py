"""The same checksums in software, on one core of this machine."""

import ctypes
import time
import zlib
from collections.abc import Callable
from functools import partial
from random import Random
from timeit import repeat
from typing import Any

from hashfab.golden import checksum
from hashfab.golden.errors import MismatchError
from hashfab.toolchain import find_tool, run_tool, scratch_folder

_C_LOOPS = """
#include <stddef.h>
#include <stdint.h>

uint32_t fnv1a_32(const uint8_t *data, size_t size) {
    uint32_t hash = 2166136261u;
    while (size--) hash = (hash ^ *data++) * 16777619u;
    return hash;
}

uint32_t crc_32(const uint8_t *data, size_t size) {
    uint32_t table[256], crc = ~0u;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t entry = byte;
        for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (entry & 1 ? 0xedb88320u : 0);
        table[byte] = entry;
    }
    while (size--) crc = crc >> 8 ^ table[(crc ^ *data++) & 255];
    return ~crc;
}

uint32_t fletcher_32(const uint8_t *data, size_t size) {
    uint64_t first = 0, second = 0;
    for (size_t at = 0; at < size;) {
        for (size_t end = at + 65536 < size ? at + 65536 : size; at < end; at += 2)
            second += first += data[at] | data[at + 1] << 8;
        first %= 65535, second %= 65535;
    }
    return second << 16 | first;
}
"""
# Small enough to stay in the cache, so that memory does not hold the software back.
_DATA = Random(0).randbytes(1 << 18)


def _row(algorithm: str, implementation: str, run: Callable[[bytes], int]) -> dict[str, Any]:
    if run(_DATA) != checksum(algorithm, _DATA):
        raise MismatchError(f"{implementation} disagrees with the golden model of {algorithm}")
    passes = 100
    seconds = min(repeat(partial(run, _DATA), timer=time.process_time, number=passes))
    gbps = round(8 * len(_DATA) * passes / seconds / 1e9, 1)
    return {"algorithm": algorithm, "implementation": implementation, "gbps": gbps}


def measure() -> list[dict[str, Any]]:
    with scratch_folder() as folder:
        (folder / "loops.c").write_text(_C_LOOPS)
        run_tool(
            [find_tool("c++"), "-xc", "-O2", "-shared", "-fPIC", "loops.c", "-oloops.so"], folder
        )
        library = ctypes.CDLL(str(folder / "loops.so"))

    def in_c(algorithm: str, implementation: str) -> dict[str, Any]:
        loop = library[algorithm.replace("-", "_")]
        loop.argtypes, loop.restype = (ctypes.c_char_p, ctypes.c_size_t), ctypes.c_uint32
        return _row(algorithm, implementation, lambda data: loop(data, len(data)))

    return [
        _row("crc-32", "zlib", zlib.crc32),
        in_c("crc-32", "C loop with a byte table"),
        _row("adler-32", "zlib", zlib.adler32),
        in_c("fletcher-32", "C loop"),
        in_c("fnv1a-32", "C loop"),
    ]
