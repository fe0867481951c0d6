/* Sending a draft's commit, and finding out what became of it. */
#ifndef SR_BACKENDS_SHOPIFY_COMMIT_H
#define SR_BACKENDS_SHOPIFY_COMMIT_H

#include "backends/remote/turn.h"
#include "backends/shopify/api/draft.h"

/* Stores the intent, then commits. Afterwards:
 * - the draft is good: it was applied, *after is the result, and the turn holds the intent;
 * - SHOPIFY_OUTCOME_UNKNOWN: the turn holds the intent, for whoever finds out;
 * - refused after a first try that got no reply: the turn holds the intent, in case that lands;
 * - anything else: it was not applied, and the turn holds what it held before. */
sr_error *sr_shopify_commit(sr_shopify_contract *after, sr_draft *draft, sr_turn *turn,
                            const char *intent, const sr_shopify_contract *before,
                            apr_pool_t *pool);

#endif
