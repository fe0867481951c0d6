"""Small contracts whose lines and discounts go by short names, and ways to read them back."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from threading import Barrier

from .shops import SHOP, made_contract, money

ONE_TIME = {"_appstle-one-time-product": "true"}
FREE = {"_appstle-free-product": "true"}


def in_box(ref):
    return {"_appstle-bb-id": ref}


def committed(cycles):
    return {"_min-cycles": str(cycles)}


def gid(name):
    return f"gid://shopify/SubscriptionLine/{name}"


def gids(names):
    return [gid(name) for name in names]


def short(identifier):
    return identifier.rpartition("/")[2]


def line(name, price="10.00", quantity=1, attributes=None):
    """In its contract's currency."""
    return {"id": gid(name), "title": name, "quantity": quantity, "currentPrice": {"amount": price},
            "customAttributes": [{"key": key, "value": value}
                                 for key, value in (attributes or {}).items()]}


def stated(name, price, total=None, allocations=None, **options):
    """A line with its price. `allocations` holds (discount's name or None, amount)."""
    made = line(name, price, **options)
    if total is not None:
        made["lineDiscountedPrice"] = {"amount": total}
    if allocations is not None:
        made["discountAllocations"] = [
            {"amount": {"amount": amount}, "discount": {"id": discount_id(owner)} if owner else {}}
            for owner, amount in allocations]
    return made


def discount_id(name):
    return f"gid://shopify/SubscriptionManualDiscount/{name}"


def percent(percentage):
    return {"percentage": percentage}


def fixed(amount, each=False):
    return {"amount": {"amount": amount}, "appliesOnEachItem": each}


def discount(name, value, covers=None, **fields):
    """Covers the lines named, or all."""
    nodes = [{"id": identifier} for identifier in gids(covers or [])]
    return {"id": discount_id(name), "title": name,
            "targetType": "LINE_ITEM", "value": value, "usageCount": 1,
            "entitledLines": {"all": covers is None, "lines": {"nodes": nodes}}, **fields}


def contract(contract_id, lines, discounts=(), currency="USD", **fields):
    return made_contract(contract_id, 0, **{
        "lines": {"nodes": lines}, "discounts": {"nodes": list(discounts)},
        "deliveryPrice": money("1", currency),
        "deliveryMethod": {"__typename": "SubscriptionDeliveryMethodShipping"}, **fields})


def attempt(attempt_id, contract_id, status, date="2030-01-01T00:00:00Z"):
    return {"id": attempt_id, "contractId": contract_id, "status": status, "billingDate": date}


def tiers(*pairs):
    return [{"minQuantity": quantity, "percentage": percentage} for quantity, percentage in pairs]


def stock(database, *contracts, shop=SHOP, **sections):
    """Imports contracts and other sections of a shop file."""
    return database.load({"shop": shop, "contracts": list(contracts), **sections})


def prices(answer):
    """{line's name: what it costs}"""
    return {short(node["id"]): node["lineDiscountedPrice"]["amount"]
            for node in answer["lines"]["nodes"]}


def updated_at(answer):
    return datetime.fromisoformat(answer["updatedAt"])


def discount_values(answer):
    return {short(node["id"]): node["value"] for node in answer["discounts"]["nodes"]}


def result_statuses(reply):
    return [result["status"] for result in reply.json["removal"]["results"]]


def member_ids(group):
    """(product ids, variant ids)"""
    return tuple([member["id"] for member in json.loads(group[name])]
                 for name in ("productIds", "variantIds"))


def without(record, *names):
    return {name: value for name, value in record.items() if name not in names}


def at_once(call, arguments):
    """Calls for each argument on a thread of its own, all released together."""
    barrier = Barrier(len(arguments))

    def released(argument):
        barrier.wait()
        return call(argument)

    with ThreadPoolExecutor(len(arguments)) as pool:
        return list(pool.map(released, arguments))
