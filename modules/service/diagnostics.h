/* Trying each part that a shop depends on, without changing its data. */
#ifndef SR_SERVICE_DIAGNOSTICS_H
#define SR_SERVICE_DIAGNOSTICS_H

#include "outbox/mail/mailer.h"
#include "service/call.h"

typedef enum sr_worker_state {
    SR_WORKER_RUNS,
    SR_WORKER_IS_SILENT,
    SR_WORKER_IS_OFF /* in every host of this httpd that has the shop's database */
} sr_worker_state;

typedef struct sr_diagnostics_request {
    sr_worker_state worker;
    const sr_mailer *mailer;            /* may be NULL */
    const char *host_name;              /* as for sr_smtp */
    const apr_array_header_t *webhooks; /* of sr_webhook; those of other shops are passed over */
    bool sends_events;
    const char *mail_to; /* NULL to send no mail */
} sr_diagnostics_request;

/* A part that fails is no error: the answer says so. */
sr_error *sr_diagnose(sr_answer *answer, const sr_call *call, const sr_diagnostics_request *request,
                      apr_pool_t *pool);

#endif
