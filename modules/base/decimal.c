#include "base/decimal.h"

#include <apr_lib.h>

enum {
    MAX_WHOLE_DIGITS = 15,
    MAX_EXPONENT = 1000
};

static const int64_t POWERS_OF_TEN[SR_DECIMAL_DIGITS + 1] = {1,
                                                             10,
                                                             100,
                                                             1000,
                                                             10000,
                                                             100000,
                                                             1000000,
                                                             10000000,
                                                             100000000,
                                                             1000000000,
                                                             10000000000,
                                                             100000000000,
                                                             1000000000000,
                                                             10000000000000,
                                                             100000000000000,
                                                             1000000000000000,
                                                             10000000000000000,
                                                             100000000000000000,
                                                             1000000000000000000};

static const char *skip_digits(const char *text)
{
    while (*text >= '0' && *text <= '9')
        text++;
    return text;
}

static bool parse_exponent(long *exponent, const char *text)
{
    *exponent = 0;
    if (*text == '\0')
        return true;
    if (*text != 'e' && *text != 'E')
        return false;
    bool negative = *++text == '-';
    if (*text == '-' || *text == '+')
        text++;
    do {
        if (!apr_isdigit(*text) || *exponent > MAX_EXPONENT)
            return false;
        *exponent = *exponent * 10 + (*text - '0');
    } while (*++text);
    if (negative)
        *exponent = -*exponent;
    return true;
}

bool sr_decimal_parse(sr_decimal *value, const char *text)
{
    const char *point = skip_digits(text);
    const char *end = *point == '.' ? skip_digits(point + 1) : point;
    long exponent = 0;
    if (point == text || end == point + 1 || !parse_exponent(&exponent, end))
        return false;

    int64_t whole = 0;
    int64_t fraction = 0;
    long power = (point - text) + exponent;
    for (const char *digit = text; digit < end; digit++) {
        if (digit == point)
            continue;
        power--;
        if (*digit == '0')
            continue;
        if (power >= MAX_WHOLE_DIGITS || power < -SR_DECIMAL_DIGITS)
            return false;
        if (power >= 0)
            whole += (*digit - '0') * POWERS_OF_TEN[power];
        else
            fraction += (*digit - '0') * POWERS_OF_TEN[SR_DECIMAL_DIGITS + power];
    }
    *value = whole * SR_DECIMAL_ONE + fraction;
    return true;
}

void sr_put_decimal(sr_buffer *buffer, sr_decimal value, int min_digits)
{
    const int64_t tenth = POWERS_OF_TEN[SR_DECIMAL_DIGITS - 1];
    int64_t whole = (int64_t)(value / SR_DECIMAL_ONE);
    int64_t fraction = (int64_t)(value - whole * SR_DECIMAL_ONE);
    char places[SR_DECIMAL_DIGITS + 1] = {'.'};
    int count = 0;
    while (fraction != 0 || count < min_digits) {
        places[++count] = (char)('0' + fraction / tenth);
        fraction = fraction % tenth * 10;
    }
    sr_put_int(buffer, whole);
    if (count > 0)
        sr_put_bytes(buffer, places, (size_t)count + 1);
}

const char *sr_decimal_text(sr_decimal value, int min_digits, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 23);
    sr_put_decimal(text, value, min_digits);
    return text->data;
}

sr_decimal sr_decimal_unit(int digits)
{
    return POWERS_OF_TEN[SR_DECIMAL_DIGITS - digits];
}

sr_decimal sr_decimal_share(sr_decimal value, sr_decimal percentage, sr_decimal unit)
{
    /* value x percentage would need 180 bits, so whole part and fraction are multiplied apart. */
    sr_decimal whole = value / SR_DECIMAL_ONE;
    sr_decimal fraction = value - whole * SR_DECIMAL_ONE;
    sr_decimal hundredfold = whole * percentage + fraction * percentage / SR_DECIMAL_ONE;
    return hundredfold / (100 * unit) * unit;
}

int sr_currency_digits(const char *currency_code)
{
    static const char NO_DIGITS[] =
        "BIF BYR CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF";
    static const char THREE_DIGITS[] = "BHD IQD JOD KWD LYD OMR TND";
    if (strlen(currency_code) != 3)
        return 2;
    if (strstr(NO_DIGITS, currency_code))
        return 0;
    return strstr(THREE_DIGITS, currency_code) ? 3 : 2;
}
