import pytest

from harness.builders import stock
from harness.orders import Mailbox, boxed


@pytest.fixture
def db(db):
    """The example shop allows skips, and has a box as contract 1."""
    stock(db, boxed(1), settings={"skips": True})
    return db


@pytest.fixture
def mailbox(serve, db):
    return Mailbox(serve, db)
