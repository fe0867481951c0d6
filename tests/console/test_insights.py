"""The Insights page, on the history that the demo shop is given."""

import os
import subprocess

import pytest

from harness.builders import contract, gid, line, stock
from harness.feed import assert_report_sums_the_feed, report
from harness.shops import SHOP
from harness.system import BUILD, ROOT

pytestmark = pytest.mark.once

MARKUP = "<img src=x onerror=alert(1)>" + "Unbroken" * 12


def test_insights(serve, db, run_flow):
    stock(db, settings={"skips": True, "timeZone": "Pacific/Kiritimati"})
    server = serve()
    api = server.api
    subprocess.run([ROOT / "conf/demo/history.sh", BUILD / "subremovectl", db.path, SHOP,
                    f"http://127.0.0.1:{server.port}"], env={**os.environ, "KEY": api.key},
                   check=True)
    assert len(assert_report_sums_the_feed(api, "Pacific/Kiritimati")) == 300
    assert len({row["key"] for row in report(api, "day")["rows"]}) > 60
    assert len(api.activity()) == 300
    db.ctl("check")
    stock(db, contract(1, [line("a"), {**line("b", "900719925474.31", 500), "title": MARKUP}]))
    run_flow("insights.insights", server, line=gid("b"), markup=MARKUP)
