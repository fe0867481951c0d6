/* The activity log for a spreadsheet, a few rows at a time. */
#ifndef SR_SERVICE_ACTIVITY_CSV_H
#define SR_SERVICE_ACTIVITY_CSV_H

#include "service/call.h"
#include "store/tables/listings.h"

typedef struct sr_activity_export {
    sr_activity_filter filter;
    const char *sort; /* as in sr_page */
    int64_t last_id;  /* 0 at the start */
} sr_activity_export;

void sr_put_activity_csv_header(sr_buffer *csv);

/* Adds the next rows, or nothing at the end. */
sr_error *sr_activity_next_csv(sr_buffer *csv, const sr_call *call, sr_activity_export *export,
                               apr_pool_t *scratch_pool);

#endif
