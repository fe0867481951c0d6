#include "service/one_offs.h"

#include "base/time/timestamp.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/lookups.h"
#include "service/ownership.h"
#include "service/tags.h"
#include "store/tables/billing.h"
#include "store/tables/contracts.h"
#include "store/tables/owners.h"

typedef struct one_off_change {
    const sr_one_off *wanted;
    apr_array_header_t *attempts;
    apr_array_header_t *one_offs;
    apr_array_header_t *affected; /* of sr_one_off */
    int64_t tag;                  /* of the one-offs before the change */
} one_off_change;

/* One-offs outlast a change of owner, and what is said of them then quotes an earlier owner's text.
 */
static sr_error *note_earlier_owners(sr_events *events, sr_db *db, int64_t contract_id,
                                     apr_pool_t *pool)
{
    const char *shop = events->call->shop->domain;
    sr_rows rows;
    SR_TRY(sr_contract_customer(&events->customer_id, db, shop, contract_id, pool));
    SR_TRY(sr_order_members_load(&rows, db, shop, SR_ONE_OFF_RECORD, contract_id, pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        if (*row[1].text && row[2].number > 0 && row[2].number != events->customer_id)
            events->customer_id = SR_SEVERAL_CUSTOMERS;
    }
    return NULL;
}

static sr_error *load_billing(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    one_off_change *change = decision->request;
    const char *shop = decision->call->shop->domain;
    int64_t contract_id = change->wanted->contract_id;
    sr_contract_head head;
    SR_TRY(sr_contract_head_load(&head, db, shop, contract_id, pool));
    if (!head.row)
        return sr_contract_not_found(contract_id, pool);
    SR_TRY(sr_check_owner(decision->call, head.customer_id, pool));
    SR_TRY(sr_one_offs_load(&change->one_offs, db, shop, contract_id, SR_ALL_ONE_OFFS, pool));
    change->tag = sr_one_offs_answer(change->one_offs, decision->call->shop, pool).revision;
    if (!sr_call_accepts_tag(decision->call, change->tag, pool) &&
        sr_call_check_revision(decision->call, head.revision, pool))
        return sr_tag_mismatch(decision->call, "The contract or its one-offs have", pool);
    SR_TRY(note_earlier_owners(&decision->events, db, contract_id, pool));
    change->affected = apr_array_make(pool, 1, sizeof(sr_one_off));
    return sr_attempts_load(&change->attempts, db, shop, contract_id, pool);
}

static void report(sr_events *events, const sr_one_off *one_off, const char *activity,
                   const char *webhook)
{
    sr_buffer *json = sr_buffer_make(events->pool, 255);
    sr_put_one_off(json, one_off, events->call->shop->domain);
    sr_events_record(events, (sr_change_row){.type = activity, .subject = one_off->contract_id});
    sr_events_log(events, SR_ENTITY_CONTRACT, one_off->contract_id, activity, json->data);
    sr_events_announce(events, one_off->contract_id, webhook, json->data);
}

static void note_affected(sr_decision *decision, const sr_one_off *one_off, const char *activity,
                          const char *webhook)
{
    one_off_change *change = decision->request;
    report(&decision->events, one_off, activity, webhook);
    APR_ARRAY_PUSH(change->affected, sr_one_off) = *one_off;
    decision->needs_applying = true;
}

static sr_answer answer_with(const apr_array_header_t *one_offs, const sr_decision *decision,
                             apr_pool_t *pool)
{
    const one_off_change *change = decision->request;
    sr_answer answer = sr_one_offs_answer(one_offs, decision->call->shop, pool);
    if (decision->call->is_dry_run)
        answer.revision = change->tag;
    answer.customer_id = decision->events.customer_id;
    return answer;
}

static sr_error *check_shopper(const sr_call *call, sr_db *db, apr_pool_t *pool)
{
    sr_stored_contract stored;
    if (!sr_is_shopper(&call->principal))
        return NULL;
    SR_TRY(sr_contract_load(&stored, db, call->shop->domain, call->contract_id, pool));
    return sr_check_shopper(call, stored.contract.document, SR_EFFECT_REMOVE, pool);
}

static sr_error *decide_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const one_off_change *change = decision->request;
    SR_TRY(load_billing(decision, db, pool));
    SR_TRY(check_shopper(decision->call, db, pool));
    apr_array_header_t *kept = apr_array_make(pool, change->one_offs->nelts, sizeof(sr_one_off));
    for (int i = 0; i < change->one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(change->one_offs, i, sr_one_off);
        if (!sr_one_off_matches(one_off, change->wanted)) {
            APR_ARRAY_PUSH(kept, sr_one_off) = *one_off;
            continue;
        }
        SR_TRY(sr_extent_check_quantity(&decision->call->extent, one_off->quantity, pool));
        SR_TRY(sr_one_off_check_removable(one_off, change->attempts, pool));
        note_affected(decision, one_off, "ONE_OFF_REMOVED", "subscription.one-off-removed");
    }
    decision->answer = answer_with(kept, decision, pool);
    return NULL;
}

