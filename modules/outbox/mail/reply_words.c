#include "outbox/mail/reply_words.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/text/buffer.h"
#include "base/text/text.h"

#define SECRET_MARK "[secret]"

enum {
    MAX_BYTES = 180,
    TELLING_DIGITS = 24, /* more than mail servers' queue ids have */
    CODE_LENGTH = 4      /* with the space or hyphen after it */
};

static char *without_password(const char *reply, const char *password, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, strlen(reply));
    for (const char *at; password && *password && (at = strstr(reply, password));) {
        sr_put_bytes(text, reply, (size_t)(at - reply));
        sr_put(text, SECRET_MARK);
        reply = at + strlen(password);
    }
    sr_put(text, reply);
    return text->data;
}

/* Some servers name only the part before the @. */
static bool names_mailbox(const char *word, const char *recipient)
{
    size_t length = strcspn(recipient, "@");
    word += strspn(word, "<(['\"");
    return length > 0 && strncasecmp(word, recipient, length) == 0 && !apr_isalnum(word[length]);
}

/* A spam filter may quote the portal's link, encoded or cut short. */
static bool may_hold_token(const char *word)
{
    for (int run = 0; *word; word++) {
        run = apr_isxdigit(*word) ? run + 1 : 0;
        if (run == TELLING_DIGITS)
            return true;
    }
    return false;
}

static const char *shown(const char *word, const sr_unquotable *hidden)
{
    if (may_hold_token(word) ||
        (sr_text_or(hidden->encoded_login, NULL) && strstr(word, hidden->encoded_login)))
        return SECRET_MARK;
    if (strchr(word, '@') || strstr(word, "%40") ||
        names_mailbox(word, sr_text_or(hidden->recipient, "")))
        return "[address]";
    return sr_utf8_is_valid(word) ? word : "?";
}

const char *sr_reply_words(const char *reply, const sr_unquotable *hidden, apr_pool_t *pool)
{
    sr_buffer *words = sr_buffer_make(pool, MAX_BYTES);
    char *lines = without_password(reply, hidden->password, pool);
    for (char *line; (line = apr_strtok(NULL, "\r\n", &lines));) {
        line += apr_isdigit(*line) ? strnlen(line, CODE_LENGTH) : 0;
        for (const char *word; (word = apr_strtok(NULL, " \t", &line));) {
            word = shown(word, hidden);
            sr_put(words, words->length ? " " : "");
            if (words->length + strlen(word) > MAX_BYTES)
                return apr_pstrcat(pool, sr_text_one_line(words->data, pool), "...", NULL);
            sr_put(words, word);
        }
    }
    return sr_text_one_line(words->data, pool);
}
