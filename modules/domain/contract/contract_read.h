/* From a contract's JSON, as Appstle or Shopify return it, to a document. */
#ifndef SR_DOMAIN_CONTRACT_CONTRACT_READ_H
#define SR_DOMAIN_CONTRACT_CONTRACT_READ_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Fails with INVALID_BODY, naming the field. Prices only the lines that state no price, and leaves
 * `json` as it was. */
sr_error *sr_document_read(sr_document **document, const json_t *json, apr_pool_t *pool);

#endif
