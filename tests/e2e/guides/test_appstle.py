import pytest

from harness.appstle import APPSTLE_KEY

pytestmark = pytest.mark.once


def test_only_the_last_step_changes_the_contract(open_guide, appstle):
    key = "key=file:"
    guide = open_guide("appstle", {"YOUR_APPSTLE_KEY": APPSTLE_KEY,
                                   key: f"url={appstle.url} rate=1000 {key}"})
    guide.follow(until="## 5.")
    assert appstle.changes() == []
    guide.follow()
    guide.sh("call -X PUT -H 'Idempotency-Key: first-try' \"$removal\"")
    assert len(appstle.changes()) == 1
    assert appstle.titles(1001) == ["Dark roast", "Café de Colombia"]
