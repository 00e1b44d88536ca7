"""The benchmark's results file, which `make bench` writes and the lesson's charts read."""

import json
from pathlib import Path
from typing import Any

from hashfab.golden.errors import InputError

RESULTS_PATH = Path(__file__).with_name("results.json")
FORMAT = 1


def load_results(path: Path = RESULTS_PATH) -> dict[str, Any]:
    cure = "`make bench` writes it"
    try:
        results = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; {cure}") from None
    except ValueError as error:
        raise InputError(f"{path} is not JSON ({error}); {cure}") from None
    found = results.get("format") if isinstance(results, dict) else None
    if found != FORMAT:
        raise InputError(f"{path} has format {found!r}, but this hashfab reads {FORMAT}; {cure}")
    return results
