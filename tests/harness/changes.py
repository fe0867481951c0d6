"""One successful call of each change to the example shop, for what must hold of them all."""

import pytest

from .client import ONE_OFF
from .shops import example_shop, line_id

DECAF = line_id("Decaf")
DARK_ROAST = line_id("Dark roast")
COLOMBIA = line_id("Café de Colombia")
SHARED_DISCOUNT = next(each["id"] for each in example_shop()["contracts"][0]["discounts"]["nodes"]
                       if "amount" in each["value"])

CHANGES = {
    "line": lambda api, **more: api.remove(1001, DECAF, **more),
    "batch": lambda api, **more: api.remove_many(1001, [DECAF, DARK_ROAST], **more),
    "discount": lambda api, **more: api.remove_discount(1001, SHARED_DISCOUNT, **more),
    "one-off": lambda api, **more: api.remove_one_off(1004, 504, 9001, **more),
    "added one-off": lambda api, **more: api.put(ONE_OFF, contractId=1004, billingAttemptId=504,
                                                 variantId=9009, **more),
    "group": lambda api, **more: api.remove_from_group(301, productIds=11, **more),
}
every_change = pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)

# Mail and webhooks are queued and stay in the outbox: nothing connects to the address.
QUEUEING = """
    SubRemoveWorker Off
    SubRemoveMail maildir:{folder}/mail shop@example.com
    SubRemoveWebhook demo-coffee.myshopify.com http://127.0.0.1:{port}/hook whsec_%s
    """ % ("A" * 32)
