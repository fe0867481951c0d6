#include "service/tags.h"

#include "base/crypto.h"
#include "base/text/text.h"
#include "store/tables/catalog.h"

#define TAG_COUNT (UINT64_C(1) << 62)

int64_t sr_tag_of(const void *data, size_t length)
{
    sr_digest digest = sr_sha256(data, length);
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++)
        bits = bits << 8 | digest.bytes[i];
    return (int64_t)(bits % TAG_COUNT) + 1;
}

int64_t sr_tag_add(int64_t sum, int64_t tag)
{
    return (int64_t)(((uint64_t)sum + (uint64_t)tag) % TAG_COUNT) + 1;
}

typedef enum part {
    GROUP,
    PRODUCT,
    VARIANT,
    SELECTED
} part;

static int64_t add_part(int64_t sum, int64_t owner, part kind, int64_t id)
{
    const int64_t words[] = {owner, kind, id};
    return sr_tag_add(sum, sr_tag_of(words, sizeof words));
}

int64_t sr_group_tag(const sr_group *group)
{
    int64_t tag = add_part(SR_TAG_OF_NOTHING, group->id, GROUP, 0);
    for (int i = 0; i < group->products->nelts; i++)
        tag = add_part(tag, group->id, PRODUCT, APR_ARRAY_IDX(group->products, i, sr_member).id);
    for (int i = 0; i < group->variants->nelts; i++)
        tag = add_part(tag, group->id, VARIANT, APR_ARRAY_IDX(group->variants, i, sr_member).id);
    return tag;
}

int64_t sr_group_removal_tag(int64_t group_tag, const sr_group_selector *selector,
                             sr_member_ids removed)
{
    if (!selector->collection_id)
        return group_tag;
    int64_t tag = add_part(group_tag, selector->collection_id, SELECTED, 0);
    for (int i = 0; i < removed.products->nelts; i++)
        tag = add_part(tag, selector->collection_id, SELECTED,
                       APR_ARRAY_IDX(removed.products, i, int64_t));
    return tag;
}

static sr_error *add_group(sr_db *db, sr_group *group, void *baton, apr_pool_t *iterpool)
{
    int64_t *tag = baton;
    (void)db;
    (void)iterpool;
    *tag = sr_tag_add(*tag, sr_group_tag(group));
    return NULL;
}

/* The sum over the stored groups. */
static sr_error *all_groups_tag(int64_t *tag, sr_db *db, const char *shop, apr_pool_t *pool)
{
    *tag = SR_TAG_OF_NOTHING;
    return sr_groups_each(db, shop, add_group, tag, pool);
}

bool sr_call_accepts_tag(const sr_call *call, int64_t tag, apr_pool_t *pool)
{
    return !call->if_match || sr_tags_name_revision(call->if_match, (sr_revision){tag, tag}, pool);
}

sr_error *sr_tag_mismatch(const sr_call *call, const char *subject, apr_pool_t *pool)
{
    return sr_fail(pool, SR_REVISION_MISMATCH,
                   "%s changed: If-Match names %s, which is not current.", subject,
                   sr_text_excerpt(call->if_match, pool));
}

sr_error *sr_call_check_group(const sr_call *call, int64_t group_tag, int64_t removal_tag,
                              apr_pool_t *pool)
{
    if (sr_call_accepts_tag(call, group_tag, pool) || sr_call_accepts_tag(call, removal_tag, pool))
        return NULL;
    return sr_tag_mismatch(
        call, group_tag == removal_tag ? "The group has" : "The group or the collection has", pool);
}

sr_error *sr_call_check_all_groups(const sr_call *call, sr_db *db, apr_pool_t *pool)
{
    int64_t tag = 0;
    if (call->if_match)
        SR_TRY(all_groups_tag(&tag, db, call->shop->domain, pool));
    return sr_call_accepts_tag(call, tag, pool) ? NULL
                                                : sr_tag_mismatch(call, "The groups have", pool);
}
