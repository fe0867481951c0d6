"""What parsing JSON may cost, and what happens when the memory is not there."""

import json
import re
import resource
import subprocess
from pathlib import Path

import pytest

from harness.builders import at_once
from harness.client import OWN
from harness.httpd import sanitizer_runtime
from harness.imports import bulk_rows, json_lines
from harness.shim import ONE_CHILD
from harness.shops import line_id, made_contract, made_line_id
from harness.system import SERVICE_USER, wait_until

pytestmark = pytest.mark.once
measures_memory = pytest.mark.skipif(bool(sanitizer_runtime()), reason="ASan has its own malloc")


def assert_too_many(reply, limit):
    assert reply.outcome == (400, "INVALID_BODY")
    assert f"more than {limit} values" in reply.json["message"]


def megabytes(pid, measure):
    return int(re.search(rf"{measure}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) >> 10


def only_child(serve):
    server = serve(mpm_settings=ONE_CHILD)
    server.api.contract(1001)
    return server, server.children()[0]


def test_values_in_a_body(api):
    for element, most in ((1, 99_996), ({}, 24_999)):
        assert api.remove_many(1001, [element] * most).outcome == (400, "TOO_MANY_LINES")
        assert_too_many(api.remove_many(1001, [element] * (most + 1)), 100_000)
    assert_too_many(api.post(f"{OWN}bulk-removals", {"variantIds": [[]] * 25_000}), 100_000)


def test_values_in_a_record_however_it_comes(api):
    flood = [{}] * 500_000
    rows = bulk_rows(made_contract(1, 2))
    for body in (made_contract(1, 2, extra=flood),
                 {"groups": [{"id": 1, "productIds": json.dumps(flood)}]},
                 {"collections": [{"id": 1, "productIds": json.dumps(flood)}]},
                 json_lines({**row, "extra": flood[:170_000]} for row in rows).encode()):
        assert_too_many(api.post(f"{OWN}import", body), 2_000_000)


def test_what_an_earlier_release_stored_stays_readable(api, db):
    members = json.dumps([{"id": 7, "extra": [0] * 2_000_000}, {"id": 8}], separators=",:")
    db.sql(f"UPDATE catalog SET body = '{json.dumps({'id': 301, 'productIds': members})}' "
           "WHERE id = 301")
    assert json.loads(api.remove_from_group(301, productIds=7).ok()["productIds"])[0]["id"] == 8


def test_the_largest_ordinary_contract_is_accepted(api):
    contract = made_contract(1, 5000)
    for line in contract["lines"]["nodes"]:
        line["customAttributes"] = [{"key": f"k{index}", "value": "v"} for index in range(40)]
    api.post(f"{OWN}import", contract).ok()
    api.validate = False
    api.remove(1, made_line_id(1, 0)).ok()


@measures_memory
def test_refused_bodies_cost_little_and_the_memory_goes_back(serve):
    server, child = only_child(serve)
    before = megabytes(child, "VmRSS")
    flood = b"[" + b"{}," * 349_000 + b"{}]"
    assert set(at_once(lambda _: server.api.remove_many(1001, flood).status, range(12))) == {400}
    assert megabytes(child, "VmHWM") < before + 80
    server.api.post(f"{OWN}import", made_contract(1, 2, extra=[{}] * 499_000)).ok()
    assert megabytes(child, "VmHWM") > before + 100
    wait_until(lambda: megabytes(child, "VmRSS") < before + 50, "the memory to go back")


@measures_memory
@pytest.mark.parametrize("element", [{}, "é" * 20 + "\n"], ids=["objects", "strings"])
def test_a_lack_of_memory_is_not_the_senders_fault(serve, element):
    server, child = only_child(serve)
    server.expect_log("not enough memory to parse JSON")
    body = json.dumps(made_contract(1, 2, extra=[{}] * 300_000 + [element] * 150_000),
                      ensure_ascii=False).encode()

    def limit_data(limit):
        owner = {"user": SERVICE_USER.pw_uid, "group": SERVICE_USER.pw_gid} if SERVICE_USER else {}
        subprocess.run(["prlimit", f"--pid={child}", f"--data={limit}:"], check=True, **owner)

    limit_data((megabytes(child, "VmData") + 50) << 20)
    assert server.api.post(f"{OWN}import", body).outcome == (503, "STORE_UNAVAILABLE")
    assert "not enough memory" in server.log_text()
    limit_data(resource.getrlimit(resource.RLIMIT_DATA)[0])
    server.api.post(f"{OWN}import", body).ok()
    server.api.remove(1001, line_id("Decaf")).ok()
    assert server.children() == [child]
