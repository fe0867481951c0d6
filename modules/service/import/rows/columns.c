#include "service/import/rows/columns.h"

#include <apr_strings.h>

#include "base/text/encoding.h"
#include "base/text/text.h"
#include "domain/contract/contract.h"
#include "domain/contract/given.h"

#define MAY SR_MAY_HAVE
#define MUST SR_MUST_HAVE

enum {
    MAX_UNUSED_NAMED = 50
};

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

const sr_column_rule SR_COLUMN_RULES[SR_COLUMNS] = {
    {"contractId", SR_CELL_ID, {MUST, MUST}, .gid_type = "SubscriptionContract"},
    {"attemptId", SR_CELL_ID, {SR_NOT_READ, MUST}, .gid_type = "SubscriptionBillingAttempt"},
    {"lineId", SR_CELL_LINE_ID, {MUST}, true, .gid_type = "SubscriptionLine"},
    {"currency", SR_CELL_CURRENCY, {MUST}},
    {"quantity", SR_CELL_COUNT, {MUST}, true, .most = SR_MAX_QUANTITY},
    {"price", SR_CELL_AMOUNT, {MUST}, true},
    {"title", SR_CELL_TEXT, {MAY}, true, SR_GIVES_TITLE},
    {"variantTitle", SR_CELL_TEXT, {MAY}, true, SR_GIVES_VARIANT_TITLE},
    {"productId", SR_CELL_REFERENCE, {MAY}, true, SR_GIVES_PRODUCT_ID, "Product"},
    {"variantId", SR_CELL_REFERENCE, {MAY}, true, SR_GIVES_VARIANT_ID, "ProductVariant"},
    {"sku", SR_CELL_CODE, {MAY}, true, SR_GIVES_SKU},
    {"discountedPrice", SR_CELL_AMOUNT, {MAY}, true, SR_GIVES_DISCOUNTED_PRICE},
    {"oneTime", SR_CELL_FLAG, {MAY}, true, SR_GIVES_ONE_TIME},
    {"free", SR_CELL_FLAG, {MAY}, true, SR_GIVES_FREE},
    {"box", SR_CELL_CODE, {MAY}, true, SR_GIVES_BOX},
    {"minCycles", SR_CELL_COUNT, {MAY}, true, SR_GIVES_MIN_CYCLES, .most = SR_MAX_COUNT},
    {"status", SR_CELL_STATUS, {MAY, MUST}, false, SR_GIVES_STATUS},
    {"billingDate", SR_CELL_TIME, {SR_NOT_READ, MUST}},
    {"updatedAt", SR_CELL_TIME, {MAY, MAY}},
    {"nextBillingDate", SR_CELL_TIME, {MAY}, false, SR_GIVES_NEXT_BILLING_DATE},
    {"interval", SR_CELL_INTERVAL, {MAY}, false, SR_GIVES_INTERVAL},
    {"intervalCount", SR_CELL_COUNT, {MAY}, false, SR_GIVES_INTERVAL_COUNT, NULL, 1, SR_MAX_COUNT},
    {"deliveryPrice", SR_CELL_AMOUNT, {MAY}, false, SR_GIVES_DELIVERY_PRICE},
    {"deliveryMethod", SR_CELL_METHOD, {MAY}, false, SR_GIVES_DELIVERY_METHOD},
    {"customerId", SR_CELL_ID, {MAY}, false, SR_GIVES_CUSTOMER_ID, "Customer"},
    {"email", SR_CELL_TEXT, {MAY}, false, SR_GIVES_EMAIL},
    {"firstName", SR_CELL_TEXT, {MAY}, false, SR_GIVES_FIRST_NAME},
    {"lastName", SR_CELL_TEXT, {MAY}, false, SR_GIVES_LAST_NAME},
};

static const char *as_utf8(const char *name, apr_pool_t *pool)
{
    return sr_utf8_is_valid(name) ? name : sr_text_or(sr_text_from_windows_1252(name, pool), "?");
}

/* Equal for names that differ in case, _, - or spaces. */
static const char *key_of(const char *name, apr_pool_t *pool)
{
    static const char NO_BREAK_SPACE[] = "\u00a0";
    char *key = apr_pstrdup(pool, sr_text_fold(as_utf8(name, pool), pool));
    char *out = key;
    for (const char *at = key; *at; at++) {
        if (sr_text_starts_with(at, NO_BREAK_SPACE))
            at += strlen(NO_BREAK_SPACE) - 1;
        else if (!strchr("_- \n", *at))
            *out++ = *at;
    }
    *out = '\0';
    return key;
}

