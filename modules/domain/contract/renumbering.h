/* Rows in which every line has a new id. A line is still the stored one if its variant, or else its
 * SKU, is the only one on both sides. So it keeps its attributes and its discounts. */
#ifndef SR_DOMAIN_CONTRACT_RENUMBERING_H
#define SR_DOMAIN_CONTRACT_RENUMBERING_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* `rows` itself if no line gets another id. */
sr_document *sr_under_stored_ids(sr_document *rows, const sr_contract *stored, apr_pool_t *pool);

/* Gives a document that was made of `renamed` the ids that those lines have in `rows`. */
sr_error *sr_under_own_ids(sr_document **document, const sr_document *renamed,
                           const sr_document *rows, apr_pool_t *pool);

/* What an edit took, as in taken.h, under the ids that pushes have given those lines since. */
const json_t *sr_taken_under_stored_ids(const json_t *taken, const sr_document *stored,
                                        apr_pool_t *pool);

#endif
