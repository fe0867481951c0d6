/* Reading contracts from Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_API_CONTRACTS_H
#define SR_BACKENDS_SHOPIFY_API_CONTRACTS_H

#include <apr_tables.h>

#include "backends/shopify/api/client.h"
#include "domain/contract/contract.h"

typedef struct sr_shopify_contract {
    sr_document *document;
    const json_t *json;
    const char *revision; /* Shopify's, padded as it is stored. It has no order */
} sr_shopify_contract;

/* All pages of it, at one revision. CONTRACT_NOT_FOUND also for another app's contract. */
sr_error *sr_shopify_contract_read(sr_shopify_contract *fetched, sr_session *session, int64_t id,
                                   apr_pool_t *pool);

/* The same from a reply that holds its first pages. */
sr_error *sr_shopify_contract_complete(sr_shopify_contract *fetched, sr_session *session,
                                       json_t *json, apr_pool_t *pool);

/* From a revision as a string or a number; empty if it is neither. */
const char *sr_revision_text(const json_t *revision, apr_pool_t *pool);

#endif
