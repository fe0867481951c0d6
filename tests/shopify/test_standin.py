"""Drives the stand-in with the module's real operations, so that other tests can trust it."""

import http.client
import json
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from standin import HERE, StandIn, StandInError

pytestmark = pytest.mark.once

OPERATIONS = HERE.parents[1] / "modules/backends/shopify/api/graphql"
BIG = 2**53 + 1


def gid(kind, number):
    return f"gid://shopify/{kind}/{number}"


CONTRACT = gid("SubscriptionContract", BIG)
GROUP = gid("SellingPlanGroup", 3)
A, B, C = (gid("SubscriptionLine", name) for name in "abc")
OWN, SHARED = (gid("SubscriptionManualDiscount", name) for name in ("own", "shared"))
SHOP = {
    "contracts": [{"id": BIG + 1, "status": "CANCELLED"}, {
        "id": BIG,
        "customer": {"id": 6},
        "deliveryMethod": {"__typename": "SubscriptionDeliveryMethodShipping"},
        "lines": [{"id": A, "currentPrice": "24.00", "quantity": 2},
                  {"id": B, "currentPrice": 18.5}, {"id": C, "currentPrice": "16"}],
        "discounts": [
            {"id": OWN, "value": {"percentage": 50}, "entitledLines": {"lines": [{"id": C}]}},
            {"id": SHARED, "value": {"amount": "5"},
             "entitledLines": {"lines": [{"id": A}, {"id": B}]}}]}],
    "billingAttempts": [{"id": n, "contractId": BIG, "status": status}
                        for n, status in enumerate(["SUCCESS", "QUEUED", "FAILURE"], 1)],
    "groups": [{"id": 3, "productIds": json.dumps([{"id": 1}, {"id": BIG}]), "variantIds": [7, 8],
                "subscriptionPlans": [{"id": 1, "discountEnabled": True, "discountOffer": 12.5}]}],
    "collections": [{"id": 4, "productIds": [BIG, 10, 9]}],
}


def source(name):
    text = (OPERATIONS / f"{name}.graphql").read_text()
    return text + "".join(map(source, re.findall(r'^#import "(\w+)\.graphql"$', text, re.M)))


class Client(StandIn):
    token = StandIn.TOKEN

    def post(self, path, body, kind):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=10)
        try:
            connection.request("POST", path, body,
                               {"Content-Type": kind, "X-Shopify-Access-Token": self.token})
            self.response = connection.getresponse()
            text = self.response.read().decode()
        finally:
            connection.close()
        return json.loads(text) if text.startswith("{") else text

    def send(self, query, /, **variables):
        body = json.dumps({"query": query, "variables": variables})
        return self.post("/admin/api/2026-07/graphql.json", body, "application/json")

    def run(self, name, **variables):
        """The operation's one root field, or None."""
        self.reply = self.send(source(name), **variables)
        data = self.reply.get("data") if isinstance(self.reply, dict) else None
        return next(iter(data.values())) if data else None

    def draft(self, *lines):
        draft = self.run("draft_open", contractId=CONTRACT)["draft"]["id"]
        for line in lines:
            self.run("draft_line_remove", draftId=draft, lineId=line)
        return draft

    def commit(self, draft):
        self.run("draft_commit", draftId=draft)
        return self.outcome()

    def outcome(self):
        return self.calls()[-1]["outcome"]


@pytest.fixture
def api(standin):
    client = Client()
    client.port = standin.port
    client.reset(SHOP)
    return client


def prices(contract):
    return [line["lineDiscountedPrice"]["amount"] for line in contract["lines"]["nodes"]]


def test_removal(api):
    assert prices(api.run("contract", id=CONTRACT)) == ["44.39", "17.11", "8.0"]
    draft = api.draft(A)
    api.run("draft_discount_update", draftId=draft, discountId=OWN,
            input={"value": {"percentage": 15}})
    api.run("draft_update", draftId=draft, input={"deliveryPrice": "4.50"})
    assert len(prices(api.contract(BIG))) == 3
    contract = api.run("draft_commit", draftId=draft)["contract"]
    assert prices(contract) == prices(api.contract(BIG)) == ["13.5", "13.6"]
    assert (contract["revisionId"], contract["deliveryPrice"]["amount"]) == ("1007", "4.5")
    assert api.commit(draft) == "COMMITTED"
    assert api.run("draft_discounts", id=draft) is None


def test_paging(api):
    api.page_size(1)
    contract = api.run("contract", id=CONTRACT)

    def rest(field, name):
        after = contract[field]["pageInfo"]["endCursor"]
        return api.run(name, id=CONTRACT, after=after)[field]

    assert rest("lines", "contract_lines")["nodes"][0]["id"] == B
    attempts = rest("billingAttempts", "contract_billing_attempts")
    assert "Failed" in attempts["nodes"][0]["state"]["__typename"]
    assert not attempts["pageInfo"]["hasNextPage"]
    entitled = rest("discounts", "contract_discounts")["edges"][0]["node"]["entitledLines"]
    page = api.run("discount_lines", id=CONTRACT, after=entitled["lines"]["pageInfo"]["endCursor"],
                   discountAfter=contract["discounts"]["edges"][0]["cursor"])
    assert page["discounts"]["nodes"][0]["entitledLines"]["lines"]["nodes"] == [{"id": B}]
    assert api.run("contracts")["nodes"][0]["id"] == CONTRACT
    assert api.run("contracts", query="status:cancelled")["nodes"][0]["status"] == "CANCELLED"
    assert api.run("contracts", query="updated_at:>='2026-01-01T00:00:01Z'")["nodes"] == []


