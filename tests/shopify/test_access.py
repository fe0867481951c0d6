"""Tokens, TLS and the options of SubRemoveShopify."""

import http.client
import http.server
import ssl
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.shops import SHOP, made_contract, made_line_id
from live_shop import CLIENT_CREDENTIALS, DECAF, ROAST, LiveShop, in_background, sync_words


def test_one_token_is_shared_by_all_processes_and_renewed_once(connect, shopify):
    shopify.load({"contracts": [made_contract(number, 3) for number in range(1, 7)]})
    hosts = [connect(CLIENT_CREDENTIALS), connect(CLIENT_CREDENTIALS)]

    def remove_everywhere(index):
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(lambda n: hosts[n % 2].api.remove(n, made_line_id(n, index)).ok(),
                          range(1, 7)))

    shopify.fault("AccessToken", delay_before=0.3, times=2)
    remove_everywhere(0)
    assert shopify.tokens_issued() == 1
    shopify.revoke()
    remove_everywhere(1)
    assert shopify.tokens_issued() == 2


@pytest.mark.per_store
def test_a_token_is_renewed_before_it_expires(connect, shopify):
    live = connect(CLIENT_CREDENTIALS)
    live.remove(DECAF).ok()
    [(renew_at,)] = live.db.sql("SELECT renew_at FROM shopify_tokens")
    issued_at = shopify.calls("AccessToken")[0]["time"] // 1000
    assert 86399 - 300 <= int(renew_at) // 10**6 - issued_at < 86399 - 200
    live.db.sql("UPDATE shopify_tokens SET renew_at = 1")
    live.remove(ROAST).ok()
    assert shopify.tokens_issued() == 2
    assert {call["status"] for call in shopify.calls()} == {200}


@pytest.mark.once
@pytest.mark.parametrize("step, status, code", [
    ("AccessToken", 400, "SHOPIFY_TOKEN_REJECTED"), ("AccessToken", 402, "SHOPIFY_SHOP_FROZEN"),
    ("AccessToken", 503, "SHOPIFY_UNAVAILABLE"), ("Contract", 401, "SHOPIFY_TOKEN_REJECTED")])
def test_no_usable_token(connect, shopify, step, status, code):
    live = connect(CLIENT_CREDENTIALS)
    live.server.expect_log(code)
    shopify.fault(step, status=status, times=50)
    reply = live.remove(DECAF)
    assert reply.outcome[1] == code
    live.assert_no_secret(reply.body.decode())
    assert len(shopify.calls(step)) <= 4


def make_key(path, *options):
    """Writes a private key, and returns the public one."""
    subprocess.run(["openssl", "genpkey", "-out", path, "-algorithm", *options], check=True,
                   capture_output=True)
    return subprocess.run(["openssl", "pkey", "-in", path, "-pubout"], check=True, text=True,
                          capture_output=True).stdout


P256 = ["EC", "-pkeyopt", "ec_paramgen_curve:P-256"]


@pytest.fixture
def signing(request, folder, shopify):
    """The options for application-only tokens."""
    shopify.auth(public_key=make_key(folder / "app.pem", *getattr(request, "param", P256)),
                 lifetime=3600)
    return f"clientId={shopify.CLIENT_ID} keyId={shopify.KEY_ID} privateKey=file:{folder}/app.pem"


@pytest.mark.once
@pytest.mark.parametrize("signing", [P256, ["RSA"]], indirect=True, ids=["ES256", "RS256"])
def test_an_application_only_token_is_signed_anew_for_each_try(connect, shopify, signing):
    shopify.fault("AccessToken", drop="after")
    live = connect(signing)
    live.remove(DECAF).ok()
    shopify.revoke()
    live.remove(ROAST).ok()
    assert [call["outcome"] for call in shopify.calls("AccessToken")] == ["dropped", "ok", "ok"]


@pytest.mark.once
def test_sync_signs_too(empty_db, shopify, signing):
    assert "6 contracts" in empty_db.ctl(*sync_words(shopify, signing)).stdout


@pytest.mark.once
@pytest.mark.parametrize("flaw", ["clock", "key"])
def test_a_rejected_assertion(connect, shopify, signing, folder, flaw):
    shopify.auth(**{"clock_ahead": 300} if flaw == "clock" else
                 {"public_key": make_key(folder / "other.pem", *P256)})
    live = connect(signing)
    live.server.expect_log("SHOPIFY_TOKEN_REJECTED")
    reply = live.remove(DECAF)
    assert reply.outcome == (502, "SHOPIFY_TOKEN_REJECTED")
    assert "invalid_client" in reply.json["message"] and "clock" in reply.json["message"]


