"""Input for the importer, and the two ways of sending it."""

import contextlib
import json
import subprocess

from .client import OWN
from .shops import SHOP, SHOP_FILE
from .system import BUILD, DATA


def plain_shop():
    """The example shop, fit for json.dumps(): its one fraction, 19.99, is written back as read."""
    return json.loads(SHOP_FILE.read_text())


def real_file(name):
    """An input that is shaped as other systems make it."""
    return json.loads((DATA / "real" / f"{name}.json").read_text())


def json_lines(rows):
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


def bulk_rows(contract):
    """The contract as Shopify's bulk export flattens it: each node of a connection is a row."""
    def without(record, *names):
        return {name: value for name, value in record.items() if name not in names}

    yield without(contract, "lines", "discounts")
    for line in contract["lines"]["nodes"]:
        yield {**line, "__parentId": contract["id"]}
    for discount in contract.get("discounts", {"nodes": []})["nodes"]:
        entitled = discount["entitledLines"]
        yield {**discount, "entitledLines": without(entitled, "lines"),
               "__parentId": contract["id"]}
        for line in entitled["lines"]["nodes"]:
            yield {**line, "__parentId": discount["id"]}


def as_bytes(content):
    if isinstance(content, (list, dict)):
        content = json.dumps(content)
    return content.encode() if isinstance(content, str) else content


def large(content):
    """White space makes any file a large one."""
    return as_bytes(content) + b"\n" * 140_000


def write(path, content):
    """Bytes and text are written as they are, and a list or a dict as JSON."""
    path.write_bytes(as_bytes(content))
    return path


def upload(api, content, **options):
    return api.post(f"{OWN}import", as_bytes(content), **options)


def refusal(db, content, *options):
    """The message with which the command refuses text, or a value written out as JSON."""
    result = db.ctl("import", "--shop", SHOP, *options, "-", input=as_bytes(content).decode(),
                    check=False)
    assert (result.returncode, result.stdout) == (1, ""), result.stderr
    return result.stderr


@contextlib.contextmanager
def importing(db, path, *options, env=None):
    with subprocess.Popen([BUILD / "subremovectl", "--db", db.spec, "import", "--shop", SHOP,
                           *options, path], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True, env=env) as process:
        try:
            yield process
        finally:
            process.kill()
