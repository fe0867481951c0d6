/* Knowing what was removed when a push has it under another id. */
#ifndef SR_DOMAIN_CONTRACT_NEW_IDS_H
#define SR_DOMAIN_CONTRACT_NEW_IDS_H

#include <apr_tables.h>

#include "domain/shop/rules.h"

/* The lines that are put back on a copy have our ids, and so say nothing of how it numbers its own.
 */
typedef struct sr_pushed_copy {
    const sr_document *document; /* with those lines */
    const sr_document *as_sent;
} sr_pushed_copy;

/* Of int: places in the pushed document of what is like something removed, and may be new. */
typedef struct sr_lookalikes {
    apr_array_header_t *lines;
    apr_array_header_t *discounts;
} sr_lookalikes;

/* A system that gave every line a new id has only renumbered the contract, so `removed`, of
 * sr_tombstone, gains the new ids of what it names. Beside an id that we know, the customer may
 * have added the thing again, and it is only listed. */
void sr_follow_new_ids(const sr_lookalikes *lookalikes, apr_array_header_t *removed,
                       sr_pushed_copy copy, const sr_contract *stored, const sr_rules *rules,
                       apr_pool_t *pool);

/* For each stored line that `is_wanted` marks, the place of the same line in the pushed document,
 * or SR_UNKNOWN. Under a new id it is the same only if every id is new. */
const int *sr_find_successors(const bool *is_wanted, const apr_array_header_t *removed,
                              sr_pushed_copy copy, const sr_contract *stored, const sr_rules *rules,
                              apr_pool_t *pool);

#endif
