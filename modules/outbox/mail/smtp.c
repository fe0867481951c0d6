#include "outbox/mail/smtp.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "outbox/mail/allowance.h"

/* RFC 5321, section 4.5.3.2. */
static const apr_interval_time_t COMMAND_PATIENCE = apr_time_from_sec(300);
static const apr_interval_time_t MESSAGE_PATIENCE = apr_time_from_sec(600);
static const apr_interval_time_t TRANSFER_TIMEOUT = apr_time_from_sec(1800);
static const apr_interval_time_t STOPPING_PATIENCE = apr_time_from_sec(60);

typedef enum stage {
    OPENING, /* up to the sender: a refusal here is of us, and not of this mail */
    RECIPIENT,
    MESSAGE,
    QUITTING
} stage;

/* libcurl reports neither which command was refused nor what the server offers, so both are read
 * from its trace. */
typedef struct dialogue {
    const char *unsent;
    const atomic_bool *must_stop;
    stage stage;
    long reply; /* the last one before QUIT */
    stage replied_to;
    char reply_text[1024]; /* all its lines, if it is a refusal */
    bool reply_continues;
    bool is_sent;
    bool has_timed_out;
    bool offers_utf8;
    apr_time_t active_at;
    apr_time_t stopping_since;
} dialogue;

static size_t feed_message(char *room, size_t size, size_t count, void *data)
{
    dialogue *talk = data;
    size_t length = strnlen(talk->unsent, size * count);
    memcpy(room, talk->unsent, length);
    talk->unsent += length;
    talk->is_sent = *talk->unsent == '\0';
    talk->active_at = sr_monotonic_now();
    return length;
}

static bool has_word(const char *line, size_t length, size_t offset, const char *word)
{
    return length >= offset + strlen(word) && strncasecmp(line + offset, word, strlen(word)) == 0;
}

static void note_command(dialogue *talk, const char *line, size_t length)
{
    if (has_word(line, length, 0, "RCPT "))
        talk->stage = RECIPIENT;
    else if (has_word(line, length, 0, "DATA\r"))
        talk->stage = MESSAGE;
    else if (has_word(line, length, 0, "QUIT\r"))
        talk->stage = QUITTING;
}

static void note_reply(dialogue *talk, const char *line, size_t length)
{
    if (talk->stage == QUITTING || length < 3 || !apr_isdigit(*line))
        return;
    talk->reply = strtol((char[]){line[0], line[1], line[2], '\0'}, NULL, 10);
    talk->replied_to = talk->stage;
    size_t used = talk->reply_continues ? strlen(talk->reply_text) : 0;
    apr_snprintf(talk->reply_text + used, sizeof talk->reply_text - used, "%.*s",
                 talk->reply >= 400 ? (int)length : 0, line);
    talk->reply_continues = has_word(line, length, 3, "-");
    talk->offers_utf8 = talk->offers_utf8 || has_word(line, length, strlen("250-"), "SMTPUTF8");
}

/* Sees the password too, and so keeps none of what we send. */
static int follow(CURL *handle, curl_infotype kind, const char *line, size_t length, void *data)
{
    (void)handle;
    dialogue *talk = data;
    if (kind == CURLINFO_HEADER_OUT)
        note_command(talk, line, length);
    else if (kind == CURLINFO_HEADER_IN)
        note_reply(talk, line, length);
    if (kind != CURLINFO_TEXT)
        talk->active_at = sr_monotonic_now();
    return 0;
}

/* Ending a transfer from here keeps libcurl from writing the final dot, as it would if the handle
 * were removed. It is called about once a second while the server is silent. */
static int must_abort(void *data, curl_off_t to_get, curl_off_t got, curl_off_t to_send,
                      curl_off_t sent)
{
    (void)to_get, (void)got, (void)to_send, (void)sent;
    dialogue *talk = data;
    apr_time_t now = sr_monotonic_now();
    if (talk->stage == QUITTING)
        return true;
    if (*talk->must_stop && !talk->stopping_since)
        talk->stopping_since = now;
    if (talk->stopping_since)
        return !talk->is_sent || now - talk->stopping_since > STOPPING_PATIENCE;
    talk->has_timed_out =
        now - talk->active_at > (talk->is_sent ? MESSAGE_PATIENCE : COMMAND_PATIENCE);
    return talk->has_timed_out;
}

/* libcurl greets with the URL's path, or else with the machine's name cut at its first dot. */
static const char *url_with_greeting(const sr_smtp *smtp, apr_pool_t *pool)
{
    const sr_mailer *mailer = smtp->mailer;
    const char *authority = strstr(mailer->url.text, "//");
    const char *path = authority ? authority + 2 + strcspn(authority + 2, "/?#") : "?";
    if (*path && strcmp(path, "/") != 0)
        return mailer->url.text;
    const char *sender = sr_address_with_ascii_domain(mailer->from.address, pool);
    return apr_pstrcat(pool, mailer->url.text, *path ? "" : "/",
                       sr_text_or(smtp->host_name, strchr(sender, '@') + 1), NULL);
}

