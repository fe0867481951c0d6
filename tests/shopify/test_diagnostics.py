"""POST diagnostics tries the shop's token, and reads its scopes."""

import pytest

from harness.diagnostics import diagnose, verdicts


@pytest.mark.once
def test_the_token_and_its_scopes_are_tried(live, shopify):
    checks = diagnose(live.api)
    assert all(verdicts(checks).values())
    assert checks["upstream"]["message"] == "Shopify accepts the credentials."
    for scope, is_ok in [("read_customers", True), ("write_products", True),
                         ("write_own_subscription_contracts", False)]:
        shopify.deny_scopes(scope)
        check = diagnose(live.api)["upstream"]
        assert check["ok"] == is_ok and scope in check["message"]
    shopify.revoke(shopify.TOKEN)
    check = diagnose(live.api)["upstream"]
    assert not check["ok"] and "rejected the access token" in check["message"]
    assert len(shopify.calls("AccessScopes")) == 5
