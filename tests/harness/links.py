"""The links between Markdown pages, as a browser or a forge would follow them."""

import os
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

FENCED = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
# Inline links and pictures, reference definitions, and HTML.
TARGET = re.compile(r'\]\(([^)\s]+)[^)]*\)|^\[[^]]+\]: +(\S+)|<\w[^>]* (?:src|href)="([^"]+)"',
                    re.MULTILINE)


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    """Those that GitHub gives the headings. A repeated one is numbered."""
    found = set()
    for heading in re.findall(r"^#+ +(.*?) *$", prose(page), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)|[^\w -]", "", heading)
        name = first = words.lower().replace(" ", "-")
        repeats = 0
        while name in found:
            repeats += 1
            name = f"{first}-{repeats}"
        found.add(name)
    return found


def links(page):
    """(as written, file, anchor) of each link that is not to another site."""
    for match in TARGET.finditer(re.sub(r"`[^`\n]*`", "", prose(page))):
        written = match[match.lastindex]
        url = urlsplit(written)
        if not url.scheme and not url.netloc:
            file = os.path.normpath(page.parent / unquote(url.path)) if url.path else page
            yield written, Path(file), unquote(url.fragment)


def pages(top):
    return [top / "README.md", *sorted((top / "docs").rglob("*.md"))]


def dead_links(top):
    """Of the manual in the folder `top`. A link that leaves the manual is dead in the package."""
    def is_alive(file, anchor):
        return ((file == top / "README.md" or file.is_relative_to(top / "docs")) and file.exists()
                and (not anchor or file.suffix == ".md" and anchor in anchors(file)))

    return [f"{page.relative_to(top)}: {written}" for page in pages(top)
            for written, file, anchor in links(page) if not is_alive(file, anchor)]


def unreachable(top):
    """The pages and pictures to which no chain of links leads from the README."""
    reached, waiting = set(), [top / "README.md"]
    while waiting:
        file = waiting.pop()
        if file not in reached and file.suffix == ".md" and file.exists():
            waiting += [target for _, target, _ in links(file)]
        reached.add(file)
    return sorted(str(file.relative_to(top)) for file in (top / "docs").rglob("*")
                  if file.is_file() and file.suffix != ".1" and file not in reached)
