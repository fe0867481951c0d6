#include "domain/contract/read_parts.h"

#include "base/text/text.h"

static const char *next_name(const char *names, size_t *length)
{
    names += *length;
    names += *names == ' ';
    *length = strcspn(names, " ");
    return names;
}

json_t *sr_object_without(const json_t *object, const char *names, apr_pool_t *pool)
{
    json_t *copy =
        sr_json_own(json_is_object(object) ? json_copy((json_t *)object) : json_object(), pool);
    size_t length = 0;
    while (*(names = next_name(names, &length)))
        json_object_deln(copy, names, length);
    return copy;
}

void sr_object_default_to_null(json_t *object, const char *names)
{
    size_t length = 0;
    while (*(names = next_name(names, &length))) {
        if (!json_object_getn(object, names, length))
            json_object_setn_new_nocheck(object, names, length, json_null());
    }
}

const char *sr_members_edited(const json_t *object, const sr_member_edit *edits, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 511);
    uint32_t met = 0;
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)object, name, value) {
        int i = 0;
        while (edits[i].name && (*edits[i].name != *name || strcmp(edits[i].name, name) != 0))
            i++;
        met |= edits[i].name ? 1U << i : 0;
        const json_t *kept = edits[i].name && !edits[i].is_default ? edits[i].value : value;
        if (kept)
            sr_put_json_member(text, name, kept);
    }
    for (int i = 0; edits[i].name; i++) {
        if (edits[i].value && !(met & 1U << i))
            sr_put_json_member(text, edits[i].name, edits[i].value);
    }
    sr_put_separator(text);
    return text->data;
}

const char *sr_connection_members(const json_t *connection, int count, apr_pool_t *pool)
{
    json_t *rest = sr_object_without(connection, "nodes edges", pool);
    json_t *page = sr_object_without(sr_json_get(rest, "pageInfo"), "", pool);
    if (!sr_json_get(page, "hasPreviousPage"))
        json_object_set_new(page, "hasPreviousPage", json_false());
    json_object_set_new(page, "hasNextPage", json_false());
    sr_object_default_to_null(page, "startCursor endCursor");
    /* Typed clients want cursors wherever there are elements, though no page follows. */
    if (count > 0 && !sr_json_get(page, "startCursor"))
        json_object_set_new(page, "startCursor", json_string("first"));
    if (count > 0 && !sr_json_get(page, "endCursor"))
        json_object_set_new(page, "endCursor", json_string("last"));
    json_object_set(rest, "pageInfo", page);
    return sr_json_members(rest, pool);
}

const char *sr_searchable_text(const json_t *record, const char *path, apr_pool_t *pool)
{
    return sr_text_trim(sr_text_or(sr_json_scalar(sr_json_get(record, path), pool), ""), pool);
}

json_t *sr_money_as_imported(const json_t *money, sr_decimal amount, const sr_reading *reading)
{
    const char *currency = reading->document->currency;
    const char *written = sr_json_text(money, "amount");
    sr_decimal same = 0;
    if (written && sr_decimal_parse(&same, written) && sr_json_get(money, "currencyCode"))
        return (json_t *)money;
    json_t *object = sr_object_without(money, "", reading->pool);
    json_object_set_new(
        object, "amount",
        json_string(sr_decimal_text(amount, sr_currency_digits(currency), reading->pool)));
    json_object_set_new(object, "currencyCode", json_string(currency));
    return object;
}
