#include "outbox/mail/template.h"

#include <apr_strings.h>

#include "base/text/text.h"

enum {
    MAX_NESTING = 8
};

typedef struct scope {
    const json_t *values;
    const struct scope *outer;
    int depth;
} scope;

typedef struct rendering {
    sr_buffer *output;
    bool is_html;
    apr_pool_t *pool;
} rendering;

static sr_error *render(const rendering *work, const char *source, const scope *names);

static const json_t *look_up(const scope *names, const char *name)
{
    for (; names; names = names->outer) {
        if (json_object_get(names->values, name))
            return json_object_get(names->values, name);
    }
    return NULL;
}

static void put_value(const rendering *work, const char *value)
{
    static const char SPECIAL[] = "&<>\"'";
    static const char *const ENTITIES[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (value = sr_text_one_line(value, work->pool); *value; value++) {
        const char *special = work->is_html ? strchr(SPECIAL, *value) : NULL;
        if (special)
            sr_put(work->output, ENTITIES[special - SPECIAL]);
        else
            sr_put_char(work->output, *value);
    }
}

/* *source is just after the opening tag, and ends up just after the closing one. */
static sr_error *render_section(const rendering *work, const char **source, const char *name,
                                const json_t *value, const scope *names)
{
    const char *closing_tag = apr_pstrcat(work->pool, "{{/", name, "}}", NULL);
    const char *end = strstr(*source, closing_tag);
    if (!end || names->depth == MAX_NESTING)
        return sr_fail(work->pool, SR_INVALID_PARAMETER,
                       "{{#%s}} is never closed, or is nested too deeply", name);
    const char *body = apr_pstrmemdup(work->pool, *source, (size_t)(end - *source));
    *source = end + strlen(closing_tag);
    size_t times = json_is_array(value) ? json_array_size(value) : json_string_length(value) > 0;
    for (size_t i = 0; i < times; i++)
        SR_TRY(render(work, body, &(scope){json_array_get(value, i), names, names->depth + 1}));
    return NULL;
}

static sr_error *render(const rendering *work, const char *source, const scope *names)
{
    for (const char *tag = strstr(source, "{{"); tag; tag = strstr(source, "{{")) {
        sr_put_bytes(work->output, source, (size_t)(tag - source));
        bool is_section = tag[2] == '#';
        const char *start = tag + 2 + is_section;
        const char *end = strstr(start, "}}");
        if (!end)
            return sr_fail(work->pool, SR_INVALID_PARAMETER, "a {{ is never closed");
        const char *name =
            sr_text_trim(apr_pstrmemdup(work->pool, start, (size_t)(end - start)), work->pool);
        const json_t *value = look_up(names, name);
        if (!value || (!is_section && json_is_array(value)))
            return sr_fail(work->pool, SR_INVALID_PARAMETER, "{{%s}} is not a known value",
                           sr_text_excerpt(name, work->pool));
        source = end + 2;
        if (is_section)
            SR_TRY(render_section(work, &source, name, value, names));
        else
            put_value(work, sr_text_or(json_string_value(value), ""));
    }
    sr_put(work->output, source);
    return NULL;
}

sr_error *sr_template_render(const char **text, const char *source, const json_t *values,
                             bool is_html, apr_pool_t *pool)
{
    rendering work = {sr_buffer_make(pool, 2 * strlen(source)), is_html, pool};
    SR_TRY(render(&work, source, &(scope){values, NULL, 0}));
    *text = work.output->data;
    return NULL;
}
