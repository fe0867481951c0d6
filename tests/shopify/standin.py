"""Starts the Shopify stand-in and wraps its control API, which README.md describes."""

import http.client
import json
import re
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


class StandInError(Exception):
    """The stand-in did not start, or refused a command."""


def _camel(name):
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


def _shop_file(shop):
    return shop.read_bytes() if isinstance(shop, Path) else shop


class StandIn:
    """A context manager. Keyword arguments may be in snake_case."""

    TOKEN = "test-token"
    CLIENT_ID = "test-client"
    CLIENT_SECRET = "test-secret"
    KEY_ID = "test-key-id"

    def __init__(self):
        self.port = None
        self._process = None

    def start(self):
        subprocess.run(["sh", HERE / "setup.sh"], check=True)
        self._process = subprocess.Popen(
            ["node", HERE / "standin.js", "--exit-with-stdin"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        line = self._process.stdout.readline()
        if not line:
            self.stop()
            raise StandInError("the stand-in exited before it listened")
        self.port = json.loads(line)["port"]
        return self

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def graphql_url(self):
        return f"{self.url}/admin/api/2026-07/graphql.json"

    def control(self, command, document=None, /, **arguments):
        """Posts the arguments, or a whole document (a dict or JSON bytes), to a command."""
        if document is None:
            document = {_camel(name): value for name, value in arguments.items()}
        if not isinstance(document, bytes):
            document = json.dumps(document, default=str).encode()
        # Not urllib, which would follow a proxy named in the environment.
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request("POST", f"/control/{command}", document)
            response = connection.getresponse()
            reply = json.load(response)
        finally:
            connection.close()
        if response.status != 200:
            raise StandInError(f"{command}: {reply}")
        return reply

    def reset(self, shop=None):
        """Forgets everything, then loads `shop`: a dict or a Path."""
        self.control("reset", _shop_file(shop))

    def load(self, shop):
        self.control("load", _shop_file(shop))

    def switches(self, **switches):
        return self.control("switches", **switches)

    def bucket(self, size=None, rate=None, level=None):
        return self.control("bucket", size=size, rate=rate, level=level)

    def page_size(self, size=None):
        self.control("page-size", size=size)

    def served_version(self, version):
        self.control("served-version", version=version)

    def auth(self, **settings):
        self.control("auth", **settings)

    def revoke(self, *tokens):
        """Revokes these tokens or, given none, all that were issued."""
        self.control("revoke", tokens=tokens or None)

    def deny_scopes(self, *scopes):
        self.control("deny-scopes", scopes=scopes)

    def future_edits(self, contract_id, present=True):
        self.control("future-edits", contract_id=contract_id, present=present)

    def spoil(self, contract_id, present=True):
        self.control("spoil", contract_id=contract_id, present=present)

    def pin(self, *product_ids):
        self.control("pin", product_ids=product_ids)

    def edit(self, contract_id, **change):
        self.control("edit", contract_id=contract_id, **change)

    def fault(self, operation, **fault):
        self.control("fault", operation=operation, **fault)

    def clear_faults(self):
        self.control("clear-faults")

    def forget_drafts(self):
        self.control("forget-drafts")

    def wait_held(self, count=1, timeout=10):
        deadline = time.monotonic() + timeout
        while self.status()["held"] < count:
            if time.monotonic() > deadline:
                raise StandInError(f"fewer than {count} calls held after {timeout} s")
            time.sleep(0.01)

    def release(self):
        return self.control("release")["released"]

    def delivery_options(self, options):
        self.control("delivery-options", options=options)

    def contract(self, contract_id):
        return self.control("contract", id=contract_id)

    def group(self, group_id):
        return self.control("group", id=group_id)

    def calls(self, operation=None, clear=False):
        return self.control("calls", operation=operation, clear=clear)

    def operations(self):
        """The names of the operations called so far, in order."""
        return [call["operation"] for call in self.calls()]

    def status(self):
        return self.control("status")

    def tokens_issued(self):
        return self.status()["tokensIssued"]
