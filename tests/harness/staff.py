"""Staff who sign in to httpd with a password, and a client that calls as the console does."""

import base64
import subprocess

from .client import EXTERNAL, Client

STAFF_ROOT = "/subremove"
PASSWORD = "correct horse"
PASSWORD_MODULES = ["authn_core", "authn_file", "auth_basic", "authz_user"]


def password_sign_in(folder, users, require="Require valid-user", location="/subremove/"):
    """A <Location> that lets these users in with PASSWORD. It needs PASSWORD_MODULES."""
    file = folder / "htpasswd"
    file.write_bytes(b"".join(
        subprocess.run(["htpasswd", "-nbs", user, PASSWORD], check=True, capture_output=True).stdout
        for user in users))
    file.chmod(0o644)
    return f"""
        <Location {location}>
            AuthType Basic
            AuthName Staff
            AuthUserFile {file}
            {require}
        </Location>
        """


def basic(user, password=PASSWORD):
    return "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()


class Staff(Client):
    """Takes a route's usual path. `headers` go with every request."""

    def __init__(self, port, headers):
        super().__init__(port)
        self.headers = {"Subremove-Console": "1", **headers}

    def request(self, method, path, body=None, headers=None, **parameters):
        path = STAFF_ROOT + (path if path.startswith("/") else EXTERNAL + path)
        return super().request(method, path, body, {**self.headers, **(headers or {})},
                               **parameters)


def staff(server, user, shop=None):
    return Staff(server.port, {"Authorization": basic(user), "Subremove-Shop": shop})
