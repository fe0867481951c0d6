#include "service/diagnostics.h"

#include <apr_strings.h>

#include "base/log.h"
#include "base/text/query.h"
#include "outbox/trial.h"
#include "service/access.h"
#include "service/backend.h"
#include "store/maintenance.h"
#include "store/tables/outbox.h"
#include "store/tables/overview.h"

#define SEE_THE_OUTBOX "See why on the Deliveries page, or with \"subremovectl outbox\"."

static const apr_interval_time_t PATIENCE = apr_time_from_sec(10);
static const apr_interval_time_t OVERDUE_AFTER = apr_time_from_sec(600);

typedef struct check {
    const char *name;
    const char *message;
    const char *advice; /* NULL if it has passed */
    const char *destination;
} check;

typedef struct diagnosis {
    const sr_shop *shop;
    const sr_diagnostics_request *request;
    sr_trial trial;
    bool has_contracts;
    sr_outbox_depth depth;
    apr_array_header_t *backlogs; /* NULL if the database could not be read */
    sr_buffer *checks;
    bool is_ok;
} diagnosis;

static void report(diagnosis *self, check found)
{
    sr_buffer *list = self->checks;
    self->is_ok = self->is_ok && !found.advice;
    sr_put_separator(list);
    sr_put_char(list, '{');
    sr_put_text_member(list, "name", found.name);
    if (found.destination)
        sr_put_text_member(list, "destination", found.destination);
    sr_put_bool_member(list, "ok", !found.advice);
    sr_put_text_member(list, "message", found.message);
    sr_put_text_member(list, "advice", found.advice);
    sr_put_char(list, '}');
}

static sr_error *read_store(sr_db *db, void *baton, apr_pool_t *pool)
{
    diagnosis *self = baton;
    SR_TRY(sr_shop_has_contracts(&self->has_contracts, db, self->shop->domain, pool));
    SR_TRY(sr_outbox_measure(&self->depth, db, self->shop->domain, pool));
    return sr_outbox_backlogs(&self->backlogs, db, self->shop->domain, pool);
}

/* A cause can name paths and hosts, which are the server's business and not the shop's. */
static void log_cause(const diagnosis *self, const sr_error *error)
{
    if (error->cause)
        sr_log(SR_LOG_ERROR, "%s in the diagnostics of %s: %s", sr_code_name(error->code),
               self->shop->domain, error->cause);
}

static check check_database(diagnosis *self, apr_pool_t *pool)
{
    const sr_shop *shop = self->shop;
    sr_error *error = sr_store_ping(shop->store, pool);
    error = error ? error : sr_store_snapshot(shop->store, read_store, self, pool);
    if (error) {
        log_cause(self, error);
        return (check){.name = "database",
                       .message = "The database cannot be read, or takes no write.",
                       .advice = "httpd's error log has the cause, and docs/troubleshooting.md "
                                 "the remedy."};
    }
    if (!self->has_contracts && !shop->backend->check_access)
        return (check){.name = "database",
                       .message =
                           apr_psprintf(pool, "The database has no contract of %s.", shop->domain),
                       .advice = "Import the shop, or correct its domain in httpd's configuration. "
                                 "\"subremovectl shops\" lists those that the database has."};
    return (check){.name = "database", .message = "The database answers, and takes a write."};
}

static check check_worker(const diagnosis *self)
{
    if (self->request->worker == SR_WORKER_RUNS)
        return (check){.name = "worker", .message = "The background worker is running."};
    if (self->request->worker == SR_WORKER_IS_SILENT)
        return (check){.name = "worker",
                       .message = "The background worker gives no sign of life.",
                       .advice = "Look for \"watchdog\" and \"thread\" in httpd's error log, and "
                                 "restart httpd."};
    if (!sr_store_is_sqlite(self->shop->store))
        return (check){.name = "worker",
                       .message = "This server leaves background work to another. Run the "
                                  "diagnostics there too."};
    return (check){.name = "worker",
                   .message = "The background worker is turned off, so this server sends no mail "
                              "or webhook, and runs no bulk removal.",
                   .advice = "Set SubRemoveWorker On, unless another httpd does that work."};
}

