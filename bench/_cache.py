"""Remember figures for as long as what they came from stays the same."""

import json
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

from hashfab.toolchain import write_whole

ROOT = Path(__file__).resolve().parent.parent


def cached(recipe: object, measure: Callable[[], Any]) -> Any:
    key = sha256(repr(recipe).encode()).hexdigest()[:32]
    kept = ROOT / "build" / "bench" / f"{key}.json"
    if not kept.exists():
        write_whole(kept, json.dumps(measure()))
    return json.loads(kept.read_text())


def sources(*patterns: str) -> list[str]:
    return [path.read_text() for pattern in patterns for path in sorted(ROOT.glob(pattern))]
