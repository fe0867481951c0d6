#include "base/json/quick.h"

#include <stdlib.h>

#include "base/json/syntax.h"

typedef struct parser {
    const char *at;
    const char *end;
    int depth_left;
    apr_pool_t *pool;
} parser;

static json_t *read_value(parser *input);

/* Moves past white space. NUL stands for the end too, since neither can start anything. */
static char peek(parser *input)
{
    for (; input->at < input->end; input->at++) {
        char next = *input->at;
        if (next != ' ' && next != '\n' && next != '\r' && next != '\t')
            return next;
    }
    return '\0';
}

static bool take(parser *input, char wanted)
{
    bool is_there = peek(input) == wanted;
    input->at += is_there;
    return is_there;
}

static json_t *read_word(parser *input, const char *word, json_t *value)
{
    size_t length = strlen(word);
    if ((size_t)(input->end - input->at) < length || memcmp(input->at, word, length) != 0)
        return NULL;
    input->at += length;
    return value;
}

static json_t *read_string(parser *input)
{
    const char *start = input->at;
    const char *at = sr_json_plain_end(start + 1, input->end);
    if (at < input->end && *at == '"') {
        input->at = at + 1;
        return json_stringn_nocheck(start + 1, (size_t)(at - start - 1));
    }
    while (at < input->end && *at != '"')
        at += *at == '\\' && at + 1 < input->end ? 2 : 1;
    if (at == input->end)
        return NULL;
    input->at = at + 1;
    /* Escapes and UTF-8 are left to jansson, which also refuses an escaped NUL. */
    return json_loadb(start, (size_t)(input->at - start), JSON_DECODE_ANY, NULL);
}

static json_t *read_number(parser *input)
{
    const char *start = input->at;
    bool is_small_integer = true;
    input->at = sr_json_number_end(start, input->end, &is_small_integer);
    size_t length = (size_t)(input->at - start);
    if (length == 0)
        return NULL;
    char *marked = apr_pcalloc(input->pool, length + 2);
    memcpy(marked + 1, start, length);
    return is_small_integer ? json_integer(strtoll(marked + 1, NULL, 10))
                            : json_stringn_nocheck(marked, length + 1);
}

static bool read_member(parser *input, json_t *object)
{
    if (!take(input, '"'))
        return false;
    const char *name = input->at;
    input->at = sr_json_plain_end(name, input->end);
    size_t length = (size_t)(input->at - name);
    if (input->at == input->end || *input->at++ != '"' || !take(input, ':'))
        return false;
    size_t count = json_object_size(object);
    /* A name that repeats leaves the count as it was. */
    return json_object_setn_new_nocheck(object, name, length, read_value(input)) == 0 &&
           json_object_size(object) > count;
}

static bool read_element(parser *input, json_t *array)
{
    return json_array_append_new(array, read_value(input)) == 0;
}

static json_t *read_container(parser *input, json_t *container,
                              bool (*read_part)(parser *, json_t *), char closer)
{
    input->at++;
    bool is_sound = --input->depth_left >= 0;
    if (is_sound && !take(input, closer)) {
        do
            is_sound = read_part(input, container);
        while (is_sound && take(input, ','));
        is_sound = is_sound && take(input, closer);
    }
    input->depth_left++;
    if (is_sound)
        return container;
    json_decref(container);
    return NULL;
}

static json_t *read_value(parser *input)
{
    switch (peek(input)) {
    case '\0':
        return NULL;
    case '"':
        return read_string(input);
    case '{':
        return read_container(input, json_object(), read_member, '}');
    case '[':
        return read_container(input, json_array(), read_element, ']');
    case 't':
        return read_word(input, "true", json_true());
    case 'f':
        return read_word(input, "false", json_false());
    case 'n':
        return read_word(input, "null", json_null());
    default:
        return read_number(input);
    }
}

json_t *sr_json_parse_start_quickly(const char *text, size_t *length, int max_depth,
                                    apr_pool_t *pool)
{
    parser input = {text, text + *length, max_depth, pool};
    json_t *value = read_value(&input);
    *length = (size_t)(input.at - text);
    return value;
}

json_t *sr_json_parse_quickly(const char *text, size_t length, int max_depth, apr_pool_t *pool)
{
    parser input = {text, text + length, max_depth, pool};
    json_t *value = read_value(&input);
    peek(&input);
    if (input.at == input.end)
        return value;
    json_decref(value);
    return NULL;
}
