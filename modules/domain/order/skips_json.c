#include "domain/order/skips_json.h"

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/shop/reasons.h"

enum {
    MAX_REMOVAL_ID_LENGTH = 64
};

static void put_skip(sr_buffer *buffer, const sr_skip *skip)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, "lineId", skip->line_id);
    sr_put_int_member(buffer, "quantity", skip->quantity);
    sr_put_time_member(buffer, "createdAt", skip->made_at);
    if (*skip->title)
        sr_put_text_member(buffer, "title", skip->title);
    if (*skip->variant_title)
        sr_put_text_member(buffer, "variantTitle", skip->variant_title);
    if (*skip->removal_id)
        sr_put_text_member(buffer, "removalId", skip->removal_id);
    if (skip->overrides_rules)
        sr_put_bool_member(buffer, "overrideRules", true);
    if (skip->order_date)
        sr_put_time_member(buffer, "billingDate", skip->order_date);
    if (skip->contract_date)
        sr_put_time_member(buffer, "nextBillingDate", skip->contract_date);
    if (skip->attempt_ids && skip->attempt_ids->nelts > 0) {
        sr_put_raw_member(buffer, "billingAttemptIds", "[");
        for (int i = 0; i < skip->attempt_ids->nelts; i++) {
            sr_put_separator(buffer);
            sr_put_int(buffer, APR_ARRAY_IDX(skip->attempt_ids, i, int64_t));
        }
        sr_put_char(buffer, ']');
    }
    sr_put_char(buffer, '}');
}

static void put_lines(sr_buffer *buffer, const char *name, const apr_array_header_t *skips)
{
    sr_put_raw_member(buffer, name, "[");
    for (int i = 0; i < skips->nelts; i++)
        put_skip(buffer, sr_skip_at(skips, i));
    sr_put_char(buffer, ']');
}

static sr_error *read_attempt_ids(sr_skip *skip, const json_t *json, apr_pool_t *pool)
{
    json_t *list = NULL;
    if (!sr_json_get(json, "billingAttemptIds"))
        return NULL;
    SR_TRY(sr_field_list(&list, json, "billingAttemptIds", SR_MAX_SKIP_ATTEMPTS, pool));
    apr_array_header_t *ids = apr_array_make(pool, 1, sizeof(int64_t));
    skip->attempt_ids = ids;
    for (int i = 0; i < (int)json_array_size(list); i++)
        SR_TRY(sr_error_at(sr_field_id(apr_array_push(ids), json_array_get(list, (size_t)i), "",
                                       "SubscriptionBillingAttempt", SR_REQUIRED, pool),
                           pool, "billingAttemptIds[%d]", i));
    return NULL;
}

static sr_error *read_skip(sr_skip *skip, const json_t *json, apr_pool_t *pool)
{
    *skip = (sr_skip){.title = sr_text_or(sr_json_text(json, "title"), ""),
                      .variant_title = sr_text_or(sr_json_text(json, "variantTitle"), "")};
    SR_TRY(sr_field_gid(&skip->line_id, json, "lineId", "SubscriptionLine", pool));
    SR_TRY(sr_field_int(&skip->quantity, json, "quantity", SR_REQUIRED, 0, SR_MAX_QUANTITY, pool));
    SR_TRY(sr_field_time(&skip->made_at, json, "createdAt", SR_REQUIRED, pool));
    SR_TRY(sr_field_remark(&skip->removal_id, json, "removalId", MAX_REMOVAL_ID_LENGTH, pool));
    skip->removal_id = sr_text_or(skip->removal_id, "");
    SR_TRY(sr_field_bool(&skip->overrides_rules, json, "overrideRules", pool));
    SR_TRY(sr_field_time(&skip->order_date, json, "billingDate", SR_OPTIONAL, pool));
    SR_TRY(sr_field_time(&skip->contract_date, json, "nextBillingDate", SR_OPTIONAL, pool));
    return read_attempt_ids(skip, json, pool);
}

static sr_error *read_lines(const apr_array_header_t **result, const json_t *json, const char *name,
                            apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, json, name, SR_MAX_SKIPS, pool));
    apr_array_header_t *skips = apr_array_make(pool, (int)json_array_size(list), sizeof(sr_skip));
    *result = skips;
    for (int i = 0; i < (int)json_array_size(list); i++) {
        sr_skip skip;
        SR_TRY(sr_error_at(read_skip(&skip, json_array_get(list, (size_t)i), pool), pool, "%s[%d].",
                           name, i));
        if (sr_skip_of(skips, skip.line_id))
            return sr_fail(pool, SR_INVALID_BODY, "%s[%d].lineId repeats an earlier one", name, i);
        APR_ARRAY_PUSH(skips, sr_skip) = skip;
    }
    return NULL;
}

static sr_skips no_skips(apr_pool_t *pool)
{
    const apr_array_header_t *none = apr_array_make(pool, 0, sizeof(sr_skip));
    return (sr_skips){.lines = none, .undo_id = "", .undo_lines = none};
}

static sr_error *read_skips(sr_skips *skips, const json_t *json, apr_pool_t *pool)
{
    *skips = no_skips(pool);
    SR_TRY(sr_field_bool(&skips->has_mail, json, "mail", pool));
    return read_lines(&skips->lines, json, "lines", pool);
}

const char *sr_skips_encode(const sr_skips *skips, apr_pool_t *pool)
{
    if (skips->lines->nelts == 0 && !*skips->undo_id)
        return "";
    sr_buffer *buffer = sr_buffer_make(pool, 511);
    sr_put_char(buffer, '{');
    sr_put_bool_member(buffer, "mail", skips->has_mail);
    put_lines(buffer, "lines", skips->lines);
    if (*skips->undo_id) {
        sr_put_text_member(buffer, "undoId", skips->undo_id);
        put_lines(buffer, "undoLines", skips->undo_lines);
    }
    sr_put_char(buffer, '}');
    return buffer->data;
}

static sr_error *decode(sr_skips *skips, const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), pool));
    SR_TRY(read_skips(skips, json, pool));
    skips->undo_id = sr_text_or(sr_json_text(json, "undoId"), "");
    return read_lines(&skips->undo_lines, json, "undoLines", pool);
}

sr_error *sr_skips_decode(sr_skips *skips, const char *text, apr_pool_t *pool)
{
    *skips = no_skips(pool);
    sr_error *error = *text ? decode(skips, text, pool) : NULL;
    if (!error || error->code != SR_INVALID_BODY)
        return error;
    return sr_fail(pool, SR_INTERNAL_ERROR, "A contract's stored skips are damaged: %s",
                   error->message);
}

sr_error *sr_skips_record_read(sr_skips_record *record, const json_t *json, apr_pool_t *pool)
{
    *record = (sr_skips_record){0};
    SR_TRY(sr_field_id(&record->contract_id, json, "contractId", "SubscriptionContract",
                       SR_REQUIRED, pool));
    SR_TRY(sr_field_time(&record->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    if (!json_is_array(sr_json_get(json, "lines")))
        return sr_field_error(json, "lines", "an array of {lineId, quantity, createdAt}", pool);
    return read_skips(&record->skips, json, pool);
}

void sr_put_skips_record(sr_buffer *buffer, const sr_skips_record *record)
{
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "contractId", record->contract_id);
    sr_put_text_member(buffer, "updatedAt", sr_precise_time_text(record->updated_at, buffer->pool));
    sr_put_bool_member(buffer, "mail", record->skips.has_mail);
    put_lines(buffer, "lines", record->skips.lines);
    sr_put_char(buffer, '}');
}
