"""`make run`, as a newcomer uses it."""

import json
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from harness.system import SERVICE_USER, free_port, wait_until

pytestmark = pytest.mark.once


class Demo:
    def __init__(self, checkout, output, port, as_root):
        self._options = checkout.options(as_root)
        # As in a terminal: tests that were started in the background pass on an ignored SIGINT.
        command = ["env", "--default-signal", "make", "run", f"PORT={port}"]
        with output.open("w") as stream:
            self.make = subprocess.Popen(command, stdout=stream, stderr=stream, process_group=0,
                                         **self._options)
        self._output = output

    def wait_for_guide(self):
        wait_until(lambda: "Ctrl-C" in self._output.read_text() or self.make.poll() is not None,
                   "the guide", timeout=120)
        self.guide = self._output.read_text()
        assert self.make.poll() is None, self.guide
        self.folder = Path(self.field("Error log")).parent
        self.httpd_group = int((self.folder / "httpd.pid").read_text())

    def field(self, name):
        return re.search(rf"^{name}: +(.*)", self.guide, re.M)[1]

    def lines(self, program):
        return re.findall(rf"^{program} .*", self.guide, re.M)

    def paste(self, line):
        return subprocess.run(line, shell=True, capture_output=True, **self._options).stdout

    def assert_gone(self):
        self.make.wait(60)
        assert not self.folder.exists()
        with pytest.raises(ProcessLookupError):
            os.killpg(self.httpd_group, 0)


@pytest.fixture
def start_demo(checkout, folder):
    checkout.make()
    demos = []

    def start(port=None, as_root=False):
        demos.append(Demo(checkout, folder / f"output{len(demos)}", port or free_port(), as_root))
        demos[-1].wait_for_guide()
        return demos[-1]

    yield start
    for demo in demos:
        demo.make.terminate()
        demo.make.wait(60)


def titles(contract):
    return [line["title"] for line in contract["lines"]["nodes"]]


def check_bulk_removal(demo):
    create, read, start, restore = (line for line in demo.lines("curl") if "/bulk-removals" in line)

    def counts_after(line, state):
        assert "state" in json.loads(demo.paste(line))
        wait_until(lambda: json.loads(demo.paste(read))["state"] == state, f"a job that is {state}")
        return json.loads(demo.paste(read))["counts"]

    expected = counts_after(create, "ready")["expected"]
    assert expected["REMOVED"] > 200 and expected["PAUSED"] > 0 and expected["SKIPPED"] > 0
    assert counts_after(start, "done")["actual"] == expected
    restored = counts_after(restore, "restored")["actual"]["RESTORED"]
    assert restored > 200


@pytest.mark.parametrize("as_root", [False, True] if SERVICE_USER else [False])
def test_the_printed_lines_work_and_ctrl_c_leaves_nothing(start_demo, as_root):
    demo = start_demo(as_root=as_root)
    read, preview, single, batch, one_offs, group, skip, order = (
        json.loads(demo.paste(line)) for line in demo.lines("curl") if "/bulk-removals" not in line)

    assert "Decaf" in titles(read)
    assert titles(preview) == titles(single) == [name for name in titles(read) if name != "Decaf"]
    assert [preview["removal"]["dryRun"], single["removal"]["dryRun"]] == [True, False]
    assert [result["status"] for result in batch["removal"]["results"]] == ["REMOVED"] * 2
    assert [item["variantId"] for item in one_offs if item["billingAttemptId"] == 504] == [9002]
    assert [product["id"] for product in json.loads(group["productIds"])] == [13, 14]
    assert [order["lines"][0][name] for name in ("title", "quantity")] == ["Kenya", 0]
    assert skip["removal"]["totals"]["after"]["total"] == "42.46"
    assert [order["totals"][name] for name in ("oneOffs", "total")] == ["14.50", "56.96"]
    wait_until(lambda: "Decaf" in demo.paste(*demo.lines("cat")), "the mail")

    check_bulk_removal(demo)

    console = demo.field("Console")
    outbox = console.replace("/subremove/", "/api/subremove/v1/outbox")
    status = "curl -s -o /dev/null -w '%{http_code}'"
    assert demo.paste(f"{status} {console}") == "200"
    assert demo.paste(f"{status} -H 'X-API-Key: {demo.field('Key')}' {outbox}") == "200"
    assert demo.paste(f"{status} {outbox}") == "401"
    portal, token = demo.field("Shopper").split("#token=")
    assert "<subremove-portal>" in demo.paste(f"curl -s {portal}")
    own = demo.paste(f"curl -s -H 'Authorization: Bearer {token}' {portal}api/subscriptions")
    assert [subscription["id"] for subscription in json.loads(own)] == ["1003"]
    log = (demo.folder / "error.log").read_text()
    assert [line for line in log.splitlines() if ":notice]" not in line] == []

    os.killpg(demo.make.pid, signal.SIGINT)
    demo.assert_gone()


def test_sigterm_stops_the_demo_and_spares_the_callers_process_group(start_demo):
    demo = start_demo()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, process_group=demo.make.pid) as bystander:
        demo.make.terminate()
        demo.assert_gone()
    assert bystander.returncode == 0


def test_a_second_demo_takes_another_port_and_has_its_own_key(start_demo):
    port = free_port()
    first, second = start_demo(port), start_demo(port)
    assert f"Port {port} is taken" in second.guide
    assert first.field("Console") != second.field("Console")
    assert first.field("Key") != second.field("Key")
    for demo in first, second:
        assert "Decaf" in titles(json.loads(demo.paste(demo.lines("curl")[0])))


@pytest.mark.parametrize("port", ["http", "0", "65536", "8080 8081"])
def test_a_bad_port_is_named(checkout, port):
    checkout.make()
    result = checkout.make("run", f"PORT={port}", check=False)
    assert result.returncode != 0
    assert "PORT must be a number from 1 to 65535" in result.stderr
