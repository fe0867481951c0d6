#include "base/text/written_number.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/text/text.h"

#define DIGITS "0123456789"
#define NO_BREAK_SPACE "\u00a0"
#define NARROW_SPACE "\u202f"

/* The length of a mark that may separate thousands, or 0. */
static size_t separator_length(const char *text)
{
    static const char *const MARKS[] = {",", ".", " ", "'", "\u2019", NO_BREAK_SPACE, NARROW_SPACE};
    for (int i = 0; i < SR_COUNT(MARKS); i++) {
        if (sr_text_starts_with(text, MARKS[i]))
            return strlen(MARKS[i]);
    }
    return 0;
}

/* Copies the groups of three that follow the first digits, and returns where they end. */
static const char *take_groups(sr_buffer *plain, const char *mark)
{
    size_t length = separator_length(mark);
    const char *at = mark;
    for (; length && strncmp(at, mark, length) == 0 && strspn(at + length, DIGITS) == 3;
         at += length + 3)
        sr_put_bytes(plain, at + length, 3);
    return at;
}

bool sr_written_number_read(sr_written_number *number, const char *text, apr_pool_t *pool)
{
    size_t digits = strspn(text, DIGITS);
    const char *mark = text + digits;
    const char *rest = mark;
    bool may_group = digits >= 1 && digits <= 3 && *text != '0';
    *number = (sr_written_number){.is_doubtful = may_group && (*mark == ',' || *mark == '.') &&
                                                 strspn(mark + 1, DIGITS) == 3 && !mark[4]};
    if (!*mark)
        return sr_decimal_parse(&number->value, text);
    sr_buffer *plain = sr_buffer_make(pool, 31);
    sr_put_bytes(plain, digits ? text : "0", digits ? digits : 1);
    if (may_group && !number->is_doubtful && !strpbrk(mark, "eE"))
        rest = take_groups(plain, mark);
    if ((*rest == ',' || *rest == '.') && (rest == mark || *rest != *mark)) {
        number->decimal_mark = *rest++;
        sr_put_char(plain, '.');
    } else if (!digits || (*rest && apr_toupper(*rest) != 'E')) {
        return false;
    }
    sr_put(plain, rest);
    return sr_decimal_parse(&number->value, plain->data);
}

static const char *symbol_of(const char *currency)
{
    static const char *const SYMBOLS[][2] = {
        {"$", "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP"},
        {"\u20ac", "EUR"},
        {"\u00a3", "GBP"},
        {"\u00a5", "JPY CNY"},
        {"\u20b9", "INR"},
        {"R$", "BRL"},
        {"kr", "SEK NOK DKK"},
    };
    for (int i = 0; i < SR_COUNT(SYMBOLS); i++) {
        if (strstr(SYMBOLS[i][1], currency))
            return SYMBOLS[i][0];
    }
    return currency;
}

/* Whether the word was at either end of the text, from which it then goes. */
static bool strip(char **text, const char *word)
{
    size_t length = strlen(word);
    size_t whole = strlen(*text);
    if (strncasecmp(*text, word, length) == 0)
        *text += length;
    else if (whole > length && strcasecmp(*text + whole - length, word) == 0)
        (*text)[whole - length] = '\0';
    else
        return false;
    return true;
}

const char *sr_without_currency(const char *text, const char *currency, apr_pool_t *pool)
{
    if (!text[strspn(text, DIGITS ".,")])
        return text;
    char *rest = apr_pstrdup(pool, text);
    if ((strip(&rest, currency) || strip(&rest, symbol_of(currency))) &&
        !strip(&rest, NO_BREAK_SPACE))
        strip(&rest, NARROW_SPACE);
    return sr_text_trim(rest, pool);
}
