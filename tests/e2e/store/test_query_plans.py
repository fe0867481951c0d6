"""No statement of the store reads a whole table unless its name is marked "(scans)"."""

import contextlib
import re
import sqlite3

import pytest

from harness.system import ROOT

pytestmark = pytest.mark.once

TEXT = "".join(path.read_text() for path in sorted(ROOT.glob("modules/store/sql/*.sql")))
STATEMENTS = re.findall(r"(?ms)^-- name: (\w+)( \(scans\))?\n(.*?);$", TEXT)


def scans(db, statement):
    """The steps of the plan that walk a table or a whole index."""
    count = max(map(int, re.findall(r"\?(\d+)", statement)), default=0)
    with contextlib.closing(sqlite3.connect(db.path)) as connection:
        plan = connection.execute(f"EXPLAIN QUERY PLAN {statement}", [1] * count).fetchall()
    return [step for *_, step in plan
            if re.match("SCAN (?!CONSTANT ROW|json_each)", step) or "AUTOMATIC" in step]


def test_only_marked_statements_scan(db):
    assert len(STATEMENTS) == len(re.findall("(?m)^-- name:", TEXT)) > 0
    found = {name: scans(db, statement) for name, is_marked, statement in STATEMENTS
             if not is_marked and not name.startswith(("pgsql_", "scratch_"))}
    assert {name: steps for name, steps in found.items() if steps} == {}


def test_a_scan_would_be_noticed(db):
    assert scans(db, "SELECT pk FROM contracts WHERE status = ?1") != []
