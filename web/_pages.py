"""Gather Sphinx's source: the README and docs as they are, the examples, and the API's pages."""

import re
import shutil
from collections.abc import Collection
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from hashfab import golden

from ._node import HERE, ROOT

_PACKAGES = ("rtl", "sim", "boards", "lesson", "golden")
_EXAMPLE_LANGUAGES = {".py": "python", ".v": "verilog"}
_OPEN_LESSON = '<p class="buttons"><a class="primary" href="../lesson.html">Open the lesson</a></p>'
# A row of the README's table of docs: a caption, then links to its pages.
_DOCS_ROW = re.compile(r"(?m)^\| ([\w ]+) \| (\[.*\]\(docs/.*) \|$")


def _toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])


def _home() -> str:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    title, _, rest = readme.partition("\n")
    parts = [title, (HERE / "pages" / "buttons.html").read_text(), rest]
    parts.append(_toctree("In your browser", ["generator"]))
    for caption, links in _DOCS_ROW.findall(readme):
        pages = re.findall(r"\[([^]]*)\]\((docs/[^)#]*)\.md\)", links)
        parts.append(_toctree(caption, [f"{text} <{page}>" for text, page in pages]))
    parts.append(_toctree("API", [f"api/{package}" for package in _PACKAGES]))
    return "\n\n".join(parts)


def _automodule(name: str, shown: Collection[str] = ()) -> str:
    """The module's public names, but for those `shown` already."""
    module = import_module(name)
    members = [member for member in module.__all__ if member not in shown]
    # hashfab.sim imports each name at its first use, and Sphinx looks only at what is there.
    vars(module).update({member: getattr(module, member) for member in members})
    return f".. automodule:: {name}\n" + f"   :members: {', '.join(members)}\n" * bool(members)


def _api_page(package: str) -> str:
    name = f"hashfab.{package}"
    parts = [f"{name}\n{'=' * len(name)}\n", _automodule(name)]
    for module in iter_modules(golden.__path__) if package == "golden" else ():
        full = f"{name}.{module.name}"
        if not module.name.startswith("_") and hasattr(import_module(full), "__all__"):
            parts.append(f"{module.name}\n{'-' * len(module.name)}\n")
            parts.append(_automodule(full, golden.__all__))
    return "\n".join(parts)


def _for_site(markdown: str) -> str:
    """Links to an example lead to a page that shows it, and the README is the home page."""
    markdown = re.sub(r"(\]\((?:\.\./)?examples/[^)]*)\)", r"\1.md)", markdown)
    markdown = re.sub(r"\]\(\.\./README\.md", "](../index.md", markdown)
    return markdown.replace("](LICENSE)", "](licence.md)")


def _listing(title: str, language: str, path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    return f"---\norphan: true\n---\n# {title}\n\n````{language}\n{text}````\n"


def stage_pages(folder: Path) -> None:
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copytree(HERE / "pages", folder, dirs_exist_ok=True)
    pages = {}
    pages["index.md"] = _for_site(_home())
    pages["licence.md"] = _listing("Licence", "text", ROOT / "LICENSE")
    for path in ROOT.glob("docs/*.md"):
        pages[f"docs/{path.name}"] = _for_site(path.read_text(encoding="utf-8"))
    for path in ROOT.glob("examples/**/*"):
        if language := _EXAMPLE_LANGUAGES.get(path.suffix):
            name = path.relative_to(ROOT).as_posix()
            pages[f"{name}.md"] = _listing(name, language, path)
    heading, _, rest = pages["docs/lesson.md"].partition("\n")
    pages["docs/lesson.md"] = f"{heading}\n\n{_OPEN_LESSON}\n{rest}"
    pages |= {f"api/{package}.rst": _api_page(package) for package in _PACKAGES}
    for name, text in pages.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
