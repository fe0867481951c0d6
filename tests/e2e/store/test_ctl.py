"""subremovectl's migrate, backup and keygen, and its usage errors."""

import hashlib
import os
import re
import shutil

import pytest

from harness.client import OWN, Client
from harness.database import SqliteDatabase, subremovectl
from harness.shops import SHOP, SHOP_FILE, line_id, line_ids, made_contract
from harness.system import SERVICE_USER, wait_until


@pytest.mark.per_store
def test_migrate_creates_a_database_and_then_leaves_it_alone(empty_db):
    assert empty_db.ctl("migrate").stdout.startswith("Created a database at schema version")
    assert empty_db.ctl("check").stdout.endswith("0 shops, 0 contracts\n")
    empty_db.load(SHOP_FILE)
    before = empty_db.export(SHOP)
    assert "already at schema version" in empty_db.ctl("migrate").stdout
    assert empty_db.export(SHOP) == before


@pytest.mark.once
@pytest.mark.parametrize("command", [["check"], ["export", "--shop", SHOP], ["backup", "copy.db"],
                                     ["outbox"], ["import", "absent.json"]], ids=lambda c: c[0])
def test_a_mistyped_path_makes_no_file(folder, command):
    result = subremovectl("--db", "typo.db", *command, check=False, cwd=folder)
    assert result.returncode == 1 and re.search("typo.db does not exist|absent", result.stderr)
    assert list(folder.iterdir()) == []


@pytest.mark.once
@pytest.mark.parametrize("name", [":memory:", "a b?mode=ro#%41é.db"])
def test_a_path_is_only_a_path(folder, name):
    subremovectl("--db", name, "migrate", cwd=folder)
    assert (folder / name).stat().st_size > 0


@pytest.mark.per_store
def test_the_database_may_be_named_in_a_file(db, folder):
    (folder / "spec").write_text(db.spec + "\n")
    assert "6 contracts" in subremovectl("--db", f"file:{folder}/spec", "check").stdout


@pytest.mark.once
def test_a_backup_made_while_serving_restores_everything(serve, db, folder):
    server = serve(f"SubRemoveWorker Off\nSubRemoveMail maildir:{folder}/mail shop@example.com")
    original = line_ids(server.api.contract(1001))
    once = {"headers": {"Idempotency-Key": "once"}}
    removal = server.api.remove(1001, line_id("Decaf"), **once)
    copy = SqliteDatabase(folder / "copy.db")
    db.ctl("backup", copy.path)
    tables = [name for name, in db.sql("SELECT name FROM sqlite_master WHERE type = 'table'")]
    saved = {table: db.sql(f"SELECT * FROM {table}") for table in tables}
    assert saved["outbox"] and copy.path.stat().st_mode & 0o007 == 0
    server.api.remove(1003, line_id("Kenya")).ok()
    server.stop()

    for path in folder.glob("shop.db*"):
        path.unlink()
    shutil.move(copy.path, db.path)
    db.ctl("check")
    assert {table: db.sql(f"SELECT * FROM {table}") for table in tables} == saved
    server.start()
    assert server.api.remove(1001, line_id("Decaf"), **once).body == removal.body
    assert line_ids(server.api.undo(removal.json["removal"]["id"]).ok()) == original


@pytest.mark.once
def test_a_backup_never_overwrites(db, folder):
    (folder / "precious").write_text("kept")
    (folder / "empty").touch()
    for name in ("precious", "empty", "shop.db"):
        before = (folder / name).read_bytes()
        result = db.ctl("backup", folder / name, check=False)
        assert result.returncode == 1 and "already exists" in result.stderr
        assert (folder / name).read_bytes() == before
    assert "cannot create" in db.ctl("backup", folder / "absent" / "copy", check=False).stderr
    assert list(folder.glob("*partial*")) == []


@pytest.mark.only(mpm="event", store="pgsql")
def test_backup_points_to_pg_dump(db, folder):
    result = db.ctl("backup", folder / "copy", check=False)
    assert result.returncode == 1 and "pg_dump" in result.stderr
    assert not (folder / "copy").exists()


