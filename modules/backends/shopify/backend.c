#include "backends/shopify/backend.h"

#include "backends/database/changes.h"
#include "backends/shopify/bulk.h"
#include "backends/shopify/edit.h"
#include "backends/shopify/groups.h"
#include "backends/shopify/mirror.h"
#include "backends/shopify/tasks.h"
#include "backends/shopify/undo.h"
#include "backends/shopify/webhook.h"

/* Shopify has no one-offs, so they stay in the store. */
static sr_error *remove_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                apr_pool_t *pool)
{
    if (!call->is_dry_run)
        SR_TRY(sr_mirror_ensure_contract(call->shop, wanted->contract_id, pool));
    return sr_database_remove_one_off(answer, call, wanted, pool);
}

static sr_error *add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                             apr_pool_t *pool)
{
    if (!call->is_dry_run)
        SR_TRY(sr_mirror_ensure_contract(call->shop, wanted->contract_id, pool));
    return sr_database_add_one_off(answer, call, wanted, pool);
}

const sr_backend SR_SHOPIFY_BACKEND = {
    .name = "Shopify",
    .features = SR_FEATURE_ATOMIC | SR_FEATURE_UNDO | SR_FEATURE_OWN_RULES | SR_FEATURE_OWN_MAIL,
    .configure = sr_shopify_configure,
    .edit_kinds = SR_REMOVALS,
    .apply_edit = sr_shopify_apply_edit,
    .undo_removal = sr_shopify_undo_removal,
    .remove_one_off = remove_one_off,
    .add_one_off = add_one_off,
    .remove_group_products = sr_shopify_remove_group_products,
    .remove_from_all_groups = sr_shopify_remove_from_all_groups,
    .bulk = &SR_SHOPIFY_BULK,
    .fetch_contract = sr_mirror_ensure_contract,
    .fetch_group = sr_mirror_ensure_group,
    .receive_webhook = sr_shopify_receive_webhook,
    .recover = sr_shopify_recover,
    .run_task = sr_shopify_run_task,
};
