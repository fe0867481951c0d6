"""Fixtures for every suite. One run is one pass: an MPM (--mpm) on a store (--store)."""

import shutil

import pytest

from harness.client import Client
from harness.database import PostgresServer, SqliteDatabase
from harness.httpd import Httpd
from harness.shops import SHOP, SHOP_FILE
from harness.system import scratch_folder

pytest_plugins = ["harness.receivers", "harness.load", "harness.shim", "harness.gateway"]
pytest.register_assert_rewrite(
    "harness.old_databases", "harness.change_rows", "harness.ownership", "harness.extent",
    "harness.feed", "harness.add_ons", "harness.shopping")

KEY = "test-key-with-every-scope"
ACCESS_FORMAT = "%r|%>s|%q|%{subremove-shop}n|%{subremove-key}n|%{subremove-code}n"


def pytest_addoption(parser):
    parser.addoption("--mpm", default="event", choices=["event", "worker", "prefork"])
    parser.addoption("--store", default="sqlite", choices=["sqlite", "pgsql"])
    parser.addoption("--sqlite-only", action="store_true",
                     help="run just the tests that the pass on PostgreSQL leaves out")
    parser.addoption("--long", action="store_true", help="run the fault tests for longer")


def pytest_collection_modifyitems(config, items):
    def belongs(item):
        needs = {}
        if item.get_closest_marker("per_store"):
            needs = {"mpm": "event"}
        if item.get_closest_marker("once"):
            needs = {"mpm": "event", "store": "sqlite"}
        for marker in item.iter_markers("only"):
            needs.update(marker.kwargs)
        if config.getoption("sqlite_only") and needs.get("store") != "sqlite":
            return False
        return all(config.getoption(name) == value for name, value in needs.items())

    config.hook.pytest_deselected(items=[item for item in items if not belongs(item)])
    items[:] = filter(belongs, items)


@pytest.fixture
def folder():
    path = scratch_folder()
    yield path
    shutil.rmtree(path)


@pytest.fixture(scope="session")
def postgres():
    # No test cuts the power, and each makes and drops a database.
    with PostgresServer(settings="-c fsync=off -c shared_buffers=16MB") as server:
        yield server


@pytest.fixture
def empty_db(request, folder):
    """A database with no schema yet."""
    if request.config.getoption("store") == "sqlite":
        yield SqliteDatabase(folder / "shop.db")
        return
    server = request.getfixturevalue("postgres")
    database = server.create()
    yield database
    server.drop(database)


@pytest.fixture
def db(empty_db):
    """A database that holds the example shop."""
    empty_db.seed(SHOP_FILE)
    return empty_db


@pytest.fixture
def make_httpd(request, folder, empty_db):
    """Makes an Httpd from a whole configuration, without starting it. When the test ends, it is
    stopped and its error log is checked."""
    servers = []

    def make(config, **options):
        name = f"httpd{len(servers)}"
        servers.append(Httpd(folder / name, request.config.getoption("mpm"), config, **options))
        return servers[-1]

    make.servers = servers
    yield make
    for server in servers:
        server.stop()
    assert [line for server in servers if server.error_log.exists()
            for line in server.unexpected_log_lines()] == []


@pytest.fixture
def serve(make_httpd, db):
    """Starts an httpd for the example shop, with more directives. Its `api` has every scope.
    A busy machine can stall its disk, so all requests may wait unless `limits_waiting`."""
    def start(directives="", limits_waiting=False, **options):
        server = make_httpd(f"""
            {"" if limits_waiting else "SubRemoveMaxWaiting 1000"}
            CustomLog access.log "{ACCESS_FORMAT}"
            SubRemoveEngine On
            SubRemoveDatabase "{db.spec}"
            SubRemoveAPIKey tester {SHOP} {KEY} read write admin
            {directives}""", **options).start()
        server.api = Client(server.port, KEY)
        return server

    return start


@pytest.fixture
def api(serve):
    return serve().api
