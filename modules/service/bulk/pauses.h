/* What is logged, mailed and announced when a bulk removal pauses or resumes a contract. */
#ifndef SR_SERVICE_BULK_PAUSES_H
#define SR_SERVICE_BULK_PAUSES_H

#include "domain/bulk/job.h"
#include "domain/bulk/verdict.h"
#include "service/events.h"

typedef struct sr_status_change {
    const sr_call *call;
    const sr_rules *rules;
    const sr_contract *contract; /* as it now stands */
    const sr_snapshot *snapshot;
    const sr_stored_contract *stored; /* for its skips; may be NULL */
} sr_status_change;

/* These write the events. The first gives the result its mail's id and count. */
sr_error *sr_report_pause(sr_bulk_result *result, sr_db *db, const sr_status_change *change,
                          const sr_bulk_request *request, apr_pool_t *pool);
/* Also warns the job if the contract may be charged at once. */
sr_error *sr_report_resumption(sr_bulk_job *job, sr_db *db, const sr_status_change *change,
                               const sr_bulk_result *pause, apr_pool_t *pool);

/* The pause's change and log row alone. `mail` says whether one was queued, or why not. */
void sr_log_pause(sr_events *events, int64_t contract_id, const char *mail,
                  const sr_bulk_result *pause);

#endif
