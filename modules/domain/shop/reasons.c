#include "domain/shop/reasons.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"

enum {
    MAX_REASONS = 50
};

static const sr_reason BUILT_IN[] = {
    {"too-much", "I have too much"},        {"too-expensive", "It costs too much"},
    {"not-liked", "I did not like it"},     {"away", "I am away"},
    {"unavailable", "It is not available"}, {"other", "Another reason"}};

bool sr_reason_is_listed(const sr_reasons *reasons, const char *text)
{
    for (int i = 0; i < reasons->count; i++) {
        if (sr_text_equal(reasons->reasons[i].code, text))
            return true;
    }
    return false;
}

static sr_error *read_word(const char **text, const json_t *json, const char *name,
                           apr_pool_t *pool)
{
    SR_TRY(sr_field_remark(text, json, name, SR_MAX_REASON_LENGTH, pool));
    return *text ? NULL : sr_field_error(json, name, "text", pool);
}

static sr_error *read_reason(sr_reason *reason, const json_t *json, const sr_reasons *earlier,
                             apr_pool_t *pool)
{
    SR_TRY(read_word(&reason->code, json, "code", pool));
    if (sr_reason_is_listed(earlier, reason->code))
        return sr_fail(pool, SR_INVALID_BODY, "code repeats an earlier one: %s",
                       sr_text_excerpt(reason->code, pool));
    return read_word(&reason->label, json, "label", pool);
}

sr_error *sr_reasons_read(sr_reasons *reasons, const json_t *rules, apr_pool_t *pool)
{
    json_t *list = NULL;
    *reasons = (sr_reasons){SR_COUNT(BUILT_IN), BUILT_IN};
    if (!sr_json_get(rules, "settings.reasons"))
        return NULL;
    SR_TRY(sr_field_list(&list, rules, "settings.reasons", MAX_REASONS, pool));
    sr_reason *own = apr_palloc(pool, sizeof *own * json_array_size(list));
    *reasons = (sr_reasons){0, own};
    for (int i = 0; i < (int)json_array_size(list); i++, reasons->count++)
        SR_TRY(sr_error_at(read_reason(&own[i], json_array_get(list, i), reasons, pool), pool,
                           "settings.reasons[%d].", i));
    return NULL;
}

const char *sr_remark_cut(const char *text, int max_length, apr_pool_t *pool)
{
    if (!text)
        return NULL;
    sr_buffer *kept = sr_buffer_make(pool, 63);
    const char *next = sr_text_trim(text, pool);
    for (int count = 0; *next && count < max_length; count++) {
        uint32_t code_point = 0;
        int length = sr_utf8_decode(&code_point, next);
        char bytes[5] = {0};
        sr_utf8_encode(bytes, length ? code_point : 0xFFFD);
        sr_put(kept, bytes);
        next += length ? length : 1;
    }
    return sr_text_or(kept->data, NULL);
}

sr_error *sr_field_remark(const char **text, const json_t *record, const char *path, int max_length,
                          apr_pool_t *pool)
{
    const char *given = sr_json_text(record, path);
    *text = sr_remark_cut(given, max_length, pool);
    if (sr_json_get(record, path) &&
        (!given || (*text && strcmp(*text, sr_text_trim(given, pool)) != 0)))
        return sr_field_error(
            record, path, apr_psprintf(pool, "text of at most %d characters", max_length), pool);
    return NULL;
}
