"""Records what a release leaves in its database, for the test_upgrade.py of each back end:

    cd tests && SUBREMOVE_BUILD=/its/build PYTHONPATH=shopify python3 -m harness.release_dumps 1.1.0

Each scene ends with a kill, and writes data/releases/RELEASE-SCENE.sql. The .json beside it has:

    requests   each request that had an Idempotency-Key, by that key
    answers    what the release replayed for it, unless the kill cut it short
    before     the substance of each contract as it first read
    pending    what the release went on to deliver of its outbox, by message id
    receiver   the destination of those webhooks
    jobs       each job's id, by name
    upstream   the JSON of each contract at Shopify or Appstle when it was killed

A scene that has been recorded is left alone."""

import contextlib
import json
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor

from standin import StandIn

from .appstle import APPSTLE_KEY, Appstle
from .builders import attempt, contract, discount, discount_id, fixed, gid, gids, percent
from .bulk import JOBS, Job, product_line
from .client import ONE_OFF, OWN, Client
from .database import SqliteDatabase
from .httpd import Httpd
from .old_databases import arrivals, essence, send, substance
from .privacy import email, mark
from .receivers import WebhookReceiver, await_empty_outbox
from .shops import SHOP
from .system import DATA, scratch_folder, wait_until

FUTURE = "2099-03-05T09:00:00Z"
RULES = {"shop": SHOP, "settings": {"name": "Demo"}}


def record_of(number, customer=None, variant=8003, names="abc", **fields):
    """Line c holds the variant, and has a discount of its own."""
    customer = customer or 100 + number
    text = mark(customer)
    offers = {"a": ("20.00", 8001), "b": ("12.35", 8002), "c": ("7.50", variant)}
    lines = [{**product_line(f"{name}{number}", *offers[name], attributes={"Gift": text}),
              "title": f"item-{name}"} for name in names]
    discounts = [discount(f"all{number}", percent(10)),
                 discount(f"own{number}", fixed("1.00"), [f"c{number}"])]
    return contract(number, lines, discounts, **{
        "nextBillingDate": FUTURE, "note": text, "customer": {
            "id": f"gid://shopify/Customer/{customer}", "displayName": text, "firstName": text,
            "email": email(customer)}, **fields})


def neighbours():
    """22's note names 21 and its customer. 23 is to pass from customer 72 to 73."""
    return [record_of(21, 71), record_of(23, 72, 7041),
            record_of(22, 711, note=f"{mark(711)} shares a door with contract 21, customer/71")]


def handed_over():
    return record_of(23, 73, names="bc", updatedAt="2040-01-01T00:00:00Z")


class Keeper(Client):
    """Notes the requests that are given a `key`."""

    def __init__(self, port, key):
        super().__init__(port, key, validate=False)
        self.requests, self.answers = {}, {}

    def request(self, method, path, body=None, key=None, padding=0, **query):
        if not key:
            return super().request(method, path, body, **query)
        self.requests[key] = {"method": method, "path": path, "query": query, "padding": padding,
                              "body": body and json.dumps(body)}
        reply = send(self, key, self.requests[key])
        if reply.status < 500:
            self.note_answer(key)
        return reply

    def note_answer(self, key):
        replay = send(self, key, self.requests[key])
        assert replay.headers["Idempotent-Replayed"], key
        self.answers[key] = essence(replay)


class Stage:
    """Until the end, neither mail nor webhooks can be delivered."""

    def __init__(self, release, folder, stack):
        self.is_first_release = release == "1.0.0"
        self.folder = folder
        self.stack = stack
        self.db = SqliteDatabase(folder / "shop.db")
        self.db.load(RULES)
        self.webhooks = stack.enter_context(contextlib.closing(WebhookReceiver()))
        self.threads = stack.enter_context(ThreadPoolExecutor())
        self.facts = {"jobs": {}, "before": {}}
        self.release_calls = lambda: None
        self.coming_back = []  # contracts whose mail a restore may yet withdraw
        (folder / "mail").touch()

    def serve(self, directives="", contracts=()):
        self.config = f"""
            SubRemoveEngine On
            SubRemoveDatabase {self.db.spec}
            SubRemoveAPIKey tester {SHOP} key read write admin
            SubRemoveMail maildir:{self.folder}/mail orders@example.com
            {self.webhooks.directive}{directives}"""
        self.server = Httpd(self.folder / "httpd", "event", self.config).start()
        self.stack.callback(self.server.stop)
        self.api = Keeper(self.server.port, "key")
        for record in contracts:
            number = record["id"].rpartition("/")[2]
            self.facts["before"][number] = substance(self.api.contract(number))
        return self.api

    def stop_worker(self):
        self.server.stop()
        self.server.configure(f"{self.config}\nSubRemoveWorker Off")
        self.server.start()

    def job(self, name, variant):
        note = {} if "SubRemoveAppstle" in self.config else {"note": f"note-{variant}"}
        job = Job(self.api, variantIds=[variant], lastLine="pause", **note)
        self.facts["jobs"][name] = job.id
        return job

    def save(self, path):
        self.server.kill()
        with contextlib.closing(sqlite3.connect(self.db.path)) as connection:
            dump = "\n".join([*connection.iterdump(), ""])
        pending = [(name, to) for name, to, subject in self.db.sql(
            "SELECT message_id, destination, subject FROM outbox WHERE status = 'pending' "
            "AND event_type NOT LIKE 'shopify.%'")
            if to != "mail" or int(subject) not in self.coming_back]
        self.release_calls()
        (self.folder / "mail").unlink()
        self.webhooks.start()
        self.db.sql("UPDATE outbox SET due_at = 1")
        self.server.configure(self.config)
        self.server.start()
        await_empty_outbox(self.db)
        arrived = arrivals(self.webhooks, self.folder / "mail")
        path.with_name(f"{path.name}.sql").write_text(dump)
        path.with_name(f"{path.name}.json").write_text(json.dumps({
            **self.facts, "requests": self.api.requests, "answers": self.api.answers,
            "receiver": next((to for _, to in pending if to != "mail"), None),
            "pending": {name: arrived[name] for name, _ in pending}}, indent=1) + "\n")


