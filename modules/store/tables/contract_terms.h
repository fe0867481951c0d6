/* The index that finds contracts by what their remaining lines hold, and by their first order. */
#ifndef SR_STORE_TABLES_CONTRACT_TERMS_H
#define SR_STORE_TABLES_CONTRACT_TERMS_H

#include "domain/contract/contract.h"
#include "store/engine/db.h"

/* Stored as a term's first letter. A product, a variant or a SKU is found through term_items. */
typedef enum sr_term_kind {
    SR_TERM_PRODUCT = 'p',
    SR_TERM_VARIANT = 'v',
    SR_TERM_ITEM = 'i',
    SR_TERM_SELLING_PLAN = 'l',
    SR_TERM_SKU = 's',
    SR_TERM_ORDER_NAME = 'o'
} sr_term_kind;

/* These lead to the items of lines that have no variant id: with a SKU, and without. */
#define SR_TERM_NO_VARIANT "n1"
#define SR_TERM_NO_VARIANT_OR_SKU "n2"

/* Both are NULL for 0 and for no text. Text matches in any case, an order's name without its #. */
const char *sr_id_term(sr_term_kind kind, int64_t id, apr_pool_t *pool);
const char *sr_text_term(sr_term_kind kind, const char *text, apr_pool_t *pool);

/* `replaced` is the document that is indexed under that row now, or NULL if none is. */
sr_error *sr_contract_terms_replace(sr_db *db, int64_t row, const sr_document *replaced,
                                    const sr_document *document, apr_pool_t *pool);

/* For a document that storage format 2 indexed, which left out what has no variant id. */
sr_error *sr_contract_terms_complete(sr_db *db, int64_t row, const sr_document *document,
                                     apr_pool_t *pool);

/* For a row whose document cannot be read. Walks the whole index. */
sr_error *sr_contract_terms_purge(sr_db *db, int64_t row, apr_pool_t *pool);

/* INTERNAL_ERROR unless the index has all of the document's terms. */
sr_error *sr_contract_terms_check(sr_db *db, int64_t row, const sr_document *document,
                                  apr_pool_t *pool);

#endif