@pytest.mark.only(store="sqlite")
def test_files_that_the_command_makes_belong_to_the_owner_of_the_folder(make_httpd, empty_db,
                                                                        folder):
    """As root, that is another user than the command's: the one that httpd's children run as."""
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveDatabase {empty_db.spec}
        SubRemoveAPIKey tester {SHOP} key""").start()
    server.expect_log("does not exist")
    api = Client(server.port, "key")
    assert api.get(f"{OWN}health").status == 503
    server.expect_log("schema version|cannot read and write")
    empty_db.load(SHOP_FILE)
    wait_until(lambda: api.get(f"{OWN}health").status == 200, "httpd to find the database")
    api.remove(1001, line_id("Decaf")).ok()
    empty_db.ctl("backup", folder / "shop.db.copy")
    owner = SERVICE_USER.pw_uid if SERVICE_USER else os.geteuid()
    assert {(path.stat().st_uid, path.stat().st_mode & 0o007)
            for path in folder.glob("shop.db*")} == {(owner, 0)}


@pytest.mark.once
def test_keygen_prints_a_directive_that_works(serve):
    def keygen():
        lines = subremovectl("keygen", "storefront", SHOP.upper()).stdout.splitlines()
        return lines[0].removeprefix("Key: "), lines[-1]

    key, directive = keygen()
    digest = hashlib.sha256(key.encode()).hexdigest()
    assert directive == f"SubRemoveAPIKey storefront {SHOP} sha256:{digest} read write"
    assert re.fullmatch("srk_[0-9a-f]{48}", key)
    port = serve(directive).port
    Client(port, key).remove(1001, line_id("Decaf")).ok()
    for wrong in (keygen()[0], digest, f"sha256:{digest}"):
        assert Client(port, wrong).get("subscription-groups").status == 401
    for scopes in (["read", "admin"], ["read,admin"]):
        assert subremovectl("keygen", "a", SHOP, *scopes).stdout.split()[-2:] == ["read", "admin"]


@pytest.mark.per_store
def test_shops_and_what_their_deliveries_wait_for(serve, db, webhooks):
    db.load(made_contract(1, 2), "--shop", "another.example")
    api = serve(f"SubRemoveWorker Off\n{webhooks.directive}").api
    api.remove(1001, line_id("Decaf")).ok()
    api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    db.sql("UPDATE outbox SET status = 'failed', last_error = 'HTTP 500' WHERE subject = 1001")
    contracts = str(len(db.export(SHOP)["contracts"]))
    assert [row.split() for row in db.ctl("shops").stdout.splitlines()] == [
        ["SHOP", "CONTRACTS", "PENDING", "FAILED"], ["another.example", "1", "0", "0"],
        [SHOP, contracts, "2", "1"]]
    first = api.outbox("pending")[0]
    rows = db.ctl("outbox", "list", "--long").stdout.splitlines()[2:]
    assert [row.split()[6:] for row in rows] == [
        ["1003", "-", str(first["id"]), "-"], ["1003", first["nextAttemptAt"], "-", "-"],
        ["1001", "-", "-", "HTTP", "500"]]
    assert [row.split(maxsplit=6)[6] for row in db.ctl("outbox").stdout.splitlines()[2:]] == [
        f"- (contract 1003, waits behind {first['id']})",
        f"- (contract 1003, next attempt {first['nextAttemptAt']})", "HTTP 500"]


@pytest.mark.once
@pytest.mark.parametrize("arguments, complaint", [
    ("", "Usage:"),
    ("--frobnicate check", "Usage:"),
    ("--db x frobnicate", "there is no command frobnicate"),
    ("check", "check needs --db"),
    ("--db x export", "export needs --shop"),
    ("--db x export --shop https://a.example", "--shop must be a domain"),
    ("--db x check --force", "check does not take --force"),
    ("--db x import", "import has too few arguments"),
    ("--db x backup a b", "backup has too many arguments"),
    ("--db x import --shop a.example --shop b.example -", "--shop is given twice"),
    ("--db= migrate", "--db is empty"),
    ("--db file:absent migrate", "cannot read absent"),
    ("--db postgres://u:hunter2@localhost/shop migrate", "starts with pgsql:"),
    ("--db password=hunter2 migrate", "starts with pgsql:"),
    ("keygen one", "keygen has too few arguments"),
    ("keygen a/b a.example", "NAME must be"),
    ("keygen a a.example read,root", 'SCOPE must be read, write, admin or metrics, not "root"'),
    ("keygen a a_b", "SHOP must be"),
])
def test_usage_errors(folder, arguments, complaint):
    result = subremovectl(*arguments.split(), check=False, cwd=folder, input="")
    assert (result.returncode, result.stdout) == (2, "")
    assert complaint in result.stderr and "hunter2" not in result.stderr
    assert list(folder.iterdir()) == []


@pytest.mark.once
def test_help_and_version():
    commands = re.findall(r"(?m)^  (\w+)", subremovectl("--help").stdout)
    assert set(commands) == {"import", "export", "check", "migrate", "backup", "outbox", "sync",
                             "erase", "bulk", "keygen", "vacuum", "shops", "orders"}
    assert re.fullmatch(r"subremovectl \d+\.\d+\.\d+\n", subremovectl("--version").stdout)
