#include "service/put_back.h"

#include "domain/contract/status.h"
#include "domain/edit/restore_checks.h"
#include "domain/pricing/totals_text.h"
#include "service/ownership.h"
#include "service/skip_effect.h"
#include "store/tables/changes.h"
#include "store/tables/history.h"

enum {
    MAX_LISTED = 100
};

sr_error *sr_put_back_check_jobs(const sr_putting_back *work, sr_db *db, apr_pool_t *pool)
{
    sr_history history = sr_history_make(pool);
    json_t *taken = NULL;
    if (work->call->overrides_rules)
        return NULL;
    SR_TRY(sr_history_add_jobs(&history, db, work->call->shop->domain, &work->point, pool));
    SR_TRY(sr_taken_parse(&taken, history.withdrawals->nelts ? work->point.taken : "", pool));
    return sr_check_not_withdrawn(&history, taken, &work->plan.contract,
                                  sr_returning_lines(&work->plan, pool), pool);
}

sr_error *sr_restore_decide(sr_putting_back *work, sr_db *db, apr_pool_t *pool)
{
    const sr_shop *shop = work->call->shop;
    const sr_principal *principal = &work->call->principal;
    sr_undo_point *point = &work->point;
    apr_time_t now = apr_time_now();
    sr_history history;
    json_t *taken = NULL;
    SR_TRY(sr_removal_load(point, db, shop->domain, work->request->removal_id, pool));
    SR_TRY(sr_check_restorable(point, principal, shop->restore_window, now, pool));
    SR_TRY(sr_check_shopper(work->call, work->contract->document, SR_EFFECT_RESTORE, pool));
    SR_TRY(sr_history_load(&history, db, shop->domain, point,
                           sr_totals_text(work->contract, work->rules, pool), pool));
    if (history.is_reversed)
        return sr_already_restored(pool);
    SR_TRY(sr_history_add_pushes(&history, db, shop->domain, point, pool));
    SR_TRY(sr_taken_parse(&taken, point->taken, pool));
    SR_TRY(sr_check_same_contract(work->contract->document, point->customer_id, taken, pool));
    SR_TRY(sr_check_in_time_for(principal, taken, work->contract->cycle, pool));
    SR_TRY(sr_order_check_open(db, shop->domain, work->rules, point->contract_id, pool));
    sr_restoring restoring = {.taken = taken,
                              .history = &history,
                              .is_by_job = point->job_id != 0,
                              .can_ask_for_quote = work->can_ask_for_quote,
                              .now = now};
    SR_TRY(sr_plan_restore(&work->plan, work->contract, work->rules, &restoring, pool));
    return sr_put_back_check_jobs(work, db, pool);
}

sr_error *sr_add_restorable(sr_buffer *summary, sr_db *db, const sr_shop *shop,
                            const sr_contract *contract, apr_pool_t *pool)
{
    sr_buffer *ids = sr_buffer_make(pool, 127);
    sr_rows removals = {0};
    apr_pool_t *iterpool = NULL;
    if (!sr_status_has_ended(contract->document->status))
        SR_TRY(sr_unreversed_removals(&removals, db, shop->domain, contract->document,
                                      apr_time_now() - shop->restore_window, MAX_LISTED, pool));
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < removals.count; i++) {
        json_t *taken = NULL;
        apr_pool_clear(iterpool);
        if (sr_taken_parse(&taken, sr_row(&removals, i)[1].text, iterpool) ||
            sr_is_all_back(taken, contract, iterpool))
            continue;
        sr_put_separator(ids);
        sr_put_quoted(ids, sr_row(&removals, i)[0].text);
    }
    if (ids->length > 0) {
        sr_reopen_object(summary);
        sr_put_format(summary, ",\"restorable\":[%s]}", ids->data);
    }
    return NULL;
}
