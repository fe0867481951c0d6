"""Idempotency-Key."""

import pytest

from harness.builders import at_once, attempt, gid, stock
from harness.changes import COLOMBIA, DARK_ROAST, DECAF, QUEUEING, every_change
from harness.client import OWN, Client
from harness.processes import serve_with_many_children
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id

REUSED = (422, "IDEMPOTENCY_KEY_REUSED")


def keyed(key="k"):
    return {"headers": {"Idempotency-Key": key}}


def assert_replays(first, repeat):
    assert "Idempotent-Replayed" not in first.headers
    assert repeat.headers["Idempotent-Replayed"] == "true"
    assert (repeat.status, repeat.body, repeat.headers["ETag"]) == \
        (first.status, first.body, first.headers["ETag"])


@every_change
@pytest.mark.per_store
def test_a_repeat_gets_the_first_answer_and_does_nothing(serve, db, change):
    api = serve(QUEUEING).api
    first = change(api, **keyed())
    first.ok()
    state = db.export(SHOP), api.activity(), api.outbox()
    assert_replays(first, change(api, **keyed()))
    assert (db.export(SHOP), api.activity(), api.outbox()) == state


@pytest.mark.per_store
def test_undo_import_and_partial_success_are_replayed(api):
    def twice(send):
        first = send()
        assert_replays(first, send())
        return first

    partial = twice(lambda: api.remove_many(1001, [DECAF, gid("x")], **keyed("batch")))
    assert partial.status == 207
    twice(lambda: api.undo(partial.json["removal"]["id"], **keyed("undo"))).ok()
    twice(lambda: api.post(f"{OWN}import", made_contract(1, 1), **keyed("import"))).ok()
    assert api.post(f"{OWN}import", made_contract(2, 1), **keyed("import")).outcome == REUSED


@pytest.mark.per_store
def test_a_late_repeat_does_not_redo_an_undone_removal(serve):
    server = serve()
    first = server.api.remove(1001, DECAF, headers={"Idempotency-Key": "k", "If-Match": '"1"'})
    server.api.undo(first.ok()["removal"]["id"]).ok()
    server.kill()
    server.start()
    for tag in (None, '"1"'):
        assert_replays(first, server.api.remove(
            1001, DECAF, headers={"Idempotency-Key": "k", "If-Match": tag}))
    assert DECAF in line_ids(server.api.contract(1001))


@pytest.mark.per_store
def test_a_refusal_by_the_rules_is_replayed_when_it_no_longer_holds(api, db):
    first = api.remove(1004, line_id("Grinder plan"), **keyed())
    assert first.outcome == (422, "MIN_CYCLES_NOT_MET")
    stock(db, billingAttempts=[attempt(504, 1004, "SUCCESS")])
    assert_replays(first, api.remove(1004, line_id("Grinder plan"), **keyed()))
    api.remove(1004, line_id("Grinder plan"), **keyed("new")).ok()


@pytest.mark.once
def test_another_request_cannot_use_the_key(api, db):
    api.remove_many(1001, [DECAF], **keyed()).ok()
    api.remove_from_group(301, productIds=11, **keyed("group")).ok()
    before = db.export(SHOP)
    for reply in [api.remove_many(1001, [DARK_ROAST], **keyed()),
                  api.remove_many(1002, [DECAF], **keyed()),
                  api.remove_many(1001, [DECAF], removeDiscount=True, **keyed()),
                  api.remove(1001, COLOMBIA, **keyed()),
                  api.remove_one_off(1004, 504, 9001, **keyed()),
                  api.remove_from_group(302, productIds=11, **keyed("group"))]:
        assert reply.outcome == REUSED
    assert db.export(SHOP) == before


@pytest.mark.once
def test_spelling_does_not_make_another_request(serve):
    server = serve(f"SubRemoveAPIKey second {SHOP} second-key")
    first = server.api.remove(1001, DECAF, **keyed('a"b'))
    assert_replays(first, Client(server.port).put(
        f"subscription-contracts-remove-line-item/?lineId={DECAF}&api_key=second-key"
        "&contractId=1001", **keyed(r'"a\"b"')))


@pytest.mark.once
def test_dry_runs_and_malformed_requests_do_not_use_up_the_key(api):
    api.remove(1001, DECAF, dryRun=True, **keyed()).ok()
    assert api.remove(1001, "nonsense", **keyed()).status == 400
    assert "Idempotent-Replayed" not in api.remove(1001, DECAF, **keyed()).headers
    assert DECAF not in line_ids(api.contract(1001))


@pytest.mark.once
@pytest.mark.parametrize("is_dry_run", [False, True])
def test_the_length_of_a_key(api, is_dry_run):
    for key in ["", '""', "k" * 256]:
        reply = api.remove(1001, DECAF, dryRun=is_dry_run, **keyed(key))
        assert reply.outcome == (400, "INVALID_PARAMETER")
    api.remove(1001, DECAF, dryRun=is_dry_run, **keyed(f'"{"k" * 255}"')).ok()


