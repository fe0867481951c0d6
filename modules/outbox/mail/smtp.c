#include "outbox/mail/smtp.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "outbox/mail/allowance.h"
#include "outbox/mail/reply_words.h"

/* RFC 5321, section 4.5.3.2. */
static const apr_interval_time_t COMMAND_PATIENCE = apr_time_from_sec(300);
static const apr_interval_time_t MESSAGE_PATIENCE = apr_time_from_sec(600);
static const apr_interval_time_t TRANSFER_TIMEOUT = apr_time_from_sec(1800);
static const apr_interval_time_t STOPPING_PATIENCE = apr_time_from_sec(60);

typedef enum stage {
    OPENING,
    LOGIN,
    SENDER, /* a refusal up to here is of us, and not of this mail */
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
    char encoded_login[9]; /* enough to know it again in a reply */
    const char *wait_refusal;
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

static void note_login(dialogue *talk, const char *line, size_t length)
{
    const char *space = memrchr(line, ' ', length);
    const char *word = space ? space + 1 : line;
    apr_snprintf(talk->encoded_login, sizeof talk->encoded_login, "%.*s",
                 (int)(line + length - word), word);
    talk->encoded_login[strcspn(talk->encoded_login, "\r\n")] = '\0';
    /* That is the mechanism's name. */
    if (space == line + strlen("AUTH"))
        talk->encoded_login[0] = '\0';
    talk->stage = LOGIN;
}

static void note_command(dialogue *talk, const char *line, size_t length)
{
    if (has_word(line, length, 0, "MAIL "))
        talk->stage = SENDER;
    else if (has_word(line, length, 0, "NOOP\r"))
        talk->stage = OPENING;
    else if (has_word(line, length, 0, "RCPT "))
        talk->stage = RECIPIENT;
    else if (has_word(line, length, 0, "DATA\r"))
        talk->stage = MESSAGE;
    else if (has_word(line, length, 0, "QUIT\r"))
        talk->stage = QUITTING;
    else if (has_word(line, length, 0, "AUTH ") || talk->stage == LOGIN)
        note_login(talk, line, length);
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
    talk->wait_refusal = talk->wait_refusal ? talk->wait_refusal : sr_wait_check();
    if (talk->stage == QUITTING || talk->wait_refusal)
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
    apr_interval_time_t timeout = smtp->timeout ? smtp->timeout : TRANSFER_TIMEOUT;
    sr_transfer_configure(handle, &url, ca_file, timeout);
    curl_easy_setopt(handle, CURLOPT_SERVER_RESPONSE_TIMEOUT, (long)apr_time_sec(timeout));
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

/* On a new connection, so that the greeting and the login come first. */
static CURLcode say(sr_smtp *smtp, dialogue *talk, const char *command, const char *ca_file,
                    apr_pool_t *pool)
{
    sr_smtp_close(smtp);
    smtp->handle = curl_easy_init();
    configure(smtp, talk, ca_file, pool);
    curl_easy_setopt(smtp->handle, CURLOPT_CUSTOMREQUEST, command);
    return curl_easy_perform(smtp->handle);
}

/* A server that wants a login says so only once it hears the sender. One that would need SMTPUTF8
 * is not named, nor one with a %, which libcurl would decode. */
static const char *opening_command(const sr_mailer *mailer, apr_pool_t *pool)
{
    const char *sender = sr_address_with_ascii_domain(mailer->from.address, pool);
    for (const char *at = sender; *at; at++) {
        if (!apr_isascii(*at) || *at == '%')
            return "NOOP";
    }
    return apr_pstrcat(pool, "MAIL FROM:<", sender, ">", NULL);
}

static CURLcode transfer(sr_smtp *smtp, dialogue *talk, sr_mail mail, const char *ca_file,
                         apr_pool_t *pool)
{
    const char *ascii_from = sr_address_with_ascii_domain(mail.from.address, pool);
    const char *ascii_to = sr_address_with_ascii_domain(mail.to.address, pool);
    bool needs_offers = ascii_from != mail.from.address || ascii_to != mail.to.address;
    CURLcode result = needs_offers ? say(smtp, talk, "NOOP", ca_file, pool) : CURLE_OK;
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

static const char *password_of(const sr_mailer *mailer, apr_pool_t *pool)
{
    char *in_url = NULL;
    CURLU *parsed = curl_url();
    curl_url_set(parsed, CURLUPART_URL, mailer->url.text, 0);
    curl_url_get(parsed, CURLUPART_PASSWORD, &in_url, CURLU_URLDECODE);
    const char *password = apr_pstrdup(pool, sr_text_or(mailer->password, in_url));
    curl_free(in_url);
    curl_url_cleanup(parsed);
    return password;
}

static sr_attempt_result refusal_of(const dialogue *talk, const sr_mailer *mailer,
                                    const sr_mail *mail, apr_pool_t *pool)
{
    static const char *const REFUSED[] = {[OPENING] = "the server refused the connection",
                                          [LOGIN] = "Login denied",
                                          [SENDER] = "the sender was refused",
                                          [RECIPIENT] = "the recipient was refused",
                                          [MESSAGE] = "the message was refused"};
    bool is_limit = sr_reply_is_about_allowance(talk->reply_text, pool);
    sr_unquotable hidden = {mail ? mail->to.address : NULL, password_of(mailer, pool),
                            talk->encoded_login};
    const char *words = sr_reply_words(talk->reply_text, &hidden, pool);
    return (sr_attempt_result){.failure = apr_psprintf(pool, "SMTP %ld: %s%s%s", talk->reply,
                                                       is_limit ? "a sending limit was reached"
                                                                : REFUSED[talk->replied_to],
                                                       *words ? ": " : "", words),
                               .is_permanent = !is_limit && is_permanent(talk),
                               .awaits_allowance = is_limit};
}

/* libcurl's fixed texts, since its detailed ones may quote the URL. */
static sr_attempt_result failure_of(const dialogue *talk, CURLcode result)
{
    if (talk->wait_refusal)
        return (sr_attempt_result){.failure = talk->wait_refusal};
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
    CURLcode result = mail ? transfer(smtp, &talk, *mail, ca_file, pool)
                           : say(smtp, &talk, opening_command(smtp->mailer, pool), ca_file, pool);
    /* The options point into this call's memory. */
    if (smtp->handle)
        curl_easy_reset(smtp->handle);
    if (result == CURLE_OK)
        return (sr_attempt_result){0};
    sr_smtp_close(smtp);
    return talk.reply >= 400 ? refusal_of(&talk, smtp->mailer, mail, pool)
                             : failure_of(&talk, result);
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
