#include "service/privacy/search.h"

#include "base/id.h"
#include "service/privacy/long_task.h"

typedef struct paging {
    const sr_person *person;
    const sr_trace_visitor *visitor;
    const sr_personal_table *table;
    int64_t entity;
    const sr_value *after;
    int64_t end; /* or a busy shop could add rows as fast as they are visited */
    bool only_looks;
    /* Results. */
    bool has_found;
    const sr_value *last; /* NULL past the end */
} paging;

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
static bool is_theirs(const paging *page, const sr_trace *trace)
{
    sr_claim claim = sr_person_claim(page->person, trace->customer_id, trace->contract_id);
    if (claim == SR_THEIRS || claim == SR_NOT_THEIRS || !page->visitor->takes_doubtful)
        return claim == SR_THEIRS;
    return claim == SR_PERHAPS_THEIRS || !trace->fields || names_them(page->person, trace);
}

static sr_error *visit_trace(paging *page, sr_db *db, sr_trace trace, apr_pool_t *pool)
{
    const sr_trace_visitor *visitor = page->visitor;
    SR_TRY(sr_trace_load(&trace, db, page->person->shop->domain, pool));
    if (!trace.fields || !is_theirs(page, &trace) ||
        (visitor->wants && !visitor->wants(&trace, visitor->baton, pool)))
        return NULL;
    page->has_found = true;
    return page->only_looks ? NULL : visitor->visit(db, &trace, visitor->baton, pool);
}

static sr_error *visit_page(sr_db *db, void *baton, apr_pool_t *pool)
{
    paging *page = baton;
    apr_array_header_t *traces = NULL;
    apr_pool_t *iterpool = NULL;
    SR_TRY(sr_traces_list(&traces, db, page->person->shop->domain, page->table, page->entity,
                          page->after, pool));
    apr_pool_create(&iterpool, pool);
    page->last = NULL;
    for (int i = 0; i < traces->nelts && !(page->only_looks && page->has_found); i++) {
        const sr_trace *trace = &APR_ARRAY_IDX(traces, i, sr_trace);
        page->last = trace->key.number > page->end ? NULL : &trace->key;
        if (!page->last)
            break;
        apr_pool_clear(iterpool);
        if (is_theirs(page, trace))
            SR_TRY(visit_trace(page, db, *trace, iterpool));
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

sr_error *sr_traces_visit(const sr_person *person, const sr_personal_table *table,
                          const sr_trace_visitor *visitor, apr_pool_t *pool)
{
    paging start = {.person = person, .visitor = visitor, .table = table};
    SR_TRY(sr_traces_last_key(&start.end, person->shop->store, table, pool));
    if (!table->keys_of_entity_sql || person->is_everyone)
        return visit_pages(start, SR_ANY_ENTITY, pool);
    apr_array_header_t *entities = apr_array_append(pool, person->ever_ids, person->customer_ids);
    sr_ids_sort(entities);
    for (int i = 0; i < entities->nelts; i++)
        SR_TRY(visit_pages(start, APR_ARRAY_IDX(entities, i, int64_t), pool));
    return visit_pages(start, 0, pool);
}
