"""One httpd with many shops, each on a virtual host of its own."""

import contextlib
from pathlib import Path

from .client import Client

KEY = "the-key-of-a-hosted-shop"


def virtual_host(name, shop, database, directives):
    return f"""
        <VirtualHost *>
            ServerName {name}
            SubRemoveEngine On
            SubRemoveDatabase "{database.spec}"
            SubRemoveAPIKey owner {shop} {KEY} read write admin
            {directives}
        </VirtualHost>"""


def client_of(server, name):
    return Client(server.port, KEY, name, validate=False)


def _in_children(server, pattern, read):
    """Threads and descriptors may go while they are listed."""
    found = []
    for child in server.children():
        with contextlib.suppress(OSError):
            for path in list(Path(f"/proc/{child}").glob(pattern)):
                with contextlib.suppress(OSError):
                    found.append(read(path))
    return found


def background_threads(server):
    """The names of the module's own, in all children."""
    names = _in_children(server, "task/*/comm", lambda path: path.read_text().strip())
    return [name for name in names if name.startswith("subremove-")]


def open_files(server):
    return _in_children(server, "fd/*", Path.readlink)
