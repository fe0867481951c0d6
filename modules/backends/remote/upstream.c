#include "backends/remote/upstream.h"

#include <apr_strings.h>

#include "base/text/setting.h"

enum {
    MAX_DEADLINE_SECONDS = 120
};

static sr_error *unknown_option(const sr_option *known, int index, apr_pool_t *pool)
{
    sr_buffer *names = sr_buffer_make(pool, 127);
    for (const sr_option *option = known; option->name; option++)
        sr_put_format(names, "%s%s=",
                      option == known  ? ""
                      : option[1].name ? ", "
                                       : " and ",
                      option->name);
    return sr_fail(pool, SR_INVALID_PARAMETER, "option %d is none of %s", index + 1, names->data);
}

sr_error *sr_options_read(const sr_option *known, int count, char *const words[],
                          const char *base_folder, apr_pool_t *pool)
{
    for (int i = 0; i < count; i++) {
        const sr_option *option = known;
        while (option->name && !sr_option_value(words[i], option->name))
            option++;
        if (!option->name)
            return unknown_option(known, i, pool);
        const char **value =
            option->second_value && *option->value ? option->second_value : option->value;
        if (option->second_value && value == option->second_value && *value)
            return sr_fail(pool, SR_INVALID_PARAMETER, "%s= may be given twice at most",
                           option->name);
        *value = sr_option_value(words[i], option->name);
        if (!option->is_verbatim)
            SR_TRY(sr_secret_read(value, *value, base_folder, pool));
        if (!**value || strpbrk(*value, "\r\n"))
            return sr_fail(pool, SR_INVALID_PARAMETER, "%s= needs a value on one line",
                           option->name);
    }
    return NULL;
}

sr_error *sr_upstream_set_deadline(sr_upstream *upstream, const char *text, apr_pool_t *pool)
{
    if (!text || (sr_duration_parse(&upstream->deadline, text, pool) && upstream->deadline > 0 &&
                  apr_time_sec(upstream->deadline) <= MAX_DEADLINE_SECONDS))
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER, "deadline= must be from 1s to %ds",
                   MAX_DEADLINE_SECONDS);
}

sr_error *sr_upstream_url_read(sr_url *origin, const char **path, const char *text,
                               apr_pool_t *pool)
{
    if (!sr_url_parse(origin, text, pool) ||
        (strcmp(origin->scheme, "https") != 0 &&
         (strcmp(origin->scheme, "http") != 0 || !origin->is_loopback)))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "url= must start with https://; plain http:// is for loopback only");
    origin->text = apr_psprintf(pool, "%s://%s:%s", origin->scheme, origin->host, origin->port);
    const char *authority = strstr(text, "//");
    const char *slash = authority ? strchr(authority + 2, '/') : NULL;
    *path = slash && slash[1] ? slash : "";
    return NULL;
}
