"""Reads a list that may be longer than a page."""

import itertools


def every_row(api, path, **filters):
    rows = []
    for page in itertools.count():
        reply = api.get(path, page=page, size=2000, sort="id,asc", **filters)
        rows += reply.ok()
        if not reply.json or len(rows) >= int(reply.headers["X-Total-Count"]):
            return rows
