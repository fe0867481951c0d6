#include "service/bulk/search.h"

#include "base/id.h"
#include "service/access.h"
#include "service/bulk/outages.h"
#include "store/tables/billing.h"
#include "store/tables/contract_terms.h"
#include "store/tables/contracts.h"
#include "store/tables/jobs.h"
#include "store/tables/products.h"

enum {
    CONTRACTS_AT_ONCE = 200,
    CONTRACTS_IN_A_CROWD = 20,
    LOOK_UPS_AT_ONCE = 20
};

static void next_walk(sr_search *search)
{
    bool skips_one_offs = search->walk == SR_WALK_LINES && !search->wants_one_offs;
    search->walk = skips_one_offs ? SR_WALK_ENDED : search->walk + 1;
    search->cursor = (sr_job_cursor){0};
}

static void add_id_terms(apr_array_header_t *terms, sr_term_kind kind,
                         const apr_array_header_t *ids)
{
    for (int i = 0; i < ids->nelts; i++)
        APR_ARRAY_PUSH(terms, const char *) =
            sr_id_term(kind, APR_ARRAY_IDX(ids, i, int64_t), terms->pool);
}

/* The cursor goes by their places, so nothing that a search finds may add one before the last. */
static apr_array_header_t *terms_of(const sr_search *search, apr_pool_t *pool)
{
    const sr_bulk_job *job = &search->step->job;
    const sr_bulk_request *request = &job->request;
    apr_array_header_t *terms = apr_array_make(pool, 8, sizeof(const char *));
    add_id_terms(terms, SR_TERM_VARIANT,
                 search->goes_by_variants ? sr_job_variants(job, pool) : request->variant_ids);
    add_id_terms(terms, SR_TERM_PRODUCT, request->product_ids);
    for (int i = 0; i < request->skus->nelts; i++)
        APR_ARRAY_PUSH(terms, const char *) =
            sr_text_term(SR_TERM_SKU, APR_ARRAY_IDX(request->skus, i, const char *), pool);
    if (!search->goes_by_variants)
        add_id_terms(terms, SR_TERM_VARIANT, request->known->bare_variant_ids);
    if (request->variant_ids->nelts + request->product_ids->nelts > 0)
        APR_ARRAY_PUSH(terms, const char *) = SR_TERM_NO_VARIANT;
    APR_ARRAY_PUSH(terms, const char *) = SR_TERM_NO_VARIANT_OR_SKU;
    return terms;
}

/* Through the list, the cursor's minor is a place in it. */
static void take_candidates(apr_array_header_t *ids, sr_search *search, int limit)
{
    const apr_array_header_t *candidates = search->candidates;
    for (; ids->nelts < limit && search->cursor.minor < candidates->nelts; search->cursor.minor++)
        APR_ARRAY_PUSH(ids, int64_t) = APR_ARRAY_IDX(candidates, search->cursor.minor, int64_t);
    if (search->cursor.minor >= candidates->nelts)
        next_walk(search);
}

/* Through an index, the major counts its keys, and the minor is the last contract of that key. */
static sr_error *look_up(apr_array_header_t *ids, sr_search *search, sr_db *db, int limit,
                         apr_pool_t *pool)
{
    const char *shop = search->step->call.shop->domain;
    const sr_bulk_job *job = &search->step->job;
    sr_job_cursor *cursor = &search->cursor;
    bool is_of_lines = search->walk == SR_WALK_LINES;
    const apr_array_header_t *keys =
        is_of_lines ? terms_of(search, pool) : sr_job_variants(job, pool);
    if (cursor->major >= keys->nelts) {
        next_walk(search);
        return NULL;
    }
    SR_TRY(is_of_lines
               ? sr_find_by_term(ids, &cursor->minor, db, shop, &job->request, search->passes,
                                 APR_ARRAY_IDX(keys, cursor->major, const char *), limit, pool)
               : sr_find_by_one_off(ids, &cursor->minor, db, shop,
                                    APR_ARRAY_IDX(keys, cursor->major, int64_t), limit, pool));
    cursor->major += cursor->minor == 0;
    return NULL;
}

