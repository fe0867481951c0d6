"""A database or a name server that stops answering harms no other site, and no other database."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import OWN, Client
from harness.database import PostgresServer, SqliteDatabase
from harness.load import STORE_TROUBLE, assert_unavailable
from harness.receivers import DELIVERY_FAILED, WebhookReceiver, await_empty_outbox
from harness.shops import SHOP, SHOP_FILE, line_id, line_ids, made_contract
from harness.stalls import (CROWD, TURNED_AWAY, WORKERS, few_workers, held_lock_file, send_crowd,
                            served, sqlite_transaction)
from harness.system import wait_until

on_sqlite = pytest.mark.only(store="sqlite")
on_pgsql = pytest.mark.only(store="pgsql")

# What the docs promise. The module's own limit is half of it.
LONGEST_WAIT = 10


def frozen_server(db):
    return db.server.frozen()


def locked_rows(db):
    return db.open_transaction("DO $$ BEGIN PERFORM 1 FROM contracts FOR UPDATE; END $$")


def health(server):
    return server.api.get(f"{OWN}health").status


@pytest.mark.parametrize("stall, directive, places", [
    pytest.param(held_lock_file, "", WORKERS // 2, marks=on_sqlite),
    pytest.param(sqlite_transaction, "", WORKERS // 2, marks=on_sqlite),
    pytest.param(held_lock_file, "SubRemoveMaxWaiting 3", 3, marks=pytest.mark.once),
    pytest.param(frozen_server, "", WORKERS // 2, marks=on_pgsql)])
def test_stalled_requests_leave_workers_for_other_sites(serve, db, request, stall, directive,
                                                        places):
    db.load([made_contract(number, 2) for number in CROWD], "--shop", SHOP)
    server = serve(f"SubRemoveWorker Off\n{directive}", **few_workers(request))
    server.expect_log(STORE_TROUBLE)
    with stall(db):
        crowd = send_crowd(server, WORKERS - places)
    changed = served(crowd)
    assert server.log_text().count(TURNED_AWAY) == WORKERS - places
    assert [number for number in CROWD
            if len(line_ids(server.api.contract(number))) == 1] == changed
    server.api.remove(1001, line_id("Decaf")).ok()


@on_pgsql
def test_a_transaction_that_stalls_half_way_lets_its_request_go(serve, db, folder):
    """A request to another database has the only place."""
    other = SqliteDatabase(folder / "other.db")
    other.load(SHOP_FILE)
    server = serve(f"""
        SubRemoveWorker Off
        SubRemoveMaxWaiting 1
        <VirtualHost *>
        </VirtualHost>
        <VirtualHost *>
            ServerName other.example
            SubRemoveDatabase {other.spec}
        </VirtualHost>""")
    server.expect_log(STORE_TROUBLE)
    elsewhere = Client(server.port, server.api.key, "other.example")
    with ThreadPoolExecutor() as threads, locked_rows(db), held_lock_file(other):
        for title in ("Java", "Descaler"):
            threads.submit(elsewhere.remove, 1003, line_id(title))
        wait_until(lambda: TURNED_AWAY in server.log_text())
        assert_unavailable(server.api.remove(1001, line_id("Decaf")))
    assert "PostgreSQL is slow" in server.log_text() and db.count("activity") == 0


@on_pgsql
def test_every_call_to_a_frozen_server_ends(serve, db, webhooks):
    server = serve(f"{webhooks.start().directive}<Location /status>\nSetHandler server-status\n"
                   "</Location>", modules=["status"])
    server.expect_log(STORE_TROUBLE)
    api = server.api
    api.remove(1003, line_id("Java")).ok()
    calls = [lambda: api.remove(1001, line_id("Decaf")), lambda: api.remove_from_group(
        301, productIds=11), *[lambda: api.get(f"{OWN}health")] * 12,
        lambda: api.get("/status?auto"), lambda: api.get(f"{OWN}metrics")]
    with db.server.frozen(), ThreadPoolExecutor(len(calls)) as threads:
        started = time.monotonic()
        *refused, status, metrics = threads.map(lambda call: call(), calls)
        assert time.monotonic() - started < LONGEST_WAIT
    for reply in refused:
        assert_unavailable(reply)
    assert b"SubRemoveShopsUnavailable: 1" in status.body
    assert f'subremove_store_up{{shop="{SHOP}"}} 0' in metrics.body.decode()
    wait_until(lambda: health(server) == 200)
    api.remove(1001, line_id("Decaf")).ok()
    assert db.count("activity") == 2
    assert "delivery for" not in server.log_text()


@pytest.fixture
def own_server(make_httpd):
    """(database, httpd), on a PostgreSQL whose settings a test may change."""
    with PostgresServer() as postgres:
        db = postgres.create()
        db.load(SHOP_FILE)
        server = make_httpd(f"""
            SubRemoveEngine On
            SubRemoveWorker Off
            SubRemoveDatabase "{db.spec}"
            SubRemoveAPIKey tester {SHOP} key""", mpm_settings="StartServers 1\nServerLimit 1\n"
                            "ThreadsPerChild 8\nMaxRequestWorkers 8\nMinSpareThreads 1").start()
        server.expect_log(STORE_TROUBLE)
        server.api = Client(server.port, "key")
        server.api.remove(1003, line_id("Java")).ok()
        yield db, server
        server.stop()


@on_pgsql
def test_writes_end_and_do_not_pile_up_while_the_standby_is_away(own_server):
    db, server = own_server
    db.server.reconfigure("synchronous_standby_names", "absent")
    # Commits wait only once another of the server's processes has seen the setting too.
    for number in range(1, 10_000):
        started = time.monotonic()
        key = {"Idempotency-Key": str(number)}
        if server.api.remove_from_group(301, productIds=number, headers=key).status != 200:
            break
    assert time.monotonic() - started < LONGEST_WAIT
    for _ in range(3):
        assert_unavailable(server.api.remove(1001, line_id("Decaf")))
    assert "waiting for a synchronous standby" in server.log_text() and health(server) == 503
    assert db.count("pg_stat_activity WHERE wait_event = 'SyncRep'") == 1
    db.server.reconfigure("synchronous_standby_names", "")
    wait_until(lambda: health(server) == 200)
    again = server.api.remove_from_group(301, productIds=number, headers=key)
    assert (again.status, again.headers["Idempotent-Replayed"]) == (200, "true")


@on_pgsql
def test_commits_stay_synchronous_after_the_server_reloads(own_server):
    db, server = own_server
    db.sql("""CREATE TABLE seen (value TEXT);
        CREATE FUNCTION see() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN INSERT INTO seen VALUES (current_setting('synchronous_commit'));
            RETURN NULL; END $$;
        CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON activity INITIALLY DEFERRED
            FOR EACH ROW EXECUTE FUNCTION see()""")
    for value, title in [("off", "Decaf"), ("remote_apply", "Dark roast")]:
        db.server.reconfigure("synchronous_commit", value)
        server.api.remove(1001, line_id(title)).ok()
    assert db.sql("SELECT value FROM seen") == [("on",), ("remote_apply",)]


@on_pgsql
def test_health_follows_a_server_that_turns_read_only(own_server):
    db, server = own_server
    for value, status in [("off", 200), ("on", 503), ("off", 200)]:
        db.server.reconfigure("default_transaction_read_only", value)
        assert health(server) == status
        assert server.api.contract(1001)


@pytest.mark.once
def test_health_follows_a_file_that_turns_read_only(serve, db):
    server = serve("SubRemoveWorker Off")
    server.expect_log(STORE_TROUBLE)
    for mode, status in [(0o640, 200), (0o440, 503), (0o640, 200)]:
        db.path.chmod(mode)
        assert health(server) == status


@on_pgsql
def test_a_look_up_of_the_server_that_hangs_ends(serve, shim):
    server = serve('SubRemoveDatabase "pgsql:host=hangs.invalid"', environment=shim.environment)
    server.expect_log(STORE_TROUBLE)
    started = time.monotonic()
    assert health(server) == 503 and time.monotonic() - started < LONGEST_WAIT


@on_pgsql
@pytest.mark.parametrize("login", ["app:first@second-half", "app:first@{address}/second-half",
                                   "{address}/second-half", "app:first@@second-half"])
def test_no_part_of_a_misread_password_is_logged(serve, login):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        uri = f"postgresql://{login.format(address=address)}@{address}/shop"
        server = serve(f'SubRemoveDatabase "pgsql:{uri}"')
        server.expect_log(STORE_TROUBLE)
        assert health(server) == 503
        complaint = SqliteDatabase(f"pgsql:{uri}").ctl("check", check=False).stderr
    for text in server.log_text(), complaint:
        assert "%40" in text and "second-half" not in text


@on_pgsql
def test_a_uri_may_have_these_signs_where_they_do_no_harm(serve, db):
    uri = f"postgresql://subremove:a?b%40c@/{db.name}?host={db.server.folder}&application_name=a@b"
    assert health(serve(f'SubRemoveDatabase "pgsql:{uri}"')) == 200


@pytest.mark.once
def test_a_stuck_database_holds_back_nothing_of_another(serve, db, folder, webhooks):
    """Each of the stuck one's receivers would cost the other a wait of five seconds."""
    stuck = SqliteDatabase(folder / "stuck.db")
    stuck.load(SHOP_FILE)
    hosts = "\n".join([
        "<VirtualHost *>", "ServerName stuck.example", f"SubRemoveDatabase {stuck.spec}",
        *(webhooks.directive.replace("/hook", f"/stuck{number}") for number in range(12)),
        "</VirtualHost>", "<VirtualHost *>", "ServerName healthy.example",
        webhooks.start().directive, "</VirtualHost>"])
    idle = serve(f"SubRemoveWorker Off\n{hosts}")
    Client(idle.port, idle.api.key, "stuck.example").remove(1001, line_id("Decaf")).ok()
    with held_lock_file(stuck):
        server = serve(hosts)
        server.expect_log("deliveries for .* wait|cannot prune")
        healthy = Client(server.port, server.api.key, "healthy.example")
        for count, title in enumerate(["Java", "Descaler", "Ethiopia"], 1):
            healthy.remove(1003, line_id(title)).ok()
            assert {hook.path for hook in webhooks.wait(count)} == {"/hook"}
    await_empty_outbox(stuck)
    assert len(webhooks.hooks) == 3 + 12


