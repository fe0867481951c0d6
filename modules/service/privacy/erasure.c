#include "service/privacy/erasure.h"

#include "base/log.h"
#include "base/wait.h"
#include "domain/shop/group.h"
#include "service/change.h"
#include "service/import/dead.h"
#include "service/privacy/long_task.h"
#include "service/privacy/scrubbing.h"
#include "service/privacy/search.h"
#include "store/maintenance.h"
#include "store/tables/jobs.h"
#include "store/tables/listings.h"
#include "store/tables/owners.h"
#include "store/tables/rewrites.h"
#include "store/tables/shops.h"
#include "store/tables/staged_imports.h"
#include "store/tables/turns.h"

enum {
    CONTRACTS_AT_ONCE = 50
};

typedef struct erasure {
    const sr_call *call;
    const sr_person *person;
    sr_scrubber scrubber;
    sr_erasure_counts *counts;
    int contracts_done;
    bool has_successor;
} erasure;

bool sr_erasure_is_empty(const sr_erasure_counts *counts)
{
    int64_t total = counts->contracts;
    for (int i = 0; i < SR_PERSONAL_TABLE_COUNT; i++)
        total += counts->traces[i];
    return total == 0;
}

static const char *counts_json(const sr_erasure_counts *counts, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 127);
    sr_put_char(json, '{');
    sr_put_int_member(json, "contracts", counts->contracts);
    for (int i = 0; i < SR_PERSONAL_TABLE_COUNT; i++) {
        if (counts->traces[i] || !SR_PERSONAL_TABLES[i].hides_zero)
            sr_put_int_member(json, SR_PERSONAL_TABLES[i].name, counts->traces[i]);
    }
    sr_put_char(json, '}');
    return json->data;
}

/* Staged records and intents hold personal data, and are about to be written to the tables. */
static sr_error *check_nothing_in_transit(sr_db *db, const sr_person *person, apr_pool_t *pool)
{
    bool is_importing = false;
    sr_rows subjects;
    SR_TRY(sr_shop_has_staged_records(&is_importing, db, person->shop->domain, pool));
    if (is_importing)
        return sr_fail(pool, SR_ERASURE_BLOCKED,
                       "A large import of this shop is under way; erase when it has ended.");
    SR_TRY(sr_leases_with_intents(&subjects, db, person->shop->domain, pool));
    for (int i = 0; i < subjects.count; i++) {
        int64_t id = sr_row(&subjects, i)[0].number;
        if (id > 0 && sr_person_claim(person, 0, id) != SR_NOT_THEIRS)
            return sr_fail(pool, SR_ERASURE_BLOCKED,
                           "A change to contract %" APR_INT64_T_FMT " is under way, or its outcome "
                           "is not yet known; erase when it is settled.",
                           id);
    }
    return NULL;
}

static sr_error *prepare(sr_db *db, void *baton, apr_pool_t *pool)
{
    erasure *work = baton;
    sr_rules *rules = NULL;
    SR_TRY(sr_shop_rules_copy(&rules, db, work->call->shop->domain, pool));
    work->scrubber.rules = rules;
    return work->call->is_dry_run ? NULL : check_nothing_in_transit(db, work->person, pool);
}

static bool needs_scrubbing(const sr_trace *trace, void *baton, apr_pool_t *pool)
{
    bool is_tied =
        trace->customer_id > 0 || (trace->customer_id != SR_ERASED_CUSTOMER && trace->contract_id);
    return is_tied || sr_trace_has_personal_text(&((erasure *)baton)->scrubber, trace, pool);
}

/* A job's step may have read the trace, and would write its text back. */
static sr_error *scrub_trace(sr_db *db, const sr_trace *trace, void *baton, apr_pool_t *pool)
{
    erasure *work = baton;
    bool loses_text = sr_trace_has_personal_text(&work->scrubber, trace, pool);
    work->counts->traces[trace->table - SR_PERSONAL_TABLES] += loses_text;
    if (loses_text && trace->table->is_read_by_jobs && !work->call->is_dry_run)
        SR_TRY(sr_jobs_disturb(db, work->call->shop->domain, pool));
    return sr_trace_scrub(&work->scrubber, db, trace, pool);
}

