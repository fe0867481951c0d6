"""A bulk removal in the database: its request, states, rows, mail and limits."""

import time

import pytest

from harness.builders import (ONE_TIME, attempt, committed, contract, gid, in_box, member_ids,
                              stock)
from harness.bulk import (JOBS, PRODUCT, VARIANT, Job, holder, nonzero, product_line, sole_holder)
from harness.changes import QUEUEING
from harness.client import OWN, Client
from harness.privacy import data_of, erase, is_held, mark, personal_contract
from harness.receivers import await_empty_outbox, part_of
from harness.shops import SHOP, line_ids
from harness.system import hand_over, wait_until

pytestmark = pytest.mark.per_store
CONFLICT = (409, "BULK_STATE_CONFLICT")
NOT_FOUND = (404, "BULK_REMOVAL_NOT_FOUND")
WANTED = {"variantIds": [VARIANT]}


def on(day):
    return {"nextBillingDate": f"2030-03-{day:02}T09:00:00Z"}


def one_off(contract_id, attempt_id, variant=VARIANT):
    return {"id": attempt_id * 10 + variant % 10, "contractId": contract_id, "quantity": 2,
            "billingAttemptId": attempt_id, "variantId": variant, "variantHandle": f"v{variant}"}


def queued_variants(api, contract_id):
    return [each["variantId"] for each in api.get("subscription-contract-one-offs-by-contractId",
                                                  contractId=contract_id).ok()]


def test_a_preview_a_trial_and_the_rest(serve, db, smtp, webhooks):
    same_person = holder(1)["customer"]
    stock(db, holder(1, **on(4)), holder(2, **on(2), customer=same_person), sole_holder(3, **on(1)),
          contract(4, [product_line("kept", variant=8001), product_line("x", "100"),
                       product_line("y", "50", attributes=ONE_TIME)], currency="JPY", **on(3)),
          holder(5, status="CANCELLED"))
    api = serve(smtp.start().directive() + webhooks.start().directive).api
    before = db.export(SHOP)
    job = Job(api, variantIds=[f"gid://shopify/ProductVariant/{VARIANT}"], note="Back in <March>.")

    assert (db.export(SHOP), db.count("activity"), db.count("outbox")) == (before, 0, 0)
    assert nonzero(job.shown["counts"]["expected"]) == {"REMOVED": 3, "SKIPPED": 1}
    assert job.shown["reasons"]["expected"] == {"LAST_RECURRING_LINE": 1}
    assert {each["currencyCode"]: each["expected"]["change"] for each in job.shown["money"]} == \
        {"USD": "-20.00", "JPY": "-100"}
    assert job.shown["mail"] == {"customers": 2, "pending": 3, "queued": 0, "failed": 0}
    assert list(job.rows()) == [3, 2, 4, 1]
    assert list(job.rows(outcome="SKIPPED")) == [3]
    assert list(job.rows(expected="REMOVED", currencyCode="JPY")) == [4]

    assert job.run(limit=2)["state"] == "stopped"
    assert job.outcomes() == {3: "LAST_RECURRING_LINE", 2: "REMOVED", 4: "REMOVED", 1: None}
    assert list(job.rows(outcome="REMOVED")) == [2, 4]
    assert job.shown["progress"] == {"done": 3, "total": 4, "secondsLeft": None}
    assert job.run()["state"] == "done"
    assert job.shown["counts"]["actual"] == job.shown["counts"]["expected"]
    assert all(each["actual"] == each["expected"] for each in job.shown["money"])
    assert job.shown["mail"] == {"customers": 2, "pending": 0, "queued": 3, "failed": 0}

    await_empty_outbox(db)
    assert (len(smtp.messages), len(webhooks.hooks)) == (3, 3)
    assert all("Back in <March>." in part_of(mail, "plain") and
               "Back in &lt;March&gt;." in part_of(mail, "html") for mail in smtp.messages)
    assert [row["activityBy"] for row in api.activity(4, "LINE_ITEM_REMOVED")] == ["tester"] * 2
    assert [row["info"] for row in api.activity(None, "BULK_REMOVAL_STARTED")] == \
        [{"bulkRemovalId": job.id, "limit": 2}, {"bulkRemovalId": job.id}]
    assert len(line_ids(api.undo(job.rows()[4]["removalId"]).ok())) == 3
    assert 'subremove_removed_lines_total{shop="%s"} 4' % SHOP in \
        api.get(f"{OWN}metrics").body.decode()
    db.ctl("check")


