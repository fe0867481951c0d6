/* Strict query strings. Every failure is INVALID_PARAMETER and names the parameter. */
#ifndef SR_BASE_TEXT_QUERY_H
#define SR_BASE_TEXT_QUERY_H

#include <apr_tables.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

#define SR_MAX_PARAMETERS 1000

typedef struct sr_parameter {
    const char *name;
    const char *value; /* empty for a bare name */
    bool is_malformed; /* the value is not percent-encoded UTF-8; an error only if it is read */
} sr_parameter;

typedef struct sr_query {
    apr_pool_t *pool;
    apr_array_header_t *parameters; /* of sr_parameter, in the order given */
} sr_query;

/* NULL on a broken escape, a NUL, or bytes that are not UTF-8. */
char *sr_percent_decode(const char *text, size_t length, bool plus_is_space, apr_pool_t *pool);

/* `text` may be NULL. */
sr_error *sr_query_parse(sr_query **query, const char *text, apr_pool_t *pool);

/* True if the names are equal once case, '_' and '-' are disregarded. */
bool sr_names_resemble(const char *left, const char *right);

/* Refuses a name that resembles one of `names` (NULL-terminated) without being it, so that
 * dry_run=true cannot turn into a real removal. */
sr_error *sr_query_check_spelling(const sr_query *query, const char *const *names);

/* These leave the result as it was when the parameter is absent. */
sr_error *sr_query_text(const char **text, const sr_query *query, const char *name);
sr_error *sr_query_bool(bool *truth, const sr_query *query, const char *name);
/* For these two an empty value counts as absent. */
sr_error *sr_query_int(int64_t *number, const sr_query *query, const char *name, int64_t min,
                       int64_t max);
sr_error *sr_query_optional_id(int64_t *id, const sr_query *query, const char *name);

sr_error *sr_query_id(int64_t *id, const sr_query *query, const char *name);

/* The int64_t ids of every occurrence; empty if there are none. */
sr_error *sr_query_id_list(apr_array_header_t **ids, const sr_query *query, const char *name);

/* A line for each parameter that is not left out, whatever their order and encoding were. Stored
 * digests are made from it, so it can never change. */
const char *sr_query_canonical(const sr_query *query, bool (*is_left_out)(const char *name),
                               apr_pool_t *pool);

/* "The parameter <name> must be <expectation>, not <value>." */
SR_NEVER_NULL sr_error *sr_parameter_error(const char *name, const char *expectation,
                                           const char *value, apr_pool_t *pool);

#endif