static sr_error *scrub_traces(erasure *work, apr_pool_t *pool)
{
    sr_trace_visitor visitor = {.visit = scrub_trace,
                                .wants = needs_scrubbing,
                                .baton = work,
                                .takes_doubtful = true,
                                .writes = !work->call->is_dry_run};
    for (int i = 0; i < SR_PERSONAL_TABLE_COUNT; i++)
        SR_TRY(sr_traces_visit(work->person, &SR_PERSONAL_TABLES[i], &visitor, pool));
    return NULL;
}

static sr_error *log_erasure(sr_db *db, const erasure *work, apr_pool_t *pool)
{
    const apr_array_header_t *customers = work->person->customer_ids;
    sr_events events = sr_events_make(work->call, pool);
    for (int i = 0; i < customers->nelts; i++)
        SR_TRY(sr_erased_customer_put(db, work->call->shop->domain,
                                      APR_ARRAY_IDX(customers, i, int64_t), events.now, pool));
    sr_events_log(&events, SR_ENTITY_CUSTOMER, sr_person_id(work->person),
                  work->person->is_everyone ? "ALL_CUSTOMERS_ERASED" : "CUSTOMER_ERASED",
                  counts_json(work->counts, pool));
    return sr_events_write(db, &events, pool);
}

static sr_error *scrub_next_contracts(sr_db *db, void *baton, apr_pool_t *pool)
{
    erasure *work = baton;
    const apr_array_header_t *ids = work->person->ever_ids;
    bool writes = !work->call->is_dry_run;
    if (writes) {
        SR_TRY(check_nothing_in_transit(db, work->person, pool));
        SR_TRY(sr_jobs_disturb(db, work->call->shop->domain, pool));
    }
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < CONTRACTS_AT_ONCE && work->contracts_done < ids->nelts; i++) {
        bool has_changed = false;
        apr_pool_clear(iterpool);
        int64_t id = APR_ARRAY_IDX(ids, work->contracts_done, int64_t);
        SR_TRY(sr_contract_scrub(&has_changed, &work->scrubber, db, id, iterpool));
        if (writes)
            SR_TRY(sr_rewrite_note(db, work->call->shop->domain, id, iterpool));
        work->counts->contracts += has_changed;
        work->contracts_done++;
    }
    bool is_last = work->contracts_done == ids->nelts;
    return writes && is_last && !sr_erasure_is_empty(work->counts) ? log_erasure(db, work, pool)
                                                                   : NULL;
}

static sr_error *scrub_contracts(erasure *work, apr_pool_t *pool)
{
    sr_store *store = work->call->shop->store;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    do {
        apr_pool_clear(iterpool);
        SR_TRY((work->call->is_dry_run ? sr_long_task_read : sr_long_task_write)(
            store, scrub_next_contracts, work, iterpool));
    } while (work->contracts_done < work->person->ever_ids->nelts);
    return NULL;
}

/* Late, since these rows lead a repeat to what an interrupted erasure has left. */
static sr_error *forget_contracts(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_person *person = ((const erasure *)baton)->person;
    const char *shop = person->shop->domain;
    const apr_array_header_t *customers = person->customer_ids;
    if (person->is_everyone)
        return sr_past_owners_delete(db, shop, 0, 0, pool);
    for (int i = 0; i < person->ever_ids->nelts; i++) {
        for (int j = 0; j == 0 || j < customers->nelts; j++)
            SR_TRY(sr_past_owners_delete(
                db, shop, APR_ARRAY_IDX(person->ever_ids, i, int64_t),
                customers->nelts ? APR_ARRAY_IDX(customers, j, int64_t) : 0, pool));
    }
    return NULL;
}

