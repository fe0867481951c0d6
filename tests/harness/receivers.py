"""Mail and webhook receivers on 127.0.0.1.

A receiver holds its port from the first, and refuses connections until it is started."""

import asyncio
import base64
import contextlib
import email
import email.policy
import http.server
import json
import os
import socket
import ssl
import subprocess
import threading
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pytest
from aiosmtpd.smtp import SMTP, AuthResult

from .shops import SHOP
from .system import ROOT, wait_until

SENDER = "orders@shop.example"
MAIL_USER = "mailer"
MAIL_PASSWORD = "smtp-password-for-tests"
DELIVERY_FAILED = r"delivery for \S+ to \S+ failed"


def parse_mail(raw):
    return email.message_from_bytes(raw, policy=email.policy.default)


def part_of(message, subtype):
    return message.get_body((subtype,)).get_content().replace("\r\n", "\n")


def hurry(db):
    """Skips the wait before the next attempts."""
    db.sql("UPDATE outbox SET due_at = 1 WHERE status = 'pending' AND lease = ''")


def end_leases(db):
    """Skips the wait for what a dead worker had taken."""
    db.sql("UPDATE outbox SET due_at = 1 WHERE status = 'pending' AND lease <> ''")


def await_attempts(db, attempts, rows=1):
    wait_until(lambda: db.count(f"outbox WHERE attempts = {attempts} AND lease = ''") == rows,
               f"attempt {attempts} to be recorded")


def await_empty_outbox(db):
    wait_until(lambda: db.count("outbox WHERE status = 'pending'") == 0, "the outbox to empty", 120)


class Certificate:
    def __init__(self, folder, name="IP:127.0.0.1"):
        self.path = folder / "certificate.pem"
        key = folder / "key.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-days", "2", "-subj", "/CN=test",
                        "-addext", f"subjectAltName={name}", "-keyout", key, "-out", self.path],
                       check=True, capture_output=True)
        self.path.chmod(0o644)
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.context.load_cert_chain(self.path, key)
        self.directive = f"SubRemoveCAFile {self.path}\n"


@dataclass
class Hook:
    path: str
    headers: dict
    body: bytes
    status: int = None
    retry_after: str = None

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def json(self):
        return json.loads(self.body, parse_float=Decimal)


class _HookHandler(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        receiver = self.server.receiver
        length = int(self.headers.get("Content-Length", 0))
        hook = Hook(self.path, {name.lower(): value for name, value in self.headers.items()},
                    self.rfile.read(length))
        if len(hook.body) < length:
            return
        hook.status = receiver.answer(hook)
        receiver.hooks.append(hook)
        receiver.gate.wait()
        with contextlib.suppress(OSError):
            self.send_response(hook.status)
            self.send_header("Location", "/moved")
            if hook.retry_after:
                self.send_header("Retry-After", hook.retry_after)
            self.send_header("Content-Length", "0")
            self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass


class WebhookReceiver:
    """`answer(hook)` gives the status. While `gate` is clear, requests are read but hang."""

    def __init__(self, certificate=None):
        self.hooks = []
        self.answer = lambda hook: 200
        self.gate = threading.Event()
        self.gate.set()
        self.secret = "whsec_" + base64.b64encode(os.urandom(32)).decode()
        self._server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), _HookHandler, False)
        self._server.receiver = self
        self._server.request_queue_size = 128
        self._server.server_bind()
        if certificate:
            self._server.socket = certificate.context.wrap_socket(self._server.socket, True)
        self._thread = threading.Thread(target=self._server.serve_forever, args=(0.02,))
        self.port = self._server.server_port
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.port}/hook"

    @property
    def directive(self):
        return f"SubRemoveWebhook {SHOP} {self.url} {self.secret}\n"

    def start(self):
        self._server.server_activate()
        self._thread.start()
        return self

    def close(self):
        self.gate.set()
        if self._thread.is_alive():
            self._server.shutdown()
        self._server.server_close()

    def wait(self, count):
        wait_until(lambda: len(self.hooks) >= count, f"{count} webhooks")
        return list(self.hooks)


