"""Find the links of a built site that lead nowhere, and whatever it loads from another host."""

from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids = {""}
        self.links: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.ids.add(value)
            if value and name in ("href", "src", "xlink:href"):
                self.links.append((tag, value))


def broken_links(site: Path) -> Iterator[str]:
    site = site.resolve()
    pages = {path: _Page(path) for path in sorted(site.rglob("*.html"))}
    for path, page in pages.items():
        for tag, link in page.links:
            url, place = urlsplit(link), path.relative_to(site)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                if tag != "a" and url.scheme != "data":
                    yield f"{place} loads {link} from another host"
            elif not (target.is_file() and target.is_relative_to(site)):
                yield f"{place} links to {link}, which is not in the site"
            elif target in pages and unquote(url.fragment) not in pages[target].ids:
                yield f"{place} links to {link}, and that page has no such part"
