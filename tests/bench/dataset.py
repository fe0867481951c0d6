"""The benchmark's shop: contracts of eight lines and three discounts, which differ as real ones do.
Each follows from its id alone."""

import functools
import json
import random
import time

from harness.shops import SHOP, example_shop

FIRST_ID = 1_000_000
LINES = 8
# The place of the line that edits lower, as in requests.lua. It has at least four.
LOWERED = 4
# On the last line of every tenth contract, and nowhere else.
RECALLED_VARIANT = 42_424_242_424_242
PRODUCTS = 300
PRIME = 67_108_859
DAY = 86_400
BILLING_MONTH = 1_898_553_600  # 2030-03-01
FIRST_ORDER = 1_735_689_600  # 2025-01-01

SYLLABLES = ("al an ar bel ber bro ca chi da del do el en fa fer gar gi ha hol in is ja jo ka ker "
             "la lin lo ma mer mi na nor o pa per qui ra ren ro sa son sta ta ter u va vi wen "
             "ya zo").split()
GOODS = ["Espresso", "Filter Roast", "Decaf", "Green Tea", "Chai", "Cold Brew", "Cocoa", "Granola"]
SIZES = ["250 g / Whole bean", "500 g / Ground", "1 kg", "Box of 12", "Refill", "Large", "Small"]
STREETS = ["Street", "Avenue", "Road", "Lane", "Drive", "Court"]
STATES = [("California", "CA"), ("Texas", "TX"), ("New York", "NY"), ("Ohio", "OH"),
          ("Oregon", "OR"), ("Florida", "FL"), ("Illinois", "IL"), ("Colorado", "CO")]
CARDS = ["visa", "mastercard", "american_express", "discover"]
PLANS = [(689_312_137_494, "MONTH", 1), (689_312_170_262, "WEEK", 2),
         (689_312_203_030, "MONTH", 3)]


def _uuid(contract_id, place):
    """As in requests.lua. Every product stays below 2^53, so that LuaJIT's doubles are exact."""
    a = (contract_id % PRIME * 40_503 + place * 7_368_787 + 12_345) % PRIME
    b = (a * a + place) % PRIME
    c = (b * b + a) % PRIME
    d = (c * c + b) % PRIME
    e = (d * d + c) % PRIME
    f = (e * e + d) % PRIME
    return "%06x%02x-%04x-4%03x-%04x-%06x%06x" % (
        b % 0x1000000, c % 0x100, c // 0x100 % 0x10000, d % 0x1000, 0x8000 + d // 0x1000,
        e % 0x1000000, f % 0x1000000)


def line_id(contract_id, place):
    """`place` counts from 0."""
    return f"gid://shopify/SubscriptionLine/{_uuid(contract_id, place)}"


def _money(cents):
    return '{"amount":"%d.%02d","currencyCode":"USD"}' % divmod(cents, 100)


def _time(seconds):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def _name(dice, syllables):
    return "".join(dice.choices(SYLLABLES, k=syllables)).capitalize()


def _product(dice, variant_id=None):
    """Its members as JSON, and its price in cents."""
    title = f"{_name(dice, 3)} {dice.choice(GOODS)}"
    image = f"{title.lower().replace(' ', '-')}.jpg?v={dice.randrange(16 * 10**8, 18 * 10**8)}"
    variant_id = variant_id or dice.randrange(43 * 10**12, 49 * 10**12)
    members = {"title": title, "variantTitle": dice.choice(SIZES),
               "sku": f"{title[:3].upper()}-{dice.randrange(10**5, 10**6)}",
               "productId": f"gid://shopify/Product/{dice.randrange(7 * 10**12, 9 * 10**12)}",
               "variantId": f"gid://shopify/ProductVariant/{variant_id}",
               "variantImage": {"url": f"https://cdn.shopify.com/s/files/1/0612/3744/{image}"}}
    return (json.dumps(members, separators=(",", ":"))[1:-1],
            dice.randrange(8, 45) * 100 + dice.choice([0, 50, 95, 99]))


@functools.cache
def _catalogue():
    dice = random.Random(1)
    return [_product(dice) for _ in range(PRODUCTS)], _product(dice, RECALLED_VARIANT)