def test_groups(api):
    assert api.run("groups")["nodes"] == [{"id": GROUP}]
    plan = api.run("group", id=GROUP)["sellingPlans"]["nodes"][0]
    assert plan["pricingPolicies"][0]["adjustmentValue"] == {"percentage": 12.5}
    products = api.run("collection_products", id=gid("Collection", 4))["products"]["nodes"]
    ids = [product["id"] for product in products]
    assert ids == [gid("Product", n) for n in (9, 10, BIG)]
    api.run("group_remove_products", id=GROUP, productIds=ids * 84)
    assert api.outcome() == "MAX_INPUT_SIZE_EXCEEDED"
    api.run("group_remove_products", id=GROUP, productIds=["1"])
    assert api.outcome() == "INVALID_VARIABLE"
    api.run("group_remove_products", id=GROUP + "0", productIds=[])
    assert api.outcome() == "GROUP_DOES_NOT_EXIST"
    removal = api.run("group_remove_products", id=GROUP, productIds=ids)
    assert removal["removedProductIds"] == ids[2:]
    api.run("group_remove_variants", id=GROUP, productVariantIds=[gid("ProductVariant", 7)])
    assert (api.group(3)["productIds"], api.group(3)["variantIds"]) == (["1"], ["8"])
    assert len(api.run("group_products", id=GROUP)["products"]["nodes"]) == 1
    assert len(api.run("group_variants", id=GROUP)["productVariants"]["nodes"]) == 1


@pytest.mark.parametrize("switches, lines, outcomes, discounts", [
    ({}, [C], ["ok", "NO_ENTITLED_LINES"], 2),
    ({"orphaned_discount": "keep"}, [C], ["ok", "ok"], 2),
    ({"orphaned_discount": "drop"}, [C], ["ok", "ok"], 1),
    ({}, [A, B, C], ["ok", "INVALID_LINES"], 2),
    ({"last_line_at": "remove"}, [A, B, C], ["INVALID_LINES", "NO_ENTITLED_LINES"], 2),
    ({}, [A, A], ["ALREADY_REMOVED", "ok"], 2),
    ({}, [A + "x"], ["INVALID", "ok"], 2),
    ({"unknown_id": "topLevel"}, [A + "x"], ["RESOURCE_NOT_FOUND", "ok"], 2),
    ({"commit_reply": "internalError"}, [A], ["ok", "INTERNAL_SERVER_ERROR"], 2),
])
def test_switches_of_a_removal(api, switches, lines, outcomes, discounts):
    api.switches(**switches)
    draft = api.draft(*lines)
    assert [api.outcome(), api.commit(draft)] == outcomes
    assert len(api.contract(BIG)["discounts"]["nodes"]) == discounts


def test_stale_draft_and_renewed_ids(api):
    api.edit(BIG, remove_line=C, before="draft_commit")
    draft = api.draft(A)
    assert api.commit(draft) == "STALE_CONTRACT"
    assert prices(api.contract(BIG)) == ["44.39", "17.11"]
    api.switches(stale_draft="accepted", line_ids="renewed")
    assert api.commit(draft) == "ok"
    assert prices(api.contract(BIG)) == ["13.5", "8.0"]
    assert api.contract(BIG)["lines"]["nodes"][0]["id"] != B


def test_rejected_discount(api):
    draft = api.draft(A)
    api.edit(BIG, reject_discount=OWN)
    assert api.commit(draft) == "INVALID"
    assert api.run("draft_discounts", id=draft)["discounts"]["nodes"][0]["rejectionReason"]
    api.switches(rejected_discount="allowed")
    assert api.commit(api.draft()) == "ok"
    api.switches(rejected_discount="blocks")
    draft = api.draft()
    api.run("draft_discount_remove", draftId=draft, discountId=OWN)
    assert api.commit(draft) == "ok"


def test_contracts_that_cannot_be_edited(api):
    api.future_edits(BIG)
    api.run("draft_open", contractId=CONTRACT)
    assert api.outcome() == "HAS_FUTURE_EDITS"
    api.switches(future_edits_at="commit")
    assert api.commit(api.draft(A)) == "HAS_FUTURE_EDITS"
    for value, outcome in ("editable", "ok"), ("refused", "INVALID"):
        api.switches(ended_contract=value)
        api.run("draft_open", contractId=gid("SubscriptionContract", BIG + 1))
        assert api.outcome() == outcome


