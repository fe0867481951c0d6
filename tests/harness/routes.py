"""The module's table of routes, read from its source."""

import re
from dataclasses import dataclass

from .client import EXTERNAL, OWN, PORTAL
from .system import ROOT

PREFIXES = {"EXTERNAL": EXTERNAL, "OWN": OWN, "PORTAL": PORTAL}


@dataclass(frozen=True)
class Route:
    name: str
    method: str
    scopes: tuple  # any one of them opens it
    path: str
    parameters: frozenset


def _read():
    source = (ROOT / "modules/httpd/routes/table.c").read_text()
    source = source.replace("PAGED)", '"page", "size", "sort")')
    rows = re.findall(
        r'\{"([\w-]+)",\s+M_(\w+),\s+([^,]+),\s+SR_(\w+)_PREFIX\s+"(.*?)",(.*?)\},\n',
        source, re.DOTALL)
    assert len(rows) == source.count("sr_handle_"), "a row of the table has a form not known here"
    for name, method, scopes, prefix, path, rest in rows:
        parameters = set(re.findall('"(.*?)"', rest))
        if method != "GET" and not re.search(r",\s+(\.refuses_dry_run = )?true\b", rest):
            parameters.add("dryRun")
        yield Route(name, method, tuple(re.findall(r"sr_scope_(\w+)", scopes.lower())),
                    PREFIXES[prefix] + path, frozenset(parameters))


ROUTES = list(_read())
