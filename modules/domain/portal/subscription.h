/* A contract as its customer sees it. */
#ifndef SR_DOMAIN_PORTAL_SUBSCRIPTION_H
#define SR_DOMAIN_PORTAL_SUBSCRIPTION_H

#include "domain/order/skips.h"

typedef struct sr_restorable {
    const char *removal_id;
    apr_time_t removed_at;
    const json_t *taken; /* see taken.h */
} sr_restorable;

typedef struct sr_subscription {
    sr_contract contract;
    const sr_rules *rules;
    int64_t tag; /* its ETag */
    sr_order order;
    const apr_array_header_t *skips; /* of sr_skip */
    bool is_estimate;                /* an upstream has the last word on its price */
    bool lacks_cycle;                /* so no commitment can be judged */
    bool lacks_one_offs;             /* the upstream would not say */
    /* Only for showing it whole. */
    unsigned offered;                      /* of sr_effect */
    const apr_array_header_t *shops_skips; /* those that someone else made */
    const apr_array_header_t *restorable;  /* of sr_restorable */
} sr_subscription;

#endif
