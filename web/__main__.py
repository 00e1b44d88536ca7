"""`python -m web`: build the site in build/site, and fail on any warning or broken link."""

import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.cmd.build import build_main

from hashfab.golden.errors import HashfabError
from hashfab.lesson import lesson_html

from ._form import form
from ._links import broken_links
from ._node import HERE, ROOT, node_modules
from ._pages import stage_pages
from ._runtime import copy_runtime


def build(site: Path) -> list[str]:
    """Write the site into the folder `site`, and return what is wrong with it."""
    node_modules()
    with TemporaryDirectory() as scratch:
        source, doctrees = Path(scratch, "source"), Path(scratch, "doctrees")
        stage_pages(source)
        options = ["--quiet", "--fail-on-warning", "-c", str(HERE), "-d", str(doctrees)]
        if build_main([*options, str(source), str(site)]):
            return ["Sphinx found the faults above"]
    (site / "lesson.html").write_text(lesson_html(), encoding="utf-8")
    copy_runtime(site / "_static")
    (site / "_static" / "form.json").write_text(json.dumps(form()), encoding="utf-8")
    return list(broken_links(site))


def main() -> None:
    site = ROOT / "build" / "site"
    shutil.rmtree(site, ignore_errors=True)
    try:
        faults = build(site)
    except HashfabError as error:
        faults = [str(error)]
    if faults:
        sys.exit("\n".join(f"site: {fault}" for fault in faults))
    print("Built build/site. To see it: python3 -m http.server --bind 127.0.0.1 -d build/site")


if __name__ == "__main__":
    main()
