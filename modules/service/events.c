#include "service/events.h"

#include <apr_strings.h>

#include "base/id.h"
#include "domain/contract/next_billing.h"
#include "domain/pricing/totals_text.h"
#include "outbox/queue.h"
#include "store/codec/codec.h"
#include "store/tables/activity.h"
#include "store/tables/billing.h"
#include "store/tables/feed.h"
#include "store/tables/owners.h"
#include "store/tables/removed_units.h"

/* A noted line or discount, or a log row. */
typedef struct clue {
    int64_t subject;
    int earlier_changes;
    const sr_changed_line *line;
    const char *event_type;
    const char *info;
    const char *discount_id;
} clue;

typedef struct described_change {
    sr_change_details details;
    const char *text;
} described_change;

/* What follows from all of the events together. */
typedef struct sr_event_texts {
    described_change *changes;
    const char **infos; /* of the log rows */
} event_texts;

static void add_clue(sr_events *events, clue found)
{
    found.earlier_changes = events->changes->nelts;
    APR_ARRAY_PUSH(events->clues, clue) = found;
    events->texts = NULL;
}

sr_snapshot sr_snapshot_whole(const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    return (sr_snapshot){document->id, sr_state_encode(document, &contract->state, pool),
                         sr_document_encode(document, pool)};
}

sr_events sr_events_make(const sr_call *call, apr_pool_t *pool)
{
    return (sr_events){.call = call,
                       .now = apr_time_now(),
                       .customer_id = call->customer_id,
                       .changes = apr_array_make(pool, 1, sizeof(sr_change_row)),
                       .clues = apr_array_make(pool, 2, sizeof(clue)),
                       .activities = apr_array_make(pool, 1, sizeof(sr_activity)),
                       .messages = apr_array_make(pool, 2, sizeof(sr_message)),
                       .pool = pool};
}

void sr_events_record(sr_events *events, sr_change_row change)
{
    change.id = change.id ? change.id : sr_uuid_make(events->pool);
    change.created_at = events->now;
    change.actor = sr_actor_of(&events->call->principal, events->pool);
    change.reason = events->call->reason;
    change.job_id = events->call->job.id;
    APR_ARRAY_PUSH(events->changes, sr_change_row) = change;
    events->texts = NULL;
}

/* The change of something that was gathered when so many had been recorded, or NULL. */
static const sr_change_row *change_near(const sr_events *events, int64_t subject,
                                        int earlier_changes)
{
    const sr_change_row *found = NULL;
    for (int i = 0; i < events->changes->nelts && (!found || i < earlier_changes); i++) {
        const sr_change_row *change = &APR_ARRAY_IDX(events->changes, i, sr_change_row);
        found = change->subject == subject ? change : found;
    }
    return found;
}

void sr_events_note_line(sr_events *events, int64_t contract_id, sr_changed_line line)
{
    add_clue(events,
             (clue){.subject = contract_id, .line = apr_pmemdup(events->pool, &line, sizeof line)});
}

void sr_events_note_discount_back(sr_events *events, int64_t contract_id, const char *discount_id)
{
    add_clue(events, (clue){.subject = contract_id, .discount_id = discount_id});
}

void sr_events_log(sr_events *events, const char *entity_type, int64_t entity_id,
                   const char *event_type, const char *info)
{
    int64_t subject = strcmp(entity_type, SR_ENTITY_GROUP) == 0 ? -entity_id : entity_id;
    add_clue(events, (clue){.subject = subject, .event_type = event_type, .info = info});
    APR_ARRAY_PUSH(events->activities, sr_activity) =
        (sr_activity){.entity_type = entity_type,
                      .entity_id = entity_id,
                      .event_type = event_type,
                      .created_at = events->now,
                      .actor = sr_actor_of(&events->call->principal, events->pool),
                      .client_ip = events->call->client_ip,
                      .info = info,
                      .job_id = events->call->job.id};
}

void sr_events_queue(sr_events *events, sr_message message)
{
    message.message_id = apr_pstrcat(events->pool, "msg_", sr_uuid_make(events->pool), NULL);
    message.created_at = events->now;
    APR_ARRAY_PUSH(events->messages, sr_message) = message;
}

static void queue_for_webhooks(sr_events *events, sr_message message)
{
    const apr_array_header_t *destinations = events->call->shop->webhook_destinations;
    const sr_change_row *change = change_near(events, message.subject, events->changes->nelts);
    /* An empty id is filled in when it is written. */
    message.change_id = change ? sr_feed_id(change, events->pool) : "";
    for (int i = 0; destinations && i < destinations->nelts; i++) {
        message.destination = APR_ARRAY_IDX(destinations, i, const char *);
        sr_events_queue(events, message);
    }
}

void sr_events_announce(sr_events *events, int64_t subject, const char *event_type,
                        const char *data)
{
    queue_for_webhooks(events,
                       (sr_message){.subject = subject, .event_type = event_type, .payload = data});
}

