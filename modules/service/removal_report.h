/* What has left a shop's subscriptions, summed by one of its properties. */
#ifndef SR_SERVICE_REMOVAL_REPORT_H
#define SR_SERVICE_REMOVAL_REPORT_H

#include "service/call.h"

#define SR_MAX_REPORT_ROWS 50000

typedef enum sr_grouping {
    SR_BY_PRODUCT,
    SR_BY_REASON,
    SR_BY_SOURCE,
    SR_BY_ACTOR,
    SR_BY_DAY,
    SR_GROUPINGS
} sr_grouping;

extern const char *const SR_GROUPING_NAMES[SR_GROUPINGS];

/* One end of a period, which includes it. */
typedef struct sr_period_end {
    bool is_given;
    bool is_date; /* of the shop's, with `time` as that date's midnight in UTC */
    apr_time_t time;
} sr_period_end;

typedef struct sr_report_request {
    sr_period_end from;
    sr_period_end to;
    sr_grouping by;
    bool is_csv;
} sr_report_request;

sr_error *sr_report_removals(sr_answer *answer, const sr_call *call,
                             const sr_report_request *request, apr_pool_t *pool);

#endif
