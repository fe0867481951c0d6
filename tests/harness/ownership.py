"""Checks that a row belongs to the customer it was made for, on any back end."""

from .builders import discount_id, gid, stock, without
from .bulk import Job
from .old_databases import essence
from .privacy import all_text, data_of, erase, mark, marks_in, personal_contract, personal_orders

KINDS = {"activity": "id", "undoPoints": "removalId", "keptAnswers": "idempotencyKey",
         "deliveries": "id", "bulkRows": "id"}
EARLIER, LATER, NEIGHBOUR = 72, 73, 711
THEIRS, NEIGHBOURS = range(1, 6), range(11, 16)


def export_of(api, customer):
    """Empty if nothing is held. Without what a retried delivery changes."""
    reply = data_of(api, customer)
    if reply.outcome == (404, "CUSTOMER_NOT_FOUND"):
        return {name: [] for name in ("contracts", *KINDS)}
    return {**reply.ok(),
            "deliveries": [without(row, "lastError") for row in reply.json["deliveries"]]}


def rows_of(api, customer):
    """{kind: its rows' ids}, for the kinds that have any."""
    export = export_of(api, customer)
    return {kind: {row[name] for row in export[kind]}
            for kind, name in KINDS.items() if export[kind]}


def assert_private(api, *customers):
    for customer in customers:
        for kind, rows in export_of(api, customer).items():
            assert marks_in(rows) <= {customer}, f"the {kind} of customer {customer}"


def assert_erased_alone(api, db, customer, others):
    """Returns the erasure's answer."""
    before = {other: export_of(api, other) for other in others}
    answer = erase(api, customer).ok()
    before_it, found, _ = all_text(db).partition(mark(customer).encode())
    assert not found, before_it[-300:]
    assert {other: export_of(api, other) for other in others} == before
    return answer


class Ledger:
    """Keyed requests, and whom each was made for."""

    def __init__(self, api):
        self.api = api
        self._entries = {}

    def send(self, customer, key, call, *arguments, **options):
        def repeat():
            return call(*arguments, headers={"Idempotency-Key": key}, **options)

        assert key not in self._entries
        reply = repeat()
        self._entries[key] = (customer, repeat, reply)
        return reply

    def assert_disclosed(self, customer):
        """A refusal holds nothing personal, and need not be."""
        theirs = {key: reply.status for key, (owner, _, reply) in self._entries.items()
                  if owner == customer}
        assert {key for key, status in theirs.items() if status < 300} <= \
            rows_of(self.api, customer).get("keptAnswers", set()) <= set(theirs)

    def assert_replays(self, erased=()):
        for key, (owner, repeat, first) in self._entries.items():
            if owner not in erased:
                assert essence(repeat()) == essence(first), key
            elif first.status < 300:
                assert repeat().outcome == (410, "ANSWER_ERASED"), key


def naming(record, text):
    """With that text too, wherever a customer can write some."""
    record["note"] += text
    record["customAttributes"].append({"key": text, "value": text})
    for node in record["lines"]["nodes"]:
        node["customAttributes"].append({"key": "Leave with", "value": text})
    record["discounts"]["nodes"][0]["title"] += f" {text}"
    return record


def mention(customer, contract):
    return (f"contract {contract}, gid://shopify/SubscriptionContract/{contract}, "
            f'customers/{customer}, "customerId": {customer}')


def orders(number, customer, text=""):
    made = personal_orders(number, customer)
    made["oneOffs"] = [{**without(each, "contractId"), "subscriptionContractId": number,
                        "quantity": 1, "note": each["note"] + text} for each in made["oneOffs"]]
    return made


def two_customers():
    """A shop file, in which all that the neighbour has written names the other customer."""
    text = mention(EARLIER, THEIRS[0])
    sections = [orders(4, EARLIER), orders(14, NEIGHBOUR, text)]
    return {"contracts": [*(personal_contract(number, EARLIER) for number in THEIRS),
                          *(naming(personal_contract(number, NEIGHBOUR), text)
                            for number in NEIGHBOURS)],
            **{name: sections[0][name] + sections[1][name] for name in sections[0]}}


