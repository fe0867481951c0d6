#include "outbox/trial.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "base/json/json.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "outbox/mail/smtp.h"
#include "store/store.h"

static const char *new_message_id(apr_pool_t *pool)
{
    return apr_pstrcat(pool, "msg_test_", sr_uuid_make(pool), NULL);
}

/* A shop's domain has no character that means anything in HTML. */
static sr_mail test_mail(const sr_mailer *mailer, const char *to, const char *shop,
                         apr_pool_t *pool)
{
    const char *text = apr_psprintf(
        pool, "This is a test of the mail settings for %s. No subscription has changed.\n", shop);
    return (sr_mail){.id = new_message_id(pool),
                     .date = apr_time_now(),
                     .from = mailer->from,
                     .to = {"", to},
                     .subject = apr_pstrcat(pool, "Test mail for ", shop, NULL),
                     .text = text,
                     .html = apr_pstrcat(pool, "<p>", text, "</p>\n", NULL)};
}

const char *sr_try_mail(const sr_mailer *mailer, const char *to, const sr_trial *trial,
                        apr_pool_t *pool)
{
    sr_mail mail = test_mail(mailer, to, trial->shop, pool);
    if (mailer->maildir) {
        const sr_error *error = to ? sr_maildir_deliver(mailer->maildir, &mail, pool)
                                   : sr_maildir_check(mailer->maildir, pool);
        return error ? error->message : NULL;
    }
    const char *refusal = sr_wait_begin(sr_subject(mailer->url.host, "mail", 0));
    if (refusal)
        return refusal;
    sr_smtp smtp = {.mailer = mailer, .host_name = trial->host_name, .timeout = trial->patience};
    const atomic_bool must_stop = false;
    sr_attempt_result result =
        sr_smtp_send(&smtp, to ? &mail : NULL, trial->ca_file, &must_stop, pool);
    sr_smtp_close(&smtp);
    sr_wait_end();
    return result.failure;
}

static const char *test_event(const char *shop, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 127);
    sr_put(body, "{\"type\":\"" SR_TEST_EVENT "\",\"data\":{\"test\":true");
    sr_put_text_member(body, "shop", shop);
    sr_put(body, "}}");
    return body->data;
}

static CURL *prepare(sr_webhook_trial *each, bool sends, const sr_trial *trial, apr_pool_t *pool)
{
    CURL *handle = curl_easy_init();
    sr_transfer_configure(handle, &each->webhook->url, trial->ca_file, trial->patience);
    curl_easy_setopt(handle, CURLOPT_PRIVATE, each);
    if (sends)
        sr_webhook_prepare(handle, each->webhook, new_message_id(pool),
                           test_event(trial->shop, pool), pool);
    else
        curl_easy_setopt(handle, CURLOPT_CONNECT_ONLY, 1L);
    return handle;
}

static void note_ended(CURLM *transfers, bool sends, apr_pool_t *pool)
{
    int left = 0;
    for (const CURLMsg *news; (news = curl_multi_info_read(transfers, &left));) {
        char *data = NULL;
        curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &data);
        sr_webhook_trial *each = (void *)data;
        curl_easy_getinfo(news->easy_handle, CURLINFO_RESPONSE_CODE, &each->status);
        each->failure = sends || news->data.result != CURLE_OK
                            ? sr_webhook_result(news->easy_handle, news->data.result, pool).failure
                            : NULL;
    }
}

/* Returns why it ended early, or NULL. */
static const char *run(CURLM *transfers, bool sends, const char *shop, apr_pool_t *pool)
{
    const char *refusal = sr_wait_begin(sr_subject(shop, "webhooks", 0));
    if (refusal)
        return refusal;
    for (int running = 0; !refusal && curl_multi_perform(transfers, &running) == CURLM_OK;) {
        note_ended(transfers, sends, pool);
        if (running == 0)
            break;
        curl_multi_poll(transfers, NULL, 0, SR_WAIT_TICK_MS, NULL);
        refusal = sr_wait_check();
    }
    sr_wait_end();
    return refusal;
}

void sr_try_webhooks(apr_array_header_t *webhooks, bool sends, const sr_trial *trial,
                     apr_pool_t *pool)
{
    static const char UNFINISHED[] = "libcurl did not finish the transfer";
    sr_webhook_trial *trials = (sr_webhook_trial *)(void *)webhooks->elts;
    CURL **handles = apr_palloc(pool, sizeof(void *) * (size_t)webhooks->nelts);
    CURLM *transfers = sr_transfers_make();
    for (int i = 0; i < webhooks->nelts; i++) {
        trials[i].failure = UNFINISHED;
        handles[i] = prepare(&trials[i], sends, trial, pool);
        curl_multi_add_handle(transfers, handles[i]);
    }
    const char *refusal = run(transfers, sends, trial->shop, pool);
    for (int i = 0; i < webhooks->nelts; i++) {
        if (refusal && trials[i].failure == UNFINISHED)
            trials[i].failure = refusal;
        curl_multi_remove_handle(transfers, handles[i]);
        curl_easy_cleanup(handles[i]);
    }
    curl_multi_cleanup(transfers);
}
