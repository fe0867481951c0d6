"""configtest on good and bad directives, secrets in files, and the examples in conf/."""

import base64
import hashlib
import re

import pytest

from harness.client import Client
from harness.shops import SHOP
from harness.system import ROOT

SECRET = "hunter2"
WHSEC = "whsec_" + base64.b64encode(b"sixteen bytes or more").decode()
HOOK = f"SubRemoveWebhook {SHOP} http://127.0.0.1:1/{SECRET} {WHSEC}"
SHOPIFY = f"SubRemoveShopify {SHOP} url=http://127.0.0.1:1 token={SECRET}"
PORTAL = f"SubRemovePortal {SHOP} secret={SECRET * 5} url=https://example.com"
SOURCE = (ROOT / "modules/httpd/config/directives.c").read_text()
DIRECTIVES = re.findall(r'"(SubRemove\w+)"', SOURCE)

BAD = {
    "SubRemoveEngine yes": "must be On or Off",
    "SubRemoveEngine On": "needs SubRemoveDatabase",
    "SubRemoveUnknownRoutes On": "must be Pass or Refuse",
    "SubRemoveQueryKey 1": "must be On or Off",
    "SubRemoveConsole On Off": "takes one argument",
    "SubRemoveWorker none": "must be On or Off",
    f"SubRemoveDatabase postgres://u:{SECRET}@localhost/shop": "starts with pgsql:",
    f'SubRemoveDatabase "host=localhost password={SECRET}"': "starts with pgsql:",
    f"SubRemoveDatabase pgsql:host=localhost password={SECRET}": "in quotes",
    "SubRemoveDatabase file:absent": "cannot read",
    f"SubRemoveAPIKey a {SECRET}": "takes NAME SHOP KEY",
    f"SubRemoveAPIKey a/b {SHOP} {SECRET}": "the name must be",
    f"SubRemoveAPIKey a srk_{SECRET} {SHOP}": "the shop must be",
    f"SubRemoveAPIKey a {SHOP} x {SECRET}": "a scope must be",
    f"SubRemoveAPIKey a {SHOP} sha256:{SECRET}": "64 hex digits",
    f"SubRemoveAPIKey a {SHOP} {SECRET},2": "comma",
    f"SubRemoveAPIKey a {SHOP} read write": "the key is missing",
    "SubRemoveMaxWaiting 0": "from 1 to 20000",
    "SubRemoveMail smtp://127.0.0.1 a@example.com connections=65": "from 1 to 64",
    f"SubRemoveWebhook {SHOP} http://127.0.0.1/": "takes SHOP URL SECRET",
    f"SubRemoveWebhook {SHOP} http://127.0.0.1/ whsec_{'A' * 32} short": "the secret must be",
    f"SubRemoveAPIKey a {SHOP} metrics": "the key is missing",
    f'SubRemoveAPIKey a {SHOP} ""': "takes NAME SHOP KEY",
    f"SubRemoveAPIKey a {SHOP} file:two-lines": "exactly one line",
    f"SubRemoveAPIKey a {SHOP} file:empty": "exactly one line",
    f"SubRemoveAPIKey a {SHOP} file:large": "larger than 8192 bytes",
    f"SubRemoveAPIKey a {SHOP} {SECRET}\nSubRemoveAPIKey a {SHOP} x": "two keys are named a",
    f"SubRemoveAPIKey a {SHOP} {SECRET}\nSubRemoveDatabase x\n<VirtualHost *>\nSubRemoveEngine On\n"
    f"SubRemoveAPIKey b b.example {SECRET}\n</VirtualHost>": "the same key (the virtual host at",
    "".join(f"SubRemoveAPIKey k{n} {SHOP} {SECRET}{n}\n" for n in range(1025))
    + "SubRemoveDatabase x\nSubRemoveEngine On": "more than 1024 keys",
    "SubRemoveRateLimit 10": "a number of seconds, or off",
    "SubRemoveRateLimit 0 1": "from 1 to 10000000",
    "SubRemoveRateLimit 1 86401": "from 1 to 86400",
    "SubRemoveMaxLinesPerRequest 5001": "from 1 to 5000",
    "SubRemoveMaxBodyBytes 1M": "from 1 to 67108864",
    "SubRemoveMaxImportBytes -1": "from 1 to 68719476736",
    "SubRemoveMaxVacuumBytes 256M": "from 1 to 68719476736",
    "SubRemoveMaxCollectionProducts 100001": "from 1 to 100000",
    f"SubRemoveAppstle {SHOP} url=http://127.0.0.1:1 kye={SECRET}": "option 2",
    "SubRemoveActivityRetention 30": "with its unit",
    "SubRemoveActivityRetention 0d": "with its unit",
    "SubRemoveRestoreWindow soon": "must be a duration",
    "SubRemoveUndoWindow 1w": "must be a duration",
    "SubRemoveUndoWindow 3651d": "up to ten years",
    f"SubRemoveMail http://u:{SECRET}@127.0.0.1 a@example.com": "the URL must be",
    f"SubRemoveMail smtp://u:{SECRET}@127.0.0.1 nobody": "the sender must be",
    f"SubRemoveMail smtp://127.0.0.1 a@example.com pass={SECRET}": "only user=",
    "SubRemoveMailTemplates absent": "absent",
    "SubRemoveCAFile absent": "cannot read",
    f"SubRemoveWebhook {SHOP} ftp://127.0.0.1/{SECRET} {WHSEC}": "the URL must",
    f"SubRemoveWebhook {SHOP} http://127.0.0.1/ {SECRET}": "the secret must be whsec_",
    f"{HOOK}\n{HOOK}": "already has a webhook",
    f"SubRemoveShopify token={SECRET}": "the shop must be",
    f"SubRemoveShopify {SHOP} {SECRET}": "option 1 is none of",
    f"SubRemoveShopify {SHOP} clientSecret={SECRET}": "give either",
    f"{SHOPIFY}\n{SHOPIFY}": "named twice",
    f"SubRemoveStaff {SHOP} read": "takes three arguments",
    f"SubRemoveStaff {SHOP} read,shopper true": "a scope must be",
    f"SubRemoveStaff {SHOP} , true": "at least one scope",
    f'SubRemoveStaff {SHOP} read "%{{REMOTE_USER}} in"': "in the expression",
    f"SubRemovePortal secret={SECRET * 5}": "the shop must be",
    f"SubRemovePortal {SHOP} url=https://example.com": "secret= needs at least 32 bytes",
    f"SubRemovePortal {SHOP} secret={SECRET * 5}": "url= must be",
    f"{PORTAL} secret={SECRET * 4}123": "secret= needs at least 32 bytes",
    f"{PORTAL} oldSecret={SECRET}": "oldSecret= needs at least 32 bytes",
    f"{PORTAL} proxySecret=": "needs a value",
    f"{PORTAL} {SECRET}": "option 3 is none of",
    f"{PORTAL} url=http://example.com": "loopback only",
    f"{PORTAL} url=https://u:{SECRET}@example.com": "url= must be",
    f"{PORTAL} url=https://example.com/?a": "url= must be",
    f"{PORTAL} origins=*": "no wildcard",
    f"{PORTAL} origins=https://*.example.com": "no wildcard",
    f"{PORTAL} origins=https://a.example,https://b.example/account": "no path",
    f"{PORTAL} allow=skip,cancel": "allow= takes",
    f"{PORTAL} changesPerDay=4001": "from 1 to 4000",
    f"{PORTAL}\n{PORTAL}": "named twice",
}