def change_lines(stage):
    """What every back end can do."""
    api = stage.api
    api.remove(1, gid("c1"), key="first line").ok()
    api.remove(1, gid("b1"), key="second line").ok()
    assert api.remove(1, gid("a1"), key="refused").status == 400
    assert api.remove_many(2, gids(["c2", "none", "b2"]), key="partial").status == 207
    if not stage.is_first_release:
        api.remove_discount(3, discount_id("all3"), key="discount").ok()
    api.remove(22, gid("c22"), key="names a neighbour").ok()


def run_jobs(stage):
    stage.job("done", 7001).run()
    stage.job("stopped", 7011).run(limit=1)
    stage.job("earlier owner", 7041).run()


def job_contracts():
    return [record_of(11, variant=7001), record_of(12, variant=7001, names="c"),
            record_of(13, variant=7011), record_of(14, variant=7011)]


def database(stage):
    contracts = [*map(record_of, range(1, 9)), *neighbours()]
    if not stage.is_first_release:
        contracts += [*job_contracts(), *(record_of(number, variant=variant) for number, variant in
                                          [(15, 7021), (16, 7021), (17, 7031), (18, 7031)])]
    ordering = [6] if stage.is_first_release else [6, 11]
    stage.db.load({
        "shop": SHOP, "contracts": contracts,
        "billingAttempts": [attempt(number, number, "QUEUED", FUTURE) for number in ordering],
        "oneOffs": [{"id": number, "subscriptionContractId": number, "billingAttemptId": number,
                     "variantId": 7001, "engraving": mark(100 + number)} for number in ordering],
        "groups": [{"id": 9, "productIds": [1, 2, 3], "variantIds": []}]})
    api = stage.serve(contracts=contracts)
    change_lines(stage)
    api.undo(api.remove(4, gid("c4"), key="undone").ok()["removal"]["id"], key="undo").ok()
    api.remove(5, gid("c5"), key="pushed over").ok()
    stage.db.load([record_of(5, names="ac", updatedAt="2040-01-01T00:00:00Z")], "--shop", SHOP)
    api.remove_one_off(6, 6, 7001, key="one-off").ok()
    api.put(ONE_OFF, contractId=6, billingAttemptId=6, variantId=9, key="added one-off").ok()
    api.remove_from_group(9, productIds=1, key="group").ok()
    stage.db.load({"shop": SHOP, "settings": {"emitEdges": True}})
    api.remove(7, gid("c7"), key="with edges").ok()
    stage.db.load({"shop": SHOP, "settings": {"emitEdges": False}})
    if not stage.is_first_release:
        assert api.remove_from_all_groups(productIds=2, key="all groups").status == 200
        api.remove(8, gid("c8"), key="erased").ok()
        api.post(f"{OWN}customers/108/erase", key="erasure").ok()
        api.note_answer("erased")
        run_jobs(stage)
        running, restoring = stage.job("running", 7021), stage.job("restoring", 7031)
        running.run(limit=1)
        restoring.run()
        restoring.restore(limit=1)
        stage.stop_worker()
        api.post(f"{running.path}/start", key="start").ok()
        restoring.send("restore").ok()
        stage.coming_back = [18]
        assert api.post(JOBS, {"variantIds": [8002], "contractIds": [21]}, key="job").status == 202
    api.remove(23, gid("a23"), key="earlier owner").ok()
    stage.db.load([handed_over()], "--shop", SHOP)
    late = [{**record, "updatedAt": "2020-01-01T00:00:00Z"} for record in neighbours()]
    assert api.post(f"{OWN}import", late, key="report").ok()["skippedCount"] == 3


def large_import(stage):
    """It counts, and none of its records has been applied."""
    api = stage.serve("SubRemoveWorker Off")
    relent = stage.db.refuse("UPDATE ON staged_imports", "OLD.status = 'committed'")
    api.post(f"{OWN}import", [*map(record_of, (1, 2, 3))], key="import", padding=200_000)
    relent()
    assert (stage.db.count("staged_records"), stage.db.count("contracts")) == (3, 0)


