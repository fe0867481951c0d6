/* What is said and logged about an edit, wherever the contract lives. */
#ifndef SR_SERVICE_RECEIPT_H
#define SR_SERVICE_RECEIPT_H

#include "domain/edit/kinds.h"
#include "domain/pricing/pricing.h"
#include "service/events.h"

typedef struct sr_edit_request {
    int64_t contract_id;
    sr_edit edit;
    bool is_batch;
} sr_edit_request;

/* One step of an edit, as text that can be stored and read back. */
typedef struct sr_receipt {
    const char *details;      /* members for its activity row */
    const char *mail_line;    /* empty for a one-time line and for a discount */
    const sr_edit_type *type; /* NULL for that of the notice */
    sr_changed_line line;     /* without an id, `details` tell */
} sr_receipt;

sr_receipt sr_receipt_make(const sr_plan *plan, int step, apr_pool_t *pool);

/* For the metrics, once a step of that type is stored. */
void sr_count_step(const sr_shop *shop, const sr_edit_type *type);

/* A request's lines on their way into the events. */
typedef struct sr_notice {
    sr_events *events;
    const sr_rules *rules;
    const char *removal_id;
    const sr_edit_type *type;
    bool lacks_orders; /* if that is known, it saves looking */
    /* Set by sr_notice_start(). */
    const char *mail_obstacle;
    const char *mail_facts;
    sr_buffer *mail_lines; /* gathered for the one mail of SR_MAIL_PER_REQUEST */
    int mail_count;
} sr_notice;

sr_error *sr_notice_start(sr_notice *notice, sr_db *db, const sr_document *document);
/* Lines that went together, leaving the contract as in the snapshot. */
void sr_notice_unit(sr_notice *notice, const sr_receipt *receipts, int count,
                    const sr_snapshot *snapshot);
/* Queues the request's one mail, if that is what the shop chose. */
void sr_notice_finish(sr_notice *notice, const sr_snapshot *snapshot, apr_time_t held_until);

typedef struct sr_removal_report {
    const sr_edit_request *request;
    const char *removal_id;
    const char *results; /* of the first removed_count lines, separated by commas */
    int removed_count;
    bool changes_nothing;    /* every line already has its quantity */
    const sr_error *failure; /* NULL if every line went */
    int failed_index;
    sr_totals totals_before;
    const char *delivery_price_kept; /* as in sr_plan */
    const sr_contract *contract;     /* as it now stands; NULL leaves the totals out */
    const char *skips_ended;         /* a JSON array, or NULL */
    int64_t revision;
    bool emit_edges;
    bool is_dry_run;
    bool is_estimate; /* someone else decides what really happens */
} sr_removal_report;

/* Adds `removal` to the open object. */
void sr_put_removal_member(sr_buffer *buffer, const sr_removal_report *report);

/* Closes an open contract with that member, as a 200 or a 207. */
sr_answer sr_removal_answer_from(sr_buffer *contract, const sr_removal_report *report);

/* 200, 207, or the failure of the first line. */
sr_answer sr_removal_answer(const sr_removal_report *report, apr_pool_t *pool);

/* The report of a plan that is carried out whole; the caller adds the id and the revision. */
sr_removal_report sr_plan_report(const sr_plan *plan, const sr_edit_request *request,
                                 const sr_rules *rules, apr_pool_t *pool);

#endif
