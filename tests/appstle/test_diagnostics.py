"""POST diagnostics tries the shop's key at Appstle."""

import pytest

from harness.appstle import APPSTLE_KEY, KEY_REJECTED, Answer, says
from harness.diagnostics import diagnose, verdicts


@pytest.mark.once
def test_the_key_is_tried_with_a_read(gateway, appstle):
    server = gateway()
    checks = diagnose(server.api)
    assert all(verdicts(checks).values()) and "Appstle accepts" in checks["upstream"]["message"]
    for habit, words in [(KEY_REJECTED, "Check key="),
                         (says(Answer(401, {"title": f"No {APPSTLE_KEY}"})), "Check key="),
                         (says(Answer(404, {"title": "Not found"})), "HTTP 404")]:
        appstle.misbehave("GET", habit)
        check = diagnose(server.api)["upstream"]
        assert not check["ok"] and words in check["message"] and APPSTLE_KEY not in str(check)
    assert appstle.changes() == [] and APPSTLE_KEY not in server.log_text()
