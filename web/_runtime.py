"""What the generator page loads: Pyodide, and one archive of hashfab and what it imports."""

import shutil
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from packaging.requirements import Requirement

from ._node import HERE, ROOT, node_modules

_PYODIDE = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)


def _with_dependencies(name: str) -> set[str]:
    required = map(Requirement, distribution(name).requires or [])
    needed = (each for each in required if not each.marker or each.marker.evaluate({"extra": ""}))
    return {name}.union(*(_with_dependencies(each.name) for each in needed))


def _files() -> Iterator[tuple[Path, str]]:
    """Each file, and its name in the archive. The licences come with the packages' metadata."""
    yield HERE / "bridge.py", "bridge.py"
    for marker in sorted(ROOT.glob("*/py.typed")):
        for path in sorted(marker.parent.rglob("*.py")):
            yield path, f"hashfab/{path.relative_to(ROOT).as_posix()}"
    for name in sorted(_with_dependencies("amaranth")):
        for file in distribution(name).files or []:
            # MarkupSafe falls back on pure Python without its compiled part.
            if file.parts[0] != ".." and file.suffix not in (".pyc", ".so", ".pyd"):
                yield Path(str(file.locate())), file.as_posix()


def copy_runtime(folder: Path) -> None:
    (folder / "pyodide").mkdir()
    for name in _PYODIDE:
        shutil.copyfile(node_modules() / "pyodide" / name, folder / "pyodide" / name)
    with ZipFile(folder / "hashfab.zip", "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path, name in _files():
            archive.write(path, name)
