"""The rules of conf/modsecurity.conf, with Debian's packages."""

import json
import re
import socket
from pathlib import Path

import pytest

from harness.builders import gid, stock
from harness.bulk import JOBS, VARIANT, Job, holder
from harness.client import EXTERNAL, OWN, PORTAL
from harness.httpd import sanitizer_runtime
from harness.portal import mac, portal_directive, shopper
from harness.shops import SHOP, line_id
from harness.staff import PASSWORD_MODULES, basic, password_sign_in, staff
from harness.system import ROOT, wait_until

pytestmark = [pytest.mark.once,
              pytest.mark.skipif(bool(sanitizer_runtime()), reason="ASan would judge ModSecurity")]

JSON = {"Content-Type": "application/json"}
SEARCH = "1' or '1'='1"
SCANNER = {"User-Agent": "nikto"}
RULES = (ROOT / "conf/modsecurity.conf").read_text()


def recommended_settings():
    """Turned on, with their files in the server's folder."""
    text = Path("/etc/modsecurity/modsecurity.conf-recommended").read_text()
    for name, value in [("SecRuleEngine", "On"), ("SecAuditLog", "{folder}/audit.log"),
                        ("SecTmpDir", "{folder}"), ("SecDataDir", "{folder}"),
                        ("SecStatusEngine", "Off"),
                        ("SecUnicodeMapFile", "/etc/modsecurity/unicode.mapping 20127")]:
        text, count = re.subn(rf"^{name} .*", f"{name} {value}", text, flags=re.MULTILINE)
        assert count == 1, name
    return text


@pytest.fixture
def guarded(serve):
    def start(rules, directives="", modules=()):
        server = serve("\n".join([directives, recommended_settings(), rules,
                                  "Include /usr/share/modsecurity-crs/*.load"]),
                       modules=["unique_id", "security2", *modules])
        server.expect_log(r"ModSecurity: (Warning|Access denied)")
        return server

    return start


def is_blocked(reply):
    return reply.status == 403 and reply.headers.get_content_type() == "text/html"


def test_without_them_no_line_can_be_removed(guarded):
    server = guarded("")
    assert is_blocked(server.api.remove(1001, line_id("Decaf")))
    wait_until(lambda: server.api.key in (server.folder / "audit.log").read_text())


def test_every_kind_of_call_passes(guarded, db, smtp):
    stock(db, holder(1), holder(2))
    server = guarded(RULES, smtp.start().directive())
    api = server.api
    api.remove(1001, line_id("Decaf"), headers={"Idempotency-Key": "first"}).ok()
    smtp.wait(1)
    removal = api.remove_many(1, [gid("gone1")], headers=JSON).ok()["removal"]
    api.remove_one_off(1001, 504, 9001).ok()
    api.get("subscription-contract-details", customerName=SEARCH).ok()
    api.get(f"{OWN}products", q="<script> ; cat /etc/passwd").ok()
    api.post(f"{JOBS}/contract-ids", b"id\n1\n2\n", headers={"Content-Type": "text/csv"}).ok()
    # The second is over ModSecurity's limit for any body.
    for padding in 300_000, 14_000_000:
        body = json.dumps({"shop": SHOP, "contracts": [holder(3)]}) + " " * padding
        api.post(f"{OWN}import", body.encode(), headers=JSON).ok()
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(f"POST {OWN}removals/{removal['id']}/undo HTTP/1.1\r\n"
                           f"Host: 127.0.0.1\r\nX-API-Key: {api.key}\r\n\r\n".encode())
        assert connection.makefile().readline().split()[1] == "200"
    assert set(Job(api, variantIds=[VARIANT], note=SEARCH).run()["actions"]) == {"restore"}
    for path in "/subremove/", "/subremove/lib/events.js", f"{OWN}openapi.json", f"{OWN}metrics":
        assert api.get(path).status == 200, path


def test_other_paths_and_headers_are_still_inspected(guarded):
    api = guarded(RULES).api
    api.validate = False
    for path in ("/shop", f"/shop{EXTERNAL}x", f"{OWN}../../../shop", f"{OWN}%2e%2e/%2e%2e/shop",
                 f"/shop?to={OWN}x"):
        assert is_blocked(api.put(path)) and is_blocked(api.get(path, q=SEARCH)), path
    assert is_blocked(api.get(f"{OWN}shop", headers=SCANNER))


def test_no_log_holds_a_key(guarded):
    server = guarded(RULES, "SubRemoveQueryKey On\nSecAuditEngine On")
    api, key = server.api, server.api.key
    api.key, api.validate = None, False
    calls = [(path, {**headers, **more}, parameters)
             for path in (f"{OWN}shop", f"/{EXTERNAL}subscription-groups/x.y")
             for more in ({}, SCANNER)
             for headers, parameters in [({"X-API-Key": key}, {}), ({}, {"api_key": key}),
                                         ({"Authorization": f"Bearer {key}"}, {})]]
    statuses = [api.get(path, headers=headers, **parameters).status
                for path, headers, parameters in calls]
    assert statuses[:6] == [200] * 3 + [403] * 3
    audit_log = server.folder / "audit.log"
    wait_until(lambda: audit_log.read_text().count("-Z--") == len(calls), "the audit log")
    assert key not in audit_log.read_text() + server.log_text()


def test_staff_and_shoppers_pass_and_no_log_holds_a_token(guarded, folder):
    server = guarded(RULES, "\n".join([
        "SecAuditEngine On", portal_directive(), password_sign_in(folder, ["ann"]),
        f"SubRemoveStaff {SHOP} write true"]), PASSWORD_MODULES)
    customer, signature = shopper(server, 6004), mac("a query")
    staff(server, "ann").remove(1001, line_id("Decaf")).ok()
    customer.request("DELETE", "subscriptions/1004/one-offs/1").ok()
    assert customer.get(f"{PORTAL}proxy", signature=signature).status == 401
    audit_log = server.folder / "audit.log"
    wait_until(lambda: audit_log.read_text().count("-Z--") == 3, "the audit log")
    assert [secret for secret in (customer.token, signature, basic("ann"))
            if secret in audit_log.read_text()] == []
