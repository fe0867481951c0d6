#include "domain/bulk/restore_verdict.h"

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/next_billing.h"
#include "domain/contract/schedule.h"
#include "domain/contract/status.h"
#include "domain/edit/restore_checks.h"

/* Without an id, a customer is known by their address. */
static sr_error *check_contract(const sr_bulk_result *run, const sr_document *document,
                                json_t *taken, apr_pool_t *pool)
{
    if (taken && !run->customer_id && *run->customer_email &&
        !sr_text_equal_folded(run->customer_email, document->customer_email))
        return sr_customer_changed(pool);
    /* A pause does not keep it. */
    json_object_set_new(taken, "currencyCode", json_string(run->currency));
    return sr_check_same_contract(document, run->customer_id, taken, pool);
}

/* The orders that fell in the pause are not made up for. */
static sr_error *plan_resumption(sr_restore_plan *plan, const sr_history *history,
                                 const json_t *taken, const sr_contract *contract, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    const char *date = sr_billing_date_ahead(contract->document, now, pool);
    SR_TRY(sr_check_not_withdrawn(history, taken, contract, NULL, pool));
    SR_TRY(sr_contract_with_status(&plan->contract, contract,
                                   sr_text_or(sr_json_text(taken, "status"), "active"), pool));
    if (date)
        plan->contract.document = sr_with_billing_date(plan->contract.document, date, pool);
    plan->contract.state.updated_at = sr_time_advance(contract->state.updated_at, now);
    return NULL;
}

static bool has_product(const sr_contract *contract, const sr_bulk_request *request,
                        apr_pool_t *pool)
{
    const bool *matches = sr_bulk_matching_lines(contract, request, pool);
    return memchr(matches, true, (size_t)contract->document->line_count) != NULL;
}

static sr_error *plan_return(sr_restore_plan *plan, const sr_history *history, const json_t *taken,
                             const sr_contract *contract, const sr_judging *judging,
                             apr_pool_t *pool)
{
    sr_restoring restoring = {.taken = taken,
                              .history = history,
                              .is_by_job = true,
                              .can_ask_for_quote = judging->is_drafted,
                              .now = apr_time_now()};
    sr_error *error = history->is_reversed
                          ? sr_already_restored(pool)
                          : sr_plan_restore(plan, contract, judging->rules, &restoring, pool);
    if (error && error->code == SR_ALREADY_RESTORED &&
        has_product(contract, judging->request, pool))
        return sr_fail(pool, SR_HAS_VARIANT_AGAIN, "The contract has the variant again.");
    return error
               ? error
               : sr_check_not_withdrawn(history, taken, &plan->contract, plan->line_is_back, pool);
}

sr_error *sr_bulk_judge_restore(sr_bulk_result *result, sr_restore_plan *plan,
                                const sr_row_restoring *restoring, const sr_contract *contract,
                                const sr_judging *judging, apr_pool_t *pool)
{
    const sr_bulk_result *run = &restoring->row->result;
    bool resumes = restoring->row->run_outcome == SR_BULK_PAUSED;
    json_t *taken = NULL;
    *plan = (sr_restore_plan){0};
    if (*run->taken)
        SR_TRY(sr_json_parse(&taken, run->taken, strlen(run->taken), pool));
    sr_error *error = check_contract(run, contract->document, taken, pool);
    if (!error && resumes &&
        !(restoring->has_own_pause && sr_status_is_paused(contract->document->status))) {
        *result = (sr_bulk_result){.outcome = SR_BULK_SKIPPED,
                                   .code = "STATUS_CHANGED",
                                   .message = "Someone else has changed the contract's status."};
        return NULL;
    }
    if (!error)
        error = resumes ? plan_resumption(plan, restoring->history, taken, contract, pool)
                        : plan_return(plan, restoring->history, taken, contract, judging, pool);
    if (error && sr_error_status(error) != 409)
        return error;
    if (error)
        *result = (sr_bulk_result){.outcome = SR_BULK_SKIPPED,
                                   .code = sr_code_name(error->code),
                                   .message = error->message};
    else
        *result =
            (sr_bulk_result){.outcome = SR_BULK_RESTORED,
                             .totals_before = sr_totals_text(contract, judging->rules, pool),
                             .totals_after = sr_totals_text(&plan->contract, judging->rules, pool)};
    return NULL;
}
