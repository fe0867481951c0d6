"""No statement of the store reads a whole table unless its name is marked "(scans)"."""

import contextlib
import re
import sqlite3

import pytest

from harness.system import ROOT

pytestmark = pytest.mark.once

STORE = ROOT / "modules/store"
FILES = sorted(STORE.glob("sql/*.sql"))


def scans(path, statement):
    """The steps of the plan that walk a table or a whole index."""
    count = max(map(int, re.findall(r"\?(\d+)", statement)), default=0)
    with contextlib.closing(sqlite3.connect(path)) as connection:
        plan = connection.execute(f"EXPLAIN QUERY PLAN {statement}", [1] * count).fetchall()
    return [step for *_, step in plan
            if re.match("SCAN (?!CONSTANT ROW|json_each)", step) or "AUTOMATIC" in step]


def mid_migration(path, version):
    """The schema that the converter of that version meets."""
    scripts = [(STORE / f"migrations/{each}.sql").read_text() for each in range(1, version + 1)]
    scripts[-1] = scripts[-1].partition("-- @CONVERT@")[0]
    script = "".join(scripts).replace("@ID@", "INTEGER PRIMARY KEY").replace("@BYTES@", "BLOB")
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(
            re.sub("@PGSQL@.*", "", script).replace("@KEY_ONLY@", "WITHOUT ROWID"))
    return path


def test_only_marked_statements_scan(db, folder):
    found = {}
    for file in FILES:
        statements = re.findall(r"(?ms)^-- name: (\w+)( \(scans\))?\n(.*?);$", file.read_text())
        assert len(statements) == len(re.findall("(?m)^-- name:", file.read_text())) > 0
        version = re.fullmatch(r"migration_(\d+)", file.stem)
        path = mid_migration(folder / file.stem, int(version[1])) if version else db.path
        found.update({name: scans(path, statement) for name, is_marked, statement in statements
                      if not is_marked and not name.startswith(("pgsql_", "scratch_"))})
    assert len(found) > 100 and {name: steps for name, steps in found.items() if steps} == {}


def test_a_scan_would_be_noticed(db):
    assert scans(db.path, "SELECT pk FROM contracts WHERE status = ?1") != []
