"""Lower quantities."""

from .builders import gid, short
from .client import OWN


def edit(api, contract_id, wanted, headers=None, dry_run=False, **fields):
    """`wanted` maps each line's id, or its short name, to its new quantity."""
    lines = [{"lineId": name if "/" in name else gid(name), "quantity": quantity}
             for name, quantity in wanted.items()]
    return api.post(f"{OWN}contracts/{contract_id}/edits", {"lines": lines, **fields},
                    headers=headers, **{"dryRun": "true"} if dry_run else {})


def quantities(answer):
    """{line's name: its quantity}"""
    return {short(node["id"]): node["quantity"] for node in answer["lines"]["nodes"]}
