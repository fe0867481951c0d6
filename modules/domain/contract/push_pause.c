#include "domain/contract/push_pause.h"

#include "base/text/text.h"
#include "domain/contract/line_identity.h"
#include "domain/contract/status.h"

/* Without the job's request, any line that the contract was paused with may be its product. */
static bool has_cause_of_pause(const sr_contract *pushed, const sr_contract *stored,
                               const sr_bulk_request *pausing, apr_pool_t *pool)
{
    for (int i = 0; i < pushed->document->line_count; i++) {
        const sr_line *line = &pushed->document->lines[i];
        if (!pushed->state.line_is_removed[i] &&
            (pausing ? sr_bulk_matches(pausing, line, pool) : sr_count_variant(stored, line) > 0))
            return true;
    }
    return false;
}

/* The copy has the status that a later pause found. */
static bool predates_pause(const sr_document *document, const apr_array_header_t *changes)
{
    const sr_past_change *pause = sr_last_later(changes, "CONTRACT_PAUSED");
    return pause && strcmp(sr_text_or(sr_json_text(pause->taken, "status"), "active"),
                           sr_text_or(document->status, "active")) == 0;
}

/* A copy that is paused and cannot know of our pause has been paused by someone else. By time, it
 * must be clearly older, since billing may have taken our pause with our updatedAt or with none. */
static bool has_own_pause(const sr_document *document, const sr_push_terms *terms)
{
    const sr_past_change *pause = sr_last_later(terms->changes, "CONTRACT_PAUSED");
    if (!pause || terms->lacks_status || !sr_status_is_paused(document->status))
        return false;
    return terms->horizon.position != SR_NO_POSITION ||
           (!sr_repeats_time(terms->horizon, terms->last_push) &&
            terms->horizon.time + APR_USEC_PER_SEC * 2 < pause->created_at);
}

void sr_push_plan_pause(sr_push *push, const sr_push_terms *terms, apr_pool_t *pool)
{
    const sr_document *document = push->contract.document;
    int64_t job_id = sr_pausing_job(terms->tombstones);
    if (!job_id)
        return;
    bool is_running = sr_status_is_running(document->status);
    push->paused_by = is_running || !sr_status_is_known(document->status) ? job_id : 0;
    push->keeps_pause = is_running &&
                        (sr_push_holds_all(terms) || predates_pause(document, terms->changes)) &&
                        has_cause_of_pause(&push->contract, terms->stored, terms->pausing, pool) &&
                        !sr_contract_with_status(&push->contract, &push->contract, "paused", pool);
    push->takes_over_pause = has_own_pause(document, terms);
    if (sr_status_is_paused(push->contract.document->status) && !push->takes_over_pause)
        push->tombstones = sr_with_pausing_job(push->tombstones, job_id, pool);
}

bool sr_push_meet_last_line(sr_push *push, const sr_bulk_request *job, apr_pool_t *pool)
{
    if (!job->pauses || !sr_status_is_running(push->contract.document->status) ||
        sr_contract_with_status(&push->contract, &push->contract, "paused", pool))
        return false;
    push->tombstones = sr_with_pausing_job(push->tombstones, push->spared_from, pool);
    return true;
}