static sr_error *erase(erasure *work, apr_pool_t *pool)
{
    const sr_shop *shop = work->call->shop;
    /* A shop that has left its upstream can never settle them. */
    if (work->person->is_everyone && !work->call->is_dry_run)
        SR_TRY(sr_leases_forget_abandoned(shop->store, shop->domain, pool));
    if (!work->call->is_dry_run)
        SR_TRY(sr_clear_dead_imports(shop, pool));
    SR_TRY(sr_store_read(shop->store, prepare, work, pool));
    SR_TRY(scrub_traces(work, pool));
    SR_TRY(scrub_contracts(work, pool));
    if (work->call->is_dry_run)
        return NULL;
    /* Again, for what requests have left meanwhile. */
    SR_TRY(scrub_traces(work, pool));
    SR_TRY(sr_long_task_write(shop->store, forget_contracts, work, pool));
    /* Nothing leads a repeat to a row that came just before that. */
    if (!work->person->is_everyone)
        SR_TRY(scrub_traces(work, pool));
    if (work->has_successor)
        return NULL;
    return sr_store_vacuum(&work->counts->awaits_vacuum, shop->store, shop->max_vacuum_bytes, pool);
}

static sr_error *erase_as_long_task(sr_erasure_counts *counts, const sr_call *call,
                                    const sr_person *person, bool has_successor, apr_pool_t *pool)
{
    erasure work = {.call = call,
                    .person = person,
                    .scrubber = {person, NULL, call->is_dry_run},
                    .counts = counts,
                    .has_successor = has_successor};
    *counts = (sr_erasure_counts){0};
    SR_TRY(sr_long_task_begin(call->shop, pool));
    sr_error *error = erase(&work, pool);
    sr_wait_end();
    return error;
}

sr_error *sr_erase(sr_erasure_counts *counts, const sr_call *call, const sr_person *person,
                   apr_pool_t *pool)
{
    return erase_as_long_task(counts, call, person, false, pool);
}

sr_error *sr_erase_unattended(const sr_person *person, bool has_successor, apr_pool_t *pool)
{
    sr_erasure_counts counts;
    SR_TRY(
        erase_as_long_task(&counts, &(sr_call){.shop = person->shop}, person, has_successor, pool));
    if (counts.awaits_vacuum)
        sr_log(SR_LOG_WARNING, "%s: an erasure is done, but " SR_AWAITS_VACUUM,
               person->shop->domain);
    return NULL;
}

static sr_error *decide_answer(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const erasure *work = decision->request;
    sr_activity_filter filter = {.entity_id = sr_person_id(work->person),
                                 .entity_type = SR_ENTITY_CUSTOMER};
    sr_listing logged;
    SR_TRY(sr_activity_list(&logged, db, work->call->shop->domain, &filter, &(sr_page){.size = 1},
                            pool));
    if (logged.total == 0 && sr_erasure_is_empty(work->counts))
        return sr_person_not_found(pool);
    sr_buffer *body = sr_buffer_make(pool, 255);
    sr_put_char(body, '{');
    sr_put_bool_member(body, "dryRun", work->call->is_dry_run);
    sr_put_ids_member(body, "contractIds", work->person->contract_ids);
    sr_put_raw_member(body, "erased", counts_json(work->counts, pool));
    if (work->counts->awaits_vacuum)
        sr_put_bool_member(body, "awaitsVacuum", true);
    sr_put_char(body, '}');
    decision->answer = sr_answer_ok(body);
    return NULL;
}

/* The answer is kept last, so that a repeat finishes an erasure that was interrupted. */
sr_error *sr_erase_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                            apr_pool_t *pool)
{
    sr_person person;
    sr_erasure_counts counts;
    SR_TRY(sr_replay_look_up(answer, call, pool));
    if (answer->is_replay)
        return NULL;
    SR_TRY(sr_call_check_revision(call, (sr_revision){0}, pool));
    SR_TRY(sr_person_find(&person, call, &(sr_person_query){.customer_id = customer_id}, pool));
    SR_TRY(sr_erase(&counts, call, &person, pool));
    return sr_change_run(answer, call, &(sr_change){.decide = decide_answer, .decides_early = true},
                         &(erasure){.call = call, .person = &person, .counts = &counts}, pool);
}
