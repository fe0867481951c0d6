/* UTF-8 text. */
#ifndef SR_BASE_TEXT_TEXT_H
#define SR_BASE_TEXT_TEXT_H

#include <apr_pools.h>
#include <stdbool.h>
#include <stdint.h>

#define SR_BYTE_ORDER_MARK "\xef\xbb\xbf"

/* The length in bytes of the character at `text`, or 0 if it is not well-formed UTF-8. */
int sr_utf8_decode(uint32_t *code_point, const char *text);
/* Writes up to four bytes, and returns their number. */
int sr_utf8_encode(char *bytes, uint32_t code_point);
bool sr_utf8_is_valid(const char *text);

/* Lower case by Unicode's simple mapping, for comparing without case. */
const char *sr_text_fold(const char *text, apr_pool_t *pool);
bool sr_text_equal_folded(const char *left, const char *right);

/* Control characters become spaces, so that the text cannot start a new line or header. */
const char *sr_text_one_line(const char *text, apr_pool_t *pool);

/* One short line of the text, for quoting in an error. */
const char *sr_text_excerpt(const char *text, apr_pool_t *pool);

/* "1 contract", "2 contracts". */
const char *sr_counted(int64_t count, const char *noun, apr_pool_t *pool);

/* A copy without leading and trailing white space. */
char *sr_text_trim(const char *text, apr_pool_t *pool);

bool sr_text_starts_with(const char *text, const char *prefix);
/* False if either is NULL. */
bool sr_text_equal(const char *left, const char *right);

static inline const char *sr_text_or(const char *text, const char *fallback)
{
    return text && *text ? text : fallback;
}

#endif