def complaint(server, config):
    server.configure(config)
    result = server.configtest()
    assert result.returncode == 1, config
    return result.stdout + result.stderr


@pytest.mark.once
def test_configtest_names_each_bad_directive_and_quotes_no_secret(make_httpd):
    server = make_httpd("")
    for name, text in {"two-lines": f"{SECRET}\n{SECRET}", "empty": "\n",
                       "large": SECRET * 2000}.items():
        (server.folder / name).write_text(text)
    assert {config.split()[0] for config in BAD} == set(DIRECTIVES)
    for config, fault in BAD.items():
        message = complaint(server, config)
        assert config.split()[0] in message and fault in message, message
        assert SECRET not in message and WHSEC not in message


@pytest.mark.once
def test_the_largest_values_pass_and_the_database_is_not_touched(make_httpd):
    server = make_httpd(f"""
        subremoveengine on
        SubRemoveDatabase absent.db
        SubRemoveRateLimit 10000000 86400
        SubRemoveMaxLinesPerRequest 5000
        SubRemoveMaxBodyBytes 67108864
        SubRemoveMaxImportBytes 68719476736
        SubRemoveMaxCollectionProducts 100000
        SubRemoveUndoWindow 3650d
        {PORTAL} callsPerMinute=4000 changesPerDay=4000
        {HOOK}
        {SHOPIFY}""")
    assert server.configtest().stderr == "Syntax OK\n"
    assert list(server.folder.glob("absent*")) == []


