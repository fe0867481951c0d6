import pytest

pytestmark = pytest.mark.once


def test_both_orders_are_charged_once(open_guide):
    guide = open_guide("billing").follow()
    assert guide.sh("stat -c %a keygen.txt billing.header") == "600\n600\n"
    assert guide.sh('call "$api/next-orders?dueBefore=$now"') == ""
    assert guide.sh("sqlite3 billing.db 'SELECT subscription_id, status FROM charges'") == \
        "1002|SUCCESS\n"