static check check_upstream(const diagnosis *self, const sr_call *call, apr_pool_t *pool)
{
    const sr_backend *backend = self->shop->backend;
    const char *remark = NULL;
    const sr_error *error = backend->check_access(&remark, call, PATIENCE, pool);
    if (!error)
        return (check){.name = "upstream",
                       .message = apr_pstrcat(pool, backend->name, " accepts the credentials.",
                                              remark ? " " : NULL, remark, NULL)};
    log_cause(self, error);
    return (check){
        .name = "upstream",
        .message = error->message,
        .advice = apr_psprintf(pool,
                               sr_error_status(error) == 503
                                   ? "Check url= of SubRemove%s, and that this server may reach it."
                                   : "Mend that in SubRemove%s or at the source, and reload httpd.",
                               backend->name)};
}

static const char *mail_advice(const sr_mailer *mailer, const char *failure)
{
    if (mailer->maildir)
        return "Let httpd's user write to the folder of SubRemoveMail.";
    if (sr_text_starts_with(failure, "SMTP 53") || strstr(failure, "Login denied"))
        return "Give SubRemoveMail the user= and password= that the server wants. It may also "
               "want starttls=on.";
    if (sr_text_starts_with(failure, "SMTP "))
        return "Check that the server takes mail from the sender of SubRemoveMail, for that "
               "recipient. It may want user= and password=.";
    return "Check the host, the port and starttls= of SubRemoveMail, and the firewall. A private "
           "certificate needs SubRemoveCAFile.";
}

static check check_mail(const diagnosis *self, apr_pool_t *pool)
{
    const sr_mailer *mailer = self->request->mailer;
    const char *to = self->request->mail_to;
    if (!mailer)
        return (check){.name = "mail",
                       .message = "No mail is set up, so this server sends customers none.",
                       .advice = to ? "Add SubRemoveMail to httpd's configuration." : NULL};
    const char *failure = sr_try_mail(mailer, to, &self->trial, pool);
    if (failure)
        return (check){.name = "mail",
                       .message = apr_pstrcat(pool, "Mail cannot be sent: ", failure, NULL),
                       .advice = mail_advice(mailer, failure)};
    if (mailer->maildir)
        return (check){.name = "mail",
                       .message = to ? "The test mail is in the Maildir."
                                     : "The Maildir can be written to. Mail stays in it."};
    return (check){.name = "mail",
                   .message = to ? "The mail server has taken the test mail. See that it arrives."
                                 : "The mail server lets us in. Only a test mail shows that it "
                                   "also takes a recipient."};
}

static const char *webhook_advice(long status)
{
    if (status == 401 || status == 403)
        return "Give the receiver the secret of SubRemoveWebhook, and check both clocks.";
    if (status / 100 == 3 || status == 404 || status == 405 || status == 410)
        return "Correct the URL of SubRemoveWebhook. Redirects are not followed.";
    if (status != 0)
        return "Read the receiver's log. It must answer 2xx, also to a type of event that it does "
               "not know, and needs the secret of SubRemoveWebhook.";
    return "Check the URL of SubRemoveWebhook, that the receiver is up, and the firewall. A "
           "private certificate needs SubRemoveCAFile.";
}

static void check_webhooks(diagnosis *self, apr_pool_t *pool)
{
    const sr_diagnostics_request *request = self->request;
    apr_array_header_t *trials = apr_array_make(pool, 2, sizeof(sr_webhook_trial));
    for (int i = 0; i < request->webhooks->nelts; i++) {
        const sr_webhook *webhook = &APR_ARRAY_IDX(request->webhooks, i, sr_webhook);
        if (strcmp(webhook->shop, self->shop->domain) == 0)
            APR_ARRAY_PUSH(trials, sr_webhook_trial) = (sr_webhook_trial){.webhook = webhook};
    }
    if (trials->nelts == 0) {
        report(self,
               (check){.name = "webhook",
                       .message = "No SubRemoveWebhook names this shop, so no event is sent."});
        return;
    }
    sr_try_webhooks(trials, request->sends_events, &self->trial, pool);
    const char *success = request->sends_events
                              ? "The receiver has accepted the test event."
                              : "The receiver takes a connection. Only a test event shows that it "
                                "also accepts our signature.";
    for (int i = 0; i < trials->nelts; i++) {
        const sr_webhook_trial *tried = &APR_ARRAY_IDX(trials, i, sr_webhook_trial);
        check found = {"webhook", success, NULL, tried->webhook->destination};
        if (tried->failure) {
            found.message = apr_pstrcat(pool, "Events cannot be sent: ", tried->failure, NULL);
            found.advice = webhook_advice(tried->status);
        }
        report(self, found);
    }
}

