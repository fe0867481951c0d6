#include "service/skipping.h"

#include "domain/pricing/money.h"
#include "service/backend.h"
#include "service/ownership.h"
#include "store/tables/billing.h"
#include "store/tables/skips.h"

sr_error *sr_skipping_load(sr_skipping *work, const sr_call *call, sr_db *db, apr_pool_t *pool)
{
    sr_stored_contract *stored = &work->stored;
    SR_TRY(sr_order_load(&work->order, stored, db, call->shop->domain, call->contract_id, pool));
    SR_TRY(sr_check_owner(call, stored->contract.document->customer_id, pool));
    SR_TRY(sr_call_check_priced_revision(call, stored->revision, pool));
    return sr_skips_load(&work->before, stored, &stored->contract, NULL, pool);
}

void sr_skipping_open_info(sr_buffer *info, const sr_skipping *work, const char *mail)
{
    const char *currency = work->stored.contract.document->currency;
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", work->removal_id);
    sr_put_text_member(info, "mail", mail);
    sr_put_raw_member(info, "nextOrderTotal", "{");
    sr_put_amount_member(info, "before", sr_contract_totals(&work->before.review.less_skips).total,
                         currency);
    sr_put_amount_member(info, "after", sr_contract_totals(&work->after.review.less_skips).total,
                         currency);
    sr_put_text_member(info, "currencyCode", currency);
    sr_put_char(info, '}');
}

void sr_skipping_record(sr_events *events, const sr_skipping *work, sr_change_row change)
{
    const sr_document *document = work->stored.contract.document;
    events->customer_id = document->customer_id;
    change.subject = document->id;
    change.currency = document->currency;
    change.totals_before = sr_skip_totals_text(&work->before, events->pool);
    change.totals_after = sr_skip_totals_text(&work->after, events->pool);
    sr_events_record(events, change);
    sr_events_announce_contract(
        events, &(sr_snapshot){.contract_id = document->id, .state = work->stored.state_text},
        work->stored.rules);
}

sr_error *sr_skipping_apply(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_skipping *work = decision->request;
    return sr_skips_save_if_open(&decision->is_stale, db, &work->stored, work->text,
                                 decision->events.now, pool);
}
