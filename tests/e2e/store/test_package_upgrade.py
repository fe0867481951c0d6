"""What the Debian package runs on its data folder when it is upgraded."""

import os
import shutil
import subprocess

import pytest

from harness.database import SqliteDatabase
from harness.old_databases import restore
from harness.system import BUILD, DATA, ROOT

pytestmark = pytest.mark.once


def version_of(path):
    return SqliteDatabase(path).sql("SELECT version FROM subremove_schema")[0][0]


@pytest.fixture
def upgrade(folder):
    for name in ("a shop.db", "z"):
        restore(SqliteDatabase(folder / name), DATA / "format-1.sql")
    return lambda: subprocess.run(
        [ROOT / "conf/scripts/migrate-databases.sh", folder, folder / "backups"], text=True,
        capture_output=True, env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})


def test_each_old_database_is_backed_up_and_migrated_once(upgrade, db, folder):
    (folder / "notes.txt").write_text("No database")
    (folder / "aside").mkdir()
    shutil.copy(folder / "z", folder / "aside")
    for _ in range(2):
        result = upgrade()
        assert (result.returncode, result.stderr) == (0, "")
    assert [version_of(folder / name) for name in ("a shop.db", "z", "aside/z")] == ["3", "3", "1"]
    first, second = sorted((folder / "backups").iterdir())
    assert first.name.startswith("a shop.db.") and version_of(first) == version_of(second) == "1"
    assert (folder / "backups").stat().st_mode & 0o077 == 0


def test_another_programs_database_is_reported_and_stops_nothing(upgrade, folder):
    foreign = SqliteDatabase(folder / "other.db")
    foreign.sql("CREATE TABLE notes (text)")
    before = foreign.path.read_bytes()
    result = upgrade()
    assert result.returncode == 1 and "other.db was not migrated" in result.stderr
    assert (foreign.path.read_bytes(), version_of(folder / "z")) == (before, "3")


def test_without_its_backup_a_database_is_not_migrated(upgrade, folder):
    (folder / "backups").write_text("In the way")
    assert upgrade().returncode == 1
    assert version_of(folder / "z") == "1"


def test_an_old_database_can_be_backed_up(upgrade, folder):
    SqliteDatabase(folder / "z").ctl("backup", folder / "copy")
    assert version_of(folder / "copy") == version_of(folder / "z") == "1"
