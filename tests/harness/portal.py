"""The portal's directive, customers' tokens, and a client that holds one."""

import hashlib
import hmac
import time

from .client import PORTAL, Client
from .shops import SHOP

PORTAL_API = f"{PORTAL}api/"
SECRET = "the-secret-of-the-portal-in-the-tests"
NO_LIMITS = "callsPerMinute=4000 changesPerDay=4000"


def portal_directive(options="", shop=SHOP):
    return f"SubRemovePortal {shop} secret={SECRET} url=http://127.0.0.1:{{port}} {options}\n"


def mac(text, secret=SECRET):
    return hmac.new(secret.encode(), text.encode(), hashlib.sha256).hexdigest()


def token(customer_id, expires_in=3600, shop=SHOP, secret=SECRET):
    text = f"{shop}:{customer_id}:{int(time.time()) + expires_in}"
    return f"{text}:{mac(text, secret)}"


class Shopper(Client):
    """A path without a leading slash is under the portal's API."""

    def __init__(self, port, bearer, **options):
        super().__init__(port, **options)
        self.token = bearer

    def request(self, method, path, body=None, headers=None, **parameters):
        headers = {"Authorization": self.token and f"Bearer {self.token}", **(headers or {})}
        return super().request(method, path if path.startswith("/") else PORTAL_API + path, body,
                               headers, **parameters)


def shopper(server, customer_id, **options):
    """Takes the options of token()."""
    return Shopper(server.port, token(customer_id, **options))