@pytest.mark.once
@pytest.mark.parametrize("key", [["ED25519"], ["EC", "-pkeyopt", "ec_paramgen_curve:P-384"], None])
def test_configtest_refuses_a_key_that_cannot_sign(make_httpd, folder, key):
    (folder / "app.pem").write_text("not a key")
    if key:
        make_key(folder / "app.pem", *key)
    result = make_httpd(
        f"SubRemoveShopify {SHOP} clientId=a keyId=b privateKey=file:{folder}/app.pem").configtest()
    assert result.returncode != 0 and "RSA" in result.stderr


def test_a_borrowed_token_follows_its_file(connect, shopify, folder):
    def rotate(token):
        shopify.auth(tokens=[token])
        (folder / "token").write_text(f"{token}\n")

    rotate("issued-01")
    live = connect(f"tokenFile={folder}/token")
    live.api.contract(1002)
    rotate("issued-02")
    live.api.contract(1003)
    assert {call["status"] for call in shopify.calls()} == {200}

    shopify.fault("Contract", status=401, hold="before")
    request = in_background(live.remove, DECAF)
    shopify.wait_held(timeout=30)
    rotate("issued-03")
    shopify.release()
    request.result().ok()
    assert "6 contracts" in live.db.ctl(*sync_words(shopify, f"tokenFile={folder}/token")).stdout


@pytest.mark.once
def test_a_token_file_that_is_missing(connect, folder):
    live = connect(f"tokenFile={folder}/token")
    live.server.expect_log(f"SHOPIFY_TOKEN_REJECTED.*{folder}/token")
    assert live.remove(DECAF).outcome == (502, "SHOPIFY_TOKEN_REJECTED")


@pytest.fixture
def tls_front(folder, shopify):
    """The stand-in behind a self-signed certificate for 127.0.0.1: (port, certificate)."""
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=stand-in", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)

    class Relay(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            connection = http.client.HTTPConnection("127.0.0.1", shopify.port)
            connection.request("POST", self.path,
                               self.rfile.read(int(self.headers["Content-Length"])), self.headers)
            body = connection.getresponse().read()
            connection.close()
            self.send_response(200)
            self.send_header("Content-Length", len(body))
            self.end_headers()
            self.wfile.write(body)

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server.server_port, certificate
        server.shutdown()


@pytest.mark.once
@pytest.mark.parametrize("host, trusted, status", [
    ("127.0.0.1", True, 200), ("127.0.0.1", False, 503), ("localhost", True, 503)])
def test_the_certificate_and_its_name_are_verified(connect, shopify, tls_front, host, trusted,
                                                   status):
    port, certificate = tls_front
    live = connect(url=f"https://{host}:{port}",
                   directives=f"SubRemoveCAFile {certificate}" * trusted)
    live.server.expect_log("SHOPIFY_UNAVAILABLE")
    assert live.remove(DECAF).status == status
    assert bool(shopify.calls()) == (status == 200)
    assert ("peer certificate" in live.server.log_text()) == (status != 200)


@pytest.mark.once
@pytest.mark.parametrize("options, complaint", [
    ("token=test-token url=https://shop.invalid", None),
    ("token=test-token url=http://[::1]:1", None),
    ("token=test-token url=http://shop.invalid", "loopback only"),
    ("token=test-token url=http://127.0.0.1.invalid", "loopback only"),
    ("token=test-token url=http://127.0.0.1@shop.invalid", "loopback only"),
    ("token=test-token url=ftp://127.0.0.1", "https://"),
    ("clientId=a", "either token="),
    (f"token=test-token {CLIENT_CREDENTIALS}", "either token="),
    ("token=test-token tokenFile=a", "either token="),
    ("clientId=a privateKey=file:a", "keyId="),
    ("clientId=a keyId=b privateKey=test-secret", "file:PATH"),
    ("token=test-token syncEvery=often", "syncEvery="),
    ("token=test-token webhookSecret=a webhookSecret=b webhookSecret=c", "webhookSecret"),
    ("tokn=test-token", "option 1"),
    ("token=", "needs a value"),
    ("token=test-token deadline=121s", "deadline=")])
def test_options_are_checked_by_configtest(make_httpd, options, complaint):
    result = make_httpd(f"SubRemoveShopify {SHOP} {options}").configtest()
    assert (result.returncode == 0) == (complaint is None), result.stderr
    assert (complaint or "Syntax OK") in result.stderr
    LiveShop.assert_no_secret(result.stderr)


@pytest.mark.once
def test_a_retired_api_version_still_works_and_is_logged(connect, shopify):
    live = connect()
    warning = "API version 2031-01 instead of"
    live.server.expect_log(warning)
    shopify.served_version("2031-01")
    live.remove(DECAF).ok()
    assert warning in live.server.log_text()
