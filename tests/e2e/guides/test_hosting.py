"""docs/guides/hosting.md, as it is written."""

import pytest

pytestmark = pytest.mark.once


def test_the_guide(open_guide):
    guide = open_guide("hosting").follow()

    site = guide.path("/etc/apache2/sites-available/coffee.conf")
    before = site.read_text()
    assert guide.sh("add-shop coffee other.example 2>/dev/null || echo refused") == "refused\n"
    assert site.read_text() == before

    assert "demo-coffee.myshopify.com" in guide.sh(
        "subremovectl --db /var/backups/subremove/nightly/coffee-*.db shops")

    guide.sh("cd /var/backups/subremove/nightly; rm ./*; touch -d '20 days ago' old.db\n"
             "echo damaged >/var/lib/subremove/a.db")
    assert guide.sh("back-up-shops 2>/dev/null || ls").split()[1] == "old.db"
    assert "old.db" not in guide.sh("rm /var/lib/subremove/a.db ./*-*; back-up-shops; ls")
