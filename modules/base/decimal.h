/* Exact, non-negative decimals for money and percentages: a count of 10^-18. */
#ifndef SR_BASE_DECIMAL_H
#define SR_BASE_DECIMAL_H

#include <stdbool.h>

#include "base/text/buffer.h"

/* APR pools align to 8 bytes, not to the 16 that the compiler would assume. */
__extension__ typedef __int128 sr_decimal __attribute__((aligned(8)));

#define SR_DECIMAL_DIGITS 18
#define SR_DECIMAL_ONE ((sr_decimal)1000000000000000000LL)
#define SR_DECIMAL_HUNDRED (100 * SR_DECIMAL_ONE)
/* Values stay below 10^15, which keeps every product in the pricing rules within 127 bits. */
#define SR_DECIMAL_LIMIT (1000000000000000LL * SR_DECIMAL_ONE)

/* Reads digits with an optional fraction and exponent. False if the text is anything else, is
 * negative, reaches the limit, or has a non-zero digit past the 18th decimal place. */
bool sr_decimal_parse(sr_decimal *value, const char *text);

/* Writes at least `min_digits` decimal places, and as many more as the value has. */
void sr_put_decimal(sr_buffer *buffer, sr_decimal value, int min_digits);
const char *sr_decimal_text(sr_decimal value, int min_digits, apr_pool_t *pool);

/* 10^-digits: the minor unit of a currency with that many digits. */
sr_decimal sr_decimal_unit(int digits);

static inline sr_decimal sr_decimal_min(sr_decimal left, sr_decimal right)
{
    return left < right ? left : right;
}

static inline sr_decimal sr_decimal_max(sr_decimal left, sr_decimal right)
{
    return left > right ? left : right;
}

static inline sr_decimal sr_decimal_distance(sr_decimal left, sr_decimal right)
{
    return left > right ? left - right : right - left;
}

/* `percentage` (0 to 100) of `value`, truncated to a multiple of `unit`. */
sr_decimal sr_decimal_share(sr_decimal value, sr_decimal percentage, sr_decimal unit);

/* The digits of a currency's ISO 4217 minor unit. */
int sr_currency_digits(const char *currency_code);

#endif
