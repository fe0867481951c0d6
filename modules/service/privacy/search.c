#include "service/privacy/search.h"

#include <apr_strings.h>

#include "service/privacy/long_task.h"

enum {
    TRACES_AT_ONCE = 200
};

typedef struct search {
    const sr_person *person;
    const sr_trace_visitor *visitor;
    const sr_personal_table *table;
    int64_t end; /* or a busy shop could add rows as fast as they are visited */
    /* The page that is next. */
    sr_trace_scope scope;
    int64_t id;
    const sr_value *after;
    apr_array_header_t *found; /* of sr_trace, not loaded: those that are yet to be visited */
    apr_pool_t *found_pool;
} search;

static bool names_them(const sr_person *person, const sr_trace *trace)
{
    for (int i = 0; trace->table->fields[i].name; i++) {
        if (trace->table->fields[i].kind > SR_FIELD_TEXT &&
            sr_person_is_named_in(person, trace->fields[i].text))
            return true;
    }
    return false;
}

/* Until the trace is loaded, whether it may be. */
static bool is_theirs(const search *work, const sr_trace *trace)
{
    sr_claim claim = sr_person_claim(work->person, trace->customer_id, trace->contract_id);
    if (claim == SR_THEIRS || claim == SR_NOT_THEIRS || !work->visitor->takes_doubtful)
        return claim == SR_THEIRS;
    return claim == SR_PERHAPS_THEIRS || !trace->fields || names_them(work->person, trace);
}

/* Leaves its fields NULL unless it is one to visit. */
static sr_error *load_if_wanted(sr_trace *trace, const search *work, sr_db *db, apr_pool_t *pool)
{
    const sr_trace_visitor *visitor = work->visitor;
    if (is_theirs(work, trace))
        SR_TRY(sr_trace_load(trace, db, work->person->shop->domain, pool));
    if (trace->fields && (!is_theirs(work, trace) ||
                          (visitor->wants && !visitor->wants(trace, visitor->baton, pool))))
        trace->fields = NULL;
    return NULL;
}

static sr_error *visit_each(sr_db *db, void *baton, apr_pool_t *pool)
{
    const search *work = baton;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < work->found->nelts; i++) {
        sr_trace trace = APR_ARRAY_IDX(work->found, i, sr_trace);
        apr_pool_clear(iterpool);
        SR_TRY(load_if_wanted(&trace, work, db, iterpool));
        if (trace.fields)
            SR_TRY(work->visitor->visit(db, &trace, work->visitor->baton, iterpool));
    }
    return NULL;
}

static sr_error *visit_found(search *work)
{
    if (work->found->nelts > 0)
        SR_TRY((work->visitor->writes ? sr_long_task_write : sr_long_task_read)(
            work->person->shop->store, visit_each, work, work->found_pool));
    apr_pool_clear(work->found_pool);
    work->found = apr_array_make(work->found_pool, 16, sizeof(sr_trace));
    return NULL;
}

/* It may be run twice, so it moves on only at its end. */
static sr_error *search_page(sr_db *db, void *baton, apr_pool_t *pool)
{
    search *work = baton;
    apr_array_header_t *traces = NULL;
    apr_array_header_t *found = apr_array_make(pool, 16, sizeof(sr_trace));
    const sr_value *last = NULL;
    apr_pool_t *iterpool = NULL;
    SR_TRY(sr_traces_list(&traces, db, work->person->shop->domain, work->table, work->scope,
                          work->id, work->after, pool));
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < traces->nelts; i++) {
        const sr_trace *listed = &APR_ARRAY_IDX(traces, i, sr_trace);
        sr_trace trace = *listed;
        last = trace.key.number > work->end ? NULL : &listed->key;
        if (!last)
            break;
        apr_pool_clear(iterpool);
        if (work->visitor->writes)
            SR_TRY(load_if_wanted(&trace, work, db, iterpool));
        if (work->visitor->writes ? !trace.fields : !is_theirs(work, &trace))
            continue;
        trace.key.text = apr_pstrdup(work->found_pool, trace.key.text);
        trace.fields = NULL;
        APR_ARRAY_PUSH(found, sr_trace) = trace;
    }
    apr_array_cat(work->found, found);
    work->after = last;
    return NULL;
}

/* A page needs the last key of the one before, so two pools take it in turns. */
static sr_error *search_scope(search *work, sr_trace_scope scope, int64_t id, apr_pool_t *pool)
{
    apr_pool_t *pools[2] = {NULL, NULL};
    if (!work->table->keys_sql[scope])
        return NULL;
    apr_pool_create(&pools[0], pool);
    apr_pool_create(&pools[1], pool);
    work->scope = scope;
    work->id = id;
    for (int turn = 0; turn == 0 || work->after; turn++) {
        apr_pool_clear(pools[turn % 2]);
        SR_TRY(sr_long_task_read(work->person->shop->store, search_page, work, pools[turn % 2]));
        if (work->found->nelts >= TRACES_AT_ONCE)
            SR_TRY(visit_found(work));
    }
    apr_pool_destroy(pools[0]);
    apr_pool_destroy(pools[1]);
    return NULL;
}

static sr_error *search_person(search *work, apr_pool_t *pool)
{
    const apr_array_header_t *contracts = work->person->ever_ids;
    const apr_array_header_t *customers = work->person->customer_ids;
    for (int i = 0; i < contracts->nelts; i++)
        SR_TRY(
            search_scope(work, SR_TRACES_OF_CONTRACT, APR_ARRAY_IDX(contracts, i, int64_t), pool));
    for (int i = 0; i < customers->nelts; i++)
        SR_TRY(search_scope(work, SR_TRACES_WITHOUT_CONTRACT, APR_ARRAY_IDX(customers, i, int64_t),
                            pool));
    return work->visitor->takes_doubtful ? search_scope(work, SR_TRACES_WITHOUT_CONTRACT, 0, pool)
                                         : NULL;
}

sr_error *sr_traces_visit(const sr_person *person, const sr_personal_table *table,
                          const sr_trace_visitor *visitor, apr_pool_t *pool)
{
    search work = {.person = person, .visitor = visitor, .table = table};
    apr_pool_create(&work.found_pool, pool);
    work.found = apr_array_make(work.found_pool, 16, sizeof(sr_trace));
    SR_TRY(sr_traces_last_key(&work.end, person->shop->store, table, pool));
    SR_TRY(person->is_everyone ? search_scope(&work, SR_TRACES_OF_SHOP, 0, pool)
                               : search_person(&work, pool));
    return visit_found(&work);
}
