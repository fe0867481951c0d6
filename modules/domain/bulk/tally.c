#include "domain/bulk/tally.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "domain/shop/group.h"

enum {
    MAX_TITLES = 5
};

static const char *const VIEW_NAMES[SR_TALLY_VIEWS] = {"expected", "actual", "restored"};

/* A sum may pass the limit of a single amount. */
static sr_decimal parse_sum(const char *text, apr_pool_t *pool)
{
    size_t digits = strcspn(text, ".");
    int64_t whole = 0;
    sr_decimal fraction = 0;
    if (!sr_count_parse(&whole, apr_pstrmemdup(pool, text, digits)) ||
        !sr_decimal_parse(&fraction, apr_pstrcat(pool, "0", text + digits, NULL)))
        return 0;
    return whole * SR_DECIMAL_ONE + fraction;
}

static sr_currency_sums *sums_of(sr_tally *tally, const char *currency)
{
    for (int i = 0; i < tally->money->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(tally->money, i, sr_currency_sums).currency, currency) == 0)
            return &APR_ARRAY_IDX(tally->money, i, sr_currency_sums);
    }
    sr_currency_sums *added = apr_array_push(tally->money);
    *added = (sr_currency_sums){.currency = apr_pstrdup(tally->pool, currency)};
    return added;
}

static void read_counts(int64_t *counts, int count, const json_t *array)
{
    for (int i = 0; i < count; i++)
        counts[i] = json_integer_value(json_array_get(array, (size_t)i));
}

static json_t *member_or(json_t *json, const char *name, json_t *fallback)
{
    if (json_object_get(json, name))
        json_decref(fallback);
    else
        json_object_set_new(json, name, fallback);
    return json_object_get(json, name);
}

sr_error *sr_tally_decode(sr_tally *tally, const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    const char *currency = NULL;
    const json_t *element = NULL;
    size_t i = 0;
    SR_TRY(sr_json_parse(&json, text, strlen(text), pool));
    *tally =
        (sr_tally){.codes = member_or(json, "codes", json_pack("{s{}s{}}", "expected", "actual")),
                   .money = apr_array_make(pool, 1, sizeof(sr_currency_sums)),
                   .titles = member_or(json, "titles", json_array()),
                   .warnings = member_or(json, "warnings", json_array()),
                   .unmatched_ids = member_or(json, "unmatchedIds", json_array()),
                   .unchecked = member_or(json, "unchecked", json_array()),
                   .variant_ids = apr_array_make(pool, 4, sizeof(int64_t)),
                   .known = sr_known_product_read(sr_json_get(json, "known"), pool),
                   .pool = pool};
    read_counts(tally->counts, SR_TALLY_COUNTS, sr_json_get(json, "counts"));
    read_counts(tally->cautions, SR_CAUTIONS, sr_json_get(json, "cautions"));
    for (int view = 0; view < SR_VIEW_RESTORED; view++)
        read_counts(tally->outcomes[view], SR_BULK_OUTCOMES, sr_json_get(json, VIEW_NAMES[view]));
    json_array_foreach (sr_json_get(json, "variantIds"), i, element)
        APR_ARRAY_PUSH(tally->variant_ids, int64_t) = sr_json_integer(element, "", pool);
    json_object_foreach (sr_json_get(json, "money"), currency, element) {
        sr_currency_sums *money = sums_of(tally, currency);
        for (i = 0; i < (size_t)SR_TALLY_VIEWS * SR_SUM_KINDS; i++)
            money->sums[i / SR_SUM_KINDS][i % SR_SUM_KINDS] =
                parse_sum(sr_text_or(sr_json_text(json_array_get(element, i), ""), ""), pool);
    }
    return NULL;
}

static void put_counts(sr_buffer *json, const char *name, const int64_t *counts, int count)
{
    sr_put_raw_member(json, name, "[");
    for (int i = 0; i < count; i++) {
        sr_put_separator(json);
        sr_put_int(json, counts[i]);
    }
    sr_put_char(json, ']');
}

