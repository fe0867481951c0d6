/* Whose a record of any shape is, by its own members. Free text never decides. */
#ifndef SR_DOMAIN_CONTRACT_OWNER_H
#define SR_DOMAIN_CONTRACT_OWNER_H

#include "base/json/json.h"

/* Each is 0 if the record does not say. For a list, its first element speaks. */
int64_t sr_customer_in(const json_t *record, apr_pool_t *pool);
int64_t sr_contract_in(const json_t *record, apr_pool_t *pool);

#endif
