"""Importing rows against importing JSON, and next-orders against single reads."""

import csv
import http.client
import json
import random
import subprocess
import sys
import time

from bench import dataset
from bench.rig import KEY
from harness.client import OWN
from harness.database import SqliteDatabase
from harness.shops import SHOP
from harness.system import BUILD

# A child's peak starts at its parent's size, so a small Python starts it.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def _ending(gid):
    return gid.rpartition("/")[2]


def rows_of(contract):
    customer = contract["customer"]
    shared = {"contractId": _ending(contract["id"]), "currency": "USD", "deliveryPrice": "0.00",
              "deliveryMethod": "shipping", "customerId": _ending(customer["id"]),
              **{name: contract[name] for name in ("status", "updatedAt", "nextBillingDate")},
              **{name: contract["billingPolicy"][name] for name in ("interval", "intervalCount")},
              **{name: customer[name] for name in ("email", "firstName", "lastName")}}
    return [{**shared, "lineId": _ending(line["id"]), "price": line["currentPrice"]["amount"],
             **{name: line[name] for name in ("quantity", "title", "variantTitle", "sku")},
             **{name: _ending(line[name]) for name in ("productId", "variantId")}}
            for line in contract["lines"]["nodes"]]


def _write_files(folder, count):
    """The same contracts three times. Rows cannot say their discounts, addresses and cards."""
    paths = {name: folder / f"{name}.txt" for name in ("JSON", "rows", "shuffled rows")}
    dataset.write_contracts(paths["JSON"], count)
    rules, *contracts = paths["JSON"].read_text().splitlines()
    rows = [row for text in contracts for row in rows_of(json.loads(text))]
    for name in "rows", "shuffled rows":
        with paths[name].open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
        random.Random(1).shuffle(rows)
    return paths, json.loads(rules)


def _import(database, path, count):
    """(contracts a second, peak megabytes)"""
    started = time.monotonic()
    kilobytes = subprocess.check_output([
        sys.executable, "-SIc", PEAK, BUILD / "subremovectl", "--db", database.spec, "import",
        "--shop", SHOP, path])
    return count / (time.monotonic() - started), int(kilobytes) / 1024


def importing(folder, count):
    """Yields rows of the table. Each file is imported into an empty shop, and then again."""
    paths, rules = _write_files(folder, count)
    found = {}
    for name, path in paths.items():
        database = SqliteDatabase(folder / f"{name}.db")
        database.load(rules)
        for when in "new", "again":
            found[name, when] = _import(database, path, count)
        assert database.count("contracts") == count
        if name == "JSON":
            found["rows", "over those from JSON"] = _import(database, paths["rows"], count)
        for file in [path, *folder.glob(f"{name}.db*")]:
            file.unlink()
    for (name, when), (rate, megabytes) in found.items():
        base = found["JSON", "new" if when == "new" else "again"][0]
        yield (f"Importing {count:,} contracts as {name}, {when}",
               f"{rate:,.0f} a second, {rate / base:.2f} of JSON; {megabytes:.0f} MB")


def _stream(rig, before):
    """(orders, seconds)"""
    started = time.monotonic()
    connection = http.client.HTTPConnection("127.0.0.1", rig.httpd.port)
    connection.request("GET", f"{OWN}next-orders?dueBefore={before}", headers={"X-API-Key": KEY})
    response = connection.getresponse()
    assert response.status == 200
    count = sum(part.count(b"\n") for part in iter(lambda: response.read(1 << 20), b""))
    connection.close()
    return count, time.monotonic() - started


def streaming(rig, store, seconds):
    """Yields rows of the table. The benchmark's orders are spread over March 2030."""
    found = [(*_stream(rig, before), rig.megabytes("VmHWM"))
             for before in ("2030-03-02", "2030-03-02", "2030-04-01")]
    single = rig.run("order", seconds)
    assert single.errors == 0
    for count, taken, megabytes in found[1:]:
        yield (f"next-orders, {count:,} of {rig.contracts:,} due, {store}",
               f"{count / taken:,.0f} a second, {count / taken / single.rate:.2f} of single reads; "
               f"child {megabytes:.0f} MB")
