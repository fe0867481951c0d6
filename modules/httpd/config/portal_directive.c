#include "httpd/config/portal_directive.h"

#include <apr_cstr.h>
#include <apr_strings.h>

#include "backends/remote/upstream.h"
#include "base/id.h"
#include "service/portal/budgets.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789.-_[]:"
#define PATH_CHARACTERS HOST_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ/~%"

enum {
    MIN_SECRET_BYTES = 32,
    MAX_ORIGINS = 50
};

static bool consists_of(const char *text, const char *characters)
{
    return text[strspn(text, characters)] == '\0';
}

/* Gives the origin as browsers write it. Over plain HTTP, anyone on the way could read a token. */
static bool split_url(const char **origin, const char **path, const char *text, apr_pool_t *pool)
{
    sr_url url;
    if (!sr_url_parse(&url, text, pool) || url.has_user || !strstr(text, "://"))
        return false;
    bool is_secure = strcmp(url.scheme, "https") == 0;
    bool has_usual_port = strcmp(url.port, is_secure ? "443" : "80") == 0;
    const char *host = sr_text_fold(url.host, pool);
    const char *authority = strstr(text, "://") + strlen("://");
    char *rest = apr_pstrdup(pool, authority + strcspn(authority, "/?#"));
    for (size_t length = strlen(rest); length > 0 && rest[length - 1] == '/';)
        rest[--length] = '\0';
    *path = rest;
    *origin =
        apr_pstrcat(pool, url.scheme, "://", host, has_usual_port ? NULL : ":", url.port, NULL);
    return (is_secure || (strcmp(url.scheme, "http") == 0 && url.is_loopback)) &&
           consists_of(host, HOST_CHARACTERS) && consists_of(rest, PATH_CHARACTERS);
}

static sr_error *read_url(sr_portal_choice *choice, const char *text, apr_pool_t *pool)
{
    const char *path = NULL;
    if (!text || !split_url(&choice->own_origin, &path, text, pool))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "url= must be this server's public address, such as https://example.com; "
                       "plain http:// is for loopback only");
    choice->settings.url = apr_pstrcat(pool, choice->own_origin, path, NULL);
    return NULL;
}

static sr_error *read_origins(sr_portal *portal, const char *text, apr_pool_t *pool)
{
    portal->origins = apr_cstr_split(text, ",", true, pool);
    bool is_valid = portal->origins->nelts <= MAX_ORIGINS;
    for (int i = 0; is_valid && i < portal->origins->nelts; i++) {
        const char **origin = &APR_ARRAY_IDX(portal->origins, i, const char *);
        const char *path = NULL;
        is_valid = split_url(origin, &path, *origin, pool) && !*path;
    }
    return is_valid ? NULL
                    : sr_fail(pool, SR_INVALID_PARAMETER,
                              "origins= takes up to %d origins with commas between them, such as "
                              "https://shop.example.com, with no path and no wildcard; plain "
                              "http:// is for loopback only",
                              MAX_ORIGINS);
}

static sr_effect effect_named(const char *word)
{
    return strcasecmp(word, "remove") == 0    ? SR_EFFECT_REMOVE
           : strcasecmp(word, "reduce") == 0  ? SR_EFFECT_REDUCE
           : strcasecmp(word, "skip") == 0    ? SR_EFFECT_SKIP
           : strcasecmp(word, "restore") == 0 ? SR_EFFECT_RESTORE
                                              : 0;
}

static sr_error *read_effects(sr_portal *portal, const char *text, apr_pool_t *pool)
{
    const apr_array_header_t *words = apr_cstr_split(text, ",", true, pool);
    for (int i = 0; i < words->nelts; i++) {
        sr_effect effect = effect_named(APR_ARRAY_IDX(words, i, const char *));
        if (!effect)
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "allow= takes any of remove, reduce, skip and restore, with commas "
                           "between them");
        portal->allowed |= effect;
    }
    return NULL;
}

static sr_error *read_limit(int64_t *limit, const char *name, const char *text, apr_pool_t *pool)
{
    if (sr_id_parse(limit, text) && *limit <= SR_MAX_CUSTOMER_BUDGET)
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER, "%s= must be from 1 to %d", name,
                   SR_MAX_CUSTOMER_BUDGET);
}

static sr_error *check_secret(const char *name, const char *secret, apr_pool_t *pool)
{
    if (secret && strlen(secret) >= MIN_SECRET_BYTES)
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER,
                   "%s= needs at least %d bytes; `openssl rand -hex 32` makes one", name,
                   MIN_SECRET_BYTES);
}

sr_error *sr_portal_configure(sr_portal_choice *choice, int count, char *const words[],
                              const char *base_folder, apr_pool_t *pool)
{
    sr_portal *portal = &choice->settings;
    const char *url = NULL;
    const char *origins = "";
    const char *effects = "remove,reduce,skip,restore";
    const char *calls = "60";
    const char *changes = "30";
    const sr_option known[] = {{"secret", .value = &portal->secret},
                               {"oldSecret", .value = &portal->old_secret},
                               {"proxySecret", .value = &portal->proxy_secret},
                               {"url", .value = &url},
                               {"origins", .value = &origins},
                               {"allow", .value = &effects},
                               {"callsPerMinute", .value = &calls},
                               {"changesPerDay", .value = &changes},
                               {0}};
    SR_TRY(sr_options_read(known, count, words, base_folder, pool));
    SR_TRY(check_secret("secret", portal->secret, pool));
    if (portal->old_secret)
        SR_TRY(check_secret("oldSecret", portal->old_secret, pool));
    SR_TRY(read_url(choice, url, pool));
    SR_TRY(read_origins(portal, origins, pool));
    SR_TRY(read_effects(portal, effects, pool));
    SR_TRY(read_limit(&choice->calls_per_minute, "callsPerMinute", calls, pool));
    return read_limit(&choice->changes_per_day, "changesPerDay", changes, pool);
}