def test_selectors_and_narrowing(api, db):
    stock(db, holder(1, **on(1)), holder(2, status="PAUSED", **on(2)), holder(3, status="FAILED"),
          holder(4, status="EXPIRED"), holder(5, status=None, nextBillingDate=None),
          contract(6, [product_line("a", variant=8001), product_line("b", variant=VARIANT + 1)]))
    stock(db, holder(7), shop="other.example.com")
    for request, found in [
            ({"skus": [f" sku-{VARIANT} "], "variantIds": [str(VARIANT)]}, [1, 2, 3, 5]),
            ({"productIds": [PRODUCT], "statuses": ["ACTIVE", "expired"]}, [1, 4, 6, 5]),
            ({**WANTED, "billingBefore": "2030-03-02T09:00:00Z"}, [1]),
            ({**WANTED, "contractIds": [2, "gid://shopify/SubscriptionContract/3", 6, 7]}, [2, 3])]:
        job = Job(api, **request)
        assert list(job.rows()) == found
    assert job.shown["warnings"] == ["2 of the 4 contractIds are unknown or do not match."]
    listing = api.get(JOBS, size=3)
    assert [each["id"] for each in listing.ok()] == [4, 3, 2]
    assert listing.headers["X-Total-Count"] == "4"
    assert f"{JOBS}/1/rows?page=1&size=2" in api.get(f"{JOBS}/1/rows", size=2).headers["Link"]


@pytest.mark.once
def test_a_bad_request_names_its_cause_and_makes_no_job(api, db):
    for request, words in [({**WANTED, "variantId": 1}, "no field variantId"), ([], "JSON object"),
                           ({**WANTED, "contractIds": []}, "is empty"),
                           ({**WANTED, "contractIds": None}, "empty"),
                           ({**WANTED, "statuses": []}, "is empty"),
                           ({**WANTED, "statuses": ["new"]}, "[0]"),
                           ({"variantIds": 7}, "an array"),
                           ({"variantIds": [1, 1.23457e+11]}, "variantIds[1]"),
                           ({"productIds": ["gid://shopify/ProductVariant/1"]}, "Product"),
                           ({"skus": [" "]}, "sk"),
                           ({"variantIds": list(range(1, 252))}, "limit is 250"),
                           ({**WANTED, "contractIds": list(range(1, 50_002))}, "limit is 50000"),
                           ({**WANTED, "note": "é" * 1001}, "limit is 1000"),
                           ({**WANTED, "mail": "?"}, "mail"),
                           ({**WANTED, "lastLine": "cancel"}, "lastLine"),
                           ({**WANTED, "billingBefore": "soon"}, "billingBefore")]:
        reply = api.post(JOBS, request)
        assert reply.outcome == (400, "INVALID_BODY") and words in reply.json["message"], request
    assert api.post(JOBS, {"skus": []}).outcome == (400, "NOTHING_SELECTED")
    assert api.post(JOBS, WANTED, dryRun="true").outcome == (400, "INVALID_PARAMETER")
    assert db.count("jobs") == 0

    stock(db, holder(1))
    job = Job(api, **WANTED, contractIds=list(range(1, 50_001)))
    for parameters in [{"limit": 0}, {"limit": ""}, {"max": 1}, {"at": "noon"}, {"dryRun": "true"},
                       {"body": {"limit": 1}}]:
        assert job.send("start", **parameters).status == 400
    assert api.get(f"{job.path}/rows", outcome="DONE").status == 400
    assert job.read()["state"] == "ready"


def test_calls_that_do_not_fit_the_state(serve, db):
    stock(db, holder(1), holder(2))
    idle = serve(QUEUEING)
    keyed = {"headers": {"Idempotency-Key": "once"}}
    first = idle.api.post(JOBS, WANTED, **keyed).json
    assert idle.api.post(JOBS, WANTED, **keyed).json == first
    path = f"{JOBS}/{first['id']}"
    assert idle.api.post(f"{path}/start").outcome == CONFLICT
    assert idle.api.post(f"{path}/stop").ok()["actions"] == []
    assert idle.api.post(f"{path}/start").outcome == CONFLICT

    job = Job(serve().api)
    assert [job.send(action).outcome for action in ("stop", "restore")] == [CONFLICT] * 2
    assert job.send("start", at="2099-01-01").ok()["startsAt"] == "2099-01-01T00:00:00Z"
    assert job.send("restore").outcome == CONFLICT
    assert job.send("stop").ok()["state"] == "stopped"
    soon = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + 1))
    job.send("start", at=soon).ok()
    job.until(lambda shown: shown["state"] == "done", "the later start")
    assert min(row["createAt"] for row in job.api.activity(None, "LINE_ITEM_REMOVED")) >= soon
    assert [job.send(action).outcome for action in ("start", "stop")] == [CONFLICT] * 2
    assert job.restore(limit=1)["state"] == "stopped"
    assert job.send("start").outcome == CONFLICT
    assert (job.restore()["state"], job.actual()) == ("restored", {"RESTORED": 2})
    assert job.send("restore").outcome == CONFLICT


