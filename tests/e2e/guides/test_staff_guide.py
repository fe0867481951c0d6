"""docs/guides/staff.md, as it is written."""

import pytest

pytestmark = pytest.mark.once


def test_each_user_signs_in_with_their_own_scopes(open_guide):
    guide = open_guide("staff").follow(until="## 5.")
    jobs = "-o /dev/null -w '%{http_code}' $api/bulk-removals"
    assert guide.sh(f"as_agent {jobs}") == "403"
    assert guide.sh(f'as_agent -u "lead:$lead_password" {jobs}') == "200"
    assert "app.js" in guide.sh("as_agent https://localhost/subremove/")
    guide.sh("unset as_agent api")  # A reader with a browser never made them.
    guide.httpd.expect_log("AH01618")  # The user who was deleted.
    guide.follow()
