#include "outbox/mail/allowance.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/text/buffer.h"

/* No standard code says "allowance", so providers borrow codes or say it in words. A space in
 * these phrases also matches the start or the end of the reply. */
static const char *const ALLOWANCE_CODES[] = {" 5.4.5 ",   " 5.1.8 ",   " 5.1.90 ",
                                              " 5.7.232 ", " 5.7.233 ", " 5.7.236 ",
                                              " 5.7.705 ", " 5.7.708 ", NULL};
static const char *const LIMITS[] = {"quota",
                                     "limit",
                                     "exceed",
                                     "too many",
                                     "too much",
                                     " rate ",
                                     "throttl",
                                     "allowance",
                                     " credit",
                                     "too fast",
                                     " max ",
                                     " maximum",
                                     "too quick",
                                     "sending activity",
                                     " cap ",
                                     "sending paused",
                                     "insufficient balance",
                                     NULL};
/* No wait mends these, whichever limit they name. */
static const char *const LASTING[] = {
    " 5.1.1 ", " 5.1.2 ", " 5.1.3 ", " 5.1.6 ", " 5.1.10 ",  " 5.2.3 ",  " 5.3.4 ", " size",
    " length", " hop",    " loop",   " bytes ", "too large", "too long", "too big", NULL};
/* A full mailbox is over its quota too, so beside these only a word about sending counts. */
static const char *const MAILBOX[] = {" 5.2.2 ", "mailbox",    " inbox",    " storage",
                                      " disk",   "over quota", "overquota", NULL};
static const char *const SENDING[] = {" send",    " sent ", "submission", " relay", "outgoing",
                                      "outbound", " daily", " day",       " hour",  " minute",
                                      " month",   " rate ", NULL};

static bool has_any(const char *words, const char *const *phrases)
{
    while (*phrases && !strstr(words, *phrases))
        phrases++;
    return *phrases != NULL;
}

static void put_space(sr_buffer *words)
{
    if (words->length == 0 || words->data[words->length - 1] != ' ')
        sr_put_char(words, ' ');
}

/* In lower case with a space around each, and without addresses and links, which can hold any
 * word. */
static const char *words_of(const char *reply, apr_pool_t *pool)
{
    sr_buffer *words = sr_buffer_make(pool, strlen(reply) + 2);
    char *rest = apr_pstrdup(pool, reply);
    for (const char *word; (word = apr_strtok(NULL, " \t\r\n", &rest));) {
        if (strchr(word, '@') || strstr(word, "://"))
            continue;
        put_space(words);
        for (; *word; word++) {
            if (apr_isalnum(*word) || (*word == '.' && apr_isdigit(word[1])))
                sr_put_char(words, (char)apr_tolower(*word));
            else
                put_space(words);
        }
    }
    put_space(words);
    return words->data;
}

bool sr_reply_is_about_allowance(const char *reply, apr_pool_t *pool)
{
    const char *words = words_of(reply, pool);
    if (has_any(words, ALLOWANCE_CODES))
        return true;
    return has_any(words, LIMITS) && !has_any(words, LASTING) &&
           (!has_any(words, MAILBOX) || has_any(words, SENDING));
}
