"""No link of the manual is dead, no page is lost, and whatever names a page names a real one."""

import re

import pytest

from harness.links import dead_links, pages, unreachable
from harness.system import ROOT

pytestmark = pytest.mark.once

SOURCES = ["Makefile", "mod_subremove.c", "modules", "conf", "htdocs", "docs/subremovectl.1"]


def test_no_link_is_dead():
    assert dead_links(ROOT) == []


def test_the_readme_leads_to_every_page_and_picture():
    assert unreachable(ROOT) == []


def test_a_page_that_a_message_or_a_comment_names_exists():
    """By its path from the top, or from docs/."""
    files = [file for name in SOURCES for file in [ROOT / name, *(ROOT / name).rglob("*")]
             if file.is_file()]
    named = {(str(file.relative_to(ROOT)), page) for file in files for page in re.findall(
        r"(?<![\w-])(?:docs/)?(?:guides/)?\w[\w-]*\.md\b",
        re.sub(r"\\f[BIR]|\\(?=-)", "", file.read_text(errors="replace")))}
    assert ("mod_subremove.c", "docs/architecture.md") in named
    known = {str(page.relative_to(ROOT)) for page in pages(ROOT)}
    assert sorted((file, page) for file, page in named if not {page, f"docs/{page}"} & known) == []


def test_the_checks_can_fail(folder):
    (folder / "docs").mkdir()
    (folder / "outside.md").touch()
    (folder / "docs/lost.md").write_text("[up](../README.md)")
    (folder / "docs/a.md").write_text(
        "# A `key`'s life\n## Twice\n## Twice\n```sh\n# Comment\n[code](no.md)\n```\n"
        "[here](#twice-1) [not here](#twice-2) `[code](no.md)`")
    (folder / "README.md").write_text(
        "[a](docs/a.md#a-keys-life) [web](https://example.com/no.md) [b](docs/a.md#comment)\n"
        '![c](docs/c.png) <img src="docs/d.png"> [`e`](outside.md)\n[f]: docs/f.md')
    assert dead_links(folder) == [
        "README.md: docs/a.md#comment", "README.md: docs/c.png", "README.md: docs/d.png",
        "README.md: outside.md", "README.md: docs/f.md", "docs/a.md: #twice-2"]
    assert unreachable(folder) == ["docs/lost.md"]
