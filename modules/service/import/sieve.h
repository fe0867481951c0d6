/* Inside the import: keeps the records that change nothing out of a large one's staging. Each is
 * judged as it is read. That holds until someone writes to its contract or group, so the sieve
 * watches the shop, and stages such records after all. The commit looks a last time. */
#ifndef SR_SERVICE_IMPORT_SIEVE_H
#define SR_SERVICE_IMPORT_SIEVE_H

#include <apr_hash.h>

#include "service/import/omissions.h"

typedef struct sr_sieve {
    sr_omissions omissions;
    apr_hash_t *shops;
    int64_t news_in_a_row;
    bool changes_rules; /* or brings a new shop; known once it has finished */
} sr_sieve;

/* From now on it sees what the staging is given. */
sr_error *sr_sieve_start(sr_sieve *sieve, const sr_import *import, sr_staging *staging,
                         apr_pool_t *pool);

/* Once all is read. It has then caught up, and staged the times of the pushes that it left out. */
sr_error *sr_sieve_finish(sr_sieve *sieve, apr_pool_t *pool);

/* Stages the records of whatever has been written to since they were judged. */
sr_error *sr_sieve_catch_up(sr_sieve *sieve, apr_pool_t *pool);

/* The same, for as many as fit in the staging's batch, which it does not write. */
sr_error *sr_sieve_catch_up_briefly(bool *has_more, sr_sieve *sieve, sr_db *db, apr_pool_t *pool);

#endif
