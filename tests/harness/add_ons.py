"""An add-on alone keeps no subscription going. The same checks for each back end."""

from .builders import contract, gid, gids, prices, stock
from .bulk import VARIANT, Job, product_line

LINES = [product_line("decaf"), product_line("tea", variant=8001),
         product_line("protection", "1.98", 9001)]
CONTRACTS = {"contracts": [contract(1, LINES)]}
LAST = "LAST_RECURRING_LINE"


def assert_add_ons_do_not_count(api, db):
    """For a shop with CONTRACTS."""
    stock(db, settings={"addOnProductIds": ["gid://shopify/Product/900"]})
    assert api.remove_many(1, gids(["tea", "decaf"])).outcome == (207, LAST)
    for dry_run in (True, False):
        assert api.remove(1, gid("decaf"), dryRun=dry_run).outcome == (400, LAST)
    job = Job(api, variantIds=[VARIANT], contractIds=[1], lastLine="pause")
    assert job.outcomes("expected") == {1: "PAUSED"}
    assert list(prices(api.remove(1, gid("protection")).ok())) == ["decaf"]
