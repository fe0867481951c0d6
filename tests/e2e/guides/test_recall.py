"""docs/guides/recall.md, as it is written."""

import csv

import pytest

from harness.system import wait_until

pytestmark = pytest.mark.once


def test_the_product_goes_and_comes_back(open_guide):
    guide = open_guide("recall").follow(until="Read that customer's mail")
    inbox = guide.path("/var/lib/subremove/practice-mail/new")

    def wait_for_mails(count):
        wait_until(lambda: len(list(inbox.glob("*"))) == count, f"{count} mails")

    def column(file, name):
        rows = csv.DictReader(guide.path(file).read_text("utf-8-sig").splitlines())
        return {row["contractId"]: row[name] for row in rows}

    wait_for_mails(1)
    guide.follow(until="## 6.")
    assert column("customers.csv", "outcome") == {"1": "REMOVED", "2": "REMOVED", "3": "PAUSED"}
    assert column("remaining.csv", "reason") == {"3": "PAUSED"}
    wait_for_mails(3)
    guide.follow()
    guide.sh("bulk rows 1 >restored.csv")
    assert column("restored.csv", "totalRestored") == {"1": "26.00", "2": "38.00", "3": "12.00"}
