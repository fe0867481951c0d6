#include "backends/appstle/settings.h"

#include <apr_cstr.h>
#include <apr_strings.h>

#include "base/decimal.h"
#include "base/id.h"
#include "base/text/text.h"

enum {
    MAX_RATE = 100000,
    MAX_WRITES = 64,
    MAX_ADDED_READS = 100
};

static const sr_upstream DEFAULTS = {.name = "Appstle",
                                     .unavailable = SR_APPSTLE_UNAVAILABLE,
                                     .deadline = apr_time_from_sec(30),
                                     .keeps_connections = true};

/* A fiftieth longer than the rate says, so that jitter on the way does not bunch calls up. */
static sr_error *set_rate(sr_appstle *appstle, const char *text, apr_pool_t *pool)
{
    sr_decimal rate = 0;
    if (!sr_decimal_parse(&rate, text) || rate < SR_DECIMAL_ONE / 10 ||
        rate > MAX_RATE * SR_DECIMAL_ONE)
        return sr_fail(pool, SR_INVALID_PARAMETER, "rate= must be from 0.1 to %d calls a second",
                       MAX_RATE);
    appstle->call_interval = (apr_interval_time_t)(1020000 * SR_DECIMAL_ONE / rate);
    return NULL;
}

static sr_error *set_url(sr_appstle *appstle, const char *text, apr_pool_t *pool)
{
    const char *path = "";
    SR_TRY(sr_upstream_url_read(&appstle->url, &path, text, pool));
    if (appstle->url.has_user || strpbrk(text, "?#") ||
        (*path && strcmp(path, SR_APPSTLE_PREFIX) != 0 && strcmp(path, "/api/external/v2") != 0))
        return sr_fail(pool, SR_INVALID_PARAMETER, "url= takes only a scheme, a host and a port");
    appstle->url.text = apr_pstrcat(pool, appstle->url.text, SR_APPSTLE_PREFIX, NULL);
    return NULL;
}

static bool is_pattern(const char *pattern)
{
    for (const char *part = pattern;; part++) {
        size_t length = strcspn(part, "/");
        bool is_wildcard =
            part != pattern &&
            (strncmp(part, "*", length) == 0 ||
             (length == strlen(SR_ID_MARK) && sr_text_starts_with(part, SR_ID_MARK)));
        if (length == 0 || (!is_wildcard && strcspn(part, "{}*?% ") < length))
            return false;
        part += length;
        if (!*part)
            return !sr_text_starts_with(pattern, "api/");
    }
}

static sr_error *parse_reads(apr_array_header_t **patterns, const char *text, apr_pool_t *pool)
{
    *patterns = apr_cstr_split(sr_text_or(text, ""), ",", true, pool);
    bool is_valid = (*patterns)->nelts <= MAX_ADDED_READS;
    for (int i = 0; i < (*patterns)->nelts; i++)
        is_valid = is_valid && is_pattern(APR_ARRAY_IDX(*patterns, i, const char *));
    return is_valid ? NULL
                    : sr_fail(pool, SR_INVALID_PARAMETER,
                              "reads= takes up to %d paths below " SR_APPSTLE_PREFIX
                              " with commas between them, such as reports/{id},labels/*",
                              MAX_ADDED_READS);
}

sr_error *sr_appstle_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool)
{
    (void)shop;
    sr_appstle *appstle = apr_palloc(pool, sizeof *appstle);
    *appstle = (sr_appstle){.upstream = DEFAULTS};
    *settings = appstle;
    const char *url = "https://subscription-admin.appstle.com";
    const char *rate = "2";
    const char *writes = "1";
    const char *deadline = NULL;
    const char *reads = NULL;
    const sr_option known[] = {{"key", .value = &appstle->key},
                               {"url", .value = &url},
                               {"rate", .value = &rate},
                               {"writes", .value = &writes},
                               {"deadline", .value = &deadline},
                               {"reads", .value = &reads},
                               {0}};
    SR_TRY(sr_options_read(known, option_count, options, base_folder, pool));
    if (!appstle->key)
        return sr_fail(pool, SR_INVALID_PARAMETER, "give key=, the shop's API key at Appstle");
    if (!sr_id_parse(&appstle->upstream.writes, writes) || appstle->upstream.writes > MAX_WRITES)
        return sr_fail(pool, SR_INVALID_PARAMETER, "writes= must be from 1 to %d", MAX_WRITES);
    SR_TRY(parse_reads(&appstle->reads, reads, pool));
    SR_TRY(set_rate(appstle, rate, pool));
    SR_TRY(sr_upstream_set_deadline(&appstle->upstream, deadline, pool));
    return set_url(appstle, url, pool);
}
