#include "base/error.h"

#include <apr_strings.h>
#include <string.h>

#define CODE_ROW(name, status) {#name, status},
static const struct {
    const char *name;
    int status;
} CODES[] = {{"OK", 200}, SR_ERROR_CODES(CODE_ROW)};

static sr_error *make_error(apr_pool_t *pool, sr_code code, const char *message, const char *cause)
{
    sr_error *error = apr_palloc(pool, sizeof *error);
    *error = (sr_error){code, message, cause, false};
    return error;
}

sr_error *sr_fail(apr_pool_t *pool, sr_code code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = apr_pvsprintf(pool, format, arguments);
    va_end(arguments);
    return make_error(pool, code, message, NULL);
}

sr_error *sr_fail_store(apr_pool_t *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *cause = apr_pvsprintf(pool, format, arguments);
    va_end(arguments);
    return make_error(pool, SR_STORE_UNAVAILABLE,
                      "The database is unavailable; try again shortly. The server's error log has "
                      "the cause.",
                      cause);
}

sr_error *sr_fail_memory(const char *purpose, apr_pool_t *pool)
{
    return make_error(pool, SR_STORE_UNAVAILABLE,
                      "The server is short of memory; try again shortly.",
                      apr_pstrcat(pool, "there is not enough memory to ", purpose, NULL));
}

sr_error *sr_error_at(sr_error *error, apr_pool_t *pool, const char *format, ...)
{
    if (!error || error->code != SR_INVALID_BODY)
        return error;
    va_list arguments;
    va_start(arguments, format);
    const char *place = apr_pvsprintf(pool, format, arguments);
    va_end(arguments);
    return make_error(pool, error->code, apr_pstrcat(pool, place, error->message, NULL), NULL);
}

sr_error *sr_error_copy(const sr_error *error, apr_pool_t *pool)
{
    if (!error)
        return NULL;
    sr_error *copy = make_error(pool, error->code, apr_pstrdup(pool, error->message),
                                apr_pstrdup(pool, error->cause));
    copy->is_conflict = error->is_conflict;
    return copy;
}

const char *sr_error_detail(const sr_error *error)
{
    return error->cause ? error->cause : error->message;
}

const char *sr_code_name(sr_code code)
{
    return CODES[code].name;
}

int sr_code_status(sr_code code)
{
    return CODES[code].status;
}

int sr_error_status(const sr_error *error)
{
    return error->is_conflict ? 409 : sr_code_status(error->code);
}

sr_error *sr_as_conflict(sr_error *error)
{
    error->is_conflict = true;
    return error;
}

sr_code sr_code_named(const char *name)
{
    for (int code = 0; code < SR_CODE_COUNT; code++) {
        if (strcmp(CODES[code].name, name) == 0)
            return (sr_code)code;
    }
    return SR_OK;
}
