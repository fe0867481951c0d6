#include "base/json/json.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/quick.h"
#include "base/json/syntax.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"

/* Input may not hold a NUL, so a string that starts with one can only be a number of ours. */
#define ESCAPED_NUL "\\u0000"
#define NUMBER_MARK "\"" ESCAPED_NUL

/* The position after the string that opens at `at`, or NULL if it holds an escaped NUL. */
static const char *skip_string(const char *at, const char *end)
{
    const size_t nul_length = strlen(ESCAPED_NUL);
    for (at++; at < end && *at != '"'; at++) {
        if (*at != '\\')
            continue;
        if ((size_t)(end - at) >= nul_length && memcmp(at, ESCAPED_NUL, nul_length) == 0)
            return NULL;
        if (++at == end)
            break;
    }
    return at < end ? at + 1 : end;
}

/* Replaces the text by a marked copy if it holds a number that needs the mark. */
static sr_error *mark_numbers(const char **text, size_t *length, apr_pool_t *pool)
{
    const char *end = *text + *length;
    const char *copied = *text;
    sr_buffer *marked = NULL;
    int depth = 0;
    for (const char *at = *text; at < end;) {
        const char *next = at + 1;
        if (*at == '"') {
            next = skip_string(at, end);
            if (!next)
                return sr_fail(pool, SR_INVALID_BODY, "a string holds a NUL character (\\u0000)");
        } else if (*at == '{' || *at == '[') {
            if (++depth > SR_JSON_MAX_DEPTH)
                return sr_fail(pool, SR_INVALID_BODY, "JSON is nested deeper than %d levels",
                               SR_JSON_MAX_DEPTH);
        } else if (*at == '}' || *at == ']') {
            depth--;
        } else if (*at == '-' || (*at >= '0' && *at <= '9')) {
            bool is_small_integer = true;
            const char *number_end = sr_json_number_end(at, end, &is_small_integer);
            if (!is_small_integer) {
                marked = marked ? marked : sr_buffer_make(pool, *length + 256);
                sr_put_bytes(marked, copied, (size_t)(at - copied));
                sr_put(marked, NUMBER_MARK);
                sr_put_bytes(marked, at, (size_t)(number_end - at));
                sr_put_char(marked, '"');
                copied = number_end;
            }
            next = number_end > at ? number_end : next;
        }
        at = next;
    }
    if (marked) {
        sr_put_bytes(marked, copied, (size_t)(end - copied));
        *text = marked->data;
        *length = marked->length;
    }
    return NULL;
}

/* jansson finds the words for what the quick parser has refused. */
static sr_error *complain(const char *text, size_t length, apr_pool_t *pool)
{
    SR_TRY(mark_numbers(&text, &length, pool));
    json_error_t problem = {0};
    json_decref(json_loadb(text, length, JSON_DECODE_ANY | JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES,
                           &problem));
    bool is_encoding = json_error_code(&problem) == json_error_invalid_utf8;
    return sr_fail(pool, SR_INVALID_BODY, "not valid %s: %s", is_encoding ? "UTF-8" : "JSON",
                   sr_text_one_line(sr_text_or(problem.text, "it is malformed"), pool));
}

sr_error *sr_json_parse_if_json(json_t **value, const char *text, size_t length, int64_t max_size,
                                apr_pool_t *pool)
{
    *value = NULL;
    SR_TRY(sr_json_admit(text, length, max_size, pool));
    sr_quick_result result = sr_json_parse_quickly(text, length, SR_JSON_MAX_DEPTH);
    *value = sr_json_own(result.value, pool);
    return result.lacks_memory ? sr_fail_memory("parse JSON", pool) : NULL;
}

sr_error *sr_json_parse_input(json_t **value, const char *text, size_t length, int64_t max_size,
                              apr_pool_t *pool)
{
    SR_TRY(sr_json_parse_if_json(value, text, length, max_size, pool));
    return *value ? NULL : complain(text, length, pool);
}

sr_error *sr_json_parse(json_t **value, const char *text, size_t length, apr_pool_t *pool)
{
    return sr_json_parse_input(value, text, length, SR_JSON_ANY_SIZE, pool);
}

static apr_status_t release_value(void *value)
{
    json_decref(value);
    return APR_SUCCESS;
}

json_t *sr_json_own(json_t *value, apr_pool_t *pool)
{
    apr_pool_cleanup_register(pool, value, release_value, apr_pool_cleanup_null);
    return value;
}

json_t *sr_json_get(const json_t *value, const char *path)
{
    while (value && *path) {
        size_t length = (size_t)(strchrnul(path, '.') - path);
        value = json_object_getn(value, path, length);
        path += length + (path[length] == '.');
    }
    return json_is_null(value) ? NULL : (json_t *)value;
}

static bool is_marked_number(const json_t *value)
{
    return json_string_length(value) > 0 && json_string_value(value)[0] == '\0';
}

