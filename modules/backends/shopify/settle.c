#include "backends/shopify/settle.h"

#include "backends/shopify/removal_intent.h"
#include "backends/shopify/restore_intent.h"
#include "backends/shopify/status.h"
#include "base/log.h"

static bool has_landed(const json_t *intent, const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    if (sr_is_status_intent(intent))
        return sr_status_intent_has_landed(intent, fetched);
    return (sr_is_restore_intent(intent) ? sr_restore_intent_has_landed
                                         : sr_removal_intent_has_landed)(intent, fetched, pool);
}

sr_error *sr_intent_is_applied(bool *is_applied, const char *intents,
                               const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    json_t *intent = NULL;
    SR_TRY(sr_intent_parse(&intent, intents, pool));
    *is_applied = has_landed(intent, fetched, pool);
    return NULL;
}

static sr_error *record(sr_turn *turn, const json_t *intent, const sr_shopify_contract *fetched,
                        apr_pool_t *pool)
{
    sr_recorded recorded;
    if (sr_is_status_intent(intent))
        return sr_status_intent_record(turn, fetched, pool);
    sr_log(SR_LOG_INFO, "%s: %sremoval %s turned out to have been applied, and is recorded now",
           turn->lease.shop, sr_is_restore_intent(intent) ? "the undo of " : "",
           sr_intent_text(intent, "removalId"));
    if (sr_is_restore_intent(intent))
        return sr_restore_intent_record(&recorded.answer, turn, fetched, pool);
    return sr_removal_intent_record(&recorded, turn->session->shop, turn, fetched, false, pool);
}

/* Their drafts were all opened on one revision, so at most one has landed. */
static sr_error *settle(sr_turn *turn, const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    const char *watched = "";
    const apr_array_header_t *intents = sr_intents_split(turn->intent, pool);
    for (int i = 0; fetched && i < intents->nelts; i++) {
        const char *text = APR_ARRAY_IDX(intents, i, const char *);
        json_t *intent = NULL;
        SR_TRY(sr_intent_parse(&intent, text, pool));
        if (has_landed(intent, fetched, pool)) {
            turn->intent = text;
            return record(turn, intent, fetched, pool);
        }
        if (strcmp(fetched->revision, sr_intent_text(intent, "revision")) == 0 &&
            sr_intent_is_recent(intent))
            watched = sr_intents_join(watched, text, pool);
    }
    return strcmp(watched, turn->intent) == 0 ? NULL : sr_turn_renew(turn, watched, pool);
}

sr_error *sr_fetch_and_settle(sr_shopify_contract *fetched, sr_mirror_view *view, sr_turn *turn,
                              apr_pool_t *pool)
{
    sr_error *error =
        sr_mirror_fetch(fetched, view, turn->session, turn->lease.subject, false, pool);
    if (!error || error->code == SR_CONTRACT_NOT_FOUND)
        SR_TRY(settle(turn, error ? NULL : fetched, pool));
    return error;
}

static void open_unknown_outcome(sr_buffer *list, const json_t *intent, const char *change)
{
    sr_put_separator(list);
    sr_put_char(list, '{');
    sr_put_text_member(list, "change", change);
    sr_put_time_member(list, "sentAt", sr_json_integer(intent, "sentAt", list->pool));
}

static void put_unknown_edits(sr_buffer *list, const json_t *intent)
{
    const json_t *step = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(intent, "steps"), i, step) {
        const sr_edit_type *type = &SR_EDIT_TYPES[sr_intent_step_kind(intent, step)];
        open_unknown_outcome(list, intent, type->change);
        sr_put_text_member(list, type->id_name, sr_json_text(step, "id"));
        sr_put_char(list, '}');
    }
}

sr_error *sr_shopify_put_unknown_outcomes(sr_buffer *list, const sr_shop *shop, int64_t contract_id,
                                          apr_pool_t *pool)
{
    const char *intents = NULL;
    SR_TRY(sr_lease_intent(&intents, shop->store, shop->domain, contract_id, pool));
    const apr_array_header_t *all = sr_intents_split(intents, pool);
    for (int i = 0; i < all->nelts; i++) {
        json_t *intent = NULL;
        SR_TRY(sr_intent_parse(&intent, APR_ARRAY_IDX(all, i, const char *), pool));
        if (!sr_is_status_intent(intent) && !sr_is_restore_intent(intent)) {
            put_unknown_edits(list, intent);
            continue;
        }
        open_unknown_outcome(list, intent,
                             sr_is_restore_intent(intent)    ? "RESTORE"
                             : sr_json_text(intent, "taken") ? "PAUSE"
                                                             : "RESUME");
        sr_put_char(list, '}');
    }
    return NULL;
}
