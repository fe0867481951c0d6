"""Next orders and skips, and a billing system's pushes."""

from datetime import datetime, timedelta, timezone

from .builders import gid, short
from .client import OWN
from .imports import upload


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
