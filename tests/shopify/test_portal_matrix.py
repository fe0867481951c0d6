"""Each of the portal's routes, aimed at another customer's contract in Shopify."""

import pytest

from harness import matrix
from harness.portal import NO_LIMITS, portal_directive


@pytest.mark.once
def test_another_customers_ids_answer_as_those_that_nothing_has(connect):
    matrix.check_portal(connect(directives=portal_directive(NO_LIMITS)).server)
