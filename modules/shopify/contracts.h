/* Reading contracts from Shopify. */
#ifndef SR_SHOPIFY_CONTRACTS_H
#define SR_SHOPIFY_CONTRACTS_H

#include <apr_tables.h>

#include "domain/contract.h"
#include "shopify/client.h"

typedef struct sr_live_contract {
    sr_document *document;
    const json_t *json;
    const char *revision; /* Shopify's, padded so that later ones compare greater as text */
} sr_live_contract;

/* All pages of it, at one revision. CONTRACT_NOT_FOUND also for another app's contract. */
sr_error *sr_live_contract_read(sr_live_contract *live, sr_session *session, int64_t id,
                                apr_pool_t *pool);

/* The same from a reply that holds its first pages. */
sr_error *sr_live_contract_complete(sr_live_contract *live, sr_session *session, json_t *json,
                                    apr_pool_t *pool);

/* The next few sr_live_contract by id; none after the last. */
sr_error *sr_live_contracts_after(apr_array_header_t **contracts, sr_session *session,
                                  int64_t last_id, apr_pool_t *pool);

/* From a revision as a string or a number; empty if it is neither. */
const char *sr_revision_text(const json_t *revision, apr_pool_t *pool);

#endif
