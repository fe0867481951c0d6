/* An erasure lasts. A copy of a contract that arrives afterwards, by a push or from Shopify, brings
 * the customer back only if it is dated later. */
#ifndef SR_SERVICE_PRIVACY_COPIES_H
#define SR_SERVICE_PRIVACY_COPIES_H

#include "service/call.h"

typedef struct sr_copy {
    const sr_document *document; /* as it is to be stored */
    apr_time_t erased_at;        /* 0 if no erasure bears on it */
    bool is_stripped;
    bool brings_back;   /* the customer who was erased */
    bool is_first_back; /* no other contract has done so */
} sr_copy;

/* `stored` has no row for a new contract. */
sr_error *sr_copy_judge(sr_copy *copy, sr_db *db, const char *shop, const sr_document *document,
                        const sr_contract_head *stored, bool is_forced, apr_pool_t *pool);

/* Once it is stored: marks the contract as erased or not, and logs a customer who is back. */
sr_error *sr_copy_note(sr_db *db, const sr_call *call, const sr_copy *copy,
                       const sr_contract_head *stored, apr_pool_t *pool);

#endif
