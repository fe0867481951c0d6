#include "base/json/fields.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/query.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"

sr_error *sr_field_error(const json_t *record, const char *path, const char *expectation,
                         apr_pool_t *pool)
{
    const json_t *value = sr_json_get(record, path);
    if (!value)
        return sr_fail(pool, SR_INVALID_BODY, "%s is missing; it must be %s", path, expectation);
    return sr_fail(pool, SR_INVALID_BODY, "%s must be %s, not %s", path, expectation,
                   sr_text_excerpt(sr_json_dump(value, pool), pool));
}

sr_error *sr_fields_check_spelling(const json_t *record, const char *const names[],
                                   apr_pool_t *pool)
{
    const char *written = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)record, written, value) {
        for (const char *const *name = names; *name; name++) {
            if (strcmp(written, *name) != 0 && sr_names_resemble(written, *name))
                return sr_fail(pool, SR_INVALID_BODY, "%s is misspelled: write %s",
                               sr_text_excerpt(written, pool), *name);
        }
    }
    return NULL;
}

static bool may_skip(const json_t *record, const char *path, sr_need need)
{
    return need == SR_OPTIONAL && !sr_json_get(record, path);
}

/* Empty if no string or number is there, which every parser refuses. */
static const char *scalar_at(const json_t *record, const char *path, apr_pool_t *pool)
{
    return sr_text_trim(sr_text_or(sr_json_scalar(sr_json_get(record, path), pool), ""), pool);
}

sr_error *sr_field_text(const char **text, const json_t *record, const char *path, sr_need need,
                        apr_pool_t *pool)
{
    if (may_skip(record, path, need))
        return NULL;
    const char *found = sr_json_scalar(sr_json_get(record, path), pool);
    if (!found || (need == SR_REQUIRED && !*found))
        return sr_field_error(record, path, "text", pool);
    *text = apr_pstrdup(pool, found);
    return NULL;
}

sr_error *sr_field_bool(bool *truth, const json_t *record, const char *path, apr_pool_t *pool)
{
    const json_t *value = sr_json_get(record, path);
    if (!value)
        return NULL;
    if (!json_is_boolean(value))
        return sr_field_error(record, path, "true or false", pool);
    *truth = json_is_true(value);
    return NULL;
}

sr_error *sr_field_int(int64_t *number, const json_t *record, const char *path, sr_need need,
                       int64_t min, int64_t max, apr_pool_t *pool)
{
    if (may_skip(record, path, need))
        return NULL;
    /* Spreadsheets and data frames write 2 as 2.0. */
    sr_decimal value = 0;
    if (!sr_decimal_parse(&value, scalar_at(record, path, pool)) || value % SR_DECIMAL_ONE != 0 ||
        value / SR_DECIMAL_ONE < min || value / SR_DECIMAL_ONE > max) {
        const char *expectation = apr_psprintf(
            pool, "a whole number from %" APR_INT64_T_FMT " to %" APR_INT64_T_FMT, min, max);
        return sr_field_error(record, path, expectation, pool);
    }
    *number = (int64_t)(value / SR_DECIMAL_ONE);
    return NULL;
}

sr_error *sr_field_amount(sr_decimal *amount, const json_t *record, const char *path, sr_need need,
                          apr_pool_t *pool)
{
    if (may_skip(record, path, need) || sr_decimal_parse(amount, scalar_at(record, path, pool)))
        return NULL;
    return sr_field_error(
        record, path, "an amount such as \"19.99\" (0 to 10^15, at most 18 decimal places)", pool);
}

sr_error *sr_field_percentage(sr_decimal *percentage, const json_t *record, const char *path,
                              apr_pool_t *pool)
{
    if (sr_decimal_parse(percentage, scalar_at(record, path, pool)) &&
        *percentage <= SR_DECIMAL_HUNDRED)
        return NULL;
    return sr_field_error(record, path, "a percentage from 0 to 100", pool);
}

sr_error *sr_field_time(apr_time_t *time, const json_t *record, const char *path, sr_need need,
                        apr_pool_t *pool)
{
    if (may_skip(record, path, need) || sr_time_parse(time, scalar_at(record, path, pool)))
        return NULL;
    return sr_field_error(record, path, "a time with its zone, such as 2026-02-05T09:00:00Z", pool);
}

sr_error *sr_field_id(int64_t *id, const json_t *record, const char *path, const char *type,
                      sr_need need, apr_pool_t *pool)
{
    if (may_skip(record, path, need))
        return NULL;
    const char *text = scalar_at(record, path, pool);
    if (sr_id_parse(id, sr_text_or(sr_gid_tail(text, type), text)))
        return NULL;
    return sr_field_error(
        record, path,
        apr_psprintf(pool, "a number from 1 to 2^63-1, alone or after " SR_GID_PREFIX "%s/", type),
        pool);
}

int64_t sr_field_id_or_zero(const json_t *record, const char *path, const char *type,
                            apr_pool_t *pool)
{
    int64_t id = 0;
    return sr_field_id(&id, record, path, type, SR_OPTIONAL, pool) ? 0 : id;
}

sr_error *sr_field_gid(const char **gid, const json_t *record, const char *path, const char *type,
                       apr_pool_t *pool)
{
    const char *text = scalar_at(record, path, pool);
    *gid = strchr(text, '/') ? text : apr_pstrcat(pool, SR_GID_PREFIX, type, "/", text, NULL);
    if (sr_gid_is_valid(*gid, type))
        return NULL;
    return sr_field_error(record, path,
                          apr_psprintf(pool, "an id such as " SR_GID_PREFIX "%s/123", type), pool);
}

json_t *sr_connection_nodes(const json_t *connection, apr_pool_t *pool)
{
    if (json_is_array(connection))
        return (json_t *)connection;
    json_t *nodes = json_object_get(connection, "nodes");
    json_t *edges = json_object_get(connection, "edges");
    if (json_is_array(nodes) && json_array_size(nodes) >= json_array_size(edges))
        return nodes;
    if (!json_is_array(edges))
        return NULL;
    nodes = sr_json_own(json_array(), pool);
    for (size_t i = 0; i < json_array_size(edges); i++) {
        json_t *node = json_object_get(json_array_get(edges, i), "node");
        if (json_array_append(nodes, node ? node : json_null()) != 0)
            return NULL;
    }
    return nodes;
}

sr_error *sr_field_list(json_t **elements, const json_t *record, const char *path, size_t max,
                        apr_pool_t *pool)
{
    const json_t *connection = sr_json_get(record, path);
    *elements =
        connection ? sr_connection_nodes(connection, pool) : sr_json_own(json_array(), pool);
    if (!*elements && (!connection || json_is_array(json_object_get(connection, "edges"))))
        return sr_fail_memory("read a list", pool);
    if (!*elements)
        return sr_field_error(record, path, "an array, or an object with nodes or edges", pool);
    if (json_is_true(sr_json_get(connection, "pageInfo.hasNextPage")))
        return sr_fail(pool, SR_INVALID_BODY,
                       "%s.pageInfo.hasNextPage is true, so the record is incomplete; fetch the "
                       "remaining pages first",
                       path);
    if (json_array_size(*elements) > max)
        return sr_fail(pool, SR_INVALID_BODY,
                       "%s has %" APR_SIZE_T_FMT " entries; the limit is %" APR_SIZE_T_FMT, path,
                       json_array_size(*elements), max);
    return NULL;
}