const char *sr_tally_encode(const sr_tally *tally, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 1023);
    sr_put_char(json, '{');
    put_counts(json, "counts", tally->counts, SR_TALLY_COUNTS);
    for (int view = 0; view < SR_VIEW_RESTORED; view++)
        put_counts(json, VIEW_NAMES[view], tally->outcomes[view], SR_BULK_OUTCOMES);
    sr_put_json_member(json, "codes", tally->codes);
    sr_put_json_member(json, "titles", tally->titles);
    sr_put_json_member(json, "warnings", tally->warnings);
    sr_put_json_member(json, "unmatchedIds", tally->unmatched_ids);
    sr_put_json_member(json, "unchecked", tally->unchecked);
    put_counts(json, "cautions", tally->cautions, SR_CAUTIONS);
    sr_put_key(json, "known");
    sr_put_known_product(json, tally->known);
    sr_put_ids_member(json, "variantIds", tally->variant_ids);
    sr_put_raw_member(json, "money", "{");
    for (int i = 0; i < tally->money->nelts; i++) {
        const sr_currency_sums *money = &APR_ARRAY_IDX(tally->money, i, sr_currency_sums);
        sr_put_raw_member(json, money->currency, "[");
        for (int j = 0; j < SR_TALLY_VIEWS * SR_SUM_KINDS; j++) {
            sr_put_separator(json);
            sr_put_quoted(
                json, sr_decimal_text(money->sums[j / SR_SUM_KINDS][j % SR_SUM_KINDS], 0, pool));
        }
        sr_put_char(json, ']');
    }
    sr_put(json, "}}");
    return json->data;
}

void sr_tally_outcome(sr_tally *tally, sr_tally_view view, sr_bulk_outcome outcome,
                      const char *code, int change)
{
    tally->outcomes[view][outcome] += change;
    if (!sr_text_or(code, NULL))
        return;
    json_t *codes = json_object_get(tally->codes, VIEW_NAMES[view]);
    json_int_t count = json_integer_value(json_object_get(codes, code)) + change;
    if (count > 0)
        json_object_set_new(codes, code, json_integer(count));
    else
        json_object_del(codes, code);
}

void sr_tally_money(sr_tally *tally, sr_tally_view view, const char *currency,
                    const sr_bulk_result *result, bool is_of_pause, int change)
{
    apr_pool_t *pool = tally->pool;
    sr_decimal before =
        parse_sum(sr_total_part_of(result->totals_before, SR_PART_RECURRING, pool), pool);
    sr_decimal after =
        parse_sum(sr_total_part_of(result->totals_after, SR_PART_RECURRING, pool), pool);
    if (!sr_text_or(result->totals_after, NULL) ||
        (!sr_bulk_is_change(result->outcome) && before == after))
        return;
    sr_decimal *sums = sums_of(tally, currency)->sums[view];
    if (is_of_pause) {
        sums[SR_SUM_PAUSED] += change * before;
    } else {
        sums[SR_SUM_BEFORE] += change * before;
        sums[SR_SUM_AFTER] += change * after;
    }
}

static void add_once(json_t *texts, const char *text)
{
    for (size_t i = 0; i < json_array_size(texts); i++) {
        if (sr_text_equal(sr_json_text(json_array_get(texts, i), ""), text))
            return;
    }
    json_array_append_new(texts, json_string(text));
}

void sr_tally_warn(sr_tally *tally, const char *warning)
{
    add_once(tally->warnings, warning);
}

void sr_tally_line(sr_tally *tally, const sr_line *line, apr_pool_t *scratch_pool)
{
    bool is_new = !sr_ids_have(tally->variant_ids, line->variant_id) ||
                  (line->product_id && !sr_ids_have(tally->known->product_ids, line->product_id)) ||
                  json_object_size(tally->known->names) == 0;
    if (*line->title && json_array_size(tally->titles) < MAX_TITLES)
        add_once(tally->titles, sr_text_excerpt(line->title, scratch_pool));
    if (is_new)
        sr_product_note_line(tally->known, line, false, scratch_pool);
    sr_tally_variant(tally, line->variant_id);
}

