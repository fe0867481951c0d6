#include "base/json/quick.h"

#include <apr_lib.h>
#include <stdlib.h>

#include "base/json/syntax.h"
#include "base/text/text.h"

typedef struct parser {
    const char *at;
    const char *end;
    int depth_left;
    bool lacks_memory;
} parser;

typedef struct string {
    const char *bytes;
    size_t length;
    char *copy; /* to be freed; NULL if the bytes are the input's own */
} string;

static json_t *read_value(parser *input);

static void *allocated(parser *input, void *block)
{
    input->lacks_memory |= !block;
    return block;
}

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

/* The number that a \u at `*at` gives, or -1. The closing quote ends one that is cut short. */
static long take_code_unit(const char **at)
{
    char digits[5] = "";
    if ((*at)[0] != '\\' || (*at)[1] != 'u')
        return -1;
    for (int i = 0; i < 4; i++) {
        digits[i] = (*at)[2 + i];
        if (!apr_isxdigit(digits[i]))
            return -1;
    }
    *at += 6;
    return strtol(digits, NULL, 16);
}

/* The character that the escape at `*at` stands for. 0 if it is malformed, or a NUL. */
static uint32_t take_escape(const char **at)
{
    static const char LETTERS[] = "\"\\/bfnrt";
    static const char MEANINGS[] = "\"\\/\b\f\n\r\t";
    const char *letter = (*at)[1] ? strchr(LETTERS, (*at)[1]) : NULL;
    if (letter) {
        *at += 2;
        return (uint32_t)MEANINGS[letter - LETTERS];
    }
    long high = take_code_unit(at);
    if (high < 0xd800 || high > 0xdfff)
        return high < 0 ? 0 : (uint32_t)high;
    long low = high < 0xdc00 ? take_code_unit(at) : -1;
    if (low < 0xdc00 || low > 0xdfff)
        return 0;
    return (uint32_t)(0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00));
}

/* No character is longer than its escape, so `to` needs no more room than the input has. */
static bool unescape(char *to, size_t *length, const char *at, const char *closing_quote)
{
    for (*length = 0; at < closing_quote;) {
        uint32_t character = 0;
        if (*at == '\\') {
            character = take_escape(&at);
        } else {
            int size = sr_utf8_decode(&character, at);
            character = size > 0 && character >= ' ' ? character : 0;
            at += size;
        }
        if (character == 0)
            return false;
        *length += (size_t)sr_utf8_encode(to + *length, character);
    }
    return true;
}

/* The opening quote has been taken. The copy is to be freed after a failure too. */
static bool take_string(string *text, parser *input)
{
    const char *start = input->at;
    const char *at = sr_json_plain_end(start, input->end);
    bool is_plain = at < input->end && *at == '"';
    while (at < input->end && *at != '"')
        at += *at == '\\' && at + 1 < input->end ? 2 : 1;
    *text = (string){start, (size_t)(at - start), NULL};
    if (at == input->end)
        return false;
    input->at = at + 1;
    if (is_plain)
        return true;
    text->bytes = text->copy = allocated(input, malloc(text->length + 1));
    return text->copy && unescape(text->copy, &text->length, start, at);
}

static json_t *read_string(parser *input)
{
    string text;
    input->at++;
    json_t *value = take_string(&text, input)
                        ? allocated(input, json_stringn_nocheck(text.bytes, text.length))
                        : NULL;
    free(text.copy);
    return value;
}

static json_t *marked_number(const char *digits, size_t length)
{
    char *marked = calloc(length + 1, 1);
    if (!marked)
        return NULL;
    memcpy(marked + 1, digits, length);
    json_t *value = json_stringn_nocheck(marked, length + 1);
    free(marked);
    return value;
}

static json_t *read_number(parser *input)
{
    const char *start = input->at;
    bool is_small_integer = true;
    input->at = sr_json_number_end(start, input->end, &is_small_integer);
    if (input->at == start)
        return NULL;
    if (!is_small_integer)
        return allocated(input, marked_number(start, (size_t)(input->at - start)));
    json_int_t number = 0;
    for (const char *at = start + (*start == '-'); at < input->at; at++)
        number = number * 10 + (*at - '0');
    return allocated(input, json_integer(*start == '-' ? -number : number));
}

static bool read_member(parser *input, json_t *object)
{
    string name = {0};
    size_t count = json_object_size(object);
    json_t *value = take(input, '"') && take_string(&name, input) && take(input, ':')
                        ? read_value(input)
                        : NULL;
    if (value && json_object_setn_new_nocheck(object, name.bytes, name.length, value) != 0)
        input->lacks_memory = true;
    free(name.copy);
    /* A name that repeats leaves the count as it was. */
    return json_object_size(object) > count;
}

static bool read_element(parser *input, json_t *array)
{
    json_t *value = read_value(input);
    if (value && json_array_append_new(array, value) != 0)
        input->lacks_memory = true;
    return value && !input->lacks_memory;
}

static json_t *read_container(parser *input, json_t *container,
                              bool (*read_part)(parser *, json_t *), char closer)
{
    input->at++;
    bool is_sound = --input->depth_left >= 0 && allocated(input, container);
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

sr_quick_result sr_json_parse_start_quickly(const char *text, size_t length, int max_depth)
{
    parser input = {text, text + length, max_depth, false};
    json_t *value = read_value(&input);
    return (sr_quick_result){value, (size_t)(input.at - text), input.lacks_memory};
}

sr_quick_result sr_json_parse_quickly(const char *text, size_t length, int max_depth)
{
    sr_quick_result result = sr_json_parse_start_quickly(text, length, max_depth);
    parser rest = {.at = text + result.length, .end = text + length};
    peek(&rest);
    if (rest.at != rest.end) {
        json_decref(result.value);
        result.value = NULL;
    }
    return result;
}
