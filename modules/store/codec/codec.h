/* The stored text of a document and of a state: see docs/architecture.md.
 * Reading it costs a few scans for separators, where JSON would cost a parse. */
#ifndef SR_STORE_CODEC_CODEC_H
#define SR_STORE_CODEC_CODEC_H

#include "domain/contract/push.h"

const char *sr_document_encode(const sr_document *document, apr_pool_t *pool);

/* A state that is SR_PRICES_BY_RULES may have no prices; decoding then works them out. */
const char *sr_state_encode(const sr_document *document, const sr_state *state, apr_pool_t *pool);

/* These cut up their text in place, and keep pointing into it. Damage is INTERNAL_ERROR. */
sr_error *sr_lone_document_decode(sr_document **document, char *text, apr_pool_t *pool);
sr_error *sr_contract_decode(sr_contract *contract, char *document_text, char *state_text,
                             apr_pool_t *pool);
sr_error *sr_state_decode(sr_state *state, const sr_document *document, char *text,
                          apr_pool_t *pool);

/* Of sr_tombstone. */
const char *sr_tombstones_encode(const apr_array_header_t *tombstones, apr_pool_t *pool);
apr_array_header_t *sr_tombstones_decode(char *text, apr_pool_t *pool);

#endif
