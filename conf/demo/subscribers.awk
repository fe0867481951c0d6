# Writes a shop file of made-up subscribers, most of whom take Winter spice, for a bulk removal to
# work on. It is the same every time. Ids, the box and the shipping rates are those of shop.json.
#   awk -v count=600 -f subscribers.awk
# With -v edits=FILE it writes other subscribers, and into that file an edit for each: see history.sh.

function product(key, title, variant_title, product_id, variant_id, cents) {
    fields[key] = sprintf("\"title\": \"%s\", \"variantTitle\": \"%s\", \"sku\": \"%s\", " \
        "\"productId\": %d, \"variantId\": %d", title, variant_title, key, product_id, variant_id)
    variant[key] = variant_id
    price[key] = cents
}

function amount(cents) {
    return sprintf("\"%d.%02d\"", int(cents / 100), cents % 100)
}

function joined(list, item) {
    return list (list == "" ? "" : ",\n") item
}

function add_line(key, quantity, attribute, value) {
    lines = joined(lines, sprintf("{\"id\": \"%d-%s\", %s, \"quantity\": %d, \"currentPrice\": %s, " \
        "\"customAttributes\": [%s]}", id, key, fields[key], quantity, amount(price[key]),
        attribute == "" ? "" : sprintf("{\"key\": \"%s\", \"value\": \"%s\"}", attribute, value)))
    subtotal += quantity * price[key]
}

function add_discount(key, cents) {
    discounts = sprintf("{\"id\": \"%d\", \"title\": \"Winter welcome\", \"targetType\": \"LINE_ITEM\", " \
        "\"value\": {\"amount\": %s}, \"entitledLines\": {\"all\": false, \"lines\": [{\"id\": \"%d-%s\"}]}}",
        id, amount(cents), id, key)
    subtotal -= cents
}

function add_one_off(key) {
    one_offs = joined(one_offs, sprintf("{\"id\": %d, \"contractId\": %d, \"billingAttemptId\": %d, " \
        "\"variantId\": %d, \"variantHandle\": \"winter-spice\", \"price\": %s}",
        id, id, id, variant[key], amount(price[key])))
}

function shipping(currency) {
    if (currency == "EUR")
        return subtotal >= 5000 ? 0 : 590
    return subtotal >= 6000 ? 0 : subtotal >= 3500 ? 495 : 795
}

# The periods here and below share few factors, so that the traits mix.
function fill_basket(number,    kind, spice, staple) {
    kind = number % 20
    spice = number % 3 ? "WINTER-250" : "WINTER-1000"
    staple = staples[1 + int(number / 3) % 4]
    lines = discounts = ""
    subtotal = 0
    if (kind < 9) {
        add_line(staple, 1 + number % 2)
        add_line(spice, 1)
        if (kind == 4)
            add_discount(spice, 300)
        if (kind == 7)
            add_one_off(spice)
    } else if (kind < 12) {
        add_line(spice, 1 + number % 2)
    } else if (kind == 12) {
        add_line(staple, 1)
        add_line(spice, 1, "_min-cycles", 6)
    } else if (kind == 13) {
        add_line("DARK-250", 2, "_appstle-bb-id", "tasting-box")
        add_line("WINTER-250", 1, "_appstle-bb-id", "tasting-box")
    } else {
        add_line(staple, 1 + number % 3)
        if (kind == 14)
            add_one_off(spice)
    }
}

# Not rand(), which differs from one awk to the next.
function pick(choices,    list, size) {
    size = split(choices, list, " ")
    seed = (seed * 1103 + 12345) % 65521
    return list[1 + seed % size]
}

