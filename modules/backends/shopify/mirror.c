#include "backends/shopify/mirror.h"

#include <apr_strings.h>

#include "backends/remote/turn.h"
#include "backends/shopify/api/groups.h"
#include "backends/shopify/task_types.h"
#include "domain/contract/status.h"
#include "domain/pricing/shipping.h"
#include "service/bulk/returns.h"
#include "service/group_events.h"
#include "service/privacy/copies.h"
#include "store/codec/codec.h"
#include "store/tables/catalog.h"
#include "store/tables/shops.h"

typedef struct mirroring {
    const sr_shop *shop;
    int64_t id;
    const sr_shopify_contract *fetched;
    const sr_group *group; /* NULL for one that is gone */
    sr_mirror_view *view;
    bool is_missing;
    int64_t written_before; /* the mirror's own revision when the read began */
    bool is_overtaken;
} mirroring;

/* A fetched contract beside the mirror's. */
typedef struct arrival {
    const char *shop;
    const sr_shopify_contract *fetched;
    sr_predecessor stored;
    sr_copy copy;
    bool is_news;
} arrival;

/* A billing attempt or a customer's new address changes a contract without a new revision. */
static sr_error *compare(arrival *work, sr_db *db, const char *shop,
                         const sr_shopify_contract *fetched, bool is_own_change, apr_pool_t *pool)
{
    const sr_predecessor *stored = &work->stored;
    *work = (arrival){.shop = shop, .fetched = fetched};
    SR_TRY(sr_predecessor_load(&work->stored, db, shop, fetched->document->id, pool));
    SR_TRY(sr_copy_judge(&work->copy, db, shop, fetched->document, &stored->head, is_own_change,
                         pool));
    work->is_news = !stored->contract ||
                    strcmp(fetched->revision, stored->head.source_revision) != 0 ||
                    strcmp(sr_document_encode(stored->contract->document, pool),
                           sr_document_encode(work->copy.document, pool)) != 0;
    return NULL;
}

static int64_t inherited_basis(const arrival *work)
{
    return work->stored.contract
               ? sr_shipping_basis_for(work->fetched->document, work->stored.contract)
               : SR_SHIPPING_UNDECIDED;
}

static sr_error *replace(arrival *work, sr_db *db, apr_pool_t *pool)
{
    sr_predecessor *stored = &work->stored;
    sr_contract contract = sr_contract_from_document(work->copy.document, pool);
    contract.state.shipping_basis = inherited_basis(work);
    apr_array_header_t *pause_mark = NULL;
    bool is_known = stored->head.row != 0;
    if (stored->head.row && sr_status_is_paused(contract.document->status))
        SR_TRY(sr_tombstones_load(&pause_mark, db, stored->head.row, pool));
    SR_TRY(sr_shop_ensure(db, work->shop, pool));
    SR_TRY(sr_contract_put(stored, db, work->shop, &contract, pause_mark, work->fetched->revision,
                           pool));
    if (is_known)
        SR_TRY(sr_tell_jobs_of_contract(db, work->shop, &contract, pool));
    return sr_copy_note(db, &(sr_call){.shop = &(sr_shop){.domain = work->shop}}, &work->copy,
                        &stored->head, pool);
}

sr_error *sr_mirror_queue_fetch(sr_db *db, const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    sr_call call = {.shop = shop};
    sr_events events = sr_events_make(&call, pool);
    sr_events_queue(&events, (sr_message){.destination = SR_SHOPIFY_DESTINATION,
                                          .subject = id,
                                          .event_type = SR_TASK_CONTRACT});
    return sr_events_write(db, &events, pool);
}

sr_error *sr_mirror_put_outcome(sr_contract_head *head, sr_db *db, const sr_shop *shop,
                                const sr_shopify_contract *after, const char *revision_before,
                                apr_pool_t *pool)
{
    arrival work;
    SR_TRY(compare(&work, db, shop->domain, after, true, pool));
    if (work.is_news)
        SR_TRY(!work.stored.contract ||
                       strcmp(work.stored.head.source_revision, revision_before) == 0
                   ? replace(&work, db, pool)
                   : sr_mirror_queue_fetch(db, shop, after->document->id, pool));
    *head = work.stored.head;
    return NULL;
}

sr_error *sr_mirror_offer(bool *differs, sr_db *db, const char *shop,
                          const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    arrival work;
    SR_TRY(compare(&work, db, shop, fetched, false, pool));
    *differs = work.stored.head.row && work.is_news;
    return work.stored.head.row ? NULL : replace(&work, db, pool);
}

sr_error *sr_mirror_remember_shipping(sr_db *db, const char *shop,
                                      const sr_shopify_contract *fetched, int64_t basis,
                                      apr_pool_t *pool)
{
    sr_stored_contract stored;
    if (basis == SR_SHIPPING_UNDECIDED)
        return NULL;
    SR_TRY(sr_contract_load(&stored, db, shop, fetched->document->id, pool));
    sr_state *state = &stored.contract.state;
    if (state->shipping_basis == basis ||
        state->delivery_price != fetched->document->delivery_price)
        return NULL;
    state->shipping_basis = basis;
    return sr_contract_annotate(db, &stored, pool);
}