static sr_column column_with(const char *key)
{
    sr_column column = 0;
    while (column < SR_COLUMNS && strcasecmp(key, SR_COLUMN_RULES[column].name) != 0)
        column++;
    return column;
}

sr_error *sr_layout_start(sr_layout *layout, const apr_array_header_t *maps, apr_pool_t *pool)
{
    *layout = (sr_layout){0};
    for (int i = 0; maps && i < maps->nelts; i++) {
        const char *map = APR_ARRAY_IDX(maps, i, const char *);
        size_t length = strcspn(map, "=");
        sr_column column = column_with(key_of(apr_pstrmemdup(pool, map, length), pool));
        if (column == SR_COLUMNS || !map[length] || !*key_of(map + length + 1, pool))
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "The map \"%s\" must be one of our columns, = and the file's name for "
                           "it, as in contractId=subscription_id.",
                           sr_text_excerpt(map, pool));
        if (layout->mapped[column])
            return sr_fail(pool, SR_INVALID_PARAMETER, "There are two maps for %s.",
                           SR_COLUMN_RULES[column].name);
        layout->mapped[column] = map + length + 1;
    }
    return NULL;
}

/* Of const char *. */
static apr_array_header_t *keys_of(const apr_array_header_t *names, apr_pool_t *pool)
{
    apr_array_header_t *keys = apr_array_make(pool, names->nelts, sizeof(const char *));
    for (int i = 0; i < names->nelts; i++)
        APR_ARRAY_PUSH(keys, const char *) = key_of(APR_ARRAY_IDX(names, i, const char *), pool);
    return keys;
}

static int find(const apr_array_header_t *keys, const char *name, int start)
{
    const char *key = name ? key_of(name, keys->pool) : NULL;
    for (int i = start; key && i < keys->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(keys, i, const char *), key) == 0)
            return i;
    }
    return SR_ABSENT;
}

static int place_of(const sr_layout *layout, sr_column column, const apr_array_header_t *keys)
{
    int place = find(keys, layout->mapped[column], 0);
    return place != SR_ABSENT ? place : find(keys, SR_COLUMN_RULES[column].name, 0);
}

int sr_count_known_columns(const apr_array_header_t *names, void *layout, apr_pool_t *pool)
{
    apr_pool_t *scratch_pool = NULL;
    apr_pool_create(&scratch_pool, pool);
    const apr_array_header_t *keys = keys_of(names, scratch_pool);
    int count = find(keys, "order_items", 0) != SR_ABSENT;
    for (sr_column column = 0; column < SR_COLUMNS; column++)
        count += place_of(layout, column, keys) != SR_ABSENT;
    apr_pool_destroy(scratch_pool);
    return count;
}

static sr_buffer *missing_columns(const sr_layout *layout, sr_rows_kind kind, apr_pool_t *pool)
{
    sr_buffer *missing = sr_buffer_make(pool, 63);
    for (sr_column column = 0; column < SR_COLUMNS; column++) {
        if (SR_COLUMN_RULES[column].use[kind] == MUST && layout->places[column] == SR_ABSENT)
            sr_put_format(missing, "%s%s", missing->length ? ", " : "",
                          sr_text_or(layout->mapped[column], SR_COLUMN_RULES[column].name));
    }
    return missing;
}