void sr_tally_variant(sr_tally *tally, int64_t variant_id)
{
    if (!variant_id || sr_ids_have(tally->variant_ids, variant_id))
        return;
    if (tally->variant_ids->nelts == SR_MAX_FOUND_VARIANTS) {
        sr_tally_warn(
            tally,
            "The lines have over 5,000 variants. The others stay on one-offs and in groups.");
        return;
    }
    APR_ARRAY_PUSH(tally->variant_ids, int64_t) = variant_id;
    sr_ids_sort(tally->variant_ids);
}

const char *sr_change_text(const sr_decimal *sums, int digits, apr_pool_t *pool)
{
    const char *change =
        sr_decimal_text(sr_decimal_distance(sums[SR_SUM_AFTER], sums[SR_SUM_BEFORE]), digits, pool);
    return apr_pstrcat(pool, sums[SR_SUM_AFTER] < sums[SR_SUM_BEFORE] ? "-" : "", change, NULL);
}

static void put_sums(sr_buffer *buffer, const sr_decimal *sums, int digits)
{
    apr_pool_t *pool = buffer->pool;
    sr_put_text_member(buffer, "before", sr_decimal_text(sums[SR_SUM_BEFORE], digits, pool));
    sr_put_text_member(buffer, "after", sr_decimal_text(sums[SR_SUM_AFTER], digits, pool));
    sr_put_text_member(buffer, "change", sr_change_text(sums, digits, pool));
    sr_put_text_member(buffer, "paused", sr_decimal_text(sums[SR_SUM_PAUSED], digits, pool));
}

static void put_money(sr_buffer *buffer, const sr_tally *tally)
{
    sr_put_raw_member(buffer, "money", "[");
    for (int i = 0; i < tally->money->nelts; i++) {
        const sr_currency_sums *money = &APR_ARRAY_IDX(tally->money, i, sr_currency_sums);
        sr_put_separator(buffer);
        sr_put_char(buffer, '{');
        sr_put_text_member(buffer, "currencyCode", money->currency);
        for (int view = 0; view < SR_TALLY_VIEWS; view++) {
            sr_put_raw_member(buffer, VIEW_NAMES[view], "{");
            put_sums(buffer, money->sums[view], sr_currency_digits(money->currency));
            sr_put_char(buffer, '}');
        }
        sr_put_char(buffer, '}');
    }
    sr_put_char(buffer, ']');
}

void sr_put_tally_members(sr_buffer *buffer, const sr_tally *tally, int64_t failed_mails)
{
    sr_put_json_member(buffer, "titles", tally->titles);
    sr_put_raw_member(buffer, "counts", "{");
    sr_put_int_member(buffer, "total", tally->counts[SR_TALLY_ROWS]);
    sr_put_int_member(buffer, "pending", tally->counts[SR_TALLY_PENDING]);
    sr_put_int_member(buffer, "restorable", tally->counts[SR_TALLY_RESTORABLE]);
    for (int view = 0; view < SR_VIEW_RESTORED; view++) {
        sr_put_raw_member(buffer, VIEW_NAMES[view], "{");
        for (int outcome = SR_BULK_REMOVED; outcome < SR_BULK_OUTCOMES; outcome++)
            sr_put_int_member(buffer, sr_bulk_outcome_name(outcome),
                              tally->outcomes[view][outcome]);
        sr_put_char(buffer, '}');
    }
    sr_put_char(buffer, '}');
    sr_put_json_member(buffer, "reasons", tally->codes);
    put_money(buffer, tally);
    sr_put_raw_member(buffer, "mail", "{");
    sr_put_int_member(buffer, "customers", tally->counts[SR_TALLY_CUSTOMERS_TO_MAIL]);
    sr_put_int_member(buffer, "pending", tally->counts[SR_TALLY_PENDING_MAILS]);
    sr_put_int_member(buffer, "queued", tally->counts[SR_TALLY_QUEUED_MAILS]);
    sr_put_int_member(buffer, "failed", failed_mails);
    sr_put_char(buffer, '}');
}