# Two thirds of the way through, a rise in the price of espresso costs the shop some of it.
function fill_basket_and_edit(number,    key, quantity, once, reason) {
    key = pick("DECAF-250 DECAF-250 DECAF-250 DARK-250 DARK-250 DARK-250 DARK-250 FILTERS-100 " \
        "FILTERS-100 ESPRESSO-250 ESPRESSO-1000 OAT-1000 OAT-1000 OAT-1000 COLD-6")
    quantity = pick("1 1 2 2 3")
    once = pick("true false false false")
    reason = pick(once == "true" ? "away away away too-much" : \
        "too-much too-much too-much too-much not-liked not-liked too-expensive other")
    if (number > count * 0.66 && number < count * 0.8 && number % 4) {
        key = pick("ESPRESSO-250 ESPRESSO-1000")
        once = "false"
        reason = "too-expensive"
    }
    lines = discounts = ""
    subtotal = 0
    add_line("HOUSE-500", 1)
    add_line(key, quantity)
    printf "%d {\"lines\":[{\"lineId\":\"gid://shopify/SubscriptionLine/%d-%s\",\"quantity\":%d}]," \
        "\"once\":%s,\"reason\":\"%s\",\"mail\":false}\n",
        id, id, key, (quantity > 1 && reason == "too-much"), once, reason >edits
}

function print_contract(number,    currency, status, billing, name) {
    id = (edits ? 5000 : 3000) + number
    if (edits)
        fill_basket_and_edit(number)
    else
        fill_basket(number)
    currency = number % 7 == 3 ? "EUR" : "USD"
    status = edits ? "ACTIVE" : number % 19 == 10 ? "PAUSED" : number % 47 == 0 ? "CANCELLED" : "ACTIVE"
    billing = sprintf("2030-03-%02dT09:00:00Z", 1 + number * 11 % 28)
    name = first_names[1 + number % 13] " " last_names[1 + number % 11]
    printf "%s{\"id\": %d, \"status\": \"%s\", \"nextBillingDate\": \"%s\",\n", (number > 1 ? "," : ""), id, status, billing
    printf "\"billingPolicy\": {\"interval\": \"MONTH\", \"intervalCount\": 1},\n"
    printf "\"deliveryMethod\": {\"__typename\": \"SubscriptionDeliveryMethodShipping\"},\n"
    printf "\"deliveryPrice\": {\"amount\": %s, \"currencyCode\": \"%s\"},\n", amount(shipping(currency)), currency
    printf "\"customer\": {\"id\": %d, \"displayName\": \"%s\", \"email\": \"c%d@example.com\"},\n", 10000 + id, name, id
    printf "\"lines\": [%s],\n\"discounts\": [%s]}\n", lines, discounts
    attempts = joined(attempts, sprintf("{\"id\": %d, \"contractId\": %d, \"status\": \"%s\", " \
        "\"billingDate\": \"%s\"}", id, id, status == "ACTIVE" ? "QUEUED" : "CONTRACT_" status, billing))
}

BEGIN {
    product("WINTER-250", "Winter spice", "250 g", 13, 23, 1450)
    product("WINTER-1000", "Winter spice", "1 kg", 13, 24, 4600)
    product("DARK-250", "Dark roast", "250 g", 11, 25, 1200)
    product("HOUSE-500", "House blend", "500 g", 12, 26, 2100)
    product("ESPRESSO-250", "Espresso", "250 g", 15, 21, 1375)
    product("ESPRESSO-1000", "Espresso", "1 kg", 15, 22, 4400)
    product("DECAF-250", "Decaf", "250 g", 16, 27, 1150)
    product("FILTERS-100", "Cone filters", "100 pieces", 17, 28, 450)
    product("OAT-1000", "Oat milk", "1 l", 18, 29, 325)
    product("COLD-6", "Cold brew cans", "6 cans", 19, 30, 1800)
    split("DARK-250 HOUSE-500 ESPRESSO-250 ESPRESSO-1000", staples, " ")
    split("Ada Björn Chloé Dev Emil Farah Gus Hana Inés Jun Kofi Lena Zoë", first_names, " ")
    split("Example Sample Specimen Placeholder Mockup Dummy Muster Exemple Ejemplo Esempio Voorbeeld", last_names, " ")

    print "{\"contracts\": ["
    for (number = 1; number <= count; number++)
        print_contract(number)
    print "], \"billingAttempts\": [" attempts "], \"oneOffs\": [" one_offs "]}"
}
