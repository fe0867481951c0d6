"""Staff who sign in to httpd: real sign-ins, and what could be mistaken for one."""

import http.client
import json
import ssl
import subprocess

import pytest

from harness.client import EXTERNAL, OWN, Client
from harness.oidc import OIDC_MODULES, PLAIN_HTTP_WARNINGS
from harness.receivers import Certificate
from harness.shops import SHOP, line_id, line_ids
from harness.staff import PASSWORD_MODULES, Staff, basic, password_sign_in, staff

pytestmark = pytest.mark.once
EVERYONE = f'SubRemoveStaff {SHOP} read,write "true"\n'
DENIED = "AH01630|AH01631|AH01617"
FORBIDDEN = (403, "FORBIDDEN")
NOBODY = (401, "UNAUTHENTICATED")


def session(client):
    return client.get("/session.json").ok()


def remove_last_line(client, server, contract_id=1003, **options):
    return client.remove(contract_id, line_ids(server.api.contract(contract_id))[-1], **options)


def test_a_password_gives_the_scopes_of_each_line_that_holds(serve, folder):
    server = serve(password_sign_in(folder, ["ann", "lead", "guest"]) + f"""
        SubRemoveStaff {SHOP} read "%{{REMOTE_USER}} != 'guest'"
        SubRemoveStaff {SHOP.upper()} write,admin "%{{REMOTE_USER}} in {{'lead'}}"
        SubRemoveStaff other.example metrics "%{{REMOTE_USER}} == 'lead'"
        """, modules=PASSWORD_MODULES)
    server.expect_log(DENIED)
    ann, lead, guest = staff(server, "ann"), staff(server, "lead", SHOP), staff(server, "guest")
    assert session(lead) == {"staff": True, "user": "lead", "shops": [
        {"shop": SHOP, "scopes": ["read", "write", "admin"]},
        {"shop": "other.example", "scopes": ["metrics"]}]}
    assert session(guest) == {"staff": True, "user": "guest", "shops": []}
    assert guest.get(f"{OWN}shop").outcome == FORBIDDEN
    assert ann.contract(1001) == server.api.contract(1001)
    assert remove_last_line(ann, server).json["message"] == "The user ann lacks the write scope."
    assert staff(server, "ann", "other.example").get(f"{OWN}metrics").outcome == FORBIDDEN
    assert staff(server, "lead").get(f"{OWN}shop").outcome == (400, "INVALID_PARAMETER")
    assert Staff(server.port, {"Authorization": basic("lead", "wrong")}).get(f"{OWN}shop").status \
        == 401
    assert "</subremove/api/external/v2/subscription-contract-details?page=1&size=1>" in \
        ann.get("subscription-contract-details", size=1).headers["Link"]

    remove_last_line(lead, server).ok()
    row, = server.api.activity(1003, "LINE_ITEM_REMOVED")
    assert (row["activityBy"], row["eventSource"]) == ("lead", "MERCHANT_PORTAL")
    server.stop()
    assert f"|{SHOP}|staff:lead|" in server.access_log.read_text()


def test_without_the_directive_the_address_does_not_exist(serve, folder):
    server = serve(password_sign_in(folder, ["ann"]), modules=PASSWORD_MODULES)
    assert session(staff(server, "ann")) == {"staff": False}
    assert staff(server, "ann").get(f"{OWN}shop", headers={"X-API-Key": server.api.key}).status \
        == 404


def test_names_are_text_and_each_user_has_their_own_idempotency_keys(serve, folder):
    odd = "Zoë \"<b>\" o'Neill %s"
    server = serve(password_sign_in(folder, [odd, "tester", "tab\there"]) + EVERYONE,
                   modules=PASSWORD_MODULES)
    # htpasswd takes no name this long.
    with (folder / "htpasswd").open("r+") as file:
        digest = file.read().split()[-1].partition(":")[2]
        file.write(f"{'a' * 255}:{digest}\n{'a' * 256}:{digest}\n")
    key = {"Idempotency-Key": "the same"}
    for contract_id, client in [(1001, staff(server, odd)), (1003, staff(server, "tester")),
                                (1005, server.api)]:
        line = line_ids(server.api.contract(contract_id))[-1]
        assert "Idempotent-Replayed" not in client.remove(contract_id, line, headers=key).headers
        assert client.remove(contract_id, line, headers=key).headers["Idempotent-Replayed"]
    assert server.api.activity(1001, "LINE_ITEM_REMOVED")[0]["activityBy"] == odd
    assert session(staff(server, odd))["user"] == odd
    assert staff(server, "a" * 255).get(f"{OWN}shop").status == 200
    assert staff(server, "a" * 256).get(f"{OWN}shop").outcome == FORBIDDEN
    assert staff(server, "tab\there").get(f"{OWN}shop").outcome == FORBIDDEN


