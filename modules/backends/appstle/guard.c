#include "backends/appstle/guard.h"

#include <apr_lib.h>
#include <apr_strings.h>

enum {
    LONGEST_PREFIX = 3,
    LONGEST_NAME = 16,
    SHORTEST_SOUGHT_KEY = 12 /* a shorter one would match ordinary text */
};

sr_error *sr_not_supported(const char *what, apr_pool_t *pool)
{
    return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE, "%s, so nothing was sent to Appstle.", what);
}

/* Its letters and digits in lower case. */
static const char *bare(const char *text, apr_pool_t *pool)
{
    sr_buffer *kept = sr_buffer_make(pool, strlen(text));
    for (; *text; text++) {
        if (apr_isalnum(*text))
            sr_put_char(kept, (char)apr_tolower(*text));
    }
    return kept->data;
}

static sr_error *misplaced_dry_run(const char *place, apr_pool_t *pool)
{
    return sr_not_supported(
        apr_pstrcat(pool, "A dry run is asked for with the parameter dryRun, not in ", place, NULL),
        pool);
}

/* From the start of a word, as in is_dry_run and isDryRun, and not as in laundry-run. */
static bool spells_dry_run(const char *text, apr_pool_t *pool)
{
    for (const char *at = strcasestr(text, "dry"); at; at = strcasestr(at + 1, "dry")) {
        const char *word = at;
        while (word > text && at - word < LONGEST_PREFIX && apr_isalpha(word[-1]))
            word--;
        bool starts_word = word == at || (apr_islower(at[-1]) && apr_isupper(*at)) ||
                           (at - word == 2 && strncasecmp(word, "is", 2) == 0);
        if (starts_word &&
            sr_text_starts_with(bare(apr_pstrndup(pool, at, LONGEST_NAME), pool), "dryrun"))
            return true;
    }
    return false;
}

/* Also after a ? or a ; that was meant to start another parameter. Prose has spaces there. */
static bool asks_for_dry_run(const sr_parameter *parameter, apr_pool_t *pool)
{
    for (const char *at = strpbrk(parameter->value, "?;&"); at; at = strpbrk(at + 1, "?;&")) {
        size_t length = strcspn(at + 1, "?;&=");
        const char *name = apr_pstrmemdup(pool, at + 1, length);
        bool has_value = at[1 + length] == '=';
        name = has_value ? sr_text_trim(name, pool) : name;
        if (strpbrk(name, " \t\r\n") ? has_value && strcmp(bare(name, pool), "dryrun") == 0
                                     : spells_dry_run(name, pool))
            return true;
    }
    return strstr(bare(parameter->name, pool), "dryrun") != NULL;
}

static sr_error *check_parameters(const sr_query *query, apr_pool_t *pool)
{
    bool is_atomic = false;
    SR_TRY(sr_query_check_spelling(query, (const char *const[]){"atomic", NULL}));
    SR_TRY(sr_query_bool(&is_atomic, query, "atomic"));
    if (is_atomic)
        return sr_not_supported("Appstle has no all-or-nothing changes (atomic)", pool);
    for (int i = 0; i < query->parameters->nelts; i++) {
        const sr_parameter *parameter = &APR_ARRAY_IDX(query->parameters, i, sr_parameter);
        if (strcmp(parameter->name, "dryRun") != 0 && asks_for_dry_run(parameter, pool))
            return misplaced_dry_run(sr_text_excerpt(parameter->name, pool), pool);
    }
    return NULL;
}

static const char *without_mark(const sr_buffer *body)
{
    return body->data +
           (sr_text_starts_with(body->data, SR_BYTE_ORDER_MARK) ? strlen(SR_BYTE_ORDER_MARK) : 0);
}

sr_error *sr_appstle_body_json(json_t **json, const sr_buffer *body, apr_pool_t *pool)
{
    const char *text = without_mark(body);
    return sr_error_at(sr_json_parse_if_json(json, text, strlen(text), SR_JSON_BODY_SIZE, pool),
                       pool, "The body cannot be read: ");
}

