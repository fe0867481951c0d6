#include "service/bulk/returns.h"

#include "domain/contract/status.h"
#include "store/tables/job_findings.h"
#include "store/tables/job_rows.h"

sr_error *sr_tell_jobs_of_return(sr_db *db, const char *shop, const sr_contract *contract,
                                 apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_rows jobs = {0};
    if (!sr_status_has_ended(document->status))
        SR_TRY(sr_job_rows_that_changed(&jobs, db, shop, document->id, pool));
    for (int i = 0; i < jobs.count; i++) {
        const sr_value *job = sr_row(&jobs, i);
        sr_job_row row = {
            .key = 1, .run_outcome = (sr_bulk_outcome)job[1].number, .result.lines = job[2].text};
        sr_buffer *lines = sr_buffer_make(pool, 255);
        for (int j = 0; j < document->line_count; j++) {
            if (!contract->state.line_is_removed[j] &&
                sr_row_lines_have(row.result.lines, &document->lines[j], pool))
                sr_put_row_line(lines, &document->lines[j]);
        }
        sr_finding finding = sr_contract_finding(document, lines->data, SR_CAME_BACK, pool);
        sr_finding_explain(&finding, &row, true);
        if (lines->length > 0)
            SR_TRY(sr_finding_put(db, job[0].number, &finding, pool));
    }
    return NULL;
}
