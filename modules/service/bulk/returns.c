#include "service/bulk/returns.h"

#include "domain/contract/status.h"
#include "store/tables/billing.h"
#include "store/tables/job_findings.h"
#include "store/tables/job_rows.h"
#include "store/tables/jobs.h"

sr_error *sr_tell_jobs_of_contract(sr_db *db, const char *shop, const sr_contract *contract,
                                   apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    apr_array_header_t *rows = NULL;
    if (sr_status_has_ended(document->status))
        return NULL;
    SR_TRY(sr_job_rows_that_changed(&rows, db, shop, document->id, pool));
    for (int i = 0; i < rows->nelts; i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(rows, i, sr_job_row);
        sr_buffer *lines = sr_buffer_make(pool, 255);
        for (int j = 0; j < document->line_count; j++) {
            if (!contract->state.line_is_removed[j] &&
                sr_row_items_have(row->result.lines, &document->lines[j], pool))
                sr_put_row_line(lines, &document->lines[j]);
        }
        sr_finding finding = sr_contract_finding(document, lines->data, SR_CAME_BACK, pool);
        sr_finding_explain(&finding, row, true);
        if (lines->length > 0)
            SR_TRY(sr_finding_put(db, row->job_id, &finding, pool));
    }
    return NULL;
}

sr_error *sr_tell_jobs_of_one_off(sr_db *db, const char *shop, const sr_one_off *one_off,
                                  apr_pool_t *pool)
{
    apr_array_header_t *rows = NULL;
    apr_array_header_t *attempts = NULL;
    sr_buffer *items = sr_buffer_make(pool, 127);
    SR_TRY(sr_job_rows_that_changed(&rows, db, shop, one_off->contract_id, pool));
    SR_TRY(sr_attempts_load(&attempts, db, shop, one_off->contract_id, pool));
    const sr_attempt *attempt = sr_attempt_find(attempts, one_off->attempt_id);
    sr_put_row_one_off(items, one_off->attempt_id, one_off->variant_id, one_off->quantity);
    for (int i = 0; i < rows->nelts && sr_one_off_may_ship(one_off, attempts); i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(rows, i, sr_job_row);
        sr_finding finding = sr_row_finding(row, SR_CAME_BACK);
        finding.kind = SR_FINDING_ORDER;
        finding.attempt_id = one_off->attempt_id;
        finding.status = attempt ? attempt->status : "";
        finding.items = items->data;
        if (sr_row_items_have(row->result.one_offs, &(sr_line){.variant_id = one_off->variant_id},
                              pool))
            SR_TRY(sr_finding_put(db, row->job_id, &finding, pool));
    }
    return NULL;
}

sr_error *sr_tell_jobs_of_group(sr_db *db, const char *shop, const sr_group *group,
                                apr_pool_t *pool)
{
    sr_rows ids;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    SR_TRY(sr_jobs_that_left_groups(&ids, db, shop, pool));
    for (int i = 0; i < ids.count; i++) {
        sr_bulk_job job;
        apr_pool_clear(iterpool);
        apr_array_header_t *found = apr_array_make(iterpool, 1, sizeof(sr_finding));
        SR_TRY(sr_job_load(&job, db, shop, sr_row(&ids, i)[0].number, iterpool));
        sr_find_in_group(found, &job, group, iterpool);
        if (found->nelts > 0)
            SR_TRY(sr_finding_put(db, job.id, &APR_ARRAY_IDX(found, 0, sr_finding), iterpool));
    }
    return NULL;
}
