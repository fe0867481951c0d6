#include "service/portal/wording.h"

#include <apr_strings.h>

#include "base/text/text.h"

static const char *const WORDS[SR_CODE_COUNT] = {
    [SR_LAST_RECURRING_LINE] = "A subscription needs at least one recurring item.",
    [SR_LINE_NOT_FOUND] = "The subscription has no such item.",
    [SR_NOT_SUPPORTED_BY_APPSTLE] = "This cannot be done here. Please ask the shop.",
    [SR_NOT_SUPPORTED_BY_SHOPIFY] = "This cannot be done here. Please ask the shop.",
    [SR_BILLING_IN_PROGRESS] = "An order is being charged. Try again later.",
    [SR_ORDER_CLOSED] = "An order is being charged. Try again later.",
    [SR_FORBIDDEN] = "The shop does not let customers do this.",
    [SR_CONTRACT_NOT_FOUND] = "You have no such subscription.",
    [SR_ONE_OFF_NOT_FOUND] = "The subscription has no such add-on.",
    [SR_IDEMPOTENCY_KEY_IN_USE] = "A request with this Idempotency-Key is still running.",
    [SR_IDEMPOTENCY_KEY_REUSED] = "This Idempotency-Key was used for another request.",
    [SR_UNDO_UNAVAILABLE] = "You made no such change, or it can no longer be put back.",
    [SR_ALREADY_RESTORED] = "This has been put back already.",
    [SR_PRODUCT_WITHDRAWN] = "The shop has withdrawn this product.",
    [SR_QUANTITY_CHANGED] = "The item's quantity has changed since.",
    [SR_HAS_VARIANT_AGAIN] = "The subscription has this item again.",
    [SR_ALREADY_BILLED] = "The subscription has been billed since, so only the shop can do this.",
    [SR_CONTRACT_ENDED] = "The subscription has ended.",
    [SR_REVISION_MISMATCH] = "The subscription has changed. Look at it again.",
    [SR_MIN_CYCLES_NOT_MET] = "This item must stay for some more orders.",
    [SR_BOX_BELOW_MINIMUM] = "The box would have too few items.",
    [SR_BOX_ABOVE_MAXIMUM] = "The box would have too many items.",
    [SR_LINE_BELOW_MINIMUM] = "That is less than this item's minimum.",
    [SR_QUANTITY_NOT_LOWER] = "A quantity can only be lowered here.",
    [SR_ATTEMPT_PROCESSED] = "That order can no longer be changed.",
    [SR_SKIPS_NOT_ENABLED] = "The shop does not offer changes for one order.",
    [SR_PREPAID_CONTRACT] = "Nothing can be left out of a prepaid order.",
    [SR_CUSTOMER_DATA_TOO_LARGE] = "You have too many subscriptions to show. Please ask the shop.",
    [SR_RATE_LIMITED] = "Too many requests. Try again later.",
};

static const char *words_for(sr_code code)
{
    int status = sr_code_status(code);
    if (WORDS[code])
        return WORDS[code];
    if (status == 504)
        return "The change may or may not have been made. Repeat it with the same Idempotency-Key.";
    return status >= 500 ? "The shop cannot answer just now. Try again shortly."
                         : "The shop has refused this. Please ask the shop.";
}

sr_error *sr_error_for_shopper(const sr_error *error, apr_pool_t *pool)
{
    if (!error)
        return NULL;
    sr_error *reworded = sr_fail(pool, error->code, "%s", words_for(error->code));
    reworded->cause = sr_error_detail(error);
    reworded->is_conflict = error->is_conflict;
    return reworded;
}

/* What an upstream wrote may have no code of ours. */
sr_error *sr_error_in(const sr_answer *answer, apr_pool_t *pool)
{
    sr_error *error = sr_fail(pool, answer->code == SR_OK ? SR_APPSTLE_REFUSED : answer->code,
                              "refused with status %d", answer->status);
    error->is_conflict = answer->status == 409;
    return error;
}

/* It is the last member, and parsing the contract before it would cost as much as the edit. Its
 * opening cannot be inside a string, where quotes are escaped. */
const json_t *sr_removal_in(const sr_answer *answer, apr_pool_t *pool)
{
    static const char OPENING[] = "\"removal\":{\"id\":";
    const char *end = answer->body + answer->length;
    const char *last = NULL;
    json_t *removal = NULL;
    for (const char *at = answer->body;
         (at = memmem(at, (size_t)(end - at), OPENING, strlen(OPENING))); at++)
        last = at + strlen("\"removal\":");
    size_t length = last ? (size_t)(end - last) - 1 : 0;
    return !last || sr_json_parse(&removal, apr_pstrmemdup(pool, last, length), length, pool)
               ? NULL
               : removal;
}

const char *sr_failed_line(const json_t *removal)
{
    const json_t *result = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(removal, "results"), i, result) {
        if (sr_text_equal(sr_json_text(result, "status"), "FAILED"))
            return sr_json_text(result, "lineId");
    }
    return NULL;
}

static void put_listed(sr_buffer *json, const json_t *object, const char *const *names)
{
    for (; *names; names++) {
        if (json_object_get(object, *names))
            sr_put_json_member(json, *names, json_object_get(object, *names));
    }
}

void sr_put_removal_for_shopper(sr_buffer *json, const json_t *removal)
{
    static const char *const MEMBERS[] = {"id", "dryRun", "estimate", "skipsEnded", NULL};
    static const char *const RESULT[] = {"lineId", "status", "from", "to", NULL};
    static const char *const TOTALS[] = {"subtotal", "deliveryPrice", "shippingDiscount", "total",
                                         NULL};
    const json_t *result = NULL;
    size_t i = 0;
    sr_put_raw_member(json, "removal", "{");
    put_listed(json, removal, MEMBERS);
    sr_put_raw_member(json, "results", "[");
    json_array_foreach (sr_json_get(removal, "results"), i, result) {
        sr_put_separator(json);
        sr_put_char(json, '{');
        put_listed(json, result, RESULT);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
    if (sr_json_get(removal, "totals")) {
        sr_put(json, ",\"totals\":{\"before\":{");
        put_listed(json, sr_json_get(removal, "totals.before"), TOTALS);
        sr_put(json, "},\"after\":{");
        put_listed(json, sr_json_get(removal, "totals.after"), TOTALS);
        sr_put(json, "}}");
    }
    sr_put_char(json, '}');
}