def _shares(totals, welcome, pair_offer, loyalty):
    """For each line, the (discount, cents) that our rules give it, in the discounts' order."""
    shares = [[] for _ in totals]
    shares[0].append((0, totals[0] * welcome // 100))
    pair = totals[5:7]
    if pair:
        first = (2 * pair_offer * pair[0] + sum(pair)) // (2 * sum(pair))
        for line, cents in zip(shares[5:7], (first, pair_offer - first)):
            line.append((1, cents))
    for total, line in zip(totals, shares):
        line.append((2, (total - sum(cents for _, cents in line)) * loyalty // 100))
    return shares


def _discount(gid, title, value, lines):
    nodes = ",".join(f'{{"id":"{line}"}}' for line in lines or [])
    return (f'{{"id":"{gid}","title":"{title}","type":"MANUAL","targetType":"LINE_ITEM",'
            f'"value":{value},"usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,'
            f'"entitledLines":{{"all":{"true" if lines is None else "false"},'
            f'"lines":{{"nodes":[{nodes}]}}}}}}')


def _lines_and_discounts(dice, contract_id, line_count, plan):
    catalogue, recalled = _catalogue()
    products = (dice.sample if line_count <= PRODUCTS else dice.choices)(catalogue, k=line_count)
    if contract_id % 10 == 0:
        products[-1] = recalled
    quantities = dice.choices([1, 1, 1, 2, 2, 3, 4], k=line_count)
    quantities[LOWERED] += 3
    totals = [price * quantity for (_, price), quantity in zip(products, quantities)]
    terms = dice.choice([20, 25, 50]), dice.choice([300, 500, 750]), dice.choice([5, 10, 15])
    ids = [line_id(contract_id, place) for place in range(line_count)]
    gids = [f"gid://shopify/SubscriptionManualDiscount/{_uuid(contract_id, -place)}"
            for place in (1, 2, 3)]
    lines = []
    for gid, (members, price), quantity, total, shares in zip(
            ids, products, quantities, totals, _shares(totals, *terms)):
        allocations = ",".join(f'{{"amount":{_money(cents)},"discount":{{"id":"{gids[index]}"}}}}'
                               for index, cents in shares)
        lines.append(
            f'{{"id":"{gid}",{members},"sellingPlanId":"gid://shopify/SellingPlan/{plan[0]}",'
            f'"quantity":{quantity},'
            f'"currentPrice":{_money(price)},'
            f'"discountAllocations":[{allocations}],'
            f'"lineDiscountedPrice":{_money(total - sum(cents for _, cents in shares))}}}')
    discounts = [
        _discount(gids[0], "Welcome", f'{{"percentage":{terms[0]}}}', ids[:1]),
        _discount(gids[1], "Pair offer",
                  f'{{"amount":{_money(terms[1])},"appliesOnEachItem":false}}', ids[5:7]),
        _discount(gids[2], "Loyalty", f'{{"percentage":{terms[2]}}}', None)]
    return (f'"lines":{{"nodes":[{",".join(lines)}]}},'
            f'"discounts":{{"nodes":[{",".join(discounts)}]}}')


def _customer(dice, contract_id):
    first, last = _name(dice, 2), _name(dice, 4)
    state, code = dice.choice(STATES)
    return (
        f'"deliveryMethod":{{"__typename":"SubscriptionDeliveryMethodShipping","address":{{'
        f'"name":"{first} {last}",'
        f'"address1":"{dice.randrange(1, 9999)} {_name(dice, 3)} {dice.choice(STREETS)}",'
        f'"city":"{_name(dice, 3)}","province":"{state}","provinceCode":"{code}",'
        f'"zip":"{dice.randrange(10_000, 99_999)}","countryCode":"US"}}}},'
        f'"customer":{{"id":"gid://shopify/Customer/{contract_id}","displayName":"{first} {last}",'
        f'"firstName":"{first}","lastName":"{last}",'
        f'"email":"{first.lower()}.{last.lower()}{dice.randrange(100)}@example.com",'
        f'"phone":"+1{dice.randrange(201, 990)}55501{dice.randrange(100):02}"}},'
        f'"customerPaymentMethod":{{'
        f'"id":"gid://shopify/CustomerPaymentMethod/{dice.getrandbits(128):032x}","instrument":{{'
        f'"brand":"{dice.choice(CARDS)}","lastDigits":"{dice.randrange(10_000):04}",'
        f'"expiryMonth":{dice.randrange(1, 13)},"expiryYear":{dice.randrange(2030, 2036)}}}}}')


def contract_text(contract_id, line_count=LINES):
    dice = random.Random(contract_id)
    plan = dice.choice(PLANS)
    policy = f'"interval":"{plan[1]}","intervalCount":{plan[2]},"anchors":[]'
    created = FIRST_ORDER + dice.randrange(300 * DAY)
    return (
        f'{{"__typename":"SubscriptionContract",'
        f'"id":"gid://shopify/SubscriptionContract/{contract_id}","status":"ACTIVE","note":null,'
        f'"createdAt":"{_time(created)}","updatedAt":"{_time(created + dice.randrange(60 * DAY))}",'
        f'"nextBillingDate":"{_time(BILLING_MONTH + dice.randrange(30 * 24) * 3600)}",'
        f'"lastPaymentStatus":"SUCCEEDED",'
        f'"billingPolicy":{{{policy},"minCycles":null,"maxCycles":null}},'
        f'"deliveryPolicy":{{{policy}}},"deliveryPrice":{_money(0)},{_customer(dice, contract_id)},'
        f'"originOrder":{{"name":"#{contract_id * 3 + dice.randrange(3)}"}},'
        f'{_lines_and_discounts(dice, contract_id, line_count, plan)}}}')


def write_contracts(path, count, line_count=LINES, first_id=FIRST_ID):
    """JSON Lines, after one line with the shop's rules."""
    rules = {name: example_shop()[name] for name in ("settings", "shippingRates")}
    with path.open("w") as file:
        file.write(json.dumps({"shop": SHOP, **rules}) + "\n")
        file.writelines(contract_text(contract_id, line_count) + "\n"
                        for contract_id in range(first_id, first_id + count))
