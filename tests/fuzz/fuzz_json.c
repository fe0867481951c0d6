/* The quick parser against jansson's, and the size that is counted beforehand. */
#include "fuzz.h"

#include "base/json/quick.h"

static int64_t size_of(const json_t *value)
{
    int64_t size = json_is_object(value) || json_is_array(value) ? 4 : 1;
    const char *name = NULL;
    const json_t *member = NULL;
    json_object_foreach ((json_t *)value, name, member)
        size += size_of(member);
    for (size_t i = 0; i < json_array_size(value); i++)
        size += size_of(json_array_get(value, i));
    return size;
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    const size_t flags = JSON_DECODE_ANY | JSON_REJECT_DUPLICATES;
    json_error_t problem = {0};
    json_t *quick =
        sr_json_own(sr_json_parse_quickly(text, length, JSON_PARSER_MAX_DEPTH).value, pool);
    json_t *slow = sr_json_own(json_loadb(text, length, flags, &problem), pool);
    int64_t size = sr_json_size(text, length);
    /* jansson passes over a NUL after a number or a word. */
    if (json_error_code(&problem) == json_error_numeric_overflow ||
        json_error_code(&problem) == json_error_stack_overflow || strlen(text) < length)
        return;
    REQUIRE(!quick == !slow);
    if (!quick)
        return;
    const char *written = sr_json_dump(quick, pool);
    REQUIRE(json_equal(slow, sr_json_own(json_loads(written, flags, NULL), pool)));
    REQUIRE(size == size_of(quick));
}