static bool body_asks_for_dry_run(const char *text, json_t *json, apr_pool_t *pool)
{
    sr_query *form = NULL;
    if (!strcasestr(text, "dry"))
        return false;
    if (json) {
        const char *name = NULL;
        const json_t *value = NULL;
        json_object_foreach (json, name, value) {
            if (strcmp(bare(name, pool), "dryrun") == 0 && !json_is_false(value))
                return true;
        }
        return false;
    }
    bool is_form = !sr_query_parse(&form, text, pool);
    for (int i = 0; is_form && i < form->parameters->nelts; i++) {
        if (strcmp(bare(APR_ARRAY_IDX(form->parameters, i, sr_parameter).name, pool), "dryrun") ==
            0)
            return true;
    }
    return false;
}

sr_error *sr_appstle_check_change(const sr_raw_request *request, apr_pool_t *pool)
{
    const apr_array_header_t *headers = apr_table_elts(request->headers);
    for (int i = 0; i < headers->nelts; i++) {
        if (strstr(bare(APR_ARRAY_IDX(headers, i, apr_table_entry_t).key, pool), "dryrun"))
            return misplaced_dry_run("a header", pool);
    }
    if (spells_dry_run(request->path, pool))
        return misplaced_dry_run("the path", pool);
    json_t *json = NULL;
    SR_TRY(sr_appstle_body_json(&json, request->body, pool));
    if (body_asks_for_dry_run(without_mark(request->body), json, pool))
        return misplaced_dry_run("the body", pool);
    return check_parameters(request->query, pool);
}

static void put_escaped(sr_buffer *target, const char *text, size_t length, const char *safe)
{
    for (size_t i = 0; i < length; i++) {
        if (apr_isalnum(text[i]) || strchr(safe, text[i]))
            sr_put_char(target, text[i]);
        else
            sr_put_format(target, "%%%02X", (unsigned char)text[i]);
    }
}

/* Java servers read "..;" as "..", and some proxies decode twice or take \ for /. */
static sr_error *put_path(sr_buffer *target, const char *path, apr_pool_t *pool)
{
    bool is_plain = !strpbrk(path, ";\\%") && strcmp(sr_text_one_line(path, pool), path) == 0;
    for (const char *segment = path; is_plain && *segment;) {
        size_t length = strcspn(segment, "/");
        is_plain = strspn(segment, ". ") < length;
        segment += length + (segment[length] == '/');
    }
    if (!is_plain)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "A path for Appstle cannot hold ; \\ %% or a control character, nor a part "
                       "that is empty or only dots.");
    put_escaped(target, path, strlen(path), "-._~/,:@");
    return NULL;
}

bool sr_parameter_is_ours(const char *name)
{
    return sr_names_resemble(name, "api_key") || sr_names_resemble(name, "dryRun") ||
           sr_names_resemble(name, "atomic");
}

void sr_put_query_without_ours(sr_buffer *target, const char *query, apr_pool_t *pool)
{
    for (char separator = '?'; query && *query;) {
        size_t length = strcspn(query, "&");
        const char *name = sr_percent_decode(query, strcspn(query, "=&"), true, pool);
        if (length > 0 && name && !sr_parameter_is_ours(name)) {
            sr_put_char(target, separator);
            put_escaped(target, query, length, "-._~/,:@%+=;?!$'()*");
            separator = '&';
        }
        query += length + (query[length] == '&');
    }
}

static bool holds_key(const sr_raw_request *request, const char *target, apr_pool_t *pool)
{
    const char *key = request->key;
    const char *rest = apr_pstrcat(
        pool, sr_text_or(sr_percent_decode(target, strlen(target), false, pool), target), "\n",
        sr_text_or(apr_table_get(request->headers, "Accept"), ""), "\n",
        apr_table_get(request->headers, "Content-Type"), NULL);
    return strlen(key) >= SHORTEST_SOUGHT_KEY &&
           (strstr(rest, key) ||
            memmem(request->body->data, request->body->length, key, strlen(key)));
}

sr_error *sr_appstle_target(const char **target, const sr_raw_request *request, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 255);
    SR_TRY(put_path(text, request->path, pool));
    sr_put_query_without_ours(text, request->raw_query, pool);
    *target = text->data;
    if (holds_key(request, text->data, pool))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The request holds this server's API key where Appstle would see it; send "
                       "it only in X-API-Key.");
    return NULL;
}