def test_a_key_sees_only_its_own_shops_jobs(serve, db):
    stock(db, holder(1))
    server = serve(f"""SubRemoveAPIKey other other.example.com other-key read write admin
                       SubRemoveAPIKey writer {SHOP} writer-key read write""")
    job = Job(server.api)
    other, writer = (Client(server.port, key) for key in ("other-key", "writer-key"))
    for method, tail in [("GET", ""), ("GET", "/rows"), ("GET", "/rows?format=csv"),
                         ("POST", "/start"), ("POST", "/stop"), ("POST", "/restore")]:
        assert other.request(method, job.path + tail).outcome == NOT_FOUND
        assert writer.request(method, job.path + tail).outcome == (403, "FORBIDDEN")
    assert other.get(JOBS).ok() == other.get(f"{OWN}products").ok() == []
    assert Job(other).run()["counts"]["total"] == 0
    assert len(line_ids(server.api.contract(1))) == 2


def test_each_contract_is_judged_again_and_one_failure_does_not_end_the_run(api, db):
    stock(db, *(holder(number) for number in range(1, 6)))
    job = Job(api)
    api.remove(1, gid("gone1")).ok()
    api.remove(2, gid("kept2")).ok()
    stock(db, holder(3, status="CANCELLED", updatedAt="2031-01-01T00:00:00Z"), holder(6))
    (state,), = db.sql("SELECT state FROM contracts WHERE id = 4")
    db.sql("UPDATE contracts SET state = 'damaged' WHERE id = 4")
    assert job.run()["actions"] == ["start", "restore"]
    assert job.outcomes() == {1: "GONE", 2: "LAST_RECURRING_LINE", 3: "GONE", 4: "INTERNAL_ERROR",
                              5: "REMOVED"}
    db.sql(f"UPDATE contracts SET state = '{state}' WHERE id = 4")
    job.run()
    assert job.actual() == {"GONE": 2, "SKIPPED": 1, "REMOVED": 2}
    assert job.shown["reasons"]["actual"] == {"LAST_RECURRING_LINE": 1}


def test_a_contract_that_the_preview_skipped_is_left_when_the_reason_has_gone(api, db):
    stock(db, sole_holder(1))
    job = Job(api)
    stock(db, holder(1, updatedAt="2031-01-01T00:00:00Z"))
    before = api.contract(1)
    job.run()
    assert (job.outcomes(), api.contract(1)) == ({1: "SKIPPED_IN_PREVIEW"}, before)


def test_a_recall_overrides_all_rules_but_the_last_line(serve, db, smtp):
    boxed = {"attributes": in_box("tasting-box")}
    stock(
        db,
        contract(1, [product_line("a", variant=8001),
                     product_line("b", attributes=committed(9))]),
        contract(2,
                 [product_line("a", variant=8001, **boxed),
                  product_line("b", quantity=2, **boxed)]), sole_holder(3))
    api = serve(smtp.start().directive()).api
    assert Job(api).outcomes() == \
        {1: "MIN_CYCLES_NOT_MET", 2: "BOX_BELOW_MINIMUM", 3: "LAST_RECURRING_LINE"}
    job = Job(api, **WANTED, overrideRules=True, mail=False)
    assert job.run()["mail"] == {"customers": 0, "pending": 0, "queued": 0, "failed": 0}
    assert job.outcomes() == {1: "REMOVED", 2: "REMOVED", 3: "LAST_RECURRING_LINE"}
    job.restore()
    assert db.count("outbox") == 0


def test_one_offs_and_groups(serve, db, smtp):
    plain = [product_line("a", variant=8001)]
    stock(db, holder(1), contract(2, plain), contract(3, plain), sole_holder(4),
          billingAttempts=[attempt(number, number, "SUCCESS" if number == 3 else "QUEUED")
                           for number in (1, 2, 3, 4)],
          oneOffs=[one_off(number, number) for number in (1, 2, 3, 4)] + [one_off(1, 1, 8002)],
          groups=[{"id": 9, "productIds": [{"id": PRODUCT}, {"id": 800}],
                   "variantIds": [{"id": VARIANT}]}])
    api = serve(smtp.start().directive()).api
    assert list(Job(api, **WANTED, oneOffs=False).rows()) == [1, 4]
    job = Job(api, productIds=[PRODUCT], groups=True)
    expected = [{"billingAttemptId": 1, "variantId": VARIANT, "quantity": 2}]
    assert (list(job.rows()), job.rows()[1]["oneOffs"]) == ([1, 2, 4], expected)
    job.run(limit=1)
    assert member_ids(api.get("subscription-groups/9").ok()) == ([PRODUCT, 800], [VARIANT])
    job.run()
    assert member_ids(api.get("subscription-groups/9").ok()) == ([800], [])
    assert job.outcomes() == {1: "REMOVED", 2: "REMOVED", 4: "LAST_RECURRING_LINE"}
    assert job.rows()[1]["oneOffs"] == expected
    assert [queued_variants(api, number) for number in (1, 2, 3, 4)] == \
        [[8002], [], [VARIANT], [VARIANT]]
    await_empty_outbox(db)
    [text] = [part_of(mail, "plain") for mail in smtp.messages]
    assert "v8002" in text and f"v{VARIANT}" not in text
    job.restore()
    assert (job.outcomes()[1], job.outcomes()[2], queued_variants(api, 2)) == \
        ("RESTORED", "REMOVED", [])


