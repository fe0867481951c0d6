"""Ways to stall a database, and a crowd of requests that would take every worker."""

import contextlib
import fcntl
import sqlite3
from concurrent.futures import ThreadPoolExecutor

from .shops import made_line_id
from .system import wait_until

WORKERS = 25
CROWD = range(1, WORKERS + 1)
FEW_WORKERS = {
    "threaded": f"StartServers 1\nServerLimit 1\nThreadsPerChild {WORKERS}\n"
                f"MaxRequestWorkers {WORKERS}\nMinSpareThreads 1\nMaxSpareThreads 64",
    "prefork": f"StartServers {WORKERS}\nMinSpareServers {WORKERS - 1}\nMaxSpareServers {WORKERS}\n"
               f"MaxRequestWorkers {WORKERS}",
}
TURNED_AWAY = "too many requests are waiting"


@contextlib.contextmanager
def sqlite_transaction(db, **_):
    with contextlib.closing(sqlite3.connect(db.path, timeout=60)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


@contextlib.contextmanager
def held_lock_file(db, **_):
    with open(f"{db.path}-lock") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def few_workers(request):
    """Options for serve()."""
    mpm = request.config.getoption("mpm")
    return {"limits_waiting": True, "mpm_settings": FEW_WORKERS.get(mpm, FEW_WORKERS["threaded"])}


def send_crowd(server, refusals):
    """Removes a line of each contract in CROWD at once. Returns {contract: future}, once that many
    have been turned away and a static file has been served."""
    (server.folder / "static").write_text("another site")
    threads = ThreadPoolExecutor(WORKERS)
    crowd = {number: threads.submit(server.api.remove, number, made_line_id(number, 0))
             for number in CROWD}
    threads.shutdown(wait=False)
    wait_until(lambda: server.log_text().count(TURNED_AWAY) >= refusals, "the refusals")
    assert server.api.get("/static").body == b"another site"
    return crowd


def served(crowd):
    """The contracts whose request succeeded. The others must have been told to come back."""
    replies = {number: future.result() for number, future in crowd.items()}
    assert all(reply.status == 200 or reply.status == 503 and reply.headers["Retry-After"]
               for reply in replies.values())
    return [number for number, reply in replies.items() if reply.status == 200]