def handed_over():
    """The same contracts, now the later owner's, with the lines later-b and later-c."""
    def record(number):
        made = personal_contract(number, LATER)
        lines = [{**node, "id": gid(f"later-{node['title']}")} for node in made["lines"]["nodes"]]
        return {**made, "updatedAt": "2090-01-01T00:00:00Z", "revisionId": "9000",
                "lines": {"nodes": lines[1:3]}, "discounts": {"nodes": []}}

    return {"contracts": list(map(record, THEIRS)), **orders(4, LATER)}


def push(db, shop):
    return stock(db, *shop["contracts"], **without(shop, "contracts"))


def run_job(api):
    job = Job(api, variantIds=[4], contractIds=[5, 15])
    job.run()
    assert job.actual() == {"REMOVED": 2}
    return job


def change_everything(api, can_undo=True):
    """One keyed change of each kind, for both customers. The keys name the other one."""
    ledger = Ledger(api)
    for customer, other, numbers in [(EARLIER, (NEIGHBOUR, NEIGHBOURS[0]), THEIRS),
                                     (NEIGHBOUR, (EARLIER, THEIRS[0]), NEIGHBOURS)]:
        def send(kind, *call):
            return ledger.send(customer, f"{kind} contract {other[1]} customer/{other[0]}", *call)

        send("discount", api.remove_discount, numbers[0], discount_id("code")).ok()
        send("line", api.remove, numbers[1], gid("a")).ok()
        removal = send("batch", api.remove_many, numbers[2], [gid("b"), gid("none")])
        assert removal.status == 207
        if can_undo:
            send("undo", api.undo, removal.json["removal"]["id"]).ok()
        # First, since a gateway learns whose a contract is from a change that succeeds.
        api.remove(numbers[3], gid("c")).ok()
        assert send("refusal", api.remove, numbers[3], gid("none")).status == 400
        send("one-off", api.remove_one_off, numbers[3], numbers[3], 1).ok()
    return ledger


def assert_text_decides_nothing(ledger, db, kinds):
    api = ledger.api
    assert_private(api, EARLIER, NEIGHBOUR)
    for customer in EARLIER, NEIGHBOUR:
        assert set(rows_of(api, customer)) == set(kinds)
        ledger.assert_disclosed(customer)
    assert assert_erased_alone(api, db, EARLIER, [NEIGHBOUR])["contractIds"] == list(THEIRS)
    ledger.assert_replays(erased=[EARLIER])


def assert_rows_stay_with_the_earlier_owner(ledger, db, hand_over, erased_first):
    """`hand_over` gives every contract of theirs to the later owner."""
    api = ledger.api
    rows = rows_of(api, EARLIER)
    hand_over()
    assert_private(api, EARLIER, LATER, NEIGHBOUR)
    assert (rows_of(api, EARLIER), export_of(api, EARLIER)["contracts"]) == (rows, [])
    assert [kind for kind, ids in rows_of(api, LATER).items() if ids & rows.get(kind, set())] == []
    assert len(export_of(api, LATER)["contracts"]) == len(THEIRS)
    ledger.assert_replays()
    others = {EARLIER, LATER, NEIGHBOUR} - {erased_first}
    answer = assert_erased_alone(api, db, erased_first, others)
    assert answer["contractIds"] == ([] if erased_first == EARLIER else list(THEIRS))
    ledger.assert_replays(erased=[erased_first])
    db.ctl("check")


def assert_owners_were_found(old, api, db, ordinary):
    """For a scene of release_dumps.py. `ordinary` has customers with no change in flight."""
    everyone = [71, 711, 72, 73, *ordinary]
    assert_private(api, *everyone)
    keys = {customer: rows_of(api, customer).get("keptAnswers", set()) for customer in everyone}
    assert (keys[71], keys[711]) == (set(), {"names a neighbour"})
    assert (keys[72], keys[73]) == ({"earlier owner"}, {"later owner"} & set(old.answers))
    assert {"first line", "second line"} <= keys[101]
    assert export_of(api, 73)["bulkRows"] == []
    if export_of(api, 71)["contracts"]:
        assert_erased_alone(api, db, 71, [711, 72, 73])
    assert assert_erased_alone(api, db, 72, [711, 73])["contractIds"] == []
    assert old.repeat(api, "earlier owner").outcome == (410, "ANSWER_ERASED")
    old.assert_replayed(api, *set(old.answers) - {"earlier owner", "report"})
    for customer in [711, 73, *ordinary]:
        erase(api, customer).ok()
    assert marks_in(all_text(db)) & set(everyone) == set()