static sr_error *look(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_rules *rules = NULL;
    arrival next;
    if (!work->view->rules) {
        SR_TRY(sr_shop_rules_copy(&rules, db, work->shop->domain, pool));
        work->view->rules = rules;
    }
    SR_TRY(compare(&next, db, work->shop->domain, work->fetched, false, pool));
    work->is_missing = next.is_news;
    int64_t revision = next.stored.head.revision.current + 1;
    work->view->revision =
        work->is_missing ? (sr_revision){revision, revision} : next.stored.head.revision;
    work->view->cycle = next.stored.contract ? next.stored.contract->cycle : 1;
    work->view->shipping_basis = inherited_basis(&next);
    apr_array_header_t *tombstones = NULL;
    if (next.stored.head.row && sr_status_is_paused(work->fetched->document->status))
        SR_TRY(sr_tombstones_load(&tombstones, db, next.stored.head.row, pool));
    work->view->paused_by = sr_pausing_job(tombstones);
    return NULL;
}

static sr_error *put_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    arrival next;
    SR_TRY(compare(&next, db, work->shop->domain, work->fetched, false, pool));
    work->is_overtaken = next.is_news && next.stored.head.revision.written != work->written_before;
    if (next.is_news && !work->is_overtaken)
        SR_TRY(replace(&next, db, pool));
    work->view->revision = next.stored.head.revision;
    return NULL;
}

static sr_error *look_for_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_contract_head head;
    SR_TRY(sr_contract_head_load(&head, db, work->shop->domain, work->id, pool));
    work->is_missing = !head.row;
    work->written_before = head.revision.written;
    return NULL;
}

sr_error *sr_mirror_fetch(sr_shopify_contract *fetched, sr_mirror_view *view, sr_session *session,
                          int64_t id, bool is_dry_run, apr_pool_t *pool)
{
    const sr_shop *shop = session->shop;
    /* The session's deadline ends this if the contract never holds still. */
    for (;;) {
        mirroring work = {.shop = shop, .id = id, .fetched = fetched, .view = view};
        sr_write write = {.work = put_contract,
                          .baton = &work,
                          .subjects = {sr_contract_subject(shop->domain, id)}};
        SR_TRY(sr_store_read(shop->store, look_for_contract, &work, pool));
        SR_TRY(sr_shopify_contract_read(fetched, session, id, pool));
        SR_TRY(sr_store_read(shop->store, look, &work, pool));
        if (work.is_missing && !is_dry_run)
            SR_TRY(sr_store_write(shop->store, &write, pool));
        if (!work.is_overtaken)
            return NULL;
    }
}

sr_contract sr_mirror_contract(const sr_mirror_view *view, const sr_shopify_contract *fetched,
                               apr_pool_t *pool)
{
    sr_contract contract = sr_contract_from_document(fetched->document, pool);
    contract.cycle = view->cycle > contract.cycle ? view->cycle : contract.cycle;
    contract.state.shipping_basis = view->shipping_basis;
    return contract;
}

sr_error *sr_mirror_refresh_for(const sr_call *call, apr_pool_t *pool)
{
    sr_shopify_contract fetched;
    sr_mirror_view view = {0};
    return sr_mirror_fetch(&fetched, &view, sr_session_for(call, pool), call->contract_id, false,
                           pool);
}

sr_error *sr_mirror_refresh_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    return sr_mirror_refresh_for(&(sr_call){.shop = shop, .contract_id = id}, pool);
}

static sr_error *put_group(sr_db *db, void *baton, apr_pool_t *pool)
{
    const mirroring *work = baton;
    if (!work->group)
        return sr_catalog_delete(db, work->shop->domain, SR_GROUPS, work->id, pool);
    SR_TRY(sr_shop_ensure(db, work->shop->domain, pool));
    return sr_group_save(db, work->shop->domain, work->group, pool);
}

static sr_error *copy_group(const sr_shop *shop, sr_session *session, int64_t id, apr_pool_t *pool)
{
    sr_group group;
    sr_error *error = sr_shopify_group_read(&group, session, id, pool);
    if (error && error->code != SR_GROUP_NOT_FOUND)
        return error;
    mirroring work = {.shop = shop, .id = id, .group = error ? NULL : &group};
    sr_write write = {.work = put_group, .baton = &work, .subjects = {sr_group_subject(shop, id)}};
    SR_TRY(sr_store_write(shop->store, &write, pool));
    return error;
}

/* Groups have no revision, so only taking turns keeps an older read from landing last. */
sr_error *sr_mirror_refresh_group(sr_session *session, int64_t id, apr_pool_t *pool)
{
    sr_turn turn;
    SR_TRY(sr_turn_take(&turn, session, -id, NULL, pool));
    sr_error *error = copy_group(session->shop, session, id, pool);
    sr_turn_release(&turn, pool);
    return error;
}

static sr_error *look_for_group(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_catalog_entry entry;
    SR_TRY(sr_catalog_load(&entry, db, work->shop->domain, SR_GROUPS, work->id, pool));
    work->is_missing = !entry.json;
    return NULL;
}

sr_error *sr_mirror_ensure_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    mirroring work = {.shop = shop, .id = id};
    SR_TRY(sr_store_read(shop->store, look_for_contract, &work, pool));
    return work.is_missing ? sr_mirror_refresh_contract(shop, id, pool) : NULL;
}

sr_error *sr_mirror_ensure_group(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    mirroring work = {.shop = shop, .id = id};
    SR_TRY(sr_store_read(shop->store, look_for_group, &work, pool));
    return work.is_missing ? sr_mirror_refresh_group(sr_session_make(shop, pool), id, pool) : NULL;
}
