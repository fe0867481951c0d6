import pytest

from harness.checkout import Checkout


@pytest.fixture(scope="session")
def checkout():
    """Shared, so that it is compiled once. A test leaves its sources as it found them."""
    with Checkout() as copy:
        yield copy
