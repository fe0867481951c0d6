"""An empty database of either kind, and subremovectl on it."""

import contextlib
import itertools
import json
import os
import shutil
import signal
import sqlite3
import subprocess
from decimal import Decimal
from pathlib import Path

from .httpd import children_of
from .system import BUILD, SERVICE_USER, hand_over, scratch_folder, wait_until


def subremovectl(*arguments, check=True, build=BUILD, **options):
    result = subprocess.run([build / "subremovectl", *map(str, arguments)], capture_output=True,
                            text=True, timeout=900, **options)
    assert "Sanitizer" not in result.stderr and "runtime error" not in result.stderr, result.stderr
    assert not check or result.returncode == 0, result.stderr + result.stdout
    return result


class Database:
    """Subclasses give `spec`; `sql(statement)`, which returns rows of strings; and
    `seed(document)`, which is a quick load() for the first data of many tests."""

    build = BUILD

    def ctl(self, *arguments, **options):
        return subremovectl("--db", self.spec, *arguments, build=self.build, **options)

    def load(self, document, *options):
        """Imports a file, or a value that is written out as JSON."""
        if isinstance(document, Path):
            return self.ctl("import", *options, document)
        return self.ctl("import", *options, "-", input=json.dumps(document, default=str))

    def export(self, shop):
        return json.loads(self.ctl("export", "--shop", shop).stdout, parse_float=Decimal)

    def count(self, rows):
        """count("outbox WHERE status = 'pending'")"""
        return int(self.sql(f"SELECT COUNT(*) FROM {rows}")[0][0])


class SqliteDatabase(Database):
    _seeded_files = {}

    def __init__(self, path):
        self.path = path
        self.spec = str(path)

    def seed(self, document):
        name = str(document)
        if name not in self._seeded_files:
            self.load(document)
            self._seeded_files[name] = self.path.read_bytes()
        # Also the first time, so that no test depends on its place in the run.
        lock = self.path.with_name(f"{self.path.name}-lock")
        for path, content in [(self.path, self._seeded_files[name]), (lock, b"")]:
            path.write_bytes(content)
            path.chmod(0o640)
            hand_over(path)

    def sql(self, statement):
        with contextlib.closing(sqlite3.connect(self.path, timeout=30)) as connection, connection:
            return [tuple(map(str, row)) for row in connection.execute(statement)]

    def vacuums(self):
        """SQLite's count of changes to the schema, which each vacuum raises."""
        return int(self.sql("PRAGMA schema_version")[0][0])

    def refuse(self, event, condition):
        """Makes those statements fail. Returns the function that ends it."""
        self.sql(f"CREATE TRIGGER halt BEFORE {event} WHEN {condition} "
                 "BEGIN SELECT RAISE(ABORT, 'halted'); END")
        return lambda: self.sql("DROP TRIGGER halt")


class PostgresDatabase(Database):
    def __init__(self, server, name):
        self.server = server
        self.name = name
        self.conninfo = f"host={server.folder} port={server.port} user=subremove dbname={name}"
        self.spec = f"pgsql:{self.conninfo}"

    def seed(self, document):
        templates = self.server.templates
        if str(document) not in templates:
            template = self.server.create()
            template.load(document)
            templates[str(document)] = template
        self.server.drop(self)
        self.server.create(templates[str(document)], self.name)

    def _psql(self, *options):
        return [self.server.programs / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1", *options,
                self.conninfo]

    def sql(self, statement):
        output = subprocess.run(
            self._psql("-F", "\x1f", "-R", "\x1e", "-c", statement),
            check=True, stdout=subprocess.PIPE, text=True).stdout.removesuffix("\n")
        return [tuple(row.split("\x1f")) for row in output.split("\x1e")] if output else []

    def refuse(self, event, condition):
        self.sql("CREATE FUNCTION halt() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE "
                 f"'halted'; END $$; CREATE TRIGGER halt BEFORE {event} FOR EACH ROW "
                 f"WHEN ({condition}) EXECUTE FUNCTION halt()")
        return lambda: self.sql("DROP FUNCTION halt CASCADE")

    def run_script(self, script):
        subprocess.run(self._psql("--single-transaction", "-f", "-"), input=script, text=True,
                       check=True, stdout=subprocess.DEVNULL)

    @contextlib.contextmanager
    def open_transaction(self, statement):
        """Holds the statement's locks, and then rolls it back."""
        with subprocess.Popen(self._psql(), text=True, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE) as psql:
            print(f"BEGIN; {statement}; SELECT 'held';", file=psql.stdin, flush=True)
            assert psql.stdout.readline() == "held\n"
            yield


def _signal_all(processes, number):
    for process in processes:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, number)


class PostgresServer:
    """A private server from the system's package, on a Unix socket. Given a `port`, it also
    listens on 127.0.0.1. A context manager."""

    def __init__(self, parent=None, settings="", port=None):
        installed = Path("/usr/lib/postgresql").glob("*/bin")
        self.programs = max(installed, key=lambda path: int(path.parent.name))
        self.folder = scratch_folder(parent)
        self.port = port or 5432
        self._address = "127.0.0.1" if port else ""
        self.admin = PostgresDatabase(self, "postgres")
        self.templates = {}
        self._settings = settings
        self._names = (f"test{number}" for number in itertools.count())

    def _run(self, program, *arguments):
        user = {"user": SERVICE_USER.pw_uid, "group": SERVICE_USER.pw_gid} if SERVICE_USER else {}
        subprocess.run([self.programs / program, "-D", self.folder / "data", *arguments],
                       cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **user)

    def start(self):
        self._run("pg_ctl", "start", "-w", "-l", self.folder / "log", "-o",
                  f"-c listen_addresses={self._address} -p {self.port} -k {self.folder} "
                  f"-c max_connections=200 {self._settings}")

    def stop(self, mode="fast"):
        self._run("pg_ctl", "stop", "-w", "-m", mode)

    @contextlib.contextmanager
    def frozen(self):
        """Its sockets stay open, and nothing answers."""
        first = int((self.folder / "data" / "postmaster.pid").read_text().split()[0])
        os.kill(first, signal.SIGSTOP)
        processes = [first, *children_of(first)]
        try:
            _signal_all(processes, signal.SIGSTOP)
            yield
        finally:
            _signal_all(processes, signal.SIGCONT)

    def reconfigure(self, setting, value):
        self.admin.sql(f"ALTER SYSTEM SET {setting} = '{value}'")
        self.admin.sql("SELECT pg_reload_conf()")
        wait_until(lambda: self.admin.sql(f"SELECT current_setting('{setting}') = '{value}'")
                   == [("t",)], "the reload")

    def __enter__(self):
        self._run("initdb", "-U", "subremove", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        self.start()
        return self

    def __exit__(self, *_):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)

    def create(self, template=None, name=None):
        name = name or next(self._names)
        source = template.name if template else "template1"
        strategy = "STRATEGY FILE_COPY" * (int(self.programs.parent.name) >= 15)
        self.admin.sql(f"CREATE DATABASE {name} TEMPLATE {source} {strategy}")
        return PostgresDatabase(self, name)

    def drop(self, database):
        self.admin.sql(f"DROP DATABASE {database.name} WITH (FORCE)")
