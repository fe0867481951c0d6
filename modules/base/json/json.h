/* JSON tied to pools, with numbers that never pass through a double.
 *
 * jansson would turn 19.99 into a double, so the parser hands it every number other than a small
 * integer as a marked string, and the writer turns those back. Read values through this header:
 * json_string_value() would show the mark. */
#ifndef SR_BASE_JSON_JSON_H
#define SR_BASE_JSON_JSON_H

#include <jansson.h>
#include <stdbool.h>

#include "base/json/size.h"
#include "base/text/buffer.h"

#define SR_JSON_MAX_DEPTH 64

/* For text from outside, with a limit from size.h. Fails with INVALID_BODY, or as sr_fail_memory().
 * The value lives as long as the pool. */
sr_error *sr_json_parse_input(json_t **value, const char *text, size_t length, int64_t max_size,
                              apr_pool_t *pool);

/* The same, but text that is not JSON gives NULL and no error. */
sr_error *sr_json_parse_if_json(json_t **value, const char *text, size_t length, int64_t max_size,
                                apr_pool_t *pool);

/* For text that we wrote or stored, which may have any size. */
sr_error *sr_json_parse(json_t **value, const char *text, size_t length, apr_pool_t *pool);

/* Hands a new reference over to the pool. */
json_t *sr_json_own(json_t *value, apr_pool_t *pool);

/* Follows a path such as "customer.email". NULL if a step is absent or null. */
json_t *sr_json_get(const json_t *value, const char *path);

/* The string at `path` ("" is the value itself), or NULL if no string is there. */
const char *sr_json_text(const json_t *value, const char *path);

/* The text of a string, or the digits of a number as they were written; otherwise NULL. */
const char *sr_json_scalar(const json_t *value, apr_pool_t *pool);

/* The count at `path`, as a number or as digits; 0 if none is there. */
int64_t sr_json_integer(const json_t *value, const char *path, apr_pool_t *pool);

/* Compact JSON; NULL is written as null. */
void sr_put_json(sr_buffer *buffer, const json_t *value);
const char *sr_json_dump(const json_t *value, apr_pool_t *pool);

/* An object's members without the braces, each followed by a comma, so that more can follow. */
const char *sr_json_members(const json_t *object, apr_pool_t *pool);

/* The object that such members make, or NULL if they are damaged. */
json_t *sr_json_from_members(const char *members, apr_pool_t *pool);

/* A JSON string, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
void sr_put_quoted(sr_buffer *buffer, const char *text);

/* A comma, unless an object or array has just been opened or a comma is already there. */
static inline void sr_put_separator(sr_buffer *buffer)
{
    char last = buffer->data[buffer->length ? buffer->length - 1 : 0];
    if (last && last != '{' && last != '[' && last != ',')
        sr_put_char(buffer, ',');
}

/* These start a member of the open object, with a comma if one is due. */
/* Takes the closing brace off an object that the buffer ends in, so that members can follow. */
static inline void sr_reopen_object(sr_buffer *buffer)
{
    buffer->data[--buffer->length] = '\0';
}

static inline void sr_put_key(sr_buffer *buffer, const char *name)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '"');
    sr_put(buffer, name);
    sr_put(buffer, "\":");
}
void sr_put_text_member(sr_buffer *buffer, const char *name, const char *text);
void sr_put_int_member(sr_buffer *buffer, const char *name, int64_t number);
void sr_put_bool_member(sr_buffer *buffer, const char *name, bool truth);
/* Time 0 is written as null. */
void sr_put_time_member(sr_buffer *buffer, const char *name, int64_t time);

/* Escapes the name too, so it may be a user's. */
void sr_put_json_member(sr_buffer *buffer, const char *name, const json_t *value);

/* `json` is ready JSON text. */
void sr_put_raw_member(sr_buffer *buffer, const char *name, const char *json);

#endif
