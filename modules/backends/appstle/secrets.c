#include "backends/appstle/secrets.h"

#include <apr_lib.h>
#include <stdlib.h>

#include "backends/appstle/settings.h"
#include "base/text/text.h"

#define KEY_PARAMETER "api_key="

enum {
    SHORTEST_MASKED_KEY = 8 /* a shorter one would match ordinary text, so it must be named */
};

static bool is_hex_of(const char *text, char wanted)
{
    return apr_isxdigit(text[0]) && apr_isxdigit(text[1]) &&
           strtol((char[]){text[0], text[1], '\0'}, NULL, 16) == (unsigned char)wanted;
}

/* How many bytes at `text` spell the character; 0 if none do. */
static size_t spelling_length(const char *text, char wanted)
{
    static const char *const ESCAPES[] = {"%", "%25", "\\u00"};
    for (int i = 0; (*text == '%' || *text == '\\') && i < SR_COUNT(ESCAPES); i++) {
        if (sr_text_starts_with(text, ESCAPES[i]) && is_hex_of(text + strlen(ESCAPES[i]), wanted))
            return strlen(ESCAPES[i]) + 2;
    }
    if (*text == '\\' && text[1] == wanted && strchr("/\"\\", wanted))
        return 2;
    return *text == wanted || (*text == '+' && wanted == ' ');
}

static size_t match_length(const char *text, const char *secret)
{
    size_t length = 0;
    for (; *secret; secret++) {
        size_t more = spelling_length(text + length, *secret);
        if (!more)
            return 0;
        length += more;
    }
    return length;
}

static void mask(char *text, size_t length, const char *secret)
{
    const char starts[] = {*secret, '%', '\\', '\0'};
    size_t name_length = strlen(KEY_PARAMETER);
    bool is_short = strlen(secret) < SHORTEST_MASKED_KEY;
    for (size_t at = strcspn(text, starts); at < length;) {
        bool may_be_it = !is_short || (at >= name_length &&
                                       sr_text_starts_with(text + at - name_length, KEY_PARAMETER));
        size_t found = may_be_it ? match_length(text + at, secret) : 0;
        memset(text + at, '*', found);
        at += found ? found : 1;
        at += strcspn(text + at, starts);
    }
}

void sr_mask_secrets(char *text, size_t length, const sr_session *session)
{
    mask(text, length, sr_appstle_of(session->shop)->key);
    if (session->client && session->client->partner_key)
        mask(text, length, session->client->partner_key);
}
