/* Orders as CSV: a row for each line and one-off, with the order's own figures on each. */
#ifndef SR_DOMAIN_ORDER_QUOTE_CSV_H
#define SR_DOMAIN_ORDER_QUOTE_CSV_H

#include "domain/order/quote.h"

void sr_put_quote_csv_header(sr_buffer *csv);
void sr_put_quote_csv(sr_buffer *csv, const sr_quote *quote, const char *order_key,
                      apr_pool_t *scratch_pool);
/* A last row, by which a whole file is told from one that broke off. */
void sr_put_quote_csv_end(sr_buffer *csv);

#endif
