"""The metrics route and the section in mod_status."""

import re

import pytest

from harness.builders import at_once, gid
from harness.changes import DARK_ROAST, DECAF, QUEUEING
from harness.client import OWN, Client
from harness.processes import serve_with_many_children
from harness.shops import SHOP, line_id

OTHER_KEY = "SubRemoveAPIKey other other.example.com other-key read admin"
STATUS_PAGE = "<Location /server-status>\nSetHandler server-status\n</Location>"
SAMPLE = re.compile(r'(\w+)\{shop="([^"]*)"((?:,\w+="[^"\\]*")*)\} (\d+(?:\.\d+)?)')


def scrape(api, shop=SHOP):
    """{(name, label value, ...): value}. Fails on text that Prometheus would not take."""
    reply = api.get(f"{OWN}metrics")
    assert reply.headers["Content-Type"] == "text/plain; version=0.0.4; charset=utf-8"
    assert reply.body.endswith(b"\n")
    before, *families = reply.body.decode().split("# HELP ")
    assert before == ""
    assert len({family.split()[0] for family in families}) == len(families)
    samples = {}
    for family in families:
        name = family.split()[0]
        _, declaration, *rows = family.splitlines()
        kind = re.fullmatch(f"# TYPE {name} (counter|gauge|histogram)", declaration)[1]
        assert name.endswith("_total") == (kind == "counter")
        for row in rows:
            sample, owner, labels, value = SAMPLE.fullmatch(row).groups()
            key = (sample.removeprefix("subremove_"), *re.findall('"(.*?)"', labels))
            assert sample.removeprefix(name) in (
                ["_bucket", "_sum", "_count"] if kind == "histogram" else [""])
            assert owner == shop and key not in samples
            samples[key] = float(value)
    return samples


def answers(samples):
    return {key[1:]: value for key, value in samples.items() if key[0] == "requests_total"}


def test_counts_are_summed_over_children_and_survive_a_reload(serve, request):
    server = serve_with_many_children(serve, request)
    for _ in range(2):
        at_once(lambda _: [server.api.contract(1001) for _ in range(3)], range(16))
        server.graceful()
    assert server.answering_children() > 1
    samples = scrape(server.api)
    assert answers(samples) == {("contract", "200", "OK"): 96}
    buckets = [(float(key[2]), count) for key, count in samples.items()
               if key[0] == "request_duration_seconds_bucket"]
    for column in zip(*buckets):
        assert list(column) == sorted(column)
    assert buckets[-1] == (float("inf"), 96)
    assert samples["request_duration_seconds_count", "contract"] == 96
    assert samples["request_duration_seconds_sum", "contract"] > 0


@pytest.mark.per_store
def test_removals_and_the_outbox(serve, db):
    api = serve(QUEUEING).api
    api.remove(1001, DECAF, dryRun=True).ok()
    for _ in range(2):
        api.remove(1003, line_id("Java"), headers={"Idempotency-Key": "k"}).ok()
    api.remove(1001, gid("x"))
    api.remove_many(1001, [DECAF, DARK_ROAST, gid("x")])
    db.sql(f"UPDATE outbox SET created_at = created_at - {3600 * 10 ** 6}")
    db.sql("UPDATE outbox SET status = 'failed' WHERE id = (SELECT MAX(id) FROM outbox)")
    samples = scrape(api)
    assert answers(samples) == {("remove-line-item", "200", "OK"): 3,
                                ("remove-line-item", "400", "LINE_NOT_FOUND"): 1,
                                ("remove-line-items", "207", "PARTIAL"): 1}
    assert samples["removed_lines_total", ] == 3
    assert (samples["outbox_depth", "pending"], samples["outbox_depth", "failed"]) == (5, 1)
    assert 3600 <= samples["outbox_oldest_age_seconds", ] < 4200
    assert samples["store_up", ] == 1


@pytest.mark.per_store
def test_a_key_sees_only_its_shop(serve):
    server = serve(f"{OTHER_KEY}\n{QUEUEING}")
    server.api.remove(1001, DECAF).ok()
    Client(server.port, "wrong").get("subscription-groups")
    samples = scrape(Client(server.port, "other-key"), "other.example.com")
    assert {key: value for key, value in samples.items() if value} == {("store_up",): 1}
    assert answers(scrape(server.api)) == {("remove-line-item", "200", "OK"): 1}


def test_server_status_adds_up_all_shops_and_names_none(serve):
    server = serve(f"{OTHER_KEY}\n{QUEUEING}\n{STATUS_PAGE}", modules=["status"])
    Client(server.port).remove_many(1001, [DECAF, DARK_ROAST], api_key=server.api.key).ok()
    Client(server.port, "other-key").get("subscription-groups").ok()
    Client(server.port, "wrong").get("subscription-groups")
    short = server.api.get("/server-status?auto").body.decode()
    figures = {name: int(value) for name, value in re.findall(r"SubRemove(\w+): (\d+)\n", short)}
    assert figures.pop("OutboxOldestSeconds") < 600
    assert figures == {"Requests": 3, "Refusals": 1, "Failures": 0, "RemovedLines": 2,
                       "ShopifyCalls": 0, "OutboxPending": 4, "OutboxFailed": 0,
                       "ShopsUnavailable": 0}
    page = server.api.get("/server-status").body.decode()
    assert "<h2>mod_subremove " in page and "<td>Lines removed</td><td>2</td>" in page
    assert SHOP not in page and server.api.key not in page
