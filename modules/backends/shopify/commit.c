#include "backends/shopify/commit.h"

#include "backends/remote/intent.h"
#include "backends/shopify/api/client.h"
#include "backends/shopify/settle.h"

/* Reads the contract until it shows the change, or Shopify has refused the draft for good. While
 * the contract stands still the same draft is committed again, which cannot apply it twice. */
static sr_error *learn_outcome(sr_shopify_contract *after, sr_draft *draft, const char *intent,
                               const sr_shopify_contract *before, apr_pool_t *pool)
{
    for (int attempt = 1;; attempt++) {
        bool is_applied = false;
        json_t *contract = NULL;
        SR_TRY(sr_shopify_contract_read(after, draft->session, before->document->id, pool));
        SR_TRY(sr_intent_is_applied(&is_applied, intent, after, pool));
        if (is_applied)
            draft->state = SR_DRAFT_GOOD;
        else if (strcmp(after->revision, before->revision) != 0)
            draft->state = SR_DRAFT_STALE;
        else if (draft->state == SR_DRAFT_STALE)
            draft->state = SR_DRAFT_UNSURE; /* what it raced with may be our own first commit */
        if (draft->state != SR_DRAFT_UNSURE)
            return NULL;
        if (!sr_session_back_off(draft->session, attempt))
            return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE, "Shopify never answered the commit.");
        SR_TRY(sr_draft_commit(&contract, draft));
        if (draft->state == SR_DRAFT_GOOD)
            return sr_shopify_contract_complete(after, draft->session, contract, pool);
    }
}

sr_error *sr_shopify_commit(sr_shopify_contract *after, sr_draft *draft, sr_turn *turn,
                            const char *intent, const sr_shopify_contract *before, apr_pool_t *pool)
{
    const char *earlier_intent = turn->intent;
    json_t *contract = NULL;
    SR_TRY(sr_turn_renew(turn, sr_intents_join(intent, earlier_intent, pool), pool));
    /* However late the commit is sent, there must be time to learn what became of it. */
    apr_time_t deadline = draft->session->deadline;
    sr_session_restart_clock(draft->session);
    sr_error *not_sent = sr_draft_commit(&contract, draft);
    bool was_unsure = !not_sent && draft->state == SR_DRAFT_UNSURE;
    sr_error *error = NULL;
    if (!not_sent && draft->state == SR_DRAFT_GOOD)
        error = sr_shopify_contract_complete(after, draft->session, contract, pool);
    else if (was_unsure)
        error = learn_outcome(after, draft, intent, before, pool);
    if (error)
        return sr_outcome_unknown(error, pool);
    draft->session->deadline = deadline;
    /* A second commit may be refused just because the first is under way, so that stays watched. */
    bool can_still_land = was_unsure && draft->state == SR_DRAFT_REFUSED;
    if (!can_still_land && (not_sent || draft->state != SR_DRAFT_GOOD))
        SR_TRY(sr_turn_renew(turn, earlier_intent, pool));
    return not_sent;
}
