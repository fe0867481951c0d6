#include "base/text/text.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <locale.h>
#include <pthread.h>
#include <wctype.h>

#include "base/text/buffer.h"

enum {
    EXCERPT_BYTES = 80
};

int sr_utf8_decode(uint32_t *code_point, const char *text)
{
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code_point = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t value = bytes[0] & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3fU);
    }
    if (value < SMALLEST[length] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
        return 0;
    *code_point = value;
    return length;
}

int sr_utf8_encode(char *bytes, uint32_t code_point)
{
    static const unsigned char LEADS[] = {0x00, 0xc0, 0xe0, 0xf0};
    int trailing = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    bytes[0] = (char)(LEADS[trailing] | code_point >> (6 * trailing));
    for (int i = 1; i <= trailing; i++)
        bytes[i] = (char)(0x80 | (code_point >> (6 * (trailing - i)) & 0x3f));
    return trailing + 1;
}

bool sr_utf8_is_valid(const char *text)
{
    while (*text) {
        uint32_t code_point = 0;
        int length = sr_utf8_decode(&code_point, text);
        if (length == 0)
            return false;
        text += length;
    }
    return true;
}

static locale_t unicode_locale;

static void load_unicode_locale(void)
{
    unicode_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

/* Takes one character off the text and returns it in lower case. */
static uint32_t take_folded(const char **text)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    uint32_t code_point = 0;
    int length = sr_utf8_decode(&code_point, *text);
    *text += length ? length : 1;
    if (code_point < 0x80)
        return code_point >= 'A' && code_point <= 'Z' ? code_point + ('a' - 'A') : code_point;
    pthread_once(&once, load_unicode_locale);
    return unicode_locale ? (uint32_t)towlower_l((wint_t)code_point, unicode_locale) : code_point;
}

static void put_utf8(sr_buffer *buffer, uint32_t code_point)
{
    char bytes[4];
    sr_put_bytes(buffer, bytes, (size_t)sr_utf8_encode(bytes, code_point));
}

const char *sr_text_fold(const char *text, apr_pool_t *pool)
{
    sr_buffer *folded = sr_buffer_make(pool, strlen(text));
    while (*text)
        put_utf8(folded, take_folded(&text));
    return folded->data;
}

bool sr_text_equal_folded(const char *left, const char *right)
{
    while (*left && *right) {
        if (take_folded(&left) != take_folded(&right))
            return false;
    }
    return *left == *right;
}

const char *sr_text_one_line(const char *text, apr_pool_t *pool)
{
    sr_buffer *line = sr_buffer_make(pool, strlen(text));
    while (*text) {
        uint32_t point = 0;
        int length = sr_utf8_decode(&point, text);
        bool is_control =
            point < ' ' || (point >= 0x7f && point < 0xa0) || point == 0x2028 || point == 0x2029;
        if (length == 0)
            sr_put_char(line, '?');
        else
            put_utf8(line, is_control ? ' ' : point);
        text += length ? length : 1;
    }
    return line->data;
}

const char *sr_text_excerpt(const char *text, apr_pool_t *pool)
{
    size_t length = strnlen(text, EXCERPT_BYTES);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    return apr_pstrcat(pool, sr_text_one_line(apr_pstrmemdup(pool, text, length), pool),
                       text[length] ? "..." : "", NULL);
}

char *sr_text_trim(const char *text, apr_pool_t *pool)
{
    while (apr_isspace(*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && apr_isspace(text[length - 1]))
        length--;
    return apr_pstrmemdup(pool, text, length);
}

bool sr_text_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool sr_text_equal(const char *left, const char *right)
{
    return left && right && strcmp(left, right) == 0;
}

const char *sr_counted(int64_t count, const char *noun, apr_pool_t *pool)
{
    return apr_psprintf(pool, "%" APR_INT64_T_FMT " %s%s", count, noun, count == 1 ? "" : "s");
}
