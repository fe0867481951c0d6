"""The time that the gateway adds to a call, beside mod_proxy's. The upstream is a second httpd that
serves a contract from a file."""

import http.client
import statistics
import time

from harness.client import EXTERNAL
from harness.database import SqliteDatabase
from harness.httpd import Httpd
from harness.shops import SHOP

from bench import dataset

CALLS = 2000
ROUTE = "subscription-contracts/contract-external/1"


def median_ms(port, method, path):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    times = []
    for _ in range(CALLS):
        start = time.perf_counter()
        connection.request(method, path, headers={"X-API-Key": "key"})
        reply = connection.getresponse()
        reply.read()
        times.append(time.perf_counter() - start)
        assert reply.status == 200
    return statistics.median(times) * 1000


def measure(folder):
    """Yields a kind of call, and the milliseconds that mod_proxy and the gateway add to it."""
    db = SqliteDatabase(folder / "gateway.db")
    db.ctl("migrate")
    upstream = Httpd(folder / "upstream", "event", "MaxKeepAliveRequests 0")
    contract = upstream.folder / EXTERNAL.lstrip("/") / ROUTE
    contract.parent.mkdir(parents=True)
    dataset.write_contracts(contract, 1)
    front = Httpd(folder / "front", "event", f"""
        MaxKeepAliveRequests 0
        ProxyPass /proxied/ http://127.0.0.1:{upstream.port}/
        SubRemoveEngine On
        SubRemoveDatabase {db.spec}
        SubRemoveAPIKey bench {SHOP} key
        SubRemoveAppstle {SHOP} key=upstream url=http://127.0.0.1:{upstream.port} rate=100000""",
                  modules=["proxy", "proxy_http"])
    try:
        upstream.start()
        front.start()
        for name, method in ("a read", "GET"), ("a change", "POST"):
            direct = median_ms(upstream.port, method, EXTERNAL + ROUTE)
            proxied, forwarded = (median_ms(front.port, method, prefix + EXTERNAL + ROUTE) - direct
                                  for prefix in ("/proxied", ""))
            yield name, proxied, forwarded
    finally:
        front.stop()
        upstream.stop()