static bool is_served(const sr_shop *shop, const char *destination)
{
    if (strcmp(destination, SR_MAIL_DESTINATION) == 0)
        return shop->has_mail;
    if (sr_text_equal(destination, shop->backend->task_destination))
        return true;
    for (int i = 0; i < shop->webhook_destinations->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(shop->webhook_destinations, i, const char *), destination) == 0)
            return true;
    }
    return false;
}

static check outbox_trouble(const char *what, int64_t count, const char *advice, apr_pool_t *pool)
{
    return (check){.name = "outbox",
                   .message = apr_psprintf(pool, "%s: %" APR_INT64_T_FMT ".", what, count),
                   .advice = advice};
}

/* It has no message if nothing is wrong. */
static check check_backlog(const sr_shop *shop, const sr_backlog *backlog, apr_pool_t *pool)
{
    if (!is_served(shop, backlog->destination))
        return outbox_trouble("Deliveries that wait for a directive which this host lacks",
                              backlog->pending,
                              "Put the directive back, or use \"subremovectl outbox redirect\" or "
                              "\"discard\".",
                              pool);
    if (backlog->retried > 0)
        return outbox_trouble("Deliveries that have failed and will be retried", backlog->retried,
                              SEE_THE_OUTBOX, pool);
    if (backlog->first_due_at < apr_time_now() - OVERDUE_AFTER)
        return outbox_trouble("Deliveries in a queue that is over ten minutes behind",
                              backlog->pending,
                              "That is usual after a large bulk removal. If the number does not "
                              "fall, check that a host with SubRemoveWorker On has the directive.",
                              pool);
    return (check){0};
}

static void check_outbox(diagnosis *self, apr_pool_t *pool)
{
    size_t length_before = self->checks->length;
    for (int i = 0; i < self->backlogs->nelts; i++) {
        const sr_backlog *backlog = &APR_ARRAY_IDX(self->backlogs, i, sr_backlog);
        check found = check_backlog(self->shop, backlog, pool);
        found.destination = backlog->destination;
        if (found.message)
            report(self, found);
    }
    if (self->depth.failed > 0)
        report(self, outbox_trouble("Deliveries that were given up", self->depth.failed,
                                    SEE_THE_OUTBOX " Then retry or discard them.", pool));
    if (self->checks->length == length_before)
        report(self, (check){.name = "outbox", .message = "No delivery has failed or is overdue."});
}

sr_error *sr_diagnose(sr_answer *answer, const sr_call *call, const sr_diagnostics_request *request,
                      apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    diagnosis self = {.shop = shop,
                      .request = request,
                      .trial = {shop->domain, shop->ca_file, request->host_name, PATIENCE},
                      .checks = sr_buffer_make(pool, 2047),
                      .is_ok = true};
    SR_TRY(sr_access_shop(call, pool));
    if (request->mail_to && !sr_address_is_valid(request->mail_to))
        return sr_parameter_error("mailTo", "one plain address", request->mail_to, pool);
    sr_put_char(self.checks, '[');
    report(&self, check_database(&self, pool));
    report(&self, check_worker(&self));
    if (shop->backend->check_access)
        report(&self, check_upstream(&self, call, pool));
    report(&self, check_mail(&self, pool));
    check_webhooks(&self, pool);
    if (self.backlogs)
        check_outbox(&self, pool);
    sr_put_char(self.checks, ']');

    sr_buffer *body = sr_buffer_make(pool, self.checks->length + 31);
    sr_put_char(body, '{');
    sr_put_bool_member(body, "ok", self.is_ok);
    sr_put_raw_member(body, "checks", self.checks->data);
    sr_put_char(body, '}');
    *answer = sr_answer_ok(body);
    return NULL;
}
