/* Typed reads of a JSON record's fields. Each failure is INVALID_BODY and starts with the path.
 * An optional field that is absent or null leaves the result as it was. */
#ifndef SR_BASE_JSON_FIELDS_H
#define SR_BASE_JSON_FIELDS_H

#include <apr_time.h>

#include "base/decimal.h"
#include "base/json/json.h"

typedef enum sr_need {
    SR_OPTIONAL,
    SR_REQUIRED
} sr_need;

/* "<path> must be <expectation>, not <what is there>". */
SR_NEVER_NULL sr_error *sr_field_error(const json_t *record, const char *path,
                                       const char *expectation, apr_pool_t *pool);

/* Refuses a member whose name differs from one of `names`, which ends with NULL, only in case, _
 * or -. An optional field so misspelled would otherwise silently take its default. */
sr_error *sr_fields_check_spelling(const json_t *record, const char *const names[],
                                   apr_pool_t *pool);

/* The text is copied to the pool. */
sr_error *sr_field_text(const char **text, const json_t *record, const char *path, sr_need need,
                        apr_pool_t *pool);
sr_error *sr_field_bool(bool *truth, const json_t *record, const char *path, apr_pool_t *pool);
sr_error *sr_field_int(int64_t *number, const json_t *record, const char *path, sr_need need,
                       int64_t min, int64_t max, apr_pool_t *pool);
sr_error *sr_field_amount(sr_decimal *amount, const json_t *record, const char *path, sr_need need,
                          apr_pool_t *pool);
sr_error *sr_field_percentage(sr_decimal *percentage, const json_t *record, const char *path,
                              apr_pool_t *pool);
sr_error *sr_field_time(apr_time_t *time, const json_t *record, const char *path, sr_need need,
                        apr_pool_t *pool);

/* A number, its digits as a string, or a gid of that type. */
sr_error *sr_field_id(int64_t *id, const json_t *record, const char *path, const char *type,
                      sr_need need, apr_pool_t *pool);

/* 0 if it is missing, or is no such id. */
int64_t sr_field_id_or_zero(const json_t *record, const char *path, const char *type,
                            apr_pool_t *pool);

/* A gid of that type with any ending, or the ending alone; the result is the full gid. */
sr_error *sr_field_gid(const char **gid, const json_t *record, const char *path, const char *type,
                       apr_pool_t *pool);

/* The elements of a plain array or of a connection's `nodes` or `edges`; empty if absent.
 * A connection that says it has a next page is incomplete, and is refused. */
sr_error *sr_field_list(json_t **elements, const json_t *record, const char *path, size_t max,
                        apr_pool_t *pool);

/* The same without the checks: NULL unless `connection` has one of those forms. */
json_t *sr_connection_nodes(const json_t *connection, apr_pool_t *pool);

#endif