static sr_error *choose_kind(sr_layout *layout, const apr_array_header_t *keys, apr_pool_t *pool)
{
    const sr_buffer *of_lines = missing_columns(layout, SR_ROWS_OF_LINES, pool);
    const sr_buffer *of_attempts = missing_columns(layout, SR_ROWS_OF_ATTEMPTS, pool);
    layout->kind = of_lines->length ? SR_ROWS_OF_ATTEMPTS : SR_ROWS_OF_LINES;
    if (!of_lines->length && !of_attempts->length)
        return sr_fail(pool, SR_INVALID_BODY,
                       "it has the columns of both lines and attempts; give each its own file");
    if (!of_lines->length || !of_attempts->length)
        return NULL;
    if (find(keys, "order_items", 0) != SR_ABSENT)
        return sr_fail(pool, SR_INVALID_BODY,
                       "this is WooCommerce's export of subscriptions, whose column order_items "
                       "packs the items into one cell, with no line id or unit price; write a row "
                       "for each line instead, as docs/guides/billing.md shows");
    bool seems_of_attempts = layout->places[SR_COLUMN_QUANTITY] == SR_ABSENT &&
                             (layout->places[SR_COLUMN_ATTEMPT_ID] != SR_ABSENT ||
                              layout->places[SR_COLUMN_BILLING_DATE] != SR_ABSENT);
    if (seems_of_attempts || layout->places[SR_COLUMN_LINE_ID] != SR_ABSENT ||
        layout->places[SR_COLUMN_QUANTITY] != SR_ABSENT)
        return sr_fail(pool, SR_INVALID_BODY,
                       "rows of %s need these columns too: %s. If the file has one under another "
                       "name, map it, as in --map contractId=subscription_id",
                       seems_of_attempts ? "attempts" : "lines",
                       (seems_of_attempts ? of_attempts : of_lines)->data);
    return sr_fail(pool, SR_INVALID_BODY,
                   "this looks like CSV, but lacks the columns %s. If it has them under other "
                   "names, map them, as in --map contractId=subscription_id. Appstle's export has "
                   "no line ids: read each contract from "
                   "subscription-contracts/contract-external/{id} and import those",
                   of_lines->data);
}

static sr_error *check_column(const sr_layout *layout, sr_column column,
                              const apr_array_header_t *keys, bool shares_maps, apr_pool_t *pool)
{
    const char *mapped = layout->mapped[column];
    int place = layout->places[column];
    const sr_column_use *use = SR_COLUMN_RULES[column].use;
    bool is_excused =
        shares_maps && use[SR_ROWS_OF_LINES] && use[SR_ROWS_OF_ATTEMPTS] && place != SR_ABSENT;
    if (mapped && find(keys, mapped, 0) == SR_ABSENT && !is_excused)
        return sr_fail(pool, SR_INVALID_BODY, "there is no column \"%s\", to which %s is mapped",
                       sr_text_excerpt(mapped, pool), SR_COLUMN_RULES[column].name);
    int rival =
        place == SR_ABSENT ? place : find(keys, APR_ARRAY_IDX(keys, place, char *), place + 1);
    if (rival != SR_ABSENT)
        return sr_fail(pool, SR_INVALID_BODY, "columns %d and %d are both named %s", place + 1,
                       rival + 1, sr_column_name(layout, column));
    return NULL;
}

sr_error *sr_layout_fit(sr_layout *layout, const apr_array_header_t *names, bool shares_maps,
                        apr_pool_t *pool)
{
    const apr_array_header_t *keys = keys_of(names, pool);
    layout->names = apr_array_make(pool, names->nelts, sizeof(const char *));
    for (int i = 0; i < names->nelts; i++)
        APR_ARRAY_PUSH(layout->names, const char *) =
            sr_text_excerpt(as_utf8(APR_ARRAY_IDX(names, i, const char *), pool), pool);
    for (sr_column column = 0; column < SR_COLUMNS; column++)
        layout->places[column] = place_of(layout, column, keys);
    SR_TRY(choose_kind(layout, keys, pool));
    for (sr_column column = 0; column < SR_COLUMNS; column++) {
        if (SR_COLUMN_RULES[column].use[layout->kind] == SR_NOT_READ)
            layout->places[column] = SR_ABSENT;
        else
            SR_TRY(check_column(layout, column, keys, shares_maps, pool));
    }
    return NULL;
}

const char *sr_unused_columns(const sr_layout *layout, apr_pool_t *pool)
{
    sr_buffer *unused = sr_buffer_make(pool, 63);
    int count = 0;
    for (int place = 0; place < layout->names->nelts; place++) {
        const char *name = APR_ARRAY_IDX(layout->names, place, const char *);
        bool is_used = false;
        for (sr_column column = 0; column < SR_COLUMNS; column++)
            is_used = is_used || layout->places[column] == place;
        if (!is_used && *name && count++ < MAX_UNUSED_NAMED)
            sr_put_format(unused, "%s%s", unused->length ? ", " : "", name);
    }
    if (count > MAX_UNUSED_NAMED)
        sr_put_format(unused, " and %d more", count - MAX_UNUSED_NAMED);
    return unused->data;
}
