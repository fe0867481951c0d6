#include "domain/edit/edit_body.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/shop/reasons.h"

static sr_error *check_names(const json_t *object, const char *const names[], int count,
                             apr_pool_t *pool)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)object, name, value) {
        int i = 0;
        while (i < count && strcmp(names[i], name) != 0)
            i++;
        if (i < count)
            continue;
        sr_buffer *known = sr_buffer_make(pool, 63);
        for (i = 0; i < count; i++)
            sr_put_format(known, "%s%s", i == 0 ? "" : i < count - 1 ? ", " : " and ", names[i]);
        return sr_fail(pool, SR_INVALID_BODY, "%s is not a known field; there are %s",
                       sr_text_excerpt(name, pool), known->data);
    }
    return NULL;
}

static sr_error *read_line(const char **id, int64_t *quantity, const json_t *json, apr_pool_t *pool)
{
    static const char *const NAMES[] = {"lineId", "quantity"};
    SR_TRY(check_names(json, NAMES, SR_COUNT(NAMES), pool));
    *id = sr_json_text(json, "lineId");
    if (!*id || !sr_gid_is_valid(*id, "SubscriptionLine"))
        return sr_field_error(json, "lineId",
                              "a line id such as " SR_GID_PREFIX "SubscriptionLine/123", pool);
    return sr_field_int(quantity, json, "quantity", SR_REQUIRED, 0, SR_MAX_QUANTITY, pool);
}

static sr_error *read_lines(sr_edit *edit, const json_t *json, int64_t max_lines, apr_pool_t *pool)
{
    const json_t *lines = sr_json_get(json, "lines");
    size_t count = json_array_size(lines);
    if (count == 0)
        return sr_field_error(json, "lines", "an array of one or more {lineId, quantity}", pool);
    if (count > (size_t)max_lines)
        return sr_fail(pool, SR_TOO_MANY_LINES,
                       "The body names %" APR_SIZE_T_FMT " lines; the limit is %" APR_INT64_T_FMT
                       ".",
                       count, max_lines);
    const char **ids = apr_palloc(pool, sizeof *ids * count);
    int64_t *quantities = apr_palloc(pool, sizeof *quantities * count);
    apr_hash_t *named = apr_hash_make(pool);
    for (int i = 0; i < (int)count; i++) {
        const json_t *line = json_array_get(lines, (size_t)i);
        if (!json_is_object(line))
            return sr_fail(pool, SR_INVALID_BODY,
                           "lines[%d] must be an object with lineId and quantity, not %s", i,
                           sr_text_excerpt(sr_json_dump(line, pool), pool));
        SR_TRY(sr_error_at(read_line(&ids[i], &quantities[i], line, pool), pool, "lines[%d].", i));
        if (apr_hash_get(named, ids[i], APR_HASH_KEY_STRING))
            return sr_fail(pool, SR_INVALID_BODY, "lines[%d].lineId repeats an earlier one: %s", i,
                           ids[i]);
        apr_hash_set(named, ids[i], APR_HASH_KEY_STRING, line);
    }
    edit->ids = ids;
    edit->quantities = quantities;
    edit->count = (int)count;
    return NULL;
}

/* A client whose `once` came out as null must not get a change for good. */
static sr_error *read_switch(bool *truth, const json_t *json, const char *name, apr_pool_t *pool)
{
    if (json_is_null(json_object_get(json, name)))
        return sr_fail(pool, SR_INVALID_BODY, "%s must be true or false, not null", name);
    return sr_field_bool(truth, json, name, pool);
}

sr_error *sr_edit_body_read(sr_edit_body *body, const json_t *json, int64_t max_lines,
                            bool is_shoppers, apr_pool_t *pool)
{
    static const char *const NAMES[] = {"lines", "once", "reason", "note", "overrideRules", "mail"};
    *body = (sr_edit_body){
        .edit = {.kind = SR_EDIT_LOWER, .is_atomic = true, .discounts.remove_discount = true},
        .mails = true};
    if (!json_is_object(json))
        return sr_fail(pool, SR_INVALID_BODY, "The body must be a JSON object with lines.");
    SR_TRY(check_names(json, NAMES, SR_COUNT(NAMES) - (is_shoppers ? 2 : 0), pool));
    SR_TRY(read_lines(&body->edit, json, max_lines, pool));
    SR_TRY(read_switch(&body->is_once, json, "once", pool));
    SR_TRY(read_switch(&body->edit.overrides_rules, json, "overrideRules", pool));
    SR_TRY(read_switch(&body->mails, json, "mail", pool));
    SR_TRY(sr_field_remark(&body->reason, json, "reason", SR_MAX_REASON_LENGTH, pool));
    return sr_field_remark(&body->note, json, "note", SR_MAX_NOTE_LENGTH, pool);
}
