/* The JSON form of money: {"amount": "19.99", "currencyCode": "USD"}. */
#ifndef SR_DOMAIN_PRICING_MONEY_H
#define SR_DOMAIN_PRICING_MONEY_H

#include "base/json/fields.h"

/* Three or four letters; the result is in upper case. */
sr_error *sr_field_currency(const char **currency, const json_t *record, const char *path,
                            apr_pool_t *pool);

/* A money object, or a bare amount. Another currency than `currency` is refused. */
sr_error *sr_field_money(sr_decimal *amount, const json_t *record, const char *path,
                         const char *currency, sr_need need, apr_pool_t *pool);

void sr_put_money_member(sr_buffer *buffer, const char *name, sr_decimal amount,
                         const char *currency);

/* The amount alone, as a string. */
void sr_put_amount_member(sr_buffer *buffer, const char *name, sr_decimal amount,
                          const char *currency);

#endif
