/* Taking a person's data out of one contract, or one trace. */
#ifndef SR_SERVICE_PRIVACY_SCRUBBING_H
#define SR_SERVICE_PRIVACY_SCRUBBING_H

#include "domain/shop/rules.h"
#include "store/tables/traces.h"

typedef struct sr_scrubber {
    const char *shop;
    const sr_rules *rules;
    bool is_dry_run;
} sr_scrubber;

/* False if there is nothing to take out. */
bool sr_trace_needs_scrubbing(const sr_scrubber *scrubber, sr_trace_kind kind,
                              const sr_trace *trace, apr_pool_t *pool);
sr_error *sr_trace_scrub(const sr_scrubber *scrubber, sr_db *db, sr_trace_kind kind,
                         const sr_trace *trace, apr_pool_t *pool);

/* With its billing attempts, one-offs and last seen record. *has_changed is also set in a dry run. */
sr_error *sr_contract_scrub(bool *has_changed, const sr_scrubber *scrubber, sr_db *db, int64_t id,
                            apr_pool_t *pool);

#endif
