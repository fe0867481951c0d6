"""docs/guides/portal.md, as it is written."""

import email.policy

import pytest

from harness.system import wait_until

pytestmark = pytest.mark.once


def test_a_shopper_makes_a_change_and_is_mailed_a_link(open_guide):
    guide = open_guide("portal").follow(until="## 5.")
    assert "<subremove-portal" in guide.sh('curl -ksSf "$link"')
    inbox = guide.path("/var/lib/subremove/demo-mail/new")
    wait_until(lambda: list(inbox.glob("*")), "the mail")
    guide.follow()
    [file] = inbox.iterdir()
    mail = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert "https://localhost/subremove-portal/#token=" in mail.get_body("plain").get_content()
