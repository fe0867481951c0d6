/* From a contract's JSON, as Appstle or Shopify return it, to a document. */
#ifndef SR_DOMAIN_CONTRACT_CONTRACT_READ_H
#define SR_DOMAIN_CONTRACT_CONTRACT_READ_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Fails with INVALID_BODY, naming the field. Prices only the lines that state no price, and leaves
 * `json` as it was. */
sr_error *sr_document_read(sr_document **document, const json_t *json, apr_pool_t *pool);

/* The same under the shop's rule for rounding, which prices the lines that state no price. */
sr_error *sr_document_read_rounded(sr_document **result, const json_t *json, bool rounds_half_up,
                                   apr_pool_t *pool);

#endif
