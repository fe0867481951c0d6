"""Staff in the console. What each flow does and asserts is in flows/staff.js."""

import pytest

from harness.bulk import Job
from harness.oidc import OIDC_MODULES, PLAIN_HTTP_WARNINGS
from harness.shops import SHOP, line_id
from harness.staff import PASSWORD_MODULES, basic, password_sign_in
from harness.system import wait_until

pytestmark = pytest.mark.once

USERS = ["ann", "lead@example.com", "stranger"]
EVERYONE = f'SubRemoveStaff {SHOP} read,write "true"\n'


@pytest.fixture
def with_passwords(serve, folder):
    return serve(password_sign_in(folder, USERS) + f"""
        SubRemoveStaff {SHOP} read,write "%{{REMOTE_USER}} == 'ann'"
        SubRemoveStaff {SHOP} read,write,admin "%{{REMOTE_USER}} =~ /^lead/"
        SubRemoveStaff empty.myshopify.com read "%{{REMOTE_USER}} =~ /^lead/"
        """, modules=PASSWORD_MODULES)


def test_staff_need_no_key(with_passwords, run_flow):
    Job(with_passwords.api, productIds=[13])
    logins = {user: basic(user) for user in USERS}
    run_flow("staff.workWithoutAKey", with_passwords, logins=logins)
    run_flow("staff.everyKindOfLapseIsRecognised", with_passwords, logins=logins)


def test_a_lapsed_sign_in_at_a_provider(serve, provider, run_flow):
    server = serve(provider.sign_in_config() + EVERYONE, modules=OIDC_MODULES)
    server.expect_log(PLAIN_HTTP_WARNINGS)
    run_flow("staff.lapseLosesNoWorkAndRepeatsNoChange", server, host="127.0.0.1",
             provider=provider.url)
    assert [(row["eventType"], row["activityBy"]) for row in server.api.activity()] == [
        ("LINE_ITEM_REMOVED", "ann@example.com")]


def test_another_origin_changes_nothing(gateway, appstle, provider, run_flow):
    server = gateway(directives=provider.sign_in_config() + EVERYONE + """
        SubRemoveMaxWaiting 1000
        CustomLog users.log "%m %u %>s %U"
        """, modules=OIDC_MODULES)
    server.expect_log(PLAIN_HTTP_WARNINGS)
    mails_a_link = "subscription-contracts-email-magic-link"
    run_flow("staff.anotherOriginChangesNothing", server, host="127.0.0.1", provider=provider.url,
             targets={"get": f"{mails_a_link}?email=c1001@example.com",
                      "post": "bulk-automations/replace-product",
                      "put": "subscription-contracts-remove-line-item?contractId=1001&lineId="
                             + line_id("Decaf")})
    assert [call.query.get("from") for call in appstle.calls
            if call.route != "subscription-contract-details"] == ["console"]
    # So it was not for want of the cookie.
    log = server.folder / "users.log"
    wait_until(lambda: log.read_text().count("GET ann@example.com 403") >= 6 and
               log.read_text().count("POST ann@example.com 403") == 2, "the refusals")
