#include "base/json/syntax.h"

#include <apr_lib.h>

enum {
    MAX_SMALL_INTEGER_DIGITS = 18
};

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && apr_isdigit(*at))
        at++;
    return at;
}

const char *sr_json_number_end(const char *at, const char *end, bool *is_small_integer)
{
    const char *digits = at + (*at == '-');
    const char *next = digits < end && *digits == '0' ? digits + 1 : skip_digits(digits, end);
    if (next == digits)
        return at;
    const char *integer_end = next;
    if (end - next > 1 && *next == '.' && apr_isdigit(next[1]))
        next = skip_digits(next + 1, end);
    if (end - next > 1 && (*next == 'e' || *next == 'E')) {
        const char *exponent = next + 1 + (next[1] == '+' || next[1] == '-');
        if (exponent < end && apr_isdigit(*exponent))
            next = skip_digits(exponent, end);
    }
    *is_small_integer = next == integer_end && next - digits <= MAX_SMALL_INTEGER_DIGITS;
    return next;
}
