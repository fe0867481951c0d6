#include "base/json/size.h"

#include <apr_lib.h>
#include <malloc.h>

#include "base/json/syntax.h"

enum {
    CONTAINER_SIZE = 4,
    MOST_PER_BYTE = CONTAINER_SIZE / 2,
    LARGE_SIZE = 50000
};

static const char *closing_quote(const char *at, const char *end)
{
    while ((at = sr_json_plain_end(at, end)) < end && *at != '"')
        at += *at == '\\' && at + 1 < end ? 2 : 1;
    return at < end ? at : end - 1;
}

int64_t sr_json_size(const char *text, size_t length)
{
    const char *end = text + length;
    int64_t size = 1;
    int64_t depth = 0;
    bool has_just_opened = false;
    for (const char *at = text; at < end; at++) {
        if (apr_isspace(*at))
            continue;
        bool opens = *at == '{' || *at == '[';
        bool closes = *at == '}' || *at == ']';
        depth += opens - closes;
        if (depth <= 0)
            break;
        size += (*at == ',') + (has_just_opened && !closes) + (opens ? CONTAINER_SIZE - 1 : 0);
        has_just_opened = opens;
        if (*at == '"')
            at = closing_quote(at + 1, end);
    }
    return size;
}

/* glibc keeps small blocks that were freed, in each thread's arena, for good. This changes no
 * setting of the process. */
static apr_status_t trim_if_large(void *size)
{
    if (*(const int64_t *)size >= LARGE_SIZE)
        malloc_trim(0);
    return APR_SUCCESS;
}

/* Clean-ups run last to first, so this one follows those of the values. */
void sr_json_release_if_large(const int64_t *size, apr_pool_t *pool)
{
    apr_pool_cleanup_register(pool, size, trim_if_large, apr_pool_cleanup_null);
}

sr_error *sr_json_check_size(int64_t size, int64_t limit, apr_pool_t *pool)
{
    if (size <= limit)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY,
                   "JSON holds more than %" APR_INT64_T_FMT
                   " values, where an object or array counts as %d",
                   limit, CONTAINER_SIZE);
}

sr_error *sr_json_admit(const char *text, size_t length, int64_t limit, apr_pool_t *pool)
{
    if (length < LARGE_SIZE / MOST_PER_BYTE)
        return NULL;
    int64_t *size = apr_palloc(pool, sizeof *size);
    *size = sr_json_size(text, length);
    SR_TRY(sr_json_check_size(*size, limit, pool));
    sr_json_release_if_large(size, pool);
    return NULL;
}
