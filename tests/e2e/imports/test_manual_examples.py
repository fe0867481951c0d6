"""The examples of docs/import.md and docs/rows.md, run as written, do what those pages say."""

import os
import re
import subprocess

import pytest

from harness.client import OWN, Client
from harness.system import BUILD, ROOT

pytestmark = pytest.mark.once
KEY = "key-of-the-example-shop"


def run_example(page, folder):
    """Saves the page's file and runs its first command. Returns the page."""
    text = (ROOT / "docs" / page).read_text()
    name, content = re.search(r"(?s)Save this as `(\S+)`:\s+```\w+\n(.*?)```", text).groups()
    (folder / name).write_text(content)
    result = subprocess.run(["sh", "-ec", re.search(r"(?s)```sh\n(.*?)```", text)[1]], cwd=folder,
                            env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"},
                            capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (0, "")
    return text


@pytest.fixture
def example_api(make_httpd, folder):
    def start():
        return Client(make_httpd(f"""
            SubRemoveEngine On
            SubRemoveMaxWaiting 1000
            SubRemoveDatabase "{folder / "shop.db"}"
            SubRemoveAPIKey reader example.myshopify.com {KEY}""").start().port, KEY)

    return start


def totals(api):
    return api.get(f"{OWN}contracts/1001/next-order").ok()["totals"]


def test_the_shop_file_loses_its_free_shipping(example_api, folder):
    page = run_example("import.md", folder)
    api = example_api()
    before = totals(api)
    api.remove(1001, "gid://shopify/SubscriptionLine/b").ok()
    after = totals(api)
    assert before["deliveryPrice"] == "0.00"
    assert f"costs {before['total']} and ships free" in page
    assert f"shipping becomes {after['deliveryPrice']} and the total {after['total']}" in page


def test_the_rows_make_two_contracts(example_api, folder):
    page = run_example("rows.md", folder)
    api = example_api()
    assert [line["title"] for line in api.contract(1001)["lines"]["nodes"]] == [
        "Dark roast", "Decaf"]
    assert f"cost {totals(api)['total']} together" in page
    assert api.contract(1002)["status"] == "PAUSED"