static void configure(const sr_smtp *smtp, dialogue *talk, const char *ca_file, apr_pool_t *pool)
{
    CURL *handle = smtp->handle;
    const sr_mailer *mailer = smtp->mailer;
    sr_url url = mailer->url;
    url.text = url_with_greeting(smtp, pool);
    curl_easy_reset(handle);
    sr_transfer_configure(handle, &url, ca_file, TRANSFER_TIMEOUT);
    curl_easy_setopt(handle, CURLOPT_SERVER_RESPONSE_TIMEOUT, (long)apr_time_sec(TRANSFER_TIMEOUT));
    curl_easy_setopt(handle, CURLOPT_MAXCONNECTS, 1L);
    curl_easy_setopt(handle, CURLOPT_VERBOSE, 1L);
    curl_easy_setopt(handle, CURLOPT_DEBUGFUNCTION, follow);
    curl_easy_setopt(handle, CURLOPT_DEBUGDATA, talk);
    curl_easy_setopt(handle, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, must_abort);
    curl_easy_setopt(handle, CURLOPT_XFERINFODATA, talk);
    if (mailer->uses_starttls)
        curl_easy_setopt(handle, CURLOPT_USE_SSL, (long)CURLUSESSL_ALL);
    if (mailer->user)
        curl_easy_setopt(handle, CURLOPT_USERNAME, mailer->user);
    if (mailer->password)
        curl_easy_setopt(handle, CURLOPT_PASSWORD, mailer->password);
}

/* On a new connection, since the offers come with the greeting. */
static CURLcode learn_offers(sr_smtp *smtp, dialogue *talk, const char *ca_file, apr_pool_t *pool)
{
    sr_smtp_close(smtp);
    smtp->handle = curl_easy_init();
    configure(smtp, talk, ca_file, pool);
    curl_easy_setopt(smtp->handle, CURLOPT_CUSTOMREQUEST, "NOOP");
    return curl_easy_perform(smtp->handle);
}

static CURLcode transfer(sr_smtp *smtp, dialogue *talk, sr_mail mail, const char *ca_file,
                         apr_pool_t *pool)
{
    const char *ascii_from = sr_address_with_ascii_domain(mail.from.address, pool);
    const char *ascii_to = sr_address_with_ascii_domain(mail.to.address, pool);
    bool needs_offers = ascii_from != mail.from.address || ascii_to != mail.to.address;
    CURLcode result = needs_offers ? learn_offers(smtp, talk, ca_file, pool) : CURLE_OK;
    if (result != CURLE_OK)
        return result;
    if (!talk->offers_utf8) {
        mail.from.address = ascii_from;
        mail.to.address = ascii_to;
    }
    CURL *handle = smtp->handle = smtp->handle ? smtp->handle : curl_easy_init();
    talk->unsent = sr_mail_encode(&mail, "\r\n", pool);
    configure(smtp, talk, ca_file, pool);
    curl_easy_setopt(handle, CURLOPT_MAIL_FROM, mail.from.address);
    curl_easy_setopt(handle, CURLOPT_MAIL_RCPT,
                     sr_transfer_list((const char *const[]){mail.to.address, NULL}, pool));
    curl_easy_setopt(handle, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(handle, CURLOPT_READFUNCTION, feed_message);
    curl_easy_setopt(handle, CURLOPT_READDATA, talk);
    return curl_easy_perform(handle);
}

/* 530 to 538 ask for a login or for TLS, and a recipient's 552 is an old way to say 452. */
static bool is_permanent(const dialogue *talk)
{
    return talk->reply >= 500 && talk->reply / 10 != 53 &&
           (talk->replied_to == MESSAGE || (talk->replied_to == RECIPIENT && talk->reply != 552));
}

/* Fixed texts, since libcurl's detailed ones may quote the URL, and a server's the recipient. */
static sr_attempt_result failure_of(const dialogue *talk, CURLcode result, apr_pool_t *pool)
{
    if (sr_reply_is_about_allowance(talk->reply_text, pool))
        return (sr_attempt_result){
            .failure = apr_psprintf(pool, "SMTP %ld: a sending limit was reached", talk->reply),
            .awaits_allowance = true};
    if (talk->reply >= 400) {
        const char *what = talk->replied_to == RECIPIENT         ? "the recipient was refused"
                           : talk->replied_to == MESSAGE         ? "the message was refused"
                           : result == CURLE_ABORTED_BY_CALLBACK ? "the server refused us"
                                                                 : curl_easy_strerror(result);
        return (sr_attempt_result){.failure = apr_psprintf(pool, "SMTP %ld: %s", talk->reply, what),
                                   .is_permanent = is_permanent(talk)};
    }
    if (talk->stopping_since)
        return sr_attempt_interrupted(talk->is_sent);
    return (sr_attempt_result){
        .failure = curl_easy_strerror(talk->has_timed_out ? CURLE_OPERATION_TIMEDOUT : result),
        .may_have_arrived = talk->is_sent};
}

sr_attempt_result sr_smtp_send(sr_smtp *smtp, const sr_mail *mail, const char *ca_file,
                               const atomic_bool *must_stop, apr_pool_t *pool)
{
    dialogue talk = {.must_stop = must_stop, .active_at = sr_monotonic_now()};
    CURLcode result = transfer(smtp, &talk, *mail, ca_file, pool);
    /* The options point into this call's memory. */
    if (smtp->handle)
        curl_easy_reset(smtp->handle);
    if (result == CURLE_OK)
        return (sr_attempt_result){0};
    sr_smtp_close(smtp);
    return failure_of(&talk, result, pool);
}

void sr_smtp_close(sr_smtp *smtp)
{
    curl_socket_t socket = CURL_SOCKET_BAD;
    if (!smtp->handle)
        return;
    /* libcurl still says QUIT, and finds at once that no answer will come. */
    curl_easy_getinfo(smtp->handle, CURLINFO_ACTIVESOCKET, &socket);
    if (socket != CURL_SOCKET_BAD)
        shutdown(socket, SHUT_RD);
    curl_easy_cleanup(smtp->handle);
    smtp->handle = NULL;
}