def verify_signatures(secret, deliveries):
    """What the npm package standardwebhooks says of each (headers, body): "ok", or its error."""
    subprocess.run(["sh", ROOT / "tests/shopify/setup.sh"], check=True)
    question = {"secret": secret, "deliveries": [[headers, body.decode()]
                                                 for headers, body in deliveries]}
    return json.loads(subprocess.run(
        ["node", Path(__file__).with_name("verify-webhooks.js")], input=json.dumps(question),
        check=True, stdout=subprocess.PIPE, text=True).stdout)


class _SmtpSession(SMTP):
    async def smtp_DATA(self, argument):
        self.event_handler.data_commands += 1
        await _passed(self.event_handler.data_gate)
        await super().smtp_DATA(argument)


async def _passed(gate):
    while not gate.is_set():
        await asyncio.sleep(0.02)


class SmtpReceiver:
    """With a certificate, it demands TLS and the password. `reply` answers a message's last line,
    and None hangs up instead. While `gate` is clear, messages are read but not answered,
    and while `data_gate` is, they are not asked for. `refusals` has replies by address."""

    def __init__(self, scheme="smtp", certificate=None):
        self.envelopes = []
        self.logins = []
        self.reply = "250 OK"
        self.refusals = {}
        self.offers_utf8 = True
        self.data_commands = 0
        self.data_gate = threading.Event()
        self.data_gate.set()
        self.gate = threading.Event()
        self.gate.set()
        self._context = certificate and certificate.context
        self._is_smtps = scheme == "smtps"
        self._socket = socket.socket()
        self._socket.bind(("127.0.0.1", 0))
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()))
        self._is_closing = False
        self.url = f"{scheme}://127.0.0.1:{self._socket.getsockname()[1]}"

    def directive(self, options=""):
        return f"SubRemoveMail {self.url} {SENDER} {options}\n"

    @property
    def messages(self):
        return [parse_mail(envelope.content) for envelope in self.envelopes]

    def __dir__(self):
        """aiosmtpd reads every attribute for each connection, which would parse all mail again."""
        return [name for name in super().__dir__() if name != "messages"]

    async def handle_MAIL(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.mail_from = address
        return self.refusals.get(address, "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        reply = self.reply
        envelope.session = session
        self.envelopes.append(envelope)
        await _passed(self.gate)
        if not reply:
            server.transport.abort()
        return reply or ""

    def _authenticate(self, server, session, envelope, mechanism, given):
        self.logins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=self.logins[-1] == (MAIL_USER, MAIL_PASSWORD), handled=False)

    def _make_session(self):
        uses_starttls = bool(self._context) and not self._is_smtps
        return _SmtpSession(self, hostname="localhost", enable_SMTPUTF8=self.offers_utf8,
                            authenticator=self._authenticate, auth_required=uses_starttls,
                            auth_require_tls=uses_starttls, require_starttls=uses_starttls,
                            tls_context=self._context if uses_starttls else None)

    async def _serve(self):
        server = await asyncio.get_running_loop().create_server(
            self._make_session, sock=self._socket, ssl=self._context if self._is_smtps else None)
        while not self._is_closing:
            await asyncio.sleep(0.02)
        server.close()

    def start(self):
        self._socket.listen()
        self._thread.start()
        return self

    def close(self):
        self._is_closing = True
        if self._thread.is_alive():
            self._thread.join()
        self._socket.close()

    def wait(self, count):
        wait_until(lambda: len(self.envelopes) >= count, f"{count} mails")
        return self.messages


@pytest.fixture
def make_receiver(make_httpd):
    """make_receiver(SmtpReceiver, ...). They close first, so that none holds up httpd's stop."""
    with contextlib.ExitStack() as stack:
        yield lambda kind, *options: stack.enter_context(contextlib.closing(kind(*options)))
        # httpd may still be delivering as they close.
        for server in make_httpd.servers:
            server.expect_log("failed, and will be retried", from_now=True)


@pytest.fixture
def webhooks(make_receiver):
    """Not yet started."""
    return make_receiver(WebhookReceiver)


@pytest.fixture
def smtp(make_receiver):
    """Not yet started."""
    return make_receiver(SmtpReceiver)
