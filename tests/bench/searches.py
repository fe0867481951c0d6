"""Each list filter, with the same matches in a shop of any size. httpd does the timing."""

import json

from bench import dataset, scaling

NEEDLES = range(1, 101)
FILTERS = {
    "subscriptionContractId": 1, "customerId": 1, "orderName": "needle", "status": "paused",
    "variantId": 1, "productId": 1, "sellingPlanId": 1, "sku": "needle",
    "toCreatedDate": "2020-12-31", "toNextDate": "2020-12-31", "toUpdatedDate": "2020-12-31",
    "customerName": "needle", "billingPolicyInterval": "year"}


def needles():
    """The only contracts that the filters match. wrk leaves them alone."""
    records = [json.loads(dataset.contract_text(number)) for number in NEEDLES]
    for record in records:
        record.update(dict.fromkeys(["createdAt", "updatedAt", "nextBillingDate"], "2020-01-01"),
                      status="PAUSED", originOrder={"name": "needle"},
                      customer={"id": 1, "displayName": "Needle"},
                      billingPolicy={"interval": "YEAR", "intervalCount": 1})
        record["lines"]["nodes"][-1].update(variantId=1, productId=1, sellingPlanId=1, sku="needle")
    return records


def milliseconds(rig):
    """By filter. The rig must have scaling.TIMING among its directives."""
    def search(name, value):
        reply = rig.api.get("subscription-contract-details", **{name: value})
        assert int(reply.headers["X-Total-Count"]) in (1, len(NEEDLES)), name
        return reply

    return {name: scaling.served_milliseconds(rig, [lambda pair=(name, value): search(*pair)] * 7)
            for name, value in FILTERS.items()}