sr_error *sr_job_orders_load(sr_orders *orders, sr_db *db, const char *shop, const sr_bulk_job *job,
                             int64_t contract_id, apr_pool_t *pool)
{
    apr_array_header_t *all = NULL;
    SR_TRY(sr_one_offs_load(&all, db, shop, contract_id, SR_ALL_ONE_OFFS, pool));
    *orders = (sr_orders){apr_array_make(pool, 0, sizeof(sr_one_off)), NULL};
    for (int i = 0; i < all->nelts; i++) {
        if (sr_job_has_variant(job, APR_ARRAY_IDX(all, i, sr_one_off).variant_id))
            APR_ARRAY_PUSH(orders->one_offs, sr_one_off) = APR_ARRAY_IDX(all, i, sr_one_off);
    }
    return orders->one_offs->nelts == 0
               ? NULL
               : sr_attempts_load(&orders->attempts, db, shop, contract_id, pool);
}

static bool has_any_to_ship(const sr_orders *orders)
{
    for (int i = 0; i < orders->one_offs->nelts; i++) {
        if (sr_one_off_may_ship(&APR_ARRAY_IDX(orders->one_offs, i, sr_one_off), orders->attempts))
            return true;
    }
    return false;
}

static void report(const sr_search *search, const sr_found *found, apr_pool_t *pool)
{
    if (!found->error || found->error->code != SR_CONTRACT_NOT_FOUND)
        search->visit(search->baton, found, pool);
}