void sr_events_announce_contract(sr_events *events, const sr_snapshot *snapshot,
                                 const sr_rules *rules)
{
    queue_for_webhooks(events, (sr_message){
                                   .subject = snapshot->contract_id,
                                   .event_type = "subscription.updated",
                                   .payload = rules->emit_edges ? SR_PAYLOAD_WITH_EDGES : "",
                                   .state = snapshot->state,
                                   .document = snapshot->document,
                               });
}

const char *sr_mail_obstacle(const sr_call *call, const sr_rules *rules,
                             const sr_document *document)
{
    if (!call->shop->has_mail)
        return "NOT_SENT_NOT_CONFIGURED";
    if (rules->mail_mode == SR_MAIL_OFF || call->withholds_mail ||
        (call->job.id && !call->job.mails))
        return "NOT_SENT_TURNED_OFF";
    return sr_address_is_valid(document->customer_email) ? NULL : "NOT_SENT_NO_ADDRESS";
}

sr_error *sr_mail_facts_load(const char **facts, sr_db *db, const sr_call *call,
                             const sr_rules *rules, const sr_document *document, apr_pool_t *pool)
{
    const char *shop = call->shop->domain;
    apr_array_header_t *attempts = NULL;
    apr_array_header_t *one_offs = NULL;
    if (db)
        SR_TRY(sr_attempts_load(&attempts, db, shop, document->id, pool));
    if (attempts && attempts->nelts > 0)
        SR_TRY(sr_one_offs_load(&one_offs, db, shop, document->id, SR_NEXT_ONE_OFFS, pool));
    const char *next_billing = sr_next_billing_text(document, attempts, apr_time_now(), pool);
    *facts = sr_mail_facts(&(sr_mail_context){shop, rules, call->job.note, next_billing, one_offs},
                           pool);
    return NULL;
}

sr_message sr_mail_message(const char *event_type, const sr_snapshot *snapshot, const char *facts,
                           const char *lines, apr_pool_t *pool)
{
    return (sr_message){.destination = SR_MAIL_DESTINATION,
                        .subject = snapshot->contract_id,
                        .event_type = event_type,
                        .payload = sr_mail_payload(facts, lines, pool),
                        .state = snapshot->state,
                        .document = snapshot->document};
}

typedef struct writing {
    sr_db *db;
    const sr_events *events;
    int64_t contract_id; /* the last that was looked up */
    int64_t customer_id;
} writing;

/* Sets the writing's customer to the one whom a row about that subject is for. */
static sr_error *find_customer(writing *work, int64_t subject, apr_pool_t *pool)
{
    bool is_known = subject == work->contract_id;
    work->contract_id = subject;
    if (work->events->customer_id || subject <= 0) {
        const sr_shop *shop = work->events->call->shop;
        work->customer_id = work->events->customer_id;
        return is_known || !sr_has_upstream(shop)
                   ? NULL
                   : sr_owner_note(work->db, shop->domain, subject, work->customer_id, pool);
    }
    return is_known ? NULL
                    : sr_contract_customer(&work->customer_id, work->db,
                                           work->events->call->shop->domain, subject, pool);
}

/* The one of its own type, or else the last about its subject that has totals. NULL if it tells of
 * no change. */
static const sr_change_row *change_of(const sr_events *events, const sr_activity *activity)
{
    bool is_of_group = strcmp(activity->entity_type, SR_ENTITY_GROUP) == 0;
    const sr_change_row *found = NULL;
    for (int i = 0; i < events->changes->nelts; i++) {
        const sr_change_row *change = &APR_ARRAY_IDX(events->changes, i, sr_change_row);
        if (change->subject != (is_of_group ? -activity->entity_id : activity->entity_id))
            continue;
        if (strcmp(change->type, activity->event_type) == 0)
            return change;
        found = !found || sr_text_or(change->totals_before, NULL) ? change : found;
    }
    return found;
}

/* A one-off's record may have a member of that name, and no object may have two. */
static const char *info_without(const char *info, const char *name, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (!strstr(info, name) || sr_json_parse(&json, info, strlen(info), pool))
        return info;
    return json_object_del(json, name) == 0 ? sr_json_dump(json, pool) : info;
}

/* Adds why the change was made, and what it did to the recurring total. */
static const char *info_with_change(const char *info, const sr_change_row *change,
                                    const sr_call *call, apr_pool_t *pool)
{
    info = change->reason ? info_without(info, "reason", pool) : info;
    info = call->note ? info_without(info, "note", pool) : info;
    sr_buffer *json = sr_buffer_make(pool, strlen(info) + 255);
    sr_put_bytes(json, info, strlen(info) - 1);
    if (change->reason)
        sr_put_text_member(json, "reason", change->reason);
    if (call->note)
        sr_put_text_member(json, "note", call->note);
    if (call->overrides_rules)
        sr_put_bool_member(json, "overrideRules", true);
    const char *before = sr_total_part_of(change->totals_before, SR_PART_RECURRING, pool);
    const char *after = sr_total_part_of(change->totals_after, SR_PART_RECURRING, pool);
    if (*before && *after) {
        sr_put_raw_member(json, "recurringTotal", "{");
        sr_put_text_member(json, "before", before);
        sr_put_text_member(json, "after", after);
        sr_put_text_member(json, "currencyCode", change->currency);
        sr_put_char(json, '}');
    }
    sr_put_char(json, '}');
    return json->data;
}

