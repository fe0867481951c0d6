/* The rows that go with a change, gathered first and written with it. */
#ifndef SR_SERVICE_EVENTS_H
#define SR_SERVICE_EVENTS_H

#include "domain/edit/change_details.h"
#include "domain/shop/rules.h"
#include "service/call.h"
#include "store/tables/activity.h"
#include "store/tables/changes.h"
#include "store/tables/outbox.h"

typedef struct sr_events {
    const sr_call *call;
    apr_time_t now;
    int64_t customer_id;         /* whose they are; with 0, the store says who has each contract */
    apr_array_header_t *changes; /* of sr_change_row */
    apr_array_header_t *clues;   /* to their details */
    apr_array_header_t *activities;     /* of sr_activity */
    apr_array_header_t *messages;       /* of sr_message */
    const struct sr_event_texts *texts; /* NULL unless they are prepared */
    apr_pool_t *pool;
} sr_events;

/* A contract at one moment, as a message holds it. */
typedef struct sr_snapshot {
    int64_t contract_id;
    const char *state;
    const char *document; /* NULL for the stored one */
} sr_snapshot;

/* With its own copy of the document, for a mirror that may already hold a later one. */
sr_snapshot sr_snapshot_whole(const sr_contract *contract, apr_pool_t *pool);

sr_events sr_events_make(const sr_call *call, apr_pool_t *pool);

/* Gives it the call's part, and an id unless it has one. Lines, log rows and webhooks belong to the
 * last change of their subject that was recorded before them, or else to the first. */
void sr_events_record(sr_events *events, sr_change_row change);

/* A change for which no line is noted gets those that its log rows tell of. */
void sr_events_note_line(sr_events *events, int64_t contract_id, sr_changed_line line);
void sr_events_note_discount_back(sr_events *events, int64_t contract_id, const char *discount_id);

/* `info` is a JSON object. If the events have a change of that entity, it gains the reason and the
 * totals. */
void sr_events_log(sr_events *events, const char *entity_type, int64_t entity_id,
                   const char *event_type, const char *info);

/* Gives the message its id and time. */
void sr_events_queue(sr_events *events, sr_message message);

/* One message for each of the shop's webhooks. */
void sr_events_announce(sr_events *events, int64_t subject, const char *event_type,
                        const char *data);
void sr_events_announce_contract(sr_events *events, const sr_snapshot *snapshot,
                                 const sr_rules *rules);

/* Why this customer gets no mail, as the activity log words it; NULL if they do. */
const char *sr_mail_obstacle(const sr_call *call, const sr_rules *rules,
                             const sr_document *document);

/* What a mail about the contract says besides the contract and its changed lines. `db` may be NULL
 * for one that is known to have no orders. */
sr_error *sr_mail_facts_load(const char **facts, sr_db *db, const sr_call *call,
                             const sr_rules *rules, const sr_document *document, apr_pool_t *pool);

/* `lines` is as for sr_mail_payload(). */
sr_message sr_mail_message(const char *event_type, const sr_snapshot *snapshot, const char *facts,
                           const char *lines, apr_pool_t *pool);

/* Optional: works out now what sr_events_write() otherwise would, under the writers' lock. */
void sr_events_prepare(sr_events *events);

sr_error *sr_events_write(sr_db *db, const sr_events *events, apr_pool_t *pool);

#endif