@pytest.mark.parametrize("mode, codes", [
    ("normal", ["Standard"]), ("empty", []), ("withoutCurrent", ["Courier"]), ("failure", [])])
def test_delivery_options(api, mode, codes):
    api.switches(delivery_options=mode, delivery_options_pending=1)
    api.delivery_options([{"code": "Standard", "price": "3.10"}])
    draft = api.draft()
    assert api.run("draft_delivery_options", id=draft)["deliveryOptions"] is None
    result = api.run("draft_delivery_options", id=draft)["deliveryOptions"]
    assert [option["code"] for option in result.get("deliveryOptions", [])] == codes
    assert ("message" in result) == (mode == "failure")


@pytest.mark.parametrize("fault, outcome, commits", [
    ({"status": 503, "html": True, "retry_after": 0.5}, "HTTP_503", 0),
    ({"status": 502, "apply": True}, "HTTP_502", 1),
    ({"status": 200, "body": "<"}, "garbled", 0),
    ({"error": "THROTTLED"}, "THROTTLED", 0),
    ({"error": "SHOP_INACTIVE"}, "SHOP_INACTIVE", 0),
    ({"user_error": "STALE_CONTRACT"}, "STALE_CONTRACT", 0),
    ({"user_error": "INVALID", "skip": 1}, "ok", 1),
    ({"delay_before": 0.01, "delay_after": 0.01}, "ok", 1),
])
def test_faults(api, fault, outcome, commits):
    api.fault("DraftCommit", **fault)
    assert (api.commit(api.draft(A)), api.status()["commits"]) == (outcome, commits)
    assert api.response.getheader("Retry-After") == ("0.5" if "retry_after" in fault else None)


def test_lost_and_held_replies(api):
    api.fault("DraftCommit", drop="before")
    api.fault("DraftCommit", drop="after")
    api.switches(commit_reply="lost")
    for _ in range(3):
        with pytest.raises(ConnectionError):
            api.commit(api.draft())
    assert [call["applied"] for call in api.calls("DraftCommit")] == [False, True, True]
    api.switches(commit_reply="normal")
    api.fault("DraftCommit", hold="after")
    with ThreadPoolExecutor() as pool:
        commit = pool.submit(api.commit, api.draft(A))
        api.wait_held()
        assert len(prices(api.contract(BIG))) == 2 and not commit.done()
        assert (api.release(), commit.result()) == (1, "ok")


def test_limits(api):
    api.bucket(size=2000, rate=0, level=100)
    assert api.run("contract", id=CONTRACT) is None
    assert (api.response.status, api.outcome()) == (200, "THROTTLED")
    api.bucket(level=2000)
    api.run("contract", id=CONTRACT)
    cost = api.reply["extensions"]["cost"]
    assert 0 < cost["actualQueryCost"] < cost["requestedQueryCost"]
    assert cost["throttleStatus"]["currentlyAvailable"] == 2000 - cost["actualQueryCost"]
    api.send(source("contracts").replace("Int = 20", "Int = 250"))
    assert api.outcome() == "MAX_COST_EXCEEDED"
    api.send(source("groups").replace("250", "251"))
    assert api.outcome() == "BAD_REQUEST"


def test_tokens_and_scopes(api):
    def grant(secret):
        form = f"grant_type=client_credentials&client_id={api.CLIENT_ID}&client_secret={secret}"
        return api.post("/admin/oauth/access_token", form, "application/x-www-form-urlencoded")

    assert grant("wrong") == {"error": "invalid_client"}
    api.token = grant(api.CLIENT_SECRET)["access_token"]
    api.deny_scopes("read_customers")
    assert api.run("contract", id=CONTRACT)["customer"] is None and api.outcome() == "partial"
    api.deny_scopes("read_own_subscription_contracts")
    assert api.run("contract", id=CONTRACT) is None and api.outcome() == "ACCESS_DENIED"
    api.revoke()
    assert api.run("groups") is None and api.outcome() == "HTTP_401"
    api.auth(lifetime=0.01)
    api.token = grant(api.CLIENT_SECRET)["access_token"]
    time.sleep(0.02)
    assert api.run("groups") is None and api.tokens_issued() == 2


def test_misspelt_commands_are_refused(api):
    for operation, fault in ("DraftComit", {}), ("DraftCommit", {"dropp": "after"}):
        with pytest.raises(StandInError):
            api.fault(operation, **fault)


@pytest.mark.usefixtures("standin")
def test_validator(tmp_path):
    def validate(*folder):
        return subprocess.run(["node", HERE / "validate.js", *folder], capture_output=True)

    assert validate().returncode == 0
    (tmp_path / "bad.graphql").write_text("query Bad { shop { nothing } }")
    (tmp_path / "contracts.graphql").write_text(
        source("contracts").replace("Int = 20", "Int = 250").replace("#import", "#"))
    result = validate(tmp_path)
    assert result.returncode == 1
    bad, dear = json.loads(result.stdout)["faults"]
    assert "nothing" in bad["message"] and "points" in dear["message"]
