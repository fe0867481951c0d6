/* Numbers as spreadsheets write them in any country: 1,234.50 and 1.234,50 and 1 234,50. */
#ifndef SR_BASE_TEXT_WRITTEN_NUMBER_H
#define SR_BASE_TEXT_WRITTEN_NUMBER_H

#include "base/decimal.h"

typedef struct sr_written_number {
    sr_decimal value;
    char decimal_mark; /* 0 if it has none */
    /* As in 1,234 or 1.234: `value` takes the mark as decimal, but it may separate thousands. */
    bool is_doubtful;
} sr_written_number;

/* False for what is no number, or is negative or too large. */
bool sr_written_number_read(sr_written_number *number, const char *text, apr_pool_t *pool);

/* The text without that currency's code or symbol, if it has either before or after it. */
const char *sr_without_currency(const char *text, const char *currency, apr_pool_t *pool);

#endif
