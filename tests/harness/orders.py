"""Next orders and skips, and a billing system's pushes."""

import re
from datetime import datetime, timedelta, timezone

from .builders import contract, discount, gid, in_box, percent, short
from .bulk import product_line
from .client import OWN
from .imports import upload
from .receivers import SENDER, await_empty_outbox, parse_mail, part_of
from .shops import money


def moment(**offset):
    return (datetime.now(timezone.utc) + timedelta(**offset)).strftime("%Y-%m-%dT%H:%M:%SZ")


def next_order(api, contract_id):
    return api.get(f"{OWN}contracts/{contract_id}/next-order").ok()


def skipped(api, contract_id):
    """{line's name: quantity} of the lines of which the next order has fewer than the contract."""
    return {short(each["lineId"]): each["quantity"]
            for each in next_order(api, contract_id)["lines"]
            if each["quantity"] != each["contractQuantity"]}


def edit(api, contract_id, quantities, headers=None, dry_run=False, **fields):
    """`quantities` is {line's name: quantity}."""
    lines = [{"lineId": gid(name), "quantity": count} for name, count in quantities.items()]
    return api.post(f"{OWN}contracts/{contract_id}/edits", {"lines": lines, **fields},
                    headers=headers, dryRun=dry_run)


def skip(api, contract_id, quantities, **options):
    return edit(api, contract_id, quantities, once=True, **options)


def push(api, *contracts, **sections):
    return upload(api, {"contracts": list(contracts), **sections}).ok()


def push_attempt(api, attempt_id, contract_id, status, date, **fields):
    return push(api, billingAttempts=[{"id": attempt_id, "contractId": contract_id,
                                       "status": status, "billingDate": date, **fields}])


def boxed(contract_id, **fields):
    """Contract 1003 of docs/rules.md, by short names. The example shop has its box."""
    box = [product_line(name, price, 7001 + 10 * index, quantity=count,
                        attributes=in_box("tasting-box"))
           for index, (name, price, count) in enumerate([
               ("kenya", "9.00", 2), ("peru", "8.50", 2), ("java", "8.75", 1),
               ("eth", "9.25", 1)])]
    tier = discount("tier", percent(15), ["kenya", "peru", "java", "eth"],
                    title="BUILD_A_BOX_DISCOUNT_1")
    return contract(contract_id, [*box, product_line("descaler", "6.00", 8001)], [tier], **{
        "deliveryPrice": money("4.95"), "billingPolicy": {"interval": "MONTH"}, **fields})


def total_in(mail):
    """What a mail says that the next order comes to, without one-offs."""
    return re.search(r"Total of that order.*: (\S+)", mail)[1]


class Mailbox:
    """A server that mails to a folder."""

    def __init__(self, serve, db, directives=""):
        self.db = db
        self.server = serve(f"SubRemoveMail maildir:Maildir {SENDER}\n{directives}")
        self.api = self.server.api

    def take(self, part="plain"):
        """The mails since the last call."""
        await_empty_outbox(self.db)
        paths = sorted((self.server.folder / "Maildir/new").glob("*"))
        mails = [part_of(parse_mail(path.read_bytes()), part).replace("\r", "") for path in paths]
        for path in paths:
            path.unlink()
        return mails
