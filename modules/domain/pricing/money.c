#include "domain/pricing/money.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/text/text.h"

sr_error *sr_field_currency(const char **currency, const json_t *record, const char *path,
                            apr_pool_t *pool)
{
    char *code = sr_text_trim(sr_text_or(sr_json_text(record, path), ""), pool);
    size_t length = 0;
    for (; apr_isalpha(code[length]); length++)
        code[length] = (char)apr_toupper(code[length]);
    if (code[length] || length < 3 || length > 4)
        return sr_field_error(record, path, "a currency code such as USD", pool);
    *currency = code;
    return NULL;
}

static sr_error *read_money_object(sr_decimal *amount, const json_t *money, const char *currency,
                                   apr_pool_t *pool)
{
    const char *stated = currency;
    if (sr_json_get(money, "currencyCode"))
        SR_TRY(sr_field_currency(&stated, money, "currencyCode", pool));
    if (strcmp(stated, currency) != 0)
        return sr_field_error(money, "currencyCode",
                              apr_psprintf(pool, "%s, the contract's currency", currency), pool);
    return sr_field_amount(amount, money, "amount", SR_REQUIRED, pool);
}

sr_error *sr_field_money(sr_decimal *amount, const json_t *record, const char *path,
                         const char *currency, sr_need need, apr_pool_t *pool)
{
    const json_t *money = sr_json_get(record, path);
    if (!json_is_object(money))
        return sr_field_amount(amount, record, path, need, pool);
    return sr_error_at(read_money_object(amount, money, currency, pool), pool, "%s.", path);
}

void sr_put_amount_member(sr_buffer *buffer, const char *name, sr_decimal amount,
                          const char *currency)
{
    sr_put_key(buffer, name);
    sr_put_char(buffer, '"');
    sr_put_decimal(buffer, amount, sr_currency_digits(currency));
    sr_put_char(buffer, '"');
}

void sr_put_money_member(sr_buffer *buffer, const char *name, sr_decimal amount,
                         const char *currency)
{
    sr_put_raw_member(buffer, name, "{");
    sr_put_amount_member(buffer, "amount", amount, currency);
    sr_put_text_member(buffer, "currencyCode", currency);
    sr_put_char(buffer, '}');
}