def in_shopify(stage, contracts):
    shopify = stage.stack.enter_context(StandIn())
    shopify.reset({"contracts": contracts})
    reach = [f"token={StandIn.TOKEN}", f"url={shopify.url}"]
    if not stage.is_first_release:
        stage.db.ctl("sync", "--shop", SHOP, *reach)
    stage.serve(f"SubRemoveShopify {SHOP} {' '.join(reach)} deadline=60s",
                [] if stage.is_first_release else contracts)

    def cut_short(operation, function, *arguments, when="after", **options):
        held = shopify.status()["held"]
        shopify.fault(operation, hold=when)
        stage.threads.submit(function, *arguments, **options)
        shopify.wait_held(held + 1)
        stage.facts["upstream"] = [json.dumps(shopify.contract(record["id"]))
                                   for record in contracts]

    stage.cut_short, stage.release_calls = cut_short, shopify.release
    return shopify


def shopify(stage):
    standin = in_shopify(stage, [*map(record_of, range(1, 7)), *neighbours(),
                                 *job_contracts() * (not stage.is_first_release)])
    api = stage.api
    change_lines(stage)
    if not stage.is_first_release:
        run_jobs(stage)
    api.remove(23, gid("a23"), key="earlier owner").ok()
    standin.load({"contracts": [{**handed_over(), "revisionId": "5000"}]})
    api.remove(23, gid("c23"), key="later owner").ok()
    if not stage.is_first_release:
        removal = api.remove(5, gid("c5")).ok()["removal"]["id"]
        stage.cut_short("DraftCommit", api.undo, removal, key="undo in flight")
        stage.coming_back = [5]
    stage.cut_short("DraftCommit", api.remove, 4, gid("c4"), key="landed")
    stage.cut_short("DraftCommit", api.remove, 6, gid("c6"), key="not landed", when="before")


def shopify_job(names, operation, is_restore):
    """The first of its two contracts has been changed, and not yet recorded."""
    def scene(stage):
        in_shopify(stage, [record_of(number, variant=7001, names=names) for number in (1, 2)])
        job = stage.job("in flight", 7001)
        if is_restore:
            job.run()
            stage.coming_back = [1, 2]
        stage.cut_short(operation, job.send, "restore" if is_restore else "start")
    return scene


def appstle(stage):
    standin = stage.stack.enter_context(Appstle())
    contracts = [*map(record_of, range(1, 7)), *neighbours(), *job_contracts(),
                 record_of(15, variant=7021), record_of(16, variant=7021)]
    standin.stock({"contracts": contracts})
    api = stage.serve(f"SubRemoveAppstle {SHOP} key={APPSTLE_KEY} url={standin.url} rate=1000 "
                      "writes=8 deadline=60s")
    change_lines(stage)
    api.post("echo", {"any": "thing"}, key="forwarded").ok()
    run_jobs(stage)
    api.remove(23, gid("a23"), key="earlier owner").ok()
    standin.stock({"contracts": [handed_over()]})
    api.remove(23, gid("c23"), key="later owner").ok()
    job = stage.job("in flight", 7021)

    def cut_short(lands, function, *arguments, **options):
        changes, landed = len(standin.changes()), len(standin.mails)
        standin.misbehave("PUT", standin.held(after_landing=True) if lands else standin.silent)
        stage.threads.submit(function, *arguments, **options)
        wait_until(lambda: len(standin.mails) > landed if lands else standin.changes()[changes:])

    cut_short(True, job.send, "start")
    cut_short(True, api.remove, 4, gid("c4"), key="landed")
    cut_short(False, api.remove, 6, gid("c6"), key="not landed")
    cut_short(True, api.put, "subscription-contracts-update-status", contractId=5, status="PAUSED",
              key="forwarded in flight")
    stage.facts["upstream"] = list(map(json.dumps, standin.contracts.values()))
    stage.release_calls = standin.gate.set


FIRST_SCENES = {"database": database, "shopify": shopify}
SCENES = {**FIRST_SCENES, "import": large_import, "appstle": appstle,
          "shopify-removing": shopify_job("abc", "DraftCommit", False),
          "shopify-restoring": shopify_job("abc", "DraftCommit", True),
          "shopify-pausing": shopify_job("c", "ContractPause", False),
          "shopify-resuming": shopify_job("c", "ContractActivate", True)}


def record(release):
    for name, scene in (FIRST_SCENES if release == "1.0.0" else SCENES).items():
        path = DATA / "releases" / f"{release}-{name}"
        if path.with_name(f"{path.name}.sql").exists():
            continue
        with contextlib.ExitStack() as stack:
            folder = scratch_folder()
            stack.callback(shutil.rmtree, folder)
            stage = Stage(release, folder, stack)
            scene(stage)
            stage.save(path)


if __name__ == "__main__":
    record(sys.argv[1])