static sr_error *apply_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const one_off_change *change = decision->request;
    for (int i = 0; i < change->affected->nelts; i++)
        SR_TRY(sr_one_off_remove(db, decision->call->shop->domain,
                                 &APR_ARRAY_IDX(change->affected, i, sr_one_off),
                                 decision->events.now, pool));
    return NULL;
}

static sr_one_off *find_match(const apr_array_header_t *one_offs, const sr_one_off *wanted)
{
    for (int i = 0; i < one_offs->nelts; i++) {
        if (sr_one_off_matches(&APR_ARRAY_IDX(one_offs, i, sr_one_off), wanted))
            return &APR_ARRAY_IDX(one_offs, i, sr_one_off);
    }
    return NULL;
}

static sr_error *decide_addition(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const one_off_change *change = decision->request;
    sr_one_off added = *change->wanted;
    SR_TRY(load_billing(decision, db, pool));
    SR_TRY(sr_one_off_place(&added, change->attempts, pool));
    sr_one_off *existing = find_match(change->one_offs, &added);
    if (!existing) {
        SR_TRY(sr_one_off_next_id(&added.id, db, decision->call->shop->domain, pool));
        added.quantity = added.quantity ? added.quantity : 1;
        APR_ARRAY_PUSH(change->one_offs, sr_one_off) = added;
        note_affected(decision, &added, "ONE_OFF_ADDED", "subscription.one-off-added");
    } else if (added.quantity && added.quantity != existing->quantity) {
        sr_events_note_line(&decision->events, existing->contract_id,
                            (sr_changed_line){.variant_id = existing->variant_id,
                                              .attempt_id = existing->attempt_id,
                                              .from = existing->quantity,
                                              .to = added.quantity,
                                              .is_once = true});
        existing->quantity = added.quantity;
        existing->updated_at = sr_time_advance(existing->updated_at, decision->events.now);
        note_affected(decision, existing, "ONE_OFF_UPDATED", "subscription.one-off-updated");
    }
    decision->answer = answer_with(change->one_offs, decision, pool);
    return NULL;
}

static sr_error *apply_addition(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const one_off_change *change = decision->request;
    return sr_one_off_put(db, decision->call->shop->domain,
                          &APR_ARRAY_IDX(change->affected, 0, sr_one_off), pool);
}

sr_error *sr_stored_one_off_remove(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                   apr_pool_t *pool)
{
    sr_change change = {.decide = decide_removal,
                        .apply = apply_removal,
                        .subject = sr_contract_subject(call->shop->domain, wanted->contract_id)};
    return sr_change_run(answer, call, &change, &(one_off_change){.wanted = wanted}, pool);
}

sr_error *sr_stored_one_off_add(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                apr_pool_t *pool)
{
    /* Exclusive, because the new id must be unique across the shop's contracts. */
    sr_change change = {.decide = decide_addition, .apply = apply_addition, .is_exclusive = true};
    return sr_change_run(answer, call, &change, &(one_off_change){.wanted = wanted}, pool);
}

sr_error *sr_job_take_one_offs(const char **taken, sr_db *db, const sr_call *call,
                               const sr_bulk_job *job, int64_t contract_id, apr_pool_t *pool)
{
    sr_events events = sr_events_make(call, pool);
    apr_array_header_t *one_offs = NULL;
    SR_TRY(sr_job_one_offs_load(&one_offs, db, call->shop->domain, job, contract_id, pool));
    if (one_offs->nelts > 0)
        SR_TRY(note_earlier_owners(&events, db, contract_id, pool));
    for (int i = 0; i < one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(one_offs, i, sr_one_off);
        report(&events, one_off, "ONE_OFF_REMOVED", "subscription.one-off-removed");
        SR_TRY(sr_one_off_remove(db, call->shop->domain, one_off, events.now, pool));
    }
    *taken = sr_row_one_offs(one_offs, pool);
    return sr_events_write(db, &events, pool);
}
