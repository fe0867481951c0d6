#include "domain/bulk/restore_verdict.h"

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/status.h"

static const char *words_for(const char *obstacle)
{
    static const char *const WORDS[][2] = {
        {"CONTRACT_ENDED", "The contract has ended."},
        {"STATUS_CHANGED", "Someone else has changed the contract's status."},
        {"HAS_VARIANT_AGAIN", "The contract has the variant again."},
        {"ALREADY_BILLED", "Only one-time lines went, and the contract has been billed since."},
        {"BOX_ABOVE_MAXIMUM", "The box has been filled since, and would hold too many items."},
        {"CURRENCY_CHANGED", "The contract is now in another currency."},
        {"CUSTOMER_CHANGED", "The contract is no longer that customer's."},
        {"CUSTOMER_ERASED", "What went has been erased with its customer's data."}};
    int i = 0;
    while (i < SR_COUNT(WORDS) && strcmp(WORDS[i][0], obstacle) != 0)
        i++;
    return i < SR_COUNT(WORDS) ? WORDS[i][1] : NULL;
}

/* Without an id, a customer is known by their address. */
static bool is_same_customer(const sr_bulk_result *run, const sr_document *document)
{
    if (run->customer_id)
        return run->customer_id == document->customer_id;
    return !*run->customer_email ||
           sr_text_equal_folded(run->customer_email, document->customer_email);
}

static const char *obstacle_in(const sr_document *document, const sr_job_row *row,
                               const json_t *taken, bool has_own_pause)
{
    const char *status = sr_text_or(document->status, "active");
    bool keeps_status =
        row->run_outcome == SR_BULK_PAUSED
            ? has_own_pause && sr_status_is_paused(status)
            : strcmp(status, sr_text_or(sr_json_text(taken, "status"), "active")) == 0;
    if (!taken)
        return "CUSTOMER_ERASED";
    /* A line can hold personal text, such as a gift message. */
    if (!is_same_customer(&row->result, document))
        return "CUSTOMER_CHANGED";
    if (sr_status_has_ended(status))
        return "CONTRACT_ENDED";
    if (!keeps_status)
        return "STATUS_CHANGED";
    return sr_text_equal(row->result.currency, document->currency) ? NULL : "CURRENCY_CHANGED";
}

static sr_error *plan_return(sr_restore_plan *plan, const sr_job_row *row, const json_t *taken,
                             const sr_contract *contract, const sr_judging *judging,
                             apr_pool_t *pool)
{
    sr_restoring restoring = {
        .taken = taken, .can_ask_for_quote = judging->is_drafted, .now = apr_time_now()};
    if (row->run_outcome != SR_BULK_PAUSED)
        return sr_plan_restore(plan, contract, judging->rules, &restoring, pool);
    SR_TRY(sr_contract_with_status(&plan->contract, contract,
                                   sr_text_or(sr_json_text(taken, "status"), "active"), pool));
    plan->contract.state.updated_at = sr_time_advance(contract->state.updated_at, restoring.now);
    return NULL;
}

sr_error *sr_bulk_judge_restore(sr_bulk_result *result, sr_restore_plan *plan,
                                const sr_job_row *row, const sr_contract *contract,
                                bool has_own_pause, const sr_judging *judging, apr_pool_t *pool)
{
    json_t *taken = NULL;
    if (*row->result.taken)
        SR_TRY(sr_json_parse(&taken, row->result.taken, strlen(row->result.taken), pool));
    *plan =
        (sr_restore_plan){.obstacle = obstacle_in(contract->document, row, taken, has_own_pause)};
    if (!plan->obstacle)
        SR_TRY(plan_return(plan, row, taken, contract, judging, pool));
    if (plan->obstacle)
        *result = (sr_bulk_result){.outcome = SR_BULK_SKIPPED,
                                   .code = plan->obstacle,
                                   .message = words_for(plan->obstacle)};
    else
        *result =
            (sr_bulk_result){.outcome = SR_BULK_RESTORED,
                             .totals_before = sr_totals_text(contract, judging->rules, pool),
                             .totals_after = sr_totals_text(&plan->contract, judging->rules, pool)};
    return NULL;
}
