"""Long imports: memory stays flat, and a terminal sees progress."""

import base64
import contextlib
import os
import pty
import random
import re
import subprocess
import sys

import pytest

from harness.httpd import sanitizer_runtime
from harness.imports import bulk_rows, json_lines, write
from harness.shops import SHOP, SHOP_FILE, made_contract
from harness.system import BUILD

# A child's peak starts at its parent's size, so a small Python starts it and not pytest.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def peak_megabytes(db, path):
    return int(subprocess.check_output(
        [sys.executable, "-SIc", MEASURE, BUILD / "subremovectl", "--db", db.spec, "import",
         "--shop", SHOP, path])) // 1024


@pytest.mark.per_store
@pytest.mark.skipif(bool(sanitizer_runtime()), reason="ASan has its own malloc")
@pytest.mark.parametrize("rows_of", [pytest.param(lambda contract: [contract], id="JSON Lines"),
                                     pytest.param(bulk_rows, id="bulk", marks=pytest.mark.once)])
def test_memory_does_not_grow_with_the_records(empty_db, folder, rows_of):
    def made_file(count, seed):
        # Random, or compression would leave nothing to fill the cache with.
        note = base64.b64encode(random.Random(seed).randbytes(20000)).decode()
        return write(folder / "input", json_lines(
            row for number in range(1, count + 1)
            for row in rows_of(made_contract(number, 2, note=note))))

    # 10 MB as stored, which fills SQLite's cache, then 50 MB: as new records, and as changes.
    allowed = peak_megabytes(empty_db, made_file(500, "a")) + 10
    assert peak_megabytes(empty_db, made_file(2500, "b")) < allowed
    assert peak_megabytes(empty_db, made_file(2500, "c")) < allowed
    assert empty_db.count("contracts") == 2500


@pytest.mark.once
def test_progress_shows_on_a_terminal_and_is_erased(empty_db):
    screen, terminal = pty.openpty()
    result = subprocess.run([BUILD / "subremovectl", "--db", empty_db.spec, "import", SHOP_FILE],
                            stdout=subprocess.PIPE, stderr=terminal, check=True, text=True)
    os.close(terminal)
    shown = b""
    # Linux ends a terminal's output with EIO.
    with open(screen, "rb", buffering=0) as stream, contextlib.suppress(OSError):
        while chunk := stream.read(4096):
            shown += chunk
    assert re.fullmatch(rb"(.*shop\.json: \d+ records, \d+%\r\x1b\[K)+", shown)
    assert result.stdout == \
        "Imported 6 contracts, 5 billing attempts, 4 one-offs, 1 group, 1 collection.\n" \
        "Shop: demo-coffee.myshopify.com\n"


@pytest.mark.once
def test_no_progress_shows_in_a_pipe(empty_db):
    assert empty_db.load(SHOP_FILE).stderr == ""
