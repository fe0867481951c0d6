"""Fixtures for a shop that lives in the stand-in. Our store starts with its rules alone."""

import pytest

from harness.shops import SHOP, SHOP_FILE, example_shop
from live_shop import LiveShop
from standin import StandIn


@pytest.fixture(scope="session")
def standin():
    with StandIn() as started:
        yield started


@pytest.fixture
def shopify(standin):
    standin.reset(SHOP_FILE)
    yield standin
    standin.release()


@pytest.fixture
def db(empty_db):
    rules = ("shop", "settings", "boxes", "productDiscounts", "shippingRates")
    empty_db.seed({name: example_shop()[name] for name in rules})
    return empty_db


@pytest.fixture
def connect(serve, shopify, db, folder):
    """Starts an httpd for the shop. When the test ends, its logs must hold no secret."""
    servers = []

    def start(credentials=f"token={StandIn.TOKEN}", deadline="30s", directives="", url=None,
              **options):
        servers.append(serve(f"""
            LogLevel subremove:debug
            SubRemoveMail maildir:{folder}/mail shop@example.com
            SubRemoveShopify {SHOP} {credentials} url={url or shopify.url} deadline={deadline}
            {directives}""", **options))
        return LiveShop(servers[-1], shopify, db, folder / "mail")

    yield start
    shopify.release()
    for server in servers:
        LiveShop.assert_no_secret(server.log_text() + server.access_log.read_text())


@pytest.fixture
def live(connect):
    return connect(f"token={StandIn.TOKEN} webhookSecret={StandIn.CLIENT_SECRET}")
