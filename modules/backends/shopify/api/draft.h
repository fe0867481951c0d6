/* Editing a contract through a draft. Nothing changes until the commit, and a draft that is
 * dropped needs no cleaning up. */
#ifndef SR_BACKENDS_SHOPIFY_API_DRAFT_H
#define SR_BACKENDS_SHOPIFY_API_DRAFT_H

#include <apr_hash.h>

#include "backends/shopify/api/contracts.h"
#include "domain/edit/plan.h"

typedef enum sr_draft_state {
    SR_DRAFT_GOOD,
    SR_DRAFT_STALE,   /* read the contract and start again */
    SR_DRAFT_REFUSED, /* see `refusal` */
    SR_DRAFT_UNSURE   /* the commit may or may not have been applied */
} sr_draft_state;

/* Up to the commit, each step does nothing unless the draft is good. */
typedef struct sr_draft {
    sr_session *session;
    const char *id;
    sr_draft_state state;
    sr_error *refusal;
    apr_pool_t *pool;
} sr_draft;

/* Stale unless Shopify's contract is still at the revision that was read. */
sr_error *sr_draft_open(sr_draft *draft, sr_session *session, const sr_shopify_contract *fetched,
                        apr_pool_t *pool);

/* Takes over `variables`, and adds the draft's id to them. */
sr_error *sr_draft_mutate(json_t **result, sr_draft *draft, const char *operation,
                          json_t *variables, sr_repetition repetition);

sr_error *sr_check_whole_percentage(sr_decimal percentage, const char *title, apr_pool_t *pool);

/* 0 removes the line. */
sr_error *sr_draft_set_quantity(sr_draft *draft, const char *line_id, int64_t quantity);

/* Removes or lowers the plan's lines, and makes its discount and delivery-price changes. `rejected`
 * holds the ids of discounts to remove besides, as its keys. */
sr_error *sr_draft_apply(sr_draft *draft, const sr_plan *plan, apr_hash_t *rejected);

sr_error *sr_draft_set_delivery_price(sr_draft *draft, sr_decimal price);

/* May be called again on an unsure draft: Shopify applies a draft only once. *contract holds the
 * first pages of the result if the draft is then good. After an error, this call had no effect. */
sr_error *sr_draft_commit(json_t **contract, sr_draft *draft);

/* Adds the ids of the draft's rejected discounts to `rejected`, in that table's pool. */
sr_error *sr_draft_find_rejected(apr_hash_t *rejected, const sr_draft *draft);
sr_error *sr_draft_drop_rejected(sr_draft *draft);

/* Polls for the price of the contract's present delivery option. If Shopify has none to give,
 * *obstacle says why. */
sr_error *sr_draft_quote_delivery(sr_decimal *price, const char **obstacle, const sr_draft *draft,
                                  const sr_shopify_contract *fetched);

#endif
