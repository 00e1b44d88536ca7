"""The layout rules that `make lint` checks: python tests/check_layout.py FOLDER..."""

import ast
import sys
from pathlib import Path

MOST_FILES = 16


def _package_of(name):
    is_folder = Path(*name.split(".")[1:]).is_dir()
    return name if is_folder else name.rpartition(".")[0]


def private_imports(path):
    package = ".".join(["hashfab", *path.parent.parts])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            imported = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = package.rsplit(".", node.level - 1)[0] if node.level else None
            imported = [".".join(filter(None, [above, node.module, a.name])) for a in node.names]
        else:
            continue
        for name in imported:
            owner, private, _ = name.partition("._")
            if name.startswith("hashfab.") and private and _package_of(owner) != package:
                yield f"{path}:{node.lineno}: {name} is private to another package"


def faults(root):
    for folder in sorted({path.parent for path in root.rglob("*.py")}):
        files = sorted(folder.glob("*.py"))
        # golden's public modules keep their released paths, and cli has a file for each command.
        counted = [f for f in files if folder.name != "golden" or f.name.startswith("_")]
        if len(counted) > MOST_FILES and folder.name != "cli":
            yield f"{folder}: {len(counted)} source files, and {MOST_FILES} is the most"
        if (root / "py.typed").exists():
            opening = folder / "__init__.py"
            text = opening.read_text() if opening.exists() else ""
            if not ast.get_docstring(ast.parse(text)) or "__all__" not in text:
                yield f"{opening}: needs a docstring and __all__"
        for path in files:
            yield from private_imports(path)


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(Path(name))) or 0)
