/* A contract's next order, as its billing attempts show it. */
#ifndef SR_DOMAIN_ORDER_ORDER_H
#define SR_DOMAIN_ORDER_ORDER_H

#include "domain/contract/contract.h"
#include "domain/contract/one_off.h"

/* It rides on the attempt that is being charged, or else on the earliest queued one. */
typedef struct sr_order {
    int64_t attempt_id; /* these two are 0 if there is neither */
    apr_time_t billing_at;
    bool is_closed;                     /* it is being charged */
    const apr_array_header_t *one_offs; /* of sr_one_off; may be NULL */
} sr_order;

/* The date of the order's attempt, or else the contract's own. */
apr_time_t sr_order_date(const sr_order *order, const sr_document *document);

SR_NEVER_NULL sr_error *sr_order_closed(int64_t contract_id, apr_pool_t *pool);

/* `last_paid_id` and `paid_count` are of the attempts that came as records of their own. */
const char *sr_order_key(const char *shop, const sr_document *document, int64_t last_paid_id,
                         int64_t paid_count, apr_pool_t *pool);

/* What is known of an attempt before a push. All is zero for a new one. */
typedef struct sr_attempt_past {
    const char *status;
    apr_time_t updated_at;
    apr_time_t closed_until;
} sr_attempt_past;

/* Whether it would take a success back, with nothing to show that it is the later word. */
bool sr_attempt_undoes_success(const sr_attempt *attempt, const sr_attempt_past *past);

/* What a push of an attempt means for the order. */
typedef struct sr_attempt_news {
    bool takes_off; /* billing is about to read the order */
    bool succeeds;
    bool loses_success;
    bool was_known;
    apr_time_t closed_until; /* 0 unless it is in flight */
} sr_attempt_news;

sr_attempt_news sr_attempt_news_of(const sr_attempt *attempt, const sr_attempt_past *past,
                                   apr_time_t now);

#endif