@pytest.mark.once
def test_a_look_up_that_hangs_holds_back_no_other_receiver(serve, db, shim, make_receiver):
    healthy = make_receiver(WebhookReceiver).start()
    server = serve(f"SubRemoveWebhook {SHOP} http://hangs.invalid/ {healthy.secret}\n"
                   + healthy.directive, environment={**shim.environment, "no_proxy": "*"})
    server.expect_log(DELIVERY_FAILED)
    server.api.remove(1001, line_id("Decaf")).ok()
    wait_until(lambda: db.count("outbox WHERE last_error <> ''"), "the attempt to time out", 60)
    server.api.remove(1003, line_id("Java")).ok()
    assert len(healthy.wait(2)) == 2


@pytest.mark.once
def test_a_look_up_of_an_upstream_that_hangs_holds_no_worker(serve, shim):
    server = serve(f"SubRemoveAppstle {SHOP} key=a-key url=https://hangs.invalid deadline=1",
                   environment={**shim.environment, "no_proxy": "*"})
    server.expect_log("APPSTLE_UNAVAILABLE")
    with socket.create_connection(("127.0.0.1", server.port), 60) as connection:
        connection.sendall(f"GET /api/external/v2/echo?api_key={server.api.key} HTTP/1.0\r\n\r\n"
                           .encode())
        # httpd closes the connection only once the request has been cleaned up.
        assert connection.makefile("rb").read().startswith(b"HTTP/1.1 503")