@pytest.mark.per_store
def test_a_key_is_kept_for_a_day(api, db):
    api.remove(1001, DECAF, **keyed()).ok()
    db.sql(f"UPDATE answers SET created_at = created_at - {(24 * 60 - 10) * 60 * 10 ** 6}")
    assert api.remove(1001, DARK_ROAST, **keyed()).outcome == REUSED
    db.sql(f"UPDATE answers SET created_at = created_at - {10 * 60 * 10 ** 6}")
    first = api.remove(1001, DARK_ROAST, **keyed())
    assert_replays(first, api.remove(1001, DARK_ROAST, **keyed()))
    assert line_ids(first.ok()) == [COLOMBIA]


@pytest.mark.per_store
@pytest.mark.parametrize("note_bytes", [1, 70_000], ids=["short", "long"])
def test_answers_outlast_the_record_that_they_came_from(api, db, note_bytes):
    def push(year):
        stock(db, made_contract(1, 12, note=str(year).ljust(note_bytes, "n"),
                                updatedAt=f"{year}-01-01T00:00:00Z"),
              settings={"emitEdges": year % 2 == 0})

    def remove(index):
        return api.remove(1, made_line_id(1, index), **keyed(str(index)))

    answers = {}
    for year, first in (2031, 0), (2032, 4), (2033, 8):
        push(year)
        answers[first] = remove(first)
        api.remove(1, made_line_id(1, first + 1)).ok()
        answers[first + 2] = remove(first + 2)
        api.undo(answers[first + 2].ok()["removal"]["id"]).ok()
        answers[first + 3] = remove(first + 3)
        stock(db, settings={"emitEdges": year % 2 == 1})
        for index, answer in answers.items():
            assert_replays(answer, remove(index))
    assert [answer.ok()["note"][:4] for answer in answers.values()] == \
        ["2031"] * 3 + ["2032"] * 3 + ["2033"] * 3


@pytest.mark.per_store
@pytest.mark.parametrize("damage", ["substr(packed, 1, 100)", "''"])
def test_a_damaged_answer_is_neither_replayed_nor_made_again(serve, db, damage):
    server = serve()
    server.expect_log("the answer kept for an Idempotency-Key is damaged")
    api = server.api
    api.remove(1001, DECAF, **keyed()).ok()
    db.sql(f"UPDATE answers SET packed = {damage}")
    assert api.remove(1001, DECAF, **keyed()).outcome == (503, "STORE_UNAVAILABLE")
    assert len(api.activity()) == 1


@pytest.mark.per_store
@pytest.mark.parametrize("event, condition", [
    ("INSERT ON activity", "NEW.entity_id % 4 = 0"),
    ("INSERT ON answers", "CAST(NEW.idempotency_key AS BIGINT) % 4 = 0")])
def test_a_write_that_fails_among_others_is_rolled_back_alone(serve, db, event, condition):
    numbers = range(1, 17)
    stock(db, *[made_contract(number, 2) for number in numbers])
    server = serve(QUEUEING)
    server.expect_log("STORE_UNAVAILABLE.*halted")
    api = server.api

    def remove(number):
        return api.remove(number, made_line_id(number, 0), **keyed(str(number)))

    relent = db.refuse(event, condition)
    assert [reply.status for reply in at_once(remove, numbers)] == [200, 200, 200, 503] * 4
    assert [db.count(table) for table in ("activity", "changes", "answers")] == [12] * 3
    relent()
    for number, reply in zip(numbers, at_once(remove, numbers)):
        assert line_ids(reply.ok()) == [made_line_id(number, 1)]
        assert ("Idempotent-Replayed" in reply.headers) == (number % 4 != 0)
    assert db.count("activity") == db.count("outbox WHERE destination = 'mail'") == 16


def test_sixteen_at_once_remove_once_and_queue_one_mail(serve, request, db):
    stock(db, made_contract(1, 6))
    server = serve_with_many_children(serve, request, QUEUEING)
    api = server.api
    for index in range(5):
        replies = at_once(lambda turn: api.remove(1, made_line_id(1, turn), **keyed(str(turn))),
                          [index] * 16)
        assert len({(reply.status, reply.body) for reply in replies}) == 1
        assert sum("Idempotent-Replayed" in reply.headers for reply in replies) == 15
        assert len(line_ids(replies[0].ok())) == 5 - index
        assert len(api.activity()) == index + 1
        assert [entry["kind"] for entry in api.outbox()].count("mail") == index + 1
    assert server.answering_children() > 1


def test_one_key_on_sixteen_contracts_at_once_serves_one(serve, request, db):
    stock(db, *[made_contract(number, 2) for number in range(1, 17)])
    api = serve_with_many_children(serve, request).api
    replies = at_once(lambda number: api.remove(number, made_line_id(number, 0), **keyed()),
                      range(1, 17))
    assert sorted(reply.outcome for reply in replies) == [(200, None)] + [REUSED] * 15
    assert len(api.activity()) == 1


@pytest.mark.per_store
def test_keyed_removals_that_overtake_each_other_are_each_kept_once(api, db):
    """All are decided on the same contract, so all but one prove stale in the writer."""
    stock(db, made_contract(1, 13))

    def remove(index):
        return api.remove(1, made_line_id(1, index), **keyed(str(index)))

    replies = at_once(remove, range(12))
    assert sorted(len(line_ids(reply.ok())) for reply in replies) == list(range(1, 13))
    assert len(api.activity()) == db.count("answers") == 12
    stock(db, made_contract(1, 1, updatedAt="2031-01-01T00:00:00Z"))
    for index, reply in enumerate(replies):
        assert_replays(reply, remove(index))
