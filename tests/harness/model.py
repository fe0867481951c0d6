"""The rules of removing and lowering once more, with fractions, for the module to be compared with.

It works on the dictionaries of a shop file, and shares nothing with the C."""

import copy
from fractions import Fraction

MINOR_DIGITS = {"USD": 2, "JPY": 0, "KWD": 3}


def amount_of(money):
    return Fraction(money["amount"])


def attribute(line, key):
    return next((pair["value"].lower() for pair in line["customAttributes"] if pair["key"] == key),
                None)


def is_recurring(line):
    return "true" not in (attribute(line, "_appstle-one-time-product"),
                          attribute(line, "_appstle-free-product"))


def listed_ids(discount):
    return [node["id"] for node in discount["entitledLines"]["lines"]["nodes"]]


def is_dead(discount):
    return discount.get("rejectionReason") not in (None, "INTERNAL_ERROR")


def covers(discount, line):
    return discount["entitledLines"]["all"] or line["id"] in listed_ids(discount)


def split(units, weights):
    """Largest remainder, ties to the earlier."""
    if units >= sum(weights):
        return weights
    parts = [units * weight // sum(weights) for weight in weights]
    order = sorted(range(len(weights)), key=lambda i: -(units * weights[i] % sum(weights)))
    for index in order[:units - sum(parts)]:
        parts[index] += 1
    return parts


class Model:
    def __init__(self, shop, contract, cycle):
        self.shop = shop
        self.contract = contract
        self.cycle = cycle
        self.currency = contract["deliveryPrice"]["currencyCode"]
        self.lines = list(contract["lines"]["nodes"])
        self.discounts = copy.deepcopy(contract["discounts"]["nodes"])
        self.delivery_price = amount_of(contract["deliveryPrice"])
        self.is_agreed = False

    def sustains(self, line):
        add_ons = self.shop["settings"].get("addOnProductIds", [])
        return is_recurring(line) and line.get("productId") not in add_ons

    def box_of(self, line):
        return next((box for box in self.shop["boxes"] if is_recurring(line)
                     and box["ref"].lower() == attribute(line, "_appstle-bb-id")), None)

    def box_total(self, box, lines):
        return sum(line["quantity"] for line in lines if self.box_of(line) == box)

    def commitment_refusal(self, line):
        needed = [int(attribute(line, "_min-cycles") or 0)]
        if self.shop["settings"]["freezeUntilMinCycles"] and is_recurring(line):
            needed.append(self.contract["billingPolicy"]["minCycles"] or 0)
        return "MIN_CYCLES_NOT_MET" if self.cycle < max(needed) else None

    def box_refusal(self, line, remaining):
        box = self.box_of(line)
        total = box and self.box_total(box, remaining)
        if total and total < box["minProductCount"]:
            return "BOX_BELOW_MINIMUM"
        return "BOX_ABOVE_MAXIMUM" if total and total > box["maxProductCount"] else None

    def tiering(self, discount, removed):
        """(tiers, quantity), or None if the discount is not tiered."""
        box = self.box_of(removed)
        if discount["title"].startswith("BUILD_A_BOX_DISCOUNT") and box and box["tiers"]:
            return box["tiers"], self.box_total(box, self.lines)
        for known in self.shop["productDiscounts"]:
            if known["title"] == discount["title"]:
                return known["tiers"], sum(line["quantity"] for line in self.lines
                                           if is_recurring(line) and covers(discount, line))
        return None

    def survives(self, discount, removed, remove_discount):
        did_cover = covers(discount, removed)
        entitled = discount["entitledLines"]
        entitled["lines"]["nodes"] = [node for node in entitled["lines"]["nodes"]
                                      if node["id"] != removed["id"] or removed in self.lines]
        if is_dead(discount):
            return False
        if not did_cover or discount["targetType"] == "SHIPPING_LINE":
            return True
        if tiering := self.tiering(discount, removed):
            reached = [tier for tier in tiering[0] if tier["minQuantity"] <= tiering[1]]
            if reached:
                best = max(reached, key=lambda tier: tier["minQuantity"])
                discount["value"] = {"percentage": best["percentage"]}
            return bool(reached)
        return entitled["all"] or bool(listed_ids(discount)) or not remove_discount

    def priced(self):
        """{line id: (what is left to pay, [(discount id, allocation)])}, without zeros."""
        unit = Fraction(1, 10 ** MINOR_DIGITS[self.currency])
        left = {line["id"]: amount_of(line["currentPrice"]) * line["quantity"]
                for line in self.lines}
        allocations = {identifier: [] for identifier in left}
        for discount in self.discounts:
            limit = discount.get("recurringCycleLimit")
            if discount["targetType"] != "LINE_ITEM" or limit and discount["usageCount"] >= limit \
                    or is_dead(discount):
                continue
            lines = [line for line in self.lines if covers(discount, line)]
            room = [left[line["id"]] // unit for line in lines]
            value = discount["value"]
            if "percentage" in value:
                parts = [left[line["id"]] * Fraction(value["percentage"]) / 100 // unit
                         for line in lines]
            elif value["appliesOnEachItem"]:
                parts = [amount_of(value["amount"]) * line["quantity"] / unit for line in lines]
            else:
                parts = split(amount_of(value["amount"]) // unit, room)
            for line, part in zip(lines, map(min, parts, room)):
                left[line["id"]] -= part * unit
                allocations[line["id"]] += [(discount["id"], part * unit)] * (part > 0)
        return {identifier: (left[identifier], allocations[identifier]) for identifier in left}

    def take_out(self, removed, remove_discount):
        self.lines.remove(removed)
        self.discounts = [discount for discount in self.discounts
                          if self.survives(discount, removed, remove_discount)]

    def rate(self):
        priced = self.priced()
        subtotal = sum(priced[line["id"]][0] for line in self.lines if is_recurring(line))
        rates = [(Fraction(rate["minSubtotal"]), Fraction(rate["price"]))
                 for rate in self.shop["shippingRates"] if rate["currencyCode"] == self.currency
                 and Fraction(rate["minSubtotal"]) <= subtotal]
        return max(rates)[1] if rates else None

    def judge_shipping(self):
        self.is_agreed = self.is_agreed or self.rate() != self.delivery_price

    def look_up_shipping(self):
        method = self.contract["deliveryMethod"]
        follows = self.shop["settings"].get("shipping") == "always" or not self.is_agreed
        if follows and self.rate() is not None and method and "Pickup" not in method["__typename"]:
            self.delivery_price = self.rate()

    def remove_in_turn(self, line_ids, remove_discount):
        """Returns (how many went, {the code that stopped the rest, or None})."""
        for count, identifier in enumerate(line_ids):
            line = next((line for line in self.lines if line["id"] == identifier), None)
            if not line:
                return count, {"LINE_NOT_FOUND"}
            remaining = [other for other in self.lines if other is not line]
            if not any(map(self.sustains, remaining)):
                return count, {"LAST_RECURRING_LINE"}
            if code := self.commitment_refusal(line) or self.box_refusal(line, remaining):
                return count, {code}
            self.judge_shipping()
            self.take_out(line, remove_discount)
            self.look_up_shipping()
        return len(line_ids), {None}

    def remove_atomically(self, line_ids, remove_discount):
        """Returns (how many went, every code that applies): the rules put none first."""
        going = [line for line in self.lines if line["id"] in line_ids]
        remaining = [line for line in self.lines if line not in going]
        codes = {"LINE_NOT_FOUND" if len(going) < len(line_ids) else None,
                 None if any(map(self.sustains, remaining)) else "LAST_RECURRING_LINE",
                 *map(self.commitment_refusal, going),
                 *[self.box_refusal(line, remaining) for line in going]} - {None}
        if codes:
            return 0, codes
        self.judge_shipping()
        for line in going:
            self.take_out(line, remove_discount)
        self.look_up_shipping()
        return len(going), {None}

    def lower(self, wanted, overrides=False):
        """`wanted` maps line ids to quantities. Returns every code that applies, or {None}."""
        present = {line["id"]: line["quantity"] for line in self.lines}
        if codes := {"LINE_NOT_FOUND" if identifier not in present else "QUANTITY_NOT_LOWER"
                     for identifier, quantity in wanted.items()
                     if quantity > present.get(identifier, -1)}:
            return codes
        lines = [{**line, "quantity": wanted.get(line["id"]) or line["quantity"]}
                 for line in self.lines]
        going = [line for line in lines if wanted.get(line["id"]) == 0]
        lowered = [line for line in lines if line["quantity"] < present[line["id"]]]
        remaining = [line for line in lines if line not in going]
        if not going + lowered:
            return {None}
        codes = {None if any(map(self.sustains, remaining)) else "LAST_RECURRING_LINE"}
        if not overrides:
            codes |= {*map(self.commitment_refusal, going + lowered),
                      *[self.box_refusal(line, remaining) for line in going + lowered],
                      *["LINE_BELOW_MINIMUM" for line in lowered
                        if line["quantity"] < int(attribute(line, "_min_quantity") or 0)]}
        if codes != {None}:
            return codes - {None}
        self.judge_shipping()
        self.lines = lines
        for line in list(lines):
            if line in going:
                self.lines.remove(line)
            if line in going + lowered:
                self.discounts = [discount for discount in self.discounts
                                  if self.survives(discount, line, True)]
        self.look_up_shipping()
        return {None}