def test_another_origins_page_changes_nothing_with_a_signed_in_browser(serve, folder):
    server = serve(password_sign_in(folder, ["ann"]) + EVERYONE, modules=PASSWORD_MODULES)
    ann, own = staff(server, "ann"), f"http://127.0.0.1:{server.port}"
    before = server.api.contract(1003)
    for headers in [{"Subremove-Console": None}, {"Subremove-Console": "0"},
                    {"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"},
                    {"Origin": "null"}, {"Origin": "http://127.0.0.1"}, {"Origin": f"{own}0"},
                    {"Origin": f"{own}.evil.example"}, {"Origin": own.replace("http", "ftp")},
                    {"Origin": "https://evil.example", "Sec-Fetch-Site": "same-origin"},
                    {"Origin": own, "Sec-Fetch-Site": "cross-site"}]:
        assert remove_last_line(ann, server, headers=headers).outcome == FORBIDDEN, headers
        assert ann.get(f"{OWN}shop", headers=headers).outcome == FORBIDDEN, headers
    preflight = ann.request("OPTIONS", f"{OWN}contracts/1003/edits", headers={
        "Origin": "https://evil.example", "Access-Control-Request-Method": "POST"})
    assert preflight.status == 403 and "Access-Control-Allow-Origin" not in preflight.headers
    assert server.api.contract(1003) == before
    remove_last_line(ann, server, headers={"Origin": own, "Sec-Fetch-Site": "same-origin"}).ok()


def test_a_user_whose_password_httpd_never_checked_gets_nothing(serve, folder):
    """Beside a rule that lets the address in, authentication is skipped. A module that then asks
    for the password, as this script does, makes the name in the header the request's user."""
    (folder / "peek.lua").write_text("""
        function peek(r)
            if r.headers_in["Peek"] then r.err_headers_out["Seen"] = r.basic_auth_pw .. r.user end
            return apache2.DECLINED
        end""")
    server = serve(password_sign_in(folder, ["ann"], "Require valid-user\nRequire ip 127.0.0.1")
                   + EVERYONE + f"LuaHookFixups {folder}/peek.lua peek",
                   modules=[*PASSWORD_MODULES, "authz_host", "lua"])
    assert staff(server, "ann").get(f"{OWN}shop").outcome == NOBODY
    assert session(staff(server, "ann")) == {"staff": True, "user": None, "shops": []}
    reply = Staff(server.port, {"Authorization": basic("ann", "x"), "Peek": "1"}).get(f"{OWN}shop")
    assert (reply.headers["Seen"], reply.outcome) == ("xann", NOBODY)
    assert Staff(server.port, {"X-API-Key": server.api.key, "Remote-User": "ann"}) \
        .get(f"{OWN}shop").outcome == NOBODY


def test_a_sign_in_opens_only_the_staffs_address(serve, folder):
    server = serve(password_sign_in(folder, ["ann"], location="/") + EVERYONE,
                   modules=PASSWORD_MODULES)
    headers = {"Authorization": basic("ann"), "Subremove-Console": "1"}
    assert Client(server.port).get(f"{OWN}shop", headers=headers).outcome == NOBODY
    assert staff(server, "ann").get(f"{OWN}shop").status == 200


def test_what_the_host_denies_at_the_usual_address_stays_denied(gateway, appstle, folder):
    server = gateway(directives=password_sign_in(folder, ["ann"]) + f"""
        SubRemoveStaff {SHOP} read,write,admin "true"
        <Location {OWN}outbox>
            Require ip 192.0.2.0/24
        </Location>
        <Location {OWN}activity>
            Require ip 127.0.0.1
        </Location>
        <LocationMatch "^{OWN}customers/6001/erase$">
            Require all denied
        </LocationMatch>
        <Location {EXTERNAL}subscription-contracts-update-status>
            Require method GET
        </Location>
        <If "%{{REQUEST_URI}} =~ m#^/api/# && %{{QUERY_STRING}} =~ /contractId=1005/">
            Require all denied
        </If>
        <Location {OWN}products>
            RewriteEngine On
            RewriteRule . - [F]
        </Location>
        RewriteEngine On
        RewriteRule ^{EXTERNAL}subscription-groups$ - [F]
        """, modules=[*PASSWORD_MODULES, "authz_host", "rewrite"])
    server.expect_log(DENIED)
    ann = staff(server, "ann")
    for method, path in [("GET", f"{OWN}outbox"), ("GET", f"{OWN}outbox/"),
                         ("GET", f"{OWN}products"),
                         ("POST", f"{OWN}customers/06001/erase/"), ("GET", "subscription-groups"),
                         ("PUT", "subscription-contracts-update-status?contractId=1001"),
                         ("PUT", "subscription-contracts-update-%73tatus?contractId=1001"),
                         ("GET", "subscription-contract-details?contractId=1005")]:
        reply = ann.request(method, path)
        assert reply.outcome == FORBIDDEN and "answer 403 at /api/" in reply.json["message"], path
    assert appstle.calls == []

    ann.get(f"{OWN}activity").ok()
    ann.remove(1003, line_id("Kenya"), headers={"Cookie": "session=private"}).ok()
    assert ann.contract(1001)["id"].endswith("/1001")
    assert "private" not in str(appstle.calls) and basic("ann") not in str(appstle.calls)