static sr_error *read_stored(const sr_search *search, sr_db *db, int64_t id, bool has_one_off,
                             apr_pool_t *pool)
{
    const char *shop = search->step->call.shop->domain;
    sr_stored_contract stored = {0};
    sr_orders orders;
    if (has_one_off) {
        if (search->candidates && !sr_ids_have(search->candidates, id))
            return NULL;
        SR_TRY(sr_job_orders_load(&orders, db, shop, &search->step->job, id, pool));
        if (!has_any_to_ship(&orders))
            return NULL;
    }
    sr_error *error = sr_contract_load(&stored, db, shop, id, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    report(search,
           &(sr_found){id, error, stored.contract, stored.rules, has_one_off ? &orders : NULL,
                       &stored},
           pool);
    return NULL;
}

typedef struct searching {
    sr_search *search;
    sr_search start;
} searching;

static sr_error *search_store(sr_db *db, void *baton, apr_pool_t *pool)
{
    const searching *work = baton;
    sr_search *search = work->search;
    int limit = search->step->is_crowded ? CONTRACTS_IN_A_CROWD : CONTRACTS_AT_ONCE;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    *search = work->start;
    search->forget(search->baton);
    for (int look_ups = 0, seen = 0;
         look_ups < LOOK_UPS_AT_ONCE && seen < limit && search->walk != SR_WALK_ENDED; look_ups++) {
        apr_array_header_t *ids = apr_array_make(pool, limit, sizeof(int64_t));
        bool is_of_one_offs = search->walk == SR_WALK_ONE_OFFS;
        apr_pool_clear(iterpool);
        if (search->candidates && !is_of_one_offs)
            take_candidates(ids, search, limit);
        else
            SR_TRY(look_up(ids, search, db, limit, iterpool));
        for (int i = 0; i < ids->nelts; i++, seen++) {
            apr_pool_clear(iterpool);
            SR_TRY(
                read_stored(search, db, APR_ARRAY_IDX(ids, i, int64_t), is_of_one_offs, iterpool));
        }
    }
    return NULL;
}

static sr_error *collect_upstream(sr_search *search, apr_pool_t *pool)
{
    sr_job_step *step = search->step;
    bool is_last = false;
    SR_TRY(step->call.shop->backend->bulk->collect(search->candidates, &is_last, &search->cursor,
                                                   step, search->passes, pool));
    sr_ids_sort(search->candidates);
    if (search->candidates->nelts > SR_MAX_BULK_CONTRACT_IDS)
        return sr_fail(pool, SR_INVALID_BODY,
                       "More than %d contracts may match, which is the limit. Narrow the request "
                       "with contractIds.",
                       SR_MAX_BULK_CONTRACT_IDS);
    if (is_last)
        next_walk(search);
    return NULL;
}

static sr_error *read_upstream(sr_search *search, apr_pool_t *pool)
{
    const sr_job_step *step = search->step;
    const sr_bulk_backend *backend = step->call.shop->backend->bulk;
    apr_array_header_t *ids = apr_array_make(pool, 1, sizeof(int64_t));
    bool is_of_one_offs = search->walk == SR_WALK_ONE_OFFS;
    sr_orders orders;
    take_candidates(ids, search, 1);
    if (ids->nelts == 0)
        return NULL;
    sr_found found = {.id = APR_ARRAY_IDX(ids, 0, int64_t),
                      .orders = is_of_one_offs ? &orders : NULL};
    sr_error *error = is_of_one_offs ? backend->read_orders(&orders, step, found.id, pool) : NULL;
    if (!error && is_of_one_offs && !has_any_to_ship(&orders))
        return NULL;
    if (!error)
        error = backend->read(&found.contract, &found.rules, step->call.shop, found.id, pool);
    if (error && !sr_is_contracts_fault(step, error, pool))
        return error;
    found.error = error;
    report(search, &found, pool);
    return NULL;
}

sr_error *sr_search_on(sr_search *search, apr_pool_t *pool)
{
    const sr_call *call = &search->step->call;
    if (search->walk == SR_WALK_UPSTREAM)
        return collect_upstream(search, pool);
    if (call->shop->backend->bulk->read)
        return read_upstream(search, pool);
    return sr_access_snapshot(call, search_store, &(searching){search, *search}, pool);
}

static bool is_named(const sr_bulk_request *request, const sr_line *line)
{
    return sr_ids_have(request->variant_ids, line->variant_id) ||
           sr_ids_have(request->product_ids, line->product_id);
}

static void note_own(const sr_line *line, void *baton, apr_pool_t *iterpool)
{
    sr_bulk_job *job = baton;
    if (!is_named(&job->request, line) && !sr_bulk_has_sku(&job->request, line->sku, iterpool))
        return;
    sr_product_note_line(job->tally.known, line, is_named(&job->request, line), iterpool);
    sr_tally_variant(&job->tally, line->variant_id);
}

typedef struct learning {
    sr_bulk_job *job;
    apr_array_header_t *bare;     /* the job's variants that have been seen without a product */
    apr_array_header_t *disputed; /* and those seen under a product that it does not name */
} learning;

static void note_other(const sr_line *line, void *baton, apr_pool_t *iterpool)
{
    const learning *work = baton;
    sr_bulk_job *job = work->job;
    bool names_products = job->request.product_ids->nelts > 0;
    bool has_variant = sr_job_has_variant(job, line->variant_id);
    if (is_named(&job->request, line))
        return;
    if ((line->variant_id && !has_variant) || (line->product_id && names_products))
        sr_product_note_stranger(job->tally.known, line, iterpool);
    apr_array_header_t *list = line->product_id ? work->disputed : work->bare;
    if (has_variant && names_products && !sr_ids_have(list, line->variant_id)) {
        APR_ARRAY_PUSH(list, int64_t) = line->variant_id;
        sr_ids_sort(list);
    }
}

static sr_error *learn(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_job_step *step = baton;
    apr_array_header_t *bare = step->job.tally.known->bare_variant_ids;
    learning work = {&step->job, apr_array_make(pool, 0, sizeof(int64_t)),
                     apr_array_make(pool, 0, sizeof(int64_t))};
    SR_TRY(sr_products_each(db, step->call.shop->domain, note_own, &step->job, pool));
    SR_TRY(sr_products_each(db, step->call.shop->domain, note_other, &work, pool));
    apr_array_clear(bare);
    for (int i = 0; i < work.bare->nelts; i++) {
        if (!sr_ids_have(work.disputed, APR_ARRAY_IDX(work.bare, i, int64_t)))
            APR_ARRAY_PUSH(bare, int64_t) = APR_ARRAY_IDX(work.bare, i, int64_t);
    }
    return NULL;
}

sr_error *sr_learn_product(sr_job_step *step, apr_pool_t *pool)
{
    return sr_access_snapshot(&step->call, learn, step, pool);
}
