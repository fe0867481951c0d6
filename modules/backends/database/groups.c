#include "backends/database/changes.h"

#include "base/time/timestamp.h"
#include "service/change.h"
#include "service/tags.h"
#include "store/tables/catalog.h"

typedef struct group_change {
    const sr_group_request *request;
    sr_group group;
    sr_member_ids removed;
} group_change;

static sr_error *save_removal(sr_db *db, const sr_events *events, sr_group *group,
                              sr_member_ids removed, apr_pool_t *pool)
{
    const char *shop = events->call->shop->domain;
    group->updated_at = sr_time_advance(group->updated_at, events->now);
    SR_TRY(sr_group_save(db, shop, group, pool));
    return sr_group_tombstones_add(db, shop, group->id, removed, pool);
}

static sr_error *decide_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    group_change *change = decision->request;
    const sr_group_selector *selector = &change->request->selector;
    const sr_shop *shop = decision->call->shop;
    sr_collection collection = {0};
    SR_TRY(sr_group_load(&change->group, db, shop->domain, change->request->group_id, pool));
    if (selector->collection_id) {
        SR_TRY(sr_collection_load(&collection, db, shop->domain, selector->collection_id, pool));
        SR_TRY(sr_collection_check_size(collection.id, collection.product_ids->nelts,
                                        shop->max_collection_products, pool));
    }
    sr_group before = change->group;
    change->removed = sr_group_remove(&change->group, selector, collection.product_ids, pool);
    int64_t tag = sr_group_tag(&before);
    int64_t removal_tag = sr_group_removal_tag(tag, selector, change->removed);
    SR_TRY(sr_call_check_group(decision->call, tag, removal_tag, pool));
    sr_group_events(&decision->events, selector, &before, &change->group, change->removed);
    decision->answer = sr_group_answer(&change->group, pool);
    decision->answer.revision =
        decision->call->is_dry_run ? removal_tag : sr_group_tag(&change->group);
    decision->needs_applying = sr_member_count(change->removed) > 0;
    return NULL;
}

static sr_error *apply_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    group_change *change = decision->request;
    return save_removal(db, &decision->events, &change->group, change->removed, pool);
}

sr_error *sr_database_remove_group_products(sr_answer *answer, const sr_call *call,
                                            const sr_group_request *request, apr_pool_t *pool)
{
    sr_change change = {.decide = decide_removal,
                        .apply = apply_removal,
                        .subject = sr_group_subject(call->shop, request->group_id)};
    return sr_change_run(answer, call, &change, &(group_change){.request = request}, pool);
}

static sr_error *decide_for_all(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    SR_TRY(sr_call_check_all_groups(decision->call, db, pool));
    decision->answer = sr_all_groups_answer();
    decision->needs_applying = true;
    return NULL;
}

/* Each group's events are written as it is, so that memory holds one group at a time. */
static sr_error *remove_from_group(sr_db *db, sr_group *group, void *baton, apr_pool_t *iterpool)
{
    const sr_decision *decision = baton;
    sr_group before = *group;
    sr_member_ids removed = sr_group_remove(group, decision->request, NULL, iterpool);
    if (sr_member_count(removed) == 0)
        return NULL;
    sr_events events = sr_events_make(decision->call, iterpool);
    sr_group_events(&events, decision->request, &before, group, removed);
    SR_TRY(save_removal(db, &events, group, removed, iterpool));
    return sr_events_write(db, &events, iterpool);
}

static sr_error *apply_to_all(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    return sr_groups_each(db, decision->call->shop->domain, remove_from_group, decision, pool);
}

sr_error *sr_database_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                             const sr_group_selector *selector, apr_pool_t *pool)
{
    sr_change change = {.decide = decide_for_all, .apply = apply_to_all, .is_exclusive = true};
    return sr_change_run(answer, call, &change, (void *)selector, pool);
}
