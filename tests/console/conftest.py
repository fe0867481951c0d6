"""The browser, and a server on the demo shop with some awkward data added."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.oidc import provider  # noqa: F401
from harness.shops import SHOP, made_contract, money
from harness.system import ROOT

MARKUP = '<img src=x onerror=alert(1)><b>Bold</b> "12" \\'
LARGEST_ID = 2**63 - 1


def awkward_shop():
    contracts = [made_contract(number, 2) for number in range(2000, 2030)]
    for contract, currency in zip(contracts, ["KWD", "USDC"]):
        contract["deliveryPrice"] = money(0, currency)
        for line in contract["lines"]["nodes"]:
            line["currentPrice"] = money(10, currency)
    contracts[2].update(deliveryPrice=money(2), deliveryMethod={"localDeliveryOption": {}})

    odd = made_contract(LARGEST_ID, 2, note="Unbroken" * 20, discounts=[
        {"id": "gid://shopify/SubscriptionManualDiscount/1", "title": MARKUP,
         "value": {"percentage": 0}}])
    odd["customer"]["displayName"] = MARKUP
    odd["lines"]["nodes"][0].update(title=MARKUP, currentPrice=money("900719925474099.31"),
                                    variantId=2**53 + 1)
    odd["lines"]["nodes"][1].update(title="Unbroken" * 20, currentPrice=money("59.963"))
    return {
        "shop": SHOP, "contracts": [*contracts, odd],
        "billingAttempts": [{"id": 2**53 + 5, "contractId": LARGEST_ID, "status": "QUEUED",
                             "billingDate": "2030-01-01T00:00:00Z"}],
        "oneOffs": [{"id": 100, "subscriptionContractId": LARGEST_ID, "billingAttemptId": 2**53 + 5,
                     "variantId": 2**53 + 1, "price": "123456789012345.67"}],
        "groups": [{"id": 2**53 + 3, "groupName": MARKUP,
                    "productIds": [{"id": 1000, "title": MARKUP},
                                   {"id": 1001, "title": "Bjørn’s Café – “Große”"}]
                    + [{"id": number, "title": f"Bean {number}"} for number in range(2, 301)],
                    "variantIds": [{"id": 2**53, "title": "Even"},
                                   {"id": 2**53 + 1, "title": "Odd"}]}]}


@pytest.fixture
def demo_file():
    return ROOT / "conf" / "demo" / "shop.json"


@pytest.fixture
def subscribers():
    """Makes a shop file with that many of the demo's generated contracts."""
    def generate(count):
        program = ROOT / "conf" / "demo" / "subscribers.awk"
        output = subprocess.check_output(["awk", "-v", f"count={count}", "-f", program])
        return {"shop": SHOP, **json.loads(output)}

    return generate


@pytest.fixture
def db(empty_db, demo_file):
    empty_db.load(demo_file)
    empty_db.load(awkward_shop())
    return empty_db


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "chromium is not on PATH"
    subprocess.run(["sh", ROOT / "tests" / "shopify" / "setup.sh"], check=True)
    with subprocess.Popen(["node", Path(__file__).with_name("driver.js"), chromium],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as driver:
        yield driver


@pytest.fixture
def run_flow(browser):
    """Runs a function of flows/*.js, named as "file.function", against a started server. The flow
    finds further options in `tab.given`."""
    def run(flow, server, prefix="", host="console.test", **given):
        url = f"http://{host}:{server.port}{prefix}/subremove/"
        print(json.dumps({"flow": flow, "url": url, "key": server.api.key, **given}),
              file=browser.stdin, flush=True)
        failure = json.loads(browser.stdout.readline() or '"the browser has gone"')
        if failure:
            pytest.fail(failure, pytrace=False)

    return run