@pytest.mark.once
def test_a_note_reaches_a_template_that_has_no_place_for_it(serve, db, smtp, folder):
    (folder / "templates").mkdir()
    (folder / "templates" / "removed.txt").write_text("Gone.\n")
    (folder / "templates" / "removed.html").write_text("<body>Gone.</body>")
    hand_over(folder / "templates")
    stock(db, holder(1))
    api = serve(smtp.start().directive() + f"\nSubRemoveMailTemplates {folder}/templates").api
    Job(api, **WANTED, note="Do not {{drink}} it.").run()
    await_empty_outbox(db)
    [mail] = smtp.messages
    assert part_of(mail, "plain").split() == "Gone. Do not {{drink}} it.".split()
    assert "Gone.<p>Do not {{drink}} it.</p></body>" in part_of(mail, "html")


def test_the_csv_has_every_row_and_no_formula(api, db):
    names = ["=1+1", " @SUM(A1)", '-2,"3"', "+x\n=y", "Zoë;=cmd()", "Anne-Marie"]
    stock(db, *(holder(number, customer={"displayName": name})
                for number, name in enumerate(names, 1)),
          *(sole_holder(number) for number in range(100, 550)))
    job = Job(api)
    job.run()
    rows = job.csv()
    assert [int(row["contractId"]) for row in rows] == [*range(1, 7), *range(100, 550)]
    assert [row["customerName"].replace(" ", "") for row in job.csv(outcome="REMOVED")] == \
        ["'=1+1", "'@SUM(A1)", "'-2,\"3\"", "'+x=y", "Zoë;'=cmd()", "Anne-Marie"]
    assert [rows[0][name] for name in ("lines", "totalBefore", "totalAfter")] == \
        ["1 x gone1", "31.00", "21.00"]
    assert api.request("HEAD", f"{job.path}/rows", format="csv").body == b""


def test_erasing_a_customer_clears_their_rows(api, db):
    stock(db, personal_contract(1, 71), personal_contract(2, 72))
    unstarted, job = (Job(api, variantIds=[1]) for _ in range(2))
    job.run()
    assert len(data_of(api, 71).ok()["bulkRows"]) == 2
    assert erase(api, 71).ok()["erased"]["bulkRows"] == 2
    assert not is_held(db, mark(71)) and is_held(db, mark(72))
    for rows in job.rows(), unstarted.rows():
        assert [row["customerId"] for row in rows.values()] == [None, 72]
    job.restore()
    assert job.outcomes() == {1: "CUSTOMER_ERASED", 2: "RESTORED"}
    assert not is_held(db, mark(71))


def test_old_jobs_are_pruned_and_their_ids_not_given_again(serve, db):
    stock(db, holder(1), holder(2))
    server = serve()
    done, preview, scheduled, recent = (Job(server.api) for _ in range(4))
    done.run()
    scheduled.send("start", at="2099-01-01").ok()
    db.sql(f"UPDATE jobs SET updated_at = 1 WHERE id <> {recent.id}")
    server.graceful()
    wait_until(lambda: db.count("job_rows") == 6, "the preview to be pruned")
    assert server.api.get(preview.path).outcome == NOT_FOUND
    server.stop()
    api = serve("SubRemoveActivityRetention 30d").api
    wait_until(lambda: db.count("job_rows") == 4, "the finished job to be pruned")
    assert [each["id"] for each in api.get(JOBS).ok()] == [recent.id, scheduled.id]


def test_products_are_found_by_words_of_their_name_or_sku(api, db):
    cafe = {**product_line("a"), "title": "CAFÉ 100%", "variantTitle": "Whole bean"}
    assert api.post(f"{OWN}import", {"contracts": [contract(1, [cafe]), {"id": 2}]}).status == 400
    api.post(f"{OWN}import", {"contracts": [contract(1, [cafe]), contract(2, [cafe])]}).ok()
    for words in ["bean café", f"sku-{VARIANT}", "0%"]:
        assert api.get(f"{OWN}products", q=words).ok() == [
            {"productId": PRODUCT, "variantId": VARIANT, "sku": f"SKU-{VARIANT}",
             "title": "CAFÉ 100%", "variantTitle": "Whole bean"}]
    assert api.get(f"{OWN}products", q="bean tea").ok() == []
