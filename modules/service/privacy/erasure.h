/* Erasing a person. It goes in short writes, with the contracts last, so that whatever an
 * interruption leaves is found again. */
#ifndef SR_SERVICE_PRIVACY_ERASURE_H
#define SR_SERVICE_PRIVACY_ERASURE_H

#include "service/privacy/person.h"
#include "store/tables/personal.h"

/* How many records lost something, or would. */
typedef struct sr_erasure_counts {
    int64_t contracts;
    int64_t traces[SR_MAX_PERSONAL_TABLES]; /* parallel to SR_PERSONAL_TABLES */
    bool awaits_vacuum;                     /* the file is over the shop's max_vacuum_bytes */
} sr_erasure_counts;

/* Logs it, and clears the database's files. ERASURE_BLOCKED while their data is in transit. */
sr_error *sr_erase(sr_erasure_counts *counts, const sr_call *call, const sr_person *person,
                   apr_pool_t *pool);

/* The same for one that nobody waits for, so a file that awaits a vacuum is logged. If
 * `has_successor`, the files are left to that erasure. */
sr_error *sr_erase_unattended(const sr_person *person, bool has_successor, apr_pool_t *pool);

bool sr_erasure_is_empty(const sr_erasure_counts *counts);

sr_error *sr_erase_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                            apr_pool_t *pool);

#endif
