#include "backends/shopify/visit.h"

#include "backends/shopify/settle.h"

enum {
    MAX_READS = 6
};

/* Settling an earlier intent may store this very row. */
static sr_error *visit_in_turn(sr_shopify_visit *work, sr_visit_attempt *try_once, apr_pool_t *pool)
{
    for (int reads = 1;; reads++) {
        bool is_done = false;
        SR_TRY(sr_fetch_and_settle(&work->fetched, &work->view, &work->turn, pool));
        SR_TRY(sr_row_result_look(&work->row_result, work->step, pool));
        if (!work->row_result.is_open || work->row_result.job.state != work->step->job.state)
            return NULL;
        sr_contract contract = sr_mirror_contract(&work->view, &work->fetched, pool);
        SR_TRY(try_once(&is_done, work, &contract, pool));
        if (is_done)
            return NULL;
        if (reads == MAX_READS || !sr_session_back_off(work->turn.session, reads - 1))
            return sr_fail(
                pool, SR_SHOPIFY_UNAVAILABLE,
                "The contract kept changing in Shopify, or Shopify kept failing, in all %d tries.",
                reads);
    }
}

sr_error *sr_visit_first_row(sr_job_step *step, sr_visit_attempt *try_once, apr_pool_t *pool)
{
    sr_shopify_visit work = {.step = step, .call = step->call};
    sr_session *session = sr_session_make(step->call.shop, pool);
    SR_TRY(sr_turn_take(&work.turn, session, sr_first_row(step)->contract_id, NULL, pool));
    sr_error *error = visit_in_turn(&work, try_once, pool);
    sr_turn_release(&work.turn, pool);
    return error;
}
