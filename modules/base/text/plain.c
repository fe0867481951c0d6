#include "base/text/plain.h"

#include <apr_lib.h>
#include <utf8proc.h>

#include "base/error.h"
#include "base/text/buffer.h"
#include "base/text/text.h"

enum {
    LONGEST_DECOMPOSITION = 32,
    /* Marks of the classes below, such as those that voice kana, make another letter. */
    FIRST_ACCENT_CLASS = 10
};

/* What Unicode does not take apart, or not as a keyboard would. */
static const char *respelling(int32_t point)
{
    static const struct {
        int32_t point;
        char text[3];
    } RESPELLINGS[] = {{L'æ', "ae"}, {L'œ', "oe"}, {L'ø', "o"},  {L'ł', "l"},  {L'đ', "d"},
                       {L'ð', "d"},  {L'þ', "th"}, {L'ħ', "h"},  {L'ı', "i"},  {L'ŧ', "t"},
                       {L'ŋ', "n"},  {L'ə', "e"},  {L'`', "'"},  {L'´', "'"},  {L'ʻ', "'"},
                       {L'ʹ', "'"},  {L'ʾ', "'"},  {L'ʿ', "'"},  {L'′', "'"},  {L'‚', "'"},
                       {L'‛', "'"},  {L'‹', "'"},  {L'›', "'"},  {L'″', "\""}, {L'“', "\""},
                       {L'”', "\""}, {L'„', "\""}, {L'‟', "\""}, {L'«', "\""}, {L'»', "\""},
                       {L'×', "x"}};
    for (int i = 0; i < SR_COUNT(RESPELLINGS); i++) {
        if (RESPELLINGS[i].point == point)
            return RESPELLINGS[i].text;
    }
    return NULL;
}

static void put_point(sr_buffer *plain, int32_t point)
{
    char bytes[4];
    if (point <= ' ') {
        if (plain->length > 0 && plain->data[plain->length - 1] != ' ')
            sr_put_char(plain, ' ');
    } else if (respelling(point)) {
        sr_put(plain, respelling(point));
    } else if (utf8proc_get_property(point)->combining_class < FIRST_ACCENT_CLASS) {
        sr_put_bytes(plain, bytes, (size_t)sr_utf8_encode(bytes, (uint32_t)point));
    }
}

static void put_decomposed(sr_buffer *plain, int32_t point)
{
    int32_t parts[LONGEST_DECOMPOSITION] = {point};
    utf8proc_ssize_t count = 1;
    if (!respelling(point))
        count = utf8proc_decompose_char(point, parts, LONGEST_DECOMPOSITION,
                                        UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD |
                                            UTF8PROC_IGNORE | UTF8PROC_LUMP,
                                        NULL);
    for (int i = 0; i < count && i < LONGEST_DECOMPOSITION; i++)
        put_point(plain, parts[i]);
}

const char *sr_text_plain(const char *text, apr_pool_t *pool)
{
    sr_buffer *plain = sr_buffer_make(pool, strlen(text));
    while (*text) {
        uint32_t point = 0;
        int length = sr_utf8_decode(&point, text);
        if (length == 1 && apr_isalnum(*text))
            sr_put_char(plain, (char)apr_tolower(*text));
        else
            put_decomposed(plain, length ? (int32_t)point : '?');
        text += length ? length : 1;
    }
    return sr_text_trim(plain->data, pool);
}
