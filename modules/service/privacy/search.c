#include "service/privacy/search.h"

#include <apr_strings.h>
#include <string.h>

#include "service/events.h"
#include "service/privacy/long_task.h"

const char *const SR_TRACE_NAMES[] = {[SR_TRACE_ACTIVITY] = "activity",
                                      [SR_TRACE_UNDO_POINT] = "undoPoints",
                                      [SR_TRACE_ANSWER] = "keptAnswers",
                                      [SR_TRACE_DELIVERY] = "deliveries",
                                      [SR_TRACE_JOB_ROW] = "bulkRows"};

typedef struct paging {
    const sr_person *person;
    const sr_trace_visitor *visitor;
    sr_trace_kind kind;
    int64_t entity;
    const sr_value *after;
    sr_value end; /* or a busy shop could add rows as fast as they are visited */
    bool only_looks;
    /* Results. */
    bool has_found;
    const sr_value *last; /* NULL past the end */
} paging;

static bool is_their_activity(const sr_person *person, const sr_trace *row, apr_pool_t *pool)
{
    if (strcmp(row->category, SR_ENTITY_CONTRACT) == 0)
        return sr_person_owns(person, row->subject);
    if (strcmp(row->category, SR_ENTITY_CUSTOMER) == 0)
        return sr_person_is_named_in(
            person, apr_psprintf(pool, "customer/%" APR_INT64_T_FMT, row->subject));
    return person->is_everyone ||
           (strcmp(row->category, SR_ENTITY_SHOP) == 0 && sr_person_is_named_in(person, row->text));
}

/* A message may also hold a contract as it was while it was theirs. */
static bool is_theirs(const sr_person *person, sr_trace_kind kind, const sr_trace *trace,
                      apr_pool_t *pool)
{
    switch (kind) {
    case SR_TRACE_ACTIVITY:
        return is_their_activity(person, trace, pool);
    case SR_TRACE_UNDO_POINT:
        return sr_person_owns(person, trace->subject);
    case SR_TRACE_ANSWER:
        return sr_person_is_named_in(person, trace->text);
    case SR_TRACE_JOB_ROW:
        return sr_person_owns(person, trace->subject) || sr_person_is_named_in(person, trace->text);
    default:
        return trace->subject > 0 && (sr_person_owns(person, trace->subject) ||
                                      sr_person_is_named_in(person, trace->document) ||
                                      sr_person_is_named_in(person, trace->text));
    }
}

static sr_error *visit_page(sr_db *db, void *baton, apr_pool_t *pool)
{
    paging *page = baton;
    const sr_trace_visitor *visitor = page->visitor;
    apr_array_header_t *traces = NULL;
    SR_TRY(sr_traces_load(&traces, db, page->person->shop->domain, page->kind, page->entity,
                          page->after, pool));
    page->last = NULL;
    for (int i = 0; i < traces->nelts; i++) {
        const sr_trace *trace = &APR_ARRAY_IDX(traces, i, sr_trace);
        bool is_past_end = trace->key.text
                               ? page->end.text && strcmp(trace->key.text, page->end.text) > 0
                               : trace->key.number > page->end.number;
        page->last = is_past_end ? NULL : &trace->key;
        if (is_past_end)
            return NULL;
        if (!is_theirs(page->person, page->kind, trace, pool) ||
            (visitor->wants && !visitor->wants(page->kind, trace, visitor->baton, pool)))
            continue;
        page->has_found = true;
        if (page->only_looks)
            return NULL;
        SR_TRY(visitor->visit(db, page->kind, trace, visitor->baton, pool));
    }
    return NULL;
}

/* A page needs the last key of the one before, so two pools take it in turns. */
static sr_error *visit_pages(paging page, int64_t entity, apr_pool_t *pool)
{
    sr_store *store = page.person->shop->store;
    apr_pool_t *pools[2] = {NULL, NULL};
    apr_pool_create(&pools[0], pool);
    apr_pool_create(&pools[1], pool);
    page.entity = entity;
    for (int turn = 0; turn == 0 || page.after; turn++) {
        apr_pool_t *iterpool = pools[turn % 2];
        apr_pool_clear(iterpool);
        page.has_found = false;
        page.only_looks = page.visitor->writes;
        SR_TRY(sr_long_task_read(store, visit_page, &page, iterpool));
        page.only_looks = false;
        if (page.visitor->writes && page.has_found)
            SR_TRY(sr_long_task_write(store, visit_page, &page, iterpool));
        page.after = page.last;
    }
    apr_pool_destroy(pools[0]);
    apr_pool_destroy(pools[1]);
    return NULL;
}

sr_error *sr_traces_visit(const sr_person *person, sr_trace_kind kind,
                          const sr_trace_visitor *visitor, apr_pool_t *pool)
{
    paging start = {.person = person, .visitor = visitor, .kind = kind};
    SR_TRY(sr_traces_last_key(&start.end, person->shop->store, kind, pool));
    if (kind != SR_TRACE_ACTIVITY || person->is_everyone)
        return visit_pages(start, SR_ANY_ENTITY, pool);
    for (int i = 0; i < person->contract_ids->nelts; i++)
        SR_TRY(visit_pages(start, APR_ARRAY_IDX(person->contract_ids, i, int64_t), pool));
    for (int i = 0; i < person->customer_ids->nelts; i++) {
        int64_t id = APR_ARRAY_IDX(person->customer_ids, i, int64_t);
        if (!sr_person_owns(person, id))
            SR_TRY(visit_pages(start, id, pool));
    }
    return visit_pages(start, 0, pool);
}
