#include "domain/shop/reasons.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"

const char *sr_remark_cut(const char *text, int max_length, apr_pool_t *pool)
{
    if (!text)
        return NULL;
    sr_buffer *kept = sr_buffer_make(pool, 63);
    const char *next = sr_text_trim(text, pool);
    for (int count = 0; *next && count < max_length; count++) {
        uint32_t code_point = 0;
        int length = sr_utf8_decode(&code_point, next);
        char bytes[5] = {0};
        sr_utf8_encode(bytes, length ? code_point : 0xFFFD);
        sr_put(kept, bytes);
        next += length ? length : 1;
    }
    return sr_text_or(kept->data, NULL);
}

sr_error *sr_field_remark(const char **text, const json_t *record, const char *path, int max_length,
                          apr_pool_t *pool)
{
    const char *given = sr_json_text(record, path);
    *text = sr_remark_cut(given, max_length, pool);
    if (sr_json_get(record, path) &&
        (!given || (*text && strcmp(*text, sr_text_trim(given, pool)) != 0)))
        return sr_field_error(
            record, path, apr_psprintf(pool, "text of at most %d characters", max_length), pool);
    return NULL;
}
