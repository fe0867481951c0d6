/* How clients see a bulk removal and its rows. */
#ifndef SR_DOMAIN_BULK_VIEWS_H
#define SR_DOMAIN_BULK_VIEWS_H

#include "domain/bulk/finding.h"

void sr_put_job(sr_buffer *buffer, const sr_bulk_job *job, apr_time_t now);

typedef struct sr_job_completion {
    int64_t done;
    int64_t total; /* these two are -1 if unknown */
    int64_t seconds_left;
} sr_job_completion;

sr_job_completion sr_job_completion_at(const sr_bulk_job *job, apr_time_t now);

void sr_put_job_row(sr_buffer *buffer, const sr_job_row *row);

void sr_put_csv_header(sr_buffer *buffer);
void sr_put_csv_row(sr_buffer *buffer, const sr_job_row *row, apr_pool_t *scratch_pool);

void sr_put_finding(sr_buffer *buffer, const sr_finding *finding);

void sr_put_findings_csv_header(sr_buffer *buffer);
void sr_put_csv_finding(sr_buffer *buffer, const sr_finding *finding, apr_pool_t *scratch_pool);

#endif
