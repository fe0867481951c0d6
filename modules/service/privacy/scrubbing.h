/* Taking a person's data out of one contract, or one trace. */
#ifndef SR_SERVICE_PRIVACY_SCRUBBING_H
#define SR_SERVICE_PRIVACY_SCRUBBING_H

#include "service/privacy/person.h"
#include "store/tables/personal.h"

typedef struct sr_scrubber {
    const sr_person *person;
    const sr_rules *rules;
    bool is_dry_run;
} sr_scrubber;

/* Whether it has text that an erasure takes out, and not just its customer's id. */
bool sr_trace_has_personal_text(const sr_scrubber *scrubber, const sr_trace *trace,
                                apr_pool_t *pool);
sr_error *sr_trace_scrub(const sr_scrubber *scrubber, sr_db *db, const sr_trace *trace,
                         apr_pool_t *pool);

/* Takes what is theirs out of a contract that they have or have had: its billing attempts and
 * one-offs and, unless it is now someone else's, the contract itself or its last seen record.
 * *has_changed is also set in a dry run. */
sr_error *sr_contract_scrub(bool *has_changed, const sr_scrubber *scrubber, sr_db *db, int64_t id,
                            apr_pool_t *pool);

#endif