def client_certificate(folder, name, unit):
    path = folder / f"{name}.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/OU={unit}/CN={name}",
                    "-keyout", path, "-out", path], check=True, capture_output=True)
    return path


def test_a_client_certificate_signs_in(serve, folder):
    ann, visitor, stranger = (client_certificate(folder, *each) for each in [
        ("ann", "support"), ("visitor", "sales"), ("stranger", "support")])
    (folder / "trusted.pem").write_text(ann.read_text() + visitor.read_text())
    own = Certificate(folder)
    server = serve(f"""
        SSLEngine On
        SSLCertificateFile {own.path}
        SSLCertificateKeyFile {folder}/key.pem
        SSLCACertificateFile {folder}/trusted.pem
        SSLVerifyClient optional_no_ca
        SSLUserName SSL_CLIENT_S_DN_CN
        SubRemoveStaff {SHOP} read "%{{SSL_CLIENT_S_DN_OU}} == 'support'"
        """, modules=["ssl"])
    server.expect_log("ssl:warn|AH02039")

    def outcome(certificate, **headers):
        context = ssl.create_default_context(cafile=own.path)
        if certificate:
            context.load_cert_chain(certificate)
        connection = http.client.HTTPSConnection("127.0.0.1", server.port, context=context)
        connection.request("GET", f"/subremove{OWN}shop", None,
                           {"Subremove-Console": "1", **headers})
        response = connection.getresponse()
        code = json.load(response).get("code")
        connection.close()
        return response.status, code

    assert outcome(ann) == outcome(ann, Origin=f"https://127.0.0.1:{server.port}") == (200, None)
    assert outcome(ann, Origin=f"http://127.0.0.1:{server.port}") == FORBIDDEN
    assert outcome(visitor) == FORBIDDEN
    assert outcome(None) == outcome(stranger) == NOBODY


def test_openid_connect_signs_in(serve, provider):
    server = serve(provider.sign_in_config() + EVERYONE + f"""
        SubRemoveStaff {SHOP} admin "reqenv('OIDC_CLAIM_groups') =~ /(^|,)leads(,|$)/"
        <Location /subremove{OWN}products>
            OIDCUnAuthAction pass
            Require valid-user
        </Location>
        """, modules=OIDC_MODULES)
    server.expect_log(f"{PLAIN_HTTP_WARNINGS}|{DENIED}")
    ann, lead, outsider = (Staff(server.port, {"Cookie": provider.sign_in(server, account)})
                           for account in ["ann:support", "lead:support:leads", "sam:sales"])
    assert session(ann)["shops"] == [{"shop": SHOP, "scopes": ["read", "write"]}]
    assert (ann.get(f"{OWN}outbox").status, lead.get(f"{OWN}outbox").status) == (403, 200)
    assert outsider.get(f"{OWN}shop").status == 401
    assert remove_last_line(ann, server, headers={"Origin": "https://evil.example"}).outcome \
        == FORBIDDEN
    remove_last_line(ann, server).ok()
    assert server.api.activity(1003, "LINE_ITEM_REMOVED")[0]["activityBy"] == "ann@example.com"

    signed_out = Staff(server.port, {"X-Requested-With": "XMLHttpRequest"})
    assert signed_out.get(f"{OWN}shop").status == 401
    # Here mod_auth_openidc lets the request through, with an empty name.
    assert signed_out.get(f"{OWN}products", q="a").outcome == NOBODY


def test_a_hosts_own_lines_replace_those_it_inherits_for_that_shop(serve, folder):
    server = serve(password_sign_in(folder, ["ann"]) + EVERYONE + f"""
        <VirtualHost *>
            ServerName wide.example
        </VirtualHost>
        <VirtualHost *>
            ServerName narrow.example
            SubRemoveStaff {SHOP} read "true"
        </VirtualHost>
        """, modules=PASSWORD_MODULES)
    assert [session(Staff(server.port, {"Authorization": basic("ann"), "Host": host}))["shops"][0]
            ["scopes"] for host in ["wide.example", "narrow.example"]] == \
        [["read", "write"], ["read"]]