static bool is_clue_to(const sr_events *events, const clue *found, const sr_change_row *change)
{
    return found->subject == change->subject &&
           change_near(events, found->subject, found->earlier_changes) == change;
}

static sr_change_details details_of(const sr_events *events, const sr_change_row *change,
                                    apr_pool_t *pool)
{
    sr_change_details details = sr_details_make(pool);
    const clue *first = (const clue *)events->clues->elts;
    const clue *end = first + events->clues->nelts;
    for (const clue *next = first; next < end; next++) {
        if (next->line && is_clue_to(events, next, change))
            APR_ARRAY_PUSH(details.lines, sr_changed_line) = *next->line;
    }
    bool has_lines = details.lines->nelts > 0;
    for (const clue *next = first; next < end; next++) {
        if (next->discount_id && is_clue_to(events, next, change))
            sr_details_add_discount_back(&details, next->discount_id, pool);
        if (next->info && is_clue_to(events, next, change))
            sr_details_add_logged(&details, next->event_type, next->info, has_lines, pool);
    }
    sr_details_share(&details, change->totals_before, change->totals_after, change->currency, pool);
    return details;
}

static const event_texts *texts_of(const sr_events *events, apr_pool_t *pool)
{
    event_texts *texts = apr_palloc(pool, sizeof *texts);
    texts->changes = apr_palloc(pool, sizeof *texts->changes * (size_t)events->changes->nelts);
    texts->infos = apr_palloc(pool, sizeof *texts->infos * (size_t)events->activities->nelts);
    for (int i = 0; i < events->changes->nelts; i++) {
        const sr_change_row *change = &APR_ARRAY_IDX(events->changes, i, sr_change_row);
        sr_change_details details = details_of(events, change, pool);
        texts->changes[i] =
            (described_change){details, sr_details_text(&details, change->currency, pool)};
    }
    for (int i = 0; i < events->activities->nelts; i++) {
        const sr_activity *activity = &APR_ARRAY_IDX(events->activities, i, sr_activity);
        const sr_change_row *change = change_of(events, activity);
        texts->infos[i] =
            change ? info_with_change(activity->info, change, events->call, pool) : activity->info;
    }
    return texts;
}

void sr_events_prepare(sr_events *events)
{
    events->texts = texts_of(events, events->pool);
}

static sr_error *write_change(writing *work, const sr_change_row *recorded,
                              const described_change *described, apr_pool_t *pool)
{
    const char *shop = work->events->call->shop->domain;
    sr_change_row change = *recorded;
    SR_TRY(find_customer(work, change.subject, pool));
    change.customer_id = work->customer_id;
    change.details = described->text;
    SR_TRY(sr_change_insert(work->db, shop, &change, pool));
    return sr_removed_units_follow(work->db, shop, &change, &described->details, pool);
}

sr_error *sr_events_write(sr_db *db, const sr_events *events, apr_pool_t *pool)
{
    const char *shop = events->call->shop->domain;
    writing work = {.db = db, .events = events};
    const event_texts *texts = events->texts ? events->texts : texts_of(events, pool);
    for (int i = 0; i < events->changes->nelts; i++)
        SR_TRY(write_change(&work, &APR_ARRAY_IDX(events->changes, i, sr_change_row),
                            &texts->changes[i], pool));
    for (int i = 0; i < events->activities->nelts; i++) {
        sr_activity activity = APR_ARRAY_IDX(events->activities, i, sr_activity);
        bool is_of_contract = strcmp(activity.entity_type, SR_ENTITY_CONTRACT) == 0;
        bool is_of_customer = strcmp(activity.entity_type, SR_ENTITY_CUSTOMER) == 0;
        SR_TRY(find_customer(&work, is_of_contract ? activity.entity_id : 0, pool));
        activity.customer_id = is_of_customer ? activity.entity_id : work.customer_id;
        activity.info = texts->infos[i];
        SR_TRY(sr_activity_insert(db, shop, &activity, pool));
    }
    for (int i = 0; i < events->messages->nelts; i++) {
        sr_message message = APR_ARRAY_IDX(events->messages, i, sr_message);
        SR_TRY(find_customer(&work, message.subject, pool));
        message.customer_id = work.customer_id;
        message.job_id = events->call->job.id;
        const sr_change_row *change = change_near(events, message.subject, 0);
        if (change && sr_text_equal(message.change_id, ""))
            message.change_id = sr_feed_id(change, pool);
        SR_TRY(sr_outbox_insert(db, shop, &message, pool));
    }
    return NULL;
}
