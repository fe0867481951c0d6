"""PostgreSQL over TLS."""

import contextlib
import select
import socket
import socketserver
import threading

import pytest

from harness.client import OWN
from harness.database import PostgresServer
from harness.receivers import Certificate
from harness.shops import SHOP, SHOP_FILE, line_id, line_ids, made_contract
from harness.system import free_port, hand_over

pytestmark = pytest.mark.only(store="pgsql")

RECORD = 16384
READY_FOR_QUERY = b"Z\0\0\0\5"


def conninfo(port, db, certificate):
    """As the manual has it."""
    return (f"pgsql:host=127.0.0.1 port={port} user=subremove dbname={db.name} sslmode=verify-full "
            f"sslrootcert={certificate.path} sslcert=/nonexistent")


@pytest.fixture
def certificate(folder):
    return Certificate(folder)


def test_a_server_with_tls_and_a_home_that_httpd_cannot_read(serve, folder, certificate):
    home = folder / "home"
    home.mkdir(mode=0)
    key = folder / "key.pem"
    key.chmod(0o600)
    hand_over(key)
    port = free_port()
    with PostgresServer(port=port, settings=f"-c ssl=on -c ssl_cert_file={certificate.path} "
                        f"-c ssl_key_file={key}") as postgres:
        db = postgres.create()
        db.load(SHOP_FILE)
        spec = conninfo(port, db, certificate)
        for given, status in [(spec.partition(" sslcert=")[0], 503), (spec, 200)]:
            server = serve(f'SubRemoveDatabase "{given}"\nSubRemoveWorker Off',
                           environment={"HOME": str(home)})
            server.expect_log("STORE_UNAVAILABLE.*postgresql.crt")
            assert server.api.remove(1001, line_id("Decaf")).status == status
        assert db.count("pg_stat_ssl WHERE ssl") > 0
        server.stop()
    home.chmod(0o700)


class LargeRecords(socketserver.BaseRequestHandler):
    """Ends TLS as a pooler does, and sends records of 16 KB, where PostgreSQL's own have 8. An
    answer ends with a full one, which is more than libpq has room for."""

    def handle(self):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX) as database:
            database.connect(self.server.database_socket)
            self.request.recv(8)
            self.request.sendall(b"S")
            with self.server.context.wrap_socket(self.request, True) as client:
                self.relay(client, database)

    @staticmethod
    def relay(client, database):
        answer = b""
        while True:
            ready = select.select([client, database], [], [])[0][0]
            if not (received := ready.recv(1 << 20)):
                return
            if ready is client:
                database.sendall(received)
                continue
            answer += received
            if answer[-6:-1] == READY_FOR_QUERY:
                client.sendall(answer[:len(answer) % RECORD])
                client.sendall(answer[len(answer) % RECORD:])
                answer = b""


@pytest.fixture
def proxy_port(db, certificate):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), LargeRecords) as proxy:
        proxy.daemon_threads = True
        proxy.context = certificate.context
        proxy.database_socket = f"{db.server.folder}/.s.PGSQL.{db.server.port}"
        threading.Thread(target=proxy.serve_forever, args=(0.02,)).start()
        yield proxy.server_address[1]
        proxy.shutdown()


def test_answers_of_every_size_arrive_through_a_proxy(serve, db, certificate, proxy_port):
    db.load(made_contract(1, 200), "--shop", SHOP)
    api = serve(f'SubRemoveDatabase "{conninfo(proxy_port, db, certificate)}"\n'
                "SubRemoveWorker Off").api
    api.get(f"{OWN}health").ok()
    api.remove_many(1, line_ids(api.contract(1))[1:]).ok()
    for size in range(1, 200, 9):
        assert len(api.get("activity-logs", size=size).ok()) == size
