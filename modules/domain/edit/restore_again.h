/* A pushed copy may know of an edit, and not that it has been put back since. */
#ifndef SR_DOMAIN_EDIT_RESTORE_AGAIN_H
#define SR_DOMAIN_EDIT_RESTORE_AGAIN_H

#include "domain/contract/past_changes.h"

typedef struct sr_restored_again {
    const sr_document *document;
    int count;
    bool is_resumed;
    const sr_error *refusal; /* of the first that cannot be put back on this copy, or NULL */
} sr_restored_again;

/* Applies the later undos, restores and resumptions among `changes`, as far as the stored contract
 * still shows them. The document keeps its updatedAt. */
sr_restored_again sr_restore_again(const sr_document *pushed, const sr_contract *stored,
                                   const apr_array_header_t *changes, const sr_rules *rules,
                                   apr_pool_t *pool);

/* `document` with the updatedAt of `dated`. */
const sr_document *sr_document_dated_as(const sr_document *document, const sr_document *dated,
                                        apr_pool_t *pool);

#endif
