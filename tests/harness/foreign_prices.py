"""Prices a random shop's contract otherwise than our rules would."""

from decimal import Decimal
from fractions import Fraction

from .model import MINOR_DIGITS


def price_as_another_system(dice, record, model, misrounds=False):
    """States prices that are a little or a lot off, with or without their discounts. With
    `misrounds`, some lines' first discount is also a minor unit short."""
    unit = Fraction(1, 10 ** MINOR_DIGITS[model.currency])
    habit = dice.choice(["named", "unnamed", "bare"])

    def money(amount):
        return {"amount": str(Decimal(amount.numerator) / amount.denominator)}

    for node in record["lines"]["nodes"]:
        left, parts = model.priced()[node["id"]]
        extra = left * Fraction(dice.choice([0, 0, 1, 30]), 100) // unit * unit
        if misrounds and parts and parts[0][1] >= unit and dice.random() < 0.3:
            left, parts[0] = left + unit, (parts[0][0], parts[0][1] - unit)
        node["lineDiscountedPrice"] = money(left - extra)
        if habit != "bare":
            node["discountAllocations"] = [
                {"amount": money(amount), "discount": {"id": owner} if habit == "named" else {}}
                for owner, amount in [*parts, ("gid://shopify/X/lost", extra)] if amount]
