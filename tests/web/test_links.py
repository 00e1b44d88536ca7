import pytest

from web._links import broken_links


@pytest.mark.parametrize(
    "html, fault",
    [
        ('<a href="../b.html#part">', None),
        ('<a href="https://example.org/">', None),
        ('<img src="data:image/png;base64,AA==">', None),
        ('<a href="b.html">', "is not in the site"),
        ('<a href="/b.html">', "is not in the site"),
        ('<a href="../b.html#gone">', "has no such part"),
        ('<a href="#gone">', "has no such part"),
        ('<script src="//example.org/x.js">', "from another host"),
    ],
)
def test_broken_links_are_found(tmp_path, html, fault):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "a.html").write_text(html)
    (tmp_path / "b.html").write_text('<p id="part">')
    assert [fault in line for line in broken_links(tmp_path)] == [True] * bool(fault)