@pytest.mark.once
def test_a_shop_that_nobody_can_call_gets_one_warning(make_httpd):
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveDatabase absent.db
        {HOOK}
        {HOOK.replace(SHOP, "staffed.example")}
        {HOOK.replace(SHOP, "misspelt.example")}
        SubRemoveAppstle forgotten.example url=http://127.0.0.1:1 key={SECRET}
        <VirtualHost *>
            SubRemoveAPIKey a {SHOP} {SECRET}
            SubRemoveStaff staffed.example read true
        </VirtualHost>""")
    result = server.configtest()
    assert result.returncode == 0
    assert re.findall(r"(\w+) names (\S+), which no key, staff or portal", result.stderr) == [
        ("SubRemoveWebhook", "misspelt.example"), ("SubRemoveAppstle", "forgotten.example")]


@pytest.mark.once
def test_no_directive_is_allowed_in_a_location_or_an_htaccess_file(make_httpd):
    server = make_httpd("")
    for name in DIRECTIVES:
        assert f"{name} not allowed" in complaint(server, f"<Location />\n{name} x\n</Location>")
    server.configure("<Directory {folder}>\nAllowOverride All\n</Directory>")
    server.start().expect_log("not allowed here")
    for name in DIRECTIVES:
        (server.folder / ".htaccess").write_text(f"{name} x\n")
        assert Client(server.port).get("/httpd.conf").status == 500
        assert f"{name} not allowed here" in server.log_text()


@pytest.mark.per_store
def test_secrets_in_files_that_only_the_parent_can_read(make_httpd, db):
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveDatabase file:database
        SubRemoveAPIKey plain {SHOP} file:{{folder}}/plain
        SubRemoveAPIKey hashed {SHOP} file:hashed""")
    for name, text in {"database": db.spec, "plain": "\ufeffone \r\n",
                       "hashed": f"sha256:{hashlib.sha256(b'two').hexdigest()}\n"}.items():
        (server.folder / name).write_text(text)
        (server.folder / name).chmod(0o600)
    server.start()
    assert [Client(server.port, key).get("subscription-groups").status
            for key in ("one", "two", "file:hashed")] == [200, 200, 401]


@pytest.mark.once
@pytest.mark.parametrize("name", ["standalone.conf", "in-front-of-application.conf"])
@pytest.mark.parametrize("uncommented", [False, True])
def test_the_examples_pass_configtest(make_httpd, name, uncommented):
    text = (ROOT / "conf" / name).read_text().replace("/etc/subremove", "{folder}")
    if uncommented:
        text = re.sub(r"#(?=SubRemove|Remote)", "", text)
    server = make_httpd(text.replace("/etc/ssl/certs", "{folder}").replace(
        "/etc/ssl/private", "{folder}"), modules=["authz_host", "proxy", "proxy_http", "ssl",
                                                  "remoteip"])
    server.environment["APACHE_LOG_DIR"] = str(server.folder)
    for path in re.findall(r"(?:\{folder\}|/etc/ssl/\w+)/([\w.-]+)", text):
        (server.folder / path).write_text(WHSEC if "webhook" in path else path)
    assert server.configtest().stderr == "Syntax OK\n"
