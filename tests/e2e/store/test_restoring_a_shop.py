"""The commands of docs/backups.md, as they are written, beside a shop that is busy."""

import contextlib
import os
import re
import shlex
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import Client
from harness.database import SqliteDatabase
from harness.httpd import preloading, program
from harness.shops import SHOP, line_id, made_contract, made_line_id
from harness.system import BUILD, ROOT, SERVICE_USER, wait_until

pytestmark = pytest.mark.only(store="sqlite")

BACKUP, OWN_DATABASE, SHARED_DATABASE = re.findall(
    r"(?s)```sh\n(.*?)```", (ROOT / "docs/backups.md").read_text())
OTHER = "other.example"
OTHER_KEY = f"SubRemoveAPIKey other {OTHER} key-of-the-other-shop"


def run_steps(steps, server, db, copy):
    """Only the service's user and the way to reach this httpd differ from Debian's."""
    site = server.folder / "httpd.conf"
    user, group = (SERVICE_USER.pw_uid, SERVICE_USER.pw_gid) if SERVICE_USER else (os.getuid(),
                                                                                   os.getgid())
    sanitizer = [f"{name}={value}" for name, value in preloading({}).items()
                 if name in ("ASAN_OPTIONS", "LD_PRELOAD")]
    httpd = shlex.join(["env", *sanitizer, str(program()), "-f", str(site)])
    apachectl = f'apachectl() {{ [ $1 = configtest ] && set -- -t || set -- -k $1; {httpd} "$@"; }}'
    steps = steps.replace("-o www-data -g www-data", f"-o {user} -g {group}")
    subprocess.run(["sh", "-ec", f"{apachectl}\n{steps}"], check=True, env={
        "PATH": f"{BUILD}:{os.environ['PATH']}", "shop": SHOP, "db": db.spec, "copy": str(copy),
        "site": str(site)})


@contextlib.contextmanager
def served_throughout(api):
    """Removes and puts back a line again and again. Any refusal fails."""
    stop = threading.Event()

    def work():
        while True:
            api.undo(api.remove(1, made_line_id(1, 0)).ok()["removal"]["id"]).ok()
            if stop.wait(0.02):
                return

    with ThreadPoolExecutor(1) as threads:
        working = threads.submit(work)
        try:
            yield
        finally:
            stop.set()
        working.result()


def titles(api):
    return [line["title"] for line in api.contract(1001)["lines"]["nodes"]]


@pytest.mark.parametrize("shares", [False, True], ids=["own database", "shared database"])
def test_one_shop_goes_back_while_another_serves(serve, db, folder, shares):
    other_db = db if shares else SqliteDatabase(folder / "other.db")
    other_db.load(made_contract(1, 3), "--shop", OTHER)
    server = serve(f"""
        <VirtualHost *:{{port}}>\n</VirtualHost>
        <VirtualHost *:{{port}}>
            ServerName {OTHER}
            SubRemoveDatabase {other_db.spec}
            {OTHER_KEY}
        </VirtualHost>""")
    other = Client(server.port, "key-of-the-other-shop", OTHER)
    before = titles(server.api)
    run_steps(BACKUP.replace("/var/lib/subremove/subremove.db", db.spec)
              .replace("/var/backups/subremove", str(folder / "backups")), server, db, "")
    [copy] = folder.glob("backups/*.db")
    server.api.remove(1001, line_id("Decaf")).ok()
    other.remove(1, made_line_id(1, 2)).ok()

    with served_throughout(other):
        run_steps(SHARED_DATABASE if shares else OWN_DATABASE, server, db, copy)
        wait_until(lambda: server.log_text().count("resuming normal") == 2 - shares, "the reload")
        wait_until(lambda: titles(server.api) == before, "the backup's lines")
    assert len(other.contract(1)["lines"]["nodes"]) == 2
    assert not list(folder.glob("backups/*.json"))
