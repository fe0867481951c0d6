/* Replacing a contract's document. */
#ifndef SR_STORE_TABLES_DOCUMENTS_H
#define SR_STORE_TABLES_DOCUMENTS_H

#include "store/engine/db.h"

/* Messages that still wait get a copy of the document that is about to be replaced. */
sr_error *sr_document_keep_for_messages(sr_db *db, const char *shop, int64_t id, int64_t row,
                                        apr_pool_t *pool);

/* For a packed document that differs only in quantities, so that no index changes. The encoded
 * tombstones are added to those that it has. Save the contract's state first. */
sr_error *sr_document_swap(sr_db *db, const char *shop, int64_t id, int64_t row, sr_value packed,
                           const char *tombstones, apr_pool_t *pool);

#endif