const char *sr_json_text(const json_t *value, const char *path)
{
    value = sr_json_get(value, path);
    return is_marked_number(value) ? NULL : json_string_value(value);
}

const char *sr_json_scalar(const json_t *value, apr_pool_t *pool)
{
    if (json_is_integer(value))
        return apr_psprintf(pool, "%" APR_INT64_T_FMT, (apr_int64_t)json_integer_value(value));
    return is_marked_number(value) ? json_string_value(value) + 1 : json_string_value(value);
}

void sr_put_json_member(sr_buffer *buffer, const char *name, const json_t *value)
{
    sr_put_separator(buffer);
    sr_put_quoted(buffer, name);
    sr_put_char(buffer, ':');
    sr_put_json(buffer, value);
}

static void put_object_members(sr_buffer *buffer, const json_t *object)
{
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach ((json_t *)object, name, member)
        sr_put_json_member(buffer, name, member);
}

void sr_put_json(sr_buffer *buffer, const json_t *value)
{
    if (json_is_object(value)) {
        sr_put_char(buffer, '{');
        put_object_members(buffer, value);
        sr_put_char(buffer, '}');
    } else if (json_is_array(value)) {
        sr_put_char(buffer, '[');
        for (size_t i = 0; i < json_array_size(value); i++) {
            sr_put_separator(buffer);
            sr_put_json(buffer, json_array_get(value, i));
        }
        sr_put_char(buffer, ']');
    } else if (json_is_integer(value)) {
        sr_put_int(buffer, json_integer_value(value));
    } else if (json_is_boolean(value)) {
        sr_put(buffer, json_is_true(value) ? "true" : "false");
    } else if (is_marked_number(value)) {
        sr_put(buffer, json_string_value(value) + 1);
    } else {
        sr_put_quoted(buffer, json_string_value(value));
    }
}

const char *sr_json_dump(const json_t *value, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 127);
    sr_put_json(text, value);
    return text->data;
}

const char *sr_json_members(const json_t *object, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 511);
    put_object_members(text, object);
    sr_put_separator(text);
    return text->data;
}

json_t *sr_json_from_members(const char *members, apr_pool_t *pool)
{
    json_t *object = NULL;
    int length = (int)strlen(members);
    const char *text = apr_psprintf(pool, "{%.*s}", length - (length > 0), members);
    return sr_json_parse(&object, text, strlen(text), pool) ? NULL : object;
}

static void put_escape(sr_buffer *buffer, unsigned char byte)
{
    static const char SPECIAL[] = "\"\\\n\r\t";
    static const char LETTERS[] = "\"\\nrt";
    const char *special = strchr(SPECIAL, byte);
    if (special) {
        sr_put_char(buffer, '\\');
        sr_put_char(buffer, LETTERS[special - SPECIAL]);
    } else {
        sr_put_format(buffer, "\\u%04x", byte < ' ' ? byte : 0xfffd);
    }
}

void sr_put_quoted(sr_buffer *buffer, const char *text)
{
    if (!text) {
        sr_put(buffer, "null");
        return;
    }
    sr_put_char(buffer, '"');
    const char *plain = text;
    const char *end = text + strlen(text);
    while ((text = sr_json_plain_end(text, end)) < end) {
        unsigned char byte = (unsigned char)*text;
        uint32_t code_point = 0;
        int length = byte < 0x80 ? 0 : sr_utf8_decode(&code_point, text);
        if (length > 0) {
            text += length;
            continue;
        }
        sr_put_bytes(buffer, plain, (size_t)(text - plain));
        put_escape(buffer, byte);
        plain = ++text;
    }
    sr_put_bytes(buffer, plain, (size_t)(text - plain));
    sr_put_char(buffer, '"');
}

void sr_put_text_member(sr_buffer *buffer, const char *name, const char *text)
{
    sr_put_key(buffer, name);
    sr_put_quoted(buffer, text);
}

void sr_put_int_member(sr_buffer *buffer, const char *name, int64_t number)
{
    sr_put_key(buffer, name);
    sr_put_int(buffer, number);
}

void sr_put_bool_member(sr_buffer *buffer, const char *name, bool truth)
{
    sr_put_raw_member(buffer, name, truth ? "true" : "false");
}

void sr_put_time_member(sr_buffer *buffer, const char *name, int64_t time)
{
    sr_put_text_member(buffer, name, time ? sr_time_text(time, buffer->pool) : NULL);
}

void sr_put_raw_member(sr_buffer *buffer, const char *name, const char *json)
{
    sr_put_key(buffer, name);
    sr_put(buffer, json);
}

int64_t sr_json_integer(const json_t *value, const char *path, apr_pool_t *pool)
{
    int64_t count = 0;
    return sr_count_parse(&count, sr_text_or(sr_json_scalar(sr_json_get(value, path), pool), ""))
               ? count
               : 0;
}
